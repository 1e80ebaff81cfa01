package child

import "syscall"

// dieWithParent covers the case in which we are killed and can clean up nothing.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
