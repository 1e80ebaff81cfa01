// Package methods holds the table of built-in methods against the runtime.
package methods

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

var (
	runtimeMethod = regexp.MustCompile(`RT_METHOD\w*\("([^"]+)"`)
	runtimeType   = regexp.MustCompile(`\.name = "(\w+)", \.sort = RT_BUILTIN, \.methods`)
	tableRow      = regexp.MustCompile(`(?m)^      (\w+[?!]?)[( ]`)
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func captures(pattern *regexp.Regexp, text string) []string {
	found := map[string]bool{}
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		found[match[1]] = true
	}
	return slices.Sorted(maps.Keys(found))
}

func runtimeSource(t *testing.T) string {
	var source strings.Builder
	err := filepath.WalkDir(filepath.Join(tyatest.Root(), "runtime"), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			source.WriteString(read(t, path))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return source.String()
}

// Every name that the runtime or the table knows is tried on a value of every type.
func TestTheTableAgreesWithTheRuntime(t *testing.T) {
	sources := filepath.Join(tyatest.Root(), "selfhost", "src")
	runtime := runtimeSource(t)
	table := read(t, filepath.Join(sources, "tya", "front", "methods", "method_table.tya"))
	names := append(captures(runtimeMethod, runtime), captures(tableRow, table)...)
	slices.Sort(names)

	var probes strings.Builder
	fmt.Fprintf(&probes, "types = %q.split(\" \")\nall = {}\n", strings.Join(captures(runtimeType, runtime), " "))
	for _, name := range slices.Compact(names) {
		fmt.Fprintf(&probes, "all[%[1]q] = [v -> v.%[1]s, v -> v.%[1]s()]\n", name)
	}
	tya := tyatest.Tya(t)
	tya.Env = append(tya.Env, "TYA_PATH="+sources)
	tya.Dir = tyatest.WriteFiles(t, map[string]string{"main.tya": read(t, "testdata/compare.tya"), "probes.tya": probes.String()})
	if got := tya.Output(t, nil, "run", "main.tya"); got != "compared\n" {
		t.Errorf("bring selfhost/src/tya/front/methods/method_table.tya and the runtime into line:\n%s", got)
	}
}
