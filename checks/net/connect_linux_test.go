package net_test

import (
	"net"
	"syscall"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// Linux leaves a connection unanswered while the listener's queue is full.
func TestTimeoutCoversConnecting(t *testing.T) {
	listener := loopback().(*net.TCPListener)
	defer listener.Close()
	must(0, must(listener.SyscallConn()).Control(func(descriptor uintptr) { must(0, syscall.Listen(int(descriptor), 0)) }))
	dial(t, listener.Addr().String())

	c := client{tyatest.Build(t, "testdata/client.tya", tyatest.Normal)}
	c.expect(t, "socket.connect: timeout", order{"GET", "http://" + listener.Addr().String(), options{"timeout": 0.2}})
}
