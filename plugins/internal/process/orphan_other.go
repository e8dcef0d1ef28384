//go:build unix && !linux

package process

import "syscall"

// dieWithHost leaves it to the plugin, which watches its stdin.
func dieWithHost(*syscall.SysProcAttr) {}
