//go:build unix

package server

import "syscall"

// killOwnGroup ends this process, and whatever it has started.
func killOwnGroup() { _ = syscall.Kill(0, syscall.SIGKILL) }
