package checks

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// TestTargets runs the language cases, built for other targets, under their
// emulators, as TestTargets/TARGET/NAME. Without TYA_TEST_ALL, it runs a slice of them
// as WebAssembly.
func TestTargets(t *testing.T) {
	zig, cache := tyatest.Zig(t)
	for _, target := range []struct {
		name, emulator string
		unable         []string
	}{
		{"wasm32-wasi", "node", []string{
			"language/channels", "language/corrections_tasks", "language/long_scope", "language/lost_task_error",
			"language/old_primitives", "language/sleep_gives_turns", "language/spec_calls", "language/spec_concurrency", "language/tasks",
		}},
		{"aarch64-linux", "qemu-aarch64", nil},
		{"riscv64-linux", "qemu-riscv64", nil},
		{"powerpc64le-linux", "qemu-ppc64le", nil},
		{"x86_64-windows", "wine", nil},
	} {
		t.Run(target.name, func(t *testing.T) {
			if target.emulator != "node" {
				tyatest.Slow(t)
			}
			tyatest.Need(t, target.emulator)
			if target.emulator == "wine" {
				tyatest.PrepareWine(t)
			}
			files := slices.DeleteFunc(glob(t, "language/*.txtar"), func(file string) bool {
				return slices.Contains(caseFiles(target.unable), file) || !tyatest.InSlice(target.name+" "+file, 6) && file != caseFiles([]string{"language/errors"})[0]
			})
			run := fmt.Sprintf("sh $ROOT/checks/targets/testdata/run_on.sh %s '%s' '%s' ", target.name, zig, cache)
			tyatest.RunScripts(t, files, tyatest.Scripts{Edit: strings.NewReplacer("! exec tya run ", "fails "+run, " tya run ", " "+run)})
		})
	}
}
