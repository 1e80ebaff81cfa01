// Package diagnostics tests what the compiler says about programs that are
// wrong, too large, or saved in unexpected ways.
package diagnostics

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

type diagnostic struct {
	Code, Message string
	Hints         []string
	Primary       struct {
		File  string
		Start struct{ Line, Col int }
	}
}

func (d diagnostic) String() string {
	return fmt.Sprintf("%s:%d: %s %s", d.Primary.File, d.Primary.Start.Line, d.Code, d.Message)
}

// tyaIn is the compiler, to be run among the files.
func tyaIn(t *testing.T, files map[string]string) tyatest.Program {
	tya := tyatest.Tya(t)
	tya.Dir = tyatest.WriteFiles(t, files)
	return tya
}

// check gives what `tya check` reports, and insists on the matching status.
func check(t *testing.T, files map[string]string, arguments ...string) (found []diagnostic) {
	t.Helper()
	result := tyaIn(t, files).Run(t, nil, append([]string{"check", "--json"}, arguments...)...)
	for decoder := json.NewDecoder(strings.NewReader(result.Stderr)); decoder.More(); {
		var d diagnostic
		if err := decoder.Decode(&d); err != nil {
			t.Fatalf("%v in:\n%s", err, result.Stderr)
		}
		if d.Code != "" {
			found = append(found, d)
		}
	}
	if want := min(len(found), 1); result.Status != want {
		t.Fatalf("status %d, want %d:\n%s", result.Status, want, result.Stderr)
	}
	return found
}

var mark = regexp.MustCompile(`#! (E\d{4}) ([^#]*[^# ])`)

// Each file of testdata is a program. `#! E0310 phrase` marks a line on which
// that error must be reported, and nothing unmarked may be. The first line of
// the archive is the command line.
func TestMarkedErrors(t *testing.T) {
	archives, _ := filepath.Glob("testdata/*.txtar")
	if len(archives) == 0 {
		t.Fatal("no programs in testdata")
	}
	for _, path := range archives {
		t.Run(filepath.Base(path), func(t *testing.T) {
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			files := map[string]string{}
			for _, file := range archive.Files {
				files[file.Name] = string(file.Data)
			}
			command, _, _ := strings.Cut(string(archive.Comment), "\n")
			found := check(t, files, strings.Fields(strings.TrimPrefix(command, "tya check"))...)
			for _, d := range found {
				if len(d.Hints) == 0 {
					t.Errorf("no hint: %v", d)
				}
			}
			for name, text := range files {
				found = claim(t, name, text, found)
			}
			for _, d := range found {
				t.Errorf("unmarked: %v", d)
			}
		})
	}
}

// claim gives the diagnostics that the marks of one file do not account for.
func claim(t *testing.T, name, text string, found []diagnostic) []diagnostic {
	for i, line := range strings.Split(text, "\n") {
		for _, marked := range mark.FindAllStringSubmatch(line, -1) {
			place := fmt.Sprintf("%s:%d: TYA-%s ", name, i+1, marked[1])
			at := slices.IndexFunc(found, func(d diagnostic) bool {
				return strings.HasPrefix(d.String(), place) && strings.Contains(d.Message, marked[2])
			})
			if at < 0 {
				t.Errorf("not reported: %s%s", place, marked[2])
				continue
			}
			found = slices.Delete(found, at, at+1)
		}
	}
	return found
}
