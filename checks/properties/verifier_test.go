package properties

import (
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tya-lang/tya/checks/internal/generate"
	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// Clang makes broken intermediate code of some valid C. Unless it is asked to
// verify that code it goes on, and may crash or give a wrong program.
func TestZigTranslatesTheCSoundly(t *testing.T) {
	zig, cache := tyatest.Zig(t)
	tyatest.Rounds(t, rounds(5, 25), func(t *testing.T, random *rand.Rand) {
		source := generate.Program(random)
		defer keepOnFailure(t, source)
		script := tyatest.WriteScript(t, source)
		tyatest.Tya(t).Output(t, nil, "emit-c", script, "-o", script+".c")
		command := exec.CommandContext(t.Context(), zig, "cc", "-std=gnu11", "-O2", "-g0", "-fno-crash-diagnostics",
			"-fverify-intermediate-code", "-Xclang", "-disable-llvm-passes",
			"-I", filepath.Join(tyatest.Root(), "runtime"), "-c", script+".c", "-o", script+".o")
		command.Env = append(command.Environ(), tyatest.ZigVariables(cache)...)
		if output, err := command.CombinedOutput(); err != nil {
			t.Errorf("%v\n%.2000s", err, output)
		}
	})
}
