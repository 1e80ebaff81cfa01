//go:build unix

package child

import (
	"os/exec"
	"syscall"
)

// killWithDescendants gives the command a process group, which cancelling kills.
func killWithDescendants(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(command.SysProcAttr)
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
}
