// Package lock takes locks between processes. The system releases a lock when
// its holder dies, so none is ever stale.
package lock

import (
	"context"
	"time"

	"github.com/rogpeppe/go-internal/lockedfile"
)

// Take locks the file at path, creating it if need be. It calls waiting once
// if that takes long, and gives up when ctx is cancelled.
func Take(ctx context.Context, path string, waiting func()) (unlock func(), err error) {
	type outcome struct {
		unlock func()
		err    error
	}
	taken := make(chan outcome)
	go func() {
		unlock, err := lockedfile.MutexAt(path).Lock()
		select {
		case taken <- outcome{unlock, err}:
		case <-ctx.Done():
			if err == nil {
				unlock()
			}
		}
	}()
	patience := time.After(time.Second)
	for {
		select {
		case result := <-taken:
			return result.unlock, result.err
		case <-patience:
			waiting()
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}
