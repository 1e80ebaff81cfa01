package format

import (
	"math/rand/v2"
	"testing"

	"github.com/tya-lang/tya/checks/internal/generate"
	"github.com/tya-lang/tya/checks/internal/tyatest"
)

func TestGeneratedProgramsPrintTheSame(t *testing.T) {
	run := func(t *testing.T, source string) string {
		return tyatest.Tya(t).Output(t, nil, "run", tyatest.WriteScript(t, source))
	}
	tyatest.Rounds(t, 3, func(t *testing.T, random *rand.Rand) {
		source := generate.Program(random)
		results, refused := format(t, map[string]string{"main.tya": source})
		if len(refused) > 0 {
			t.Fatalf("%v\n%s", refused, source)
		}
		if before, after := run(t, source), run(t, results["main.tya"]); before != after {
			t.Errorf("this printed\n%s\nand, once formatted,\n%s\n%s", before, after, source)
		}
	})
}
