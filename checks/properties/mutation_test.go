package properties

import (
	"cmp"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/tya-lang/tya/checks/internal/generate"
	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// A sample is a script of a language case, among the case's other files.
type sample struct {
	script string
	files  map[string]string
}

func samples(t *testing.T) (found []sample) {
	paths, _ := filepath.Glob("../cases/language/*.txtar")
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files := map[string]string{}
		for _, file := range archive.Files {
			files[file.Name] = string(file.Data)
		}
		for _, match := range runCommand.FindAllSubmatch(archive.Comment, -1) {
			if script := string(match[1]); files[script] != "" {
				found = append(found, sample{script, files})
			}
		}
	}
	if len(found) == 0 {
		t.Fatal("no scripts to mutate")
	}
	return found
}

var (
	runCommand = regexp.MustCompile(`(?m)^exec tya run (\S+\.tya)`)
	errorCode  = regexp.MustCompile(`TYA-E\d{4}`)
)

const internalError = "TYA-E0999"

// Whatever the source, tya gives a diagnostic or C that a C compiler accepts.
func TestMutatedSourcesGetAnAnswer(t *testing.T) {
	all := samples(t)
	accepted, refused := 0, 0
	tyatest.Rounds(t, rounds(200, 1500), func(t *testing.T, random *rand.Rand) {
		chosen := all[random.IntN(len(all))]
		source := generate.Mutate(random, chosen.files[chosen.script])
		defer keepOnFailure(t, source)
		tya := tyatest.Tya(t)
		tya.Dir = tyatest.WriteFiles(t, chosen.files)
		if err := os.WriteFile(filepath.Join(tya.Dir, chosen.script), []byte(source), 0o666); err != nil {
			t.Fatal(err)
		}
		result := tya.Run(t, nil, "emit-c", chosen.script)
		if result.Status == 0 {
			accepted++
			wantValidC(t, result.Stdout)
			return
		}
		refused++
		if result.Status != 1 || !errorCode.MatchString(result.Stderr) || strings.Contains(result.Stderr, internalError) || strings.Contains(result.Stderr, "uncaught raised value") {
			t.Errorf("exit status %d, want 1 and a diagnostic:\n%s", result.Status, result.Stderr)
		}
	})
	t.Logf("%d accepted, %d refused", accepted, refused)
	if accepted+refused >= 100 && min(accepted, refused) == 0 {
		t.Error("the mutants do not reach both outcomes")
	}
}

func wantValidC(t *testing.T, program string) {
	words := strings.Fields(cmp.Or(os.Getenv("CC"), "cc"))
	arguments := append(words[1:], "-std=gnu11", "-fsyntax-only", "-I", filepath.Join(tyatest.Root(), "runtime"),
		"-Werror=implicit-function-declaration", "-Werror=int-conversion", "-Werror=incompatible-pointer-types", "-x", "c", "-")
	tyatest.Program{Path: words[0]}.Output(t, []byte(program), arguments...)
}
