//go:build unix && !linux

package child

import "syscall"

// dieWithParent has no portable form.
func dieWithParent(*syscall.SysProcAttr) {}
