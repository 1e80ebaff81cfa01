//go:build !linux

package child

// apply has no portable form, which leaves Timeout.
func (Limits) apply(int) {}
