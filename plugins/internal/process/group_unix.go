//go:build unix

package process

import (
	"os/exec"
	"syscall"
)

// startGroup starts cmd in a process group of its own, out of reach of the
// terminal's Ctrl-C, and returns what kills the group.
func startGroup(cmd *exec.Cmd) (kill func(), err error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithHost(cmd.SysProcAttr)
	return func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
		_ = cmd.Process.Kill() // it may have left the group
	}, cmd.Start()
}
