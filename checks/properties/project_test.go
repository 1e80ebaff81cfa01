package properties

import (
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/tya-lang/tya/checks/internal/generate"
	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// What one file's C takes from another must be renewed when that other changes.
func TestGeneratedProjectsAgree(t *testing.T) {
	tya := tyatest.Tya(t)
	tyatest.Rounds(t, rounds(1, 6), func(t *testing.T, random *rand.Rand) {
		project := generate.NewProject(random)
		dir := tyatest.WriteFiles(t, project)
		defer func() { keepOnFailure(t, listing(project)) }()
		compare := func(when string) {
			entry := filepath.Join(dir, "main.tya")
			want := tya.Output(t, nil, "run", "--no-optimize", entry)
			if !strings.HasSuffix(want, "end\n") {
				t.Fatalf("%s, the program did not reach its last line:\n%s", when, want)
			}
			if got := tya.Output(t, nil, "run", entry); got != want {
				t.Fatalf("%s:\n%.3000s", when, diff.Diff("unoptimised", []byte(want), "optimised", []byte(got)))
			}
		}
		compare("at first")
		for path, text := range project.Edit(random) {
			project[path] = text
			if err := os.WriteFile(filepath.Join(dir, filepath.FromSlash(path)), []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		compare("after an edit")
	})
}

func listing(project generate.Project) string {
	var text strings.Builder
	for _, path := range slices.Sorted(maps.Keys(project)) {
		text.WriteString("-- " + path + " --\n" + project[path])
	}
	return text.String()
}
