package properties

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/tya-lang/tya/checks/internal/generate"
	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// The seed shares no code with tya, and has no optimiser to get wrong.
func TestGeneratedProgramsAgree(t *testing.T) {
	seed := tyatest.NewSeed(t)
	tyatest.Rounds(t, rounds(5, 25), func(t *testing.T, random *rand.Rand) {
		source := generate.Program(random)
		script := tyatest.WriteScript(t, source)
		defer keepOnFailure(t, source)
		reference, err := seed.Build(script)
		if err != nil {
			t.Fatal(err)
		}
		want := reference.Output(t, nil)
		if !strings.HasSuffix(want, "]\n") {
			t.Fatalf("the program did not reach its last line:\n%s", want)
		}
		for _, variant := range []tyatest.Variant{tyatest.Normal, tyatest.Unoptimized} {
			if got := tyatest.Build(t, script, variant).Output(t, nil); got != want {
				t.Errorf("%.3000s", diff.Diff("seed", []byte(want), variant.Name, []byte(got)))
			}
		}
	})
}
