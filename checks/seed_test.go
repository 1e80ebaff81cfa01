package checks

import (
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// The language cases that lie within the seed dialect.
var (
	quickSeedCases = strings.Fields(`block_literals branching classes closures continuation dicts functions loops match
		numbers precedence program_calculator program_life program_routes scoping statics`)
	otherSeedCases = strings.Fields(`arrays bytes callable_objects display errors inheritance introspection iteration
		logic number_methods spec_arity spec_control_flow spec_evaluation_order spec_numbers spec_runtime_errors
		spec_values string_literals string_methods`)
)

// TestSeed runs cases with the seed in place of `tya run`.
func TestSeed(t *testing.T) {
	names := quickSeedCases
	if tyatest.All() {
		names = append(otherSeedCases, names...)
	}
	seed := tyatest.NewSeed(t)
	seedRun := func(ts *testscript.TestScript, negated bool, args []string) {
		program, err := seed.Build(ts.MkAbs(args[0]))
		ts.Check(err)
		if status := tyatest.ExitStatus(ts, program.Path, args[1:]); (status != 0) != negated {
			ts.Fatalf("unexpected exit status %d", status)
		}
	}
	var files []string
	for _, name := range names {
		files = append(files, glob(t, "language/"+name+".txtar")...)
	}
	testscript.Run(t, testscript.Params{
		Files: tyatest.EditedCopies(t, files, strings.NewReplacer("exec tya run ", "seed-run ")),
		Cmds:  map[string]func(*testscript.TestScript, bool, []string){"seed-run": seedRun},
	})
}
