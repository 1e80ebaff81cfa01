package checks

import (
	"os"
	"os/signal"
	"syscall"
	"testing"
)

// Under nohup the cases' programs would inherit an ignored SIGHUP, and wait for
// it without end. A signal that is caught here has its default effect in them.
func TestMain(m *testing.M) {
	if signal.Ignored(syscall.SIGHUP) {
		signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP)
	}
	m.Run()
}
