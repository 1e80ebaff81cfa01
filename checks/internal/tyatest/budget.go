package tyatest

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"
)

// All reports whether the slow tests run too, as in `make test-all`.
func All() bool { return os.Getenv("TYA_TEST_ALL") == "1" }

// Slow skips a test that is too slow for `make test`.
func Slow(t testing.TB) {
	t.Helper()
	if !All() {
		t.Skip("slow: runs with TYA_TEST_ALL=1")
	}
}

// Need gives the path of an optional outside program, or skips the test.
func Need(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		t.Skipf("needs %s on PATH", program)
	}
	return path
}

// Missing skips a test for want of something that CI installs, and there fails it.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("CI must have %s", what)
	}
	t.Skipf("needs %s", what)
}

// Require is Need for a program that CI must have. It also looks among what
// `make js-tools` installs.
func Require(t testing.TB, program string) string {
	t.Helper()
	for _, candidate := range []string{program, filepath.Join(Root(), "build", "js", "node_modules", ".bin", program)} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	Missing(t, program+" on PATH")
	return ""
}

// Rounds runs a property once for each seed, as a subtest named after it. The
// seeds count up from TYA_TEST_SEED, or 1. There are `quick` of them, or as many
// as fit in TYA_TEST_DURATION, and the first failure ends them.
func Rounds(t *testing.T, quick int, property func(t *testing.T, random *rand.Rand)) {
	t.Helper()
	first := setting(t, "TYA_TEST_SEED", 1, strconv.Atoi)
	duration := setting(t, "TYA_TEST_DURATION", 0, time.ParseDuration)
	start, done := time.Now(), 0
	for duration == 0 && done < quick || time.Since(start) < duration {
		seed := first + done
		passed := t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			property(t, rand.New(rand.NewPCG(uint64(seed), 0)))
		})
		if !passed {
			t.Fatalf("repeat it with TYA_TEST_SEED=%d", seed)
		}
		done++
	}
	t.Logf("%d rounds passed", done)
}

func setting[T any](t testing.TB, name string, otherwise T, parse func(string) (T, error)) T {
	t.Helper()
	text := os.Getenv(name)
	if text == "" {
		return otherwise
	}
	value, err := parse(text)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return value
}
