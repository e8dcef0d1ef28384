package process

import "syscall"

// dieWithHost covers a process that is not yet watching its stdin. The signal
// can be caught, so that one which is can clean up.
func dieWithHost(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGTERM }
