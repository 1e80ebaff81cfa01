package checks

import (
	"regexp"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// TestKit runs the kit's unit tests, which are written in Tya.
func TestKit(t *testing.T) {
	t.Parallel()
	result := tyatest.Tya(t).Run(t, nil, "test", "--strict", "../selfhost/tests/kit")
	allPassed := regexp.MustCompile(`(?m)^[1-9]\d* tests, \d+ passed, 0 failed$`)
	if result.Status != 0 || !allPassed.MatchString(result.Stdout) {
		t.Fatalf("status %d:\n%s%s", result.Status, result.Stdout, result.Stderr)
	}
}
