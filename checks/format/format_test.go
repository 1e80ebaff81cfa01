// Package format checks the promises of `tya format` on every Tya file of the
// repository and on generated ones.
package format

import (
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// Codes below this one are those of the lexer and the parser.
const firstCheckerCode = "TYA-E0300"

var (
	refusal = regexp.MustCompile(`"code":"(TYA-E\d+)".*"file":"([^"]*)"`)
	// Also what only looks like a comment, since strings must keep their text too.
	comment = regexp.MustCompile(`(?m)(?:^ *|  )(# [\w ,.]+)$`)
)

// format rewrites the files twice. It checks that the second run changes
// nothing and that the comments stay, and gives the results and, for each file
// that was refused, the code.
func format(t *testing.T, sources map[string]string) (results, refused map[string]string) {
	t.Helper()
	tya := tyatest.Tya(t)
	tya.Dir = tyatest.WriteFiles(t, sources)
	refused = map[string]string{}
	run := func() map[string]string {
		result := tya.Run(t, nil, "format", "-w", "--json")
		if result.Status > 1 {
			t.Fatalf("exit status %d\n%s", result.Status, result.Stderr)
		}
		for _, match := range refusal.FindAllStringSubmatch(result.Stderr, -1) {
			refused[match[2]] = match[1]
		}
		texts := map[string]string{}
		for name := range sources {
			texts[name] = read(t, filepath.Join(tya.Dir, name))
		}
		return texts
	}
	results = run()
	again := run()
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		source, result := sources[name], results[name]
		if refused[name] != "" && result != source {
			t.Errorf("%s was rewritten despite %s:\n%s", name, refused[name], source)
		}
		if again[name] != result {
			t.Errorf("%s changed again:\n%s\nfirst to:\n%s\nthen to:\n%s", name, source, result, again[name])
		}
		for _, match := range comment.FindAllStringSubmatch(source, -1) {
			if !strings.Contains(result, strings.TrimSpace(match[1])) {
				t.Errorf("%s lost %q:\n%s", name, match[1], source)
			}
		}
	}
	return results, refused
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// repositorySources gives every Tya file, those inside cases too.
func repositorySources(t *testing.T) map[string]string {
	sources := map[string]string{}
	add := func(path, text string) {
		if strings.HasSuffix(path, ".tya") {
			sources[fmt.Sprintf("%d_%s", len(sources), filepath.Base(path))] = text
		}
	}
	for _, dir := range []string{"checks", "lib", "seed", "selfhost"} {
		err := filepath.WalkDir(filepath.Join(tyatest.Root(), dir), func(path string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil || entry.IsDir():
			case strings.HasSuffix(path, ".txtar"):
				for _, file := range txtar.Parse([]byte(read(t, path))).Files {
					add(file.Name, string(file.Data))
				}
			default:
				add(path, read(t, path))
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return sources
}

func TestRepository(t *testing.T) {
	sources := repositorySources(t)
	_, refused := format(t, sources)
	for name, code := range refused {
		// Cases hold files with syntax errors on purpose; E0410 is a removed sigil.
		if code >= firstCheckerCode && code != "TYA-E0410" {
			t.Errorf("%s: %s\n%s", name, code, sources[name])
		}
	}
	if len(refused) > len(sources)/4 {
		t.Errorf("%d of %d files were refused", len(refused), len(sources))
	}
}

func TestRandomSyntax(t *testing.T) {
	tyatest.Rounds(t, 5, func(t *testing.T, random *rand.Rand) {
		sources := map[string]string{}
		for index := range 200 {
			sources[fmt.Sprint(index, ".tya")] = randomSource(random)
		}
		_, refused := format(t, sources)
		for name, code := range refused {
			t.Errorf("%s: %s\n%s", name, code, sources[name])
		}
	})
}
