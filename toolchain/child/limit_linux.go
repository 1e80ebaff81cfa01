package child

import (
	"time"

	"golang.org/x/sys/unix"
)

// apply limits a process that has just started. Timeout remains if it cannot.
func (l Limits) apply(pid int) {
	seconds := uint64((l.CPU + time.Second - 1) / time.Second)
	for resource, limit := range map[int]uint64{unix.RLIMIT_CPU: seconds, unix.RLIMIT_DATA: l.Bytes} {
		if limit > 0 {
			unix.Prlimit(pid, resource, &unix.Rlimit{Cur: limit, Max: limit}, nil)
		}
	}
}
