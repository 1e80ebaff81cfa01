package targets

import (
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// TestRuntimeHasNoWarnings compiles every file of the runtime for each target.
func TestRuntimeHasNoWarnings(t *testing.T) {
	tyatest.Slow(t)
	zig, cache := tyatest.Zig(t)
	runtime := filepath.Join(tyatest.Root(), "runtime")
	sources, err := filepath.Glob(filepath.Join(runtime, "*", "*.c"))
	if err != nil || len(sources) == 0 {
		t.Fatalf("no sources in %s (%v)", runtime, err)
	}
	for _, target := range []struct {
		triple       string
		flags, lacks []string
	}{
		{triple: "aarch64-linux-gnu.2.28"},
		{triple: "aarch64-macos.12.0"},
		{triple: "aarch64-windows-gnu"},
		{triple: "powerpc64le-linux-musl"},
		{triple: "riscv64-linux-musl"},
		{triple: "x86_64-freebsd"},
		{triple: "x86_64-linux-gnu.2.28"},
		{triple: "x86_64-macos.12.0"},
		{triple: "x86_64-windows-gnu"},
		{"wasm32-wasi", []string{"-mexception-handling", "-mllvm", "-wasm-enable-sjlj", "-DTYA_BROWSER"}, []string{"http", "net", "process", "signal", "tls", "worker"}},
	} {
		t.Run(target.triple, func(t *testing.T) {
			t.Parallel()
			object := filepath.Join(t.TempDir(), "object.o")
			for _, source := range sources {
				if slices.Contains(target.lacks, filepath.Base(filepath.Dir(source))) {
					continue
				}
				// Clang's warnings do not depend on optimising.
				command := exec.CommandContext(t.Context(), zig, slices.Concat([]string{
					"cc", "-target", target.triple, "-std=gnu11", "-O0", "-g0", "-fno-sanitize=undefined",
					"-Wall", "-Wextra", "-Werror", "-I", runtime, "-c", source, "-o", object,
				}, target.flags)...)
				command.Env = append(command.Environ(), tyatest.ZigVariables(cache)...)
				if output, err := command.CombinedOutput(); err != nil {
					t.Errorf("%s: %v\n%s", source, err, output)
				}
			}
		})
	}
}
