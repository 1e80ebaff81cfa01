//go:build linux

// Package packaging uses the Makefile on the real sources, as a packager does.
package packaging

import (
	"os"
	"os/exec"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

func runScript(t *testing.T, name string, needs ...string) {
	for _, program := range append(needs, "make", "cc", "readelf") {
		tyatest.Need(t, program)
	}
	t.Parallel()
	if output, err := exec.CommandContext(t.Context(), "sh", "testdata/make_"+name+".sh", tyatest.Root()).CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}

// These find nearly all that they build in the work tree's cache.
func TestMake(t *testing.T) {
	tyatest.Slow(t)
	for _, name := range []string{"cross_compiler", "install_only_copies", "install_reproducible", "link_flags"} {
		t.Run(name, func(t *testing.T) { runScript(t, name) })
	}
}

// These compile everything afresh.
func TestMakeFromCold(t *testing.T) {
	if os.Getenv("TYA_TEST_PACKAGING") != "1" {
		t.Skip("very slow: runs with `make test-packaging`")
	}
	t.Run("for_riscv64", func(t *testing.T) { runScript(t, "for_riscv64", "riscv64-linux-gnu-gcc", "qemu-riscv64") })
	t.Run("install_with_lto", func(t *testing.T) { runScript(t, "install_with_lto") })
}
