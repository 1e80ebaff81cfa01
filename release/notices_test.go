package release

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write NOTICES.txt again")

func TestNoticesCoverWhatTyabootLinks(t *testing.T) {
	dirs := map[string]string{"Go's standard library": execute(t, ".", nil, "go", "env", "GOROOT")}
	for _, system := range []string{"linux", "darwin", "windows"} {
		listing := execute(t, "..", append(os.Environ(), "GOOS="+system), "go", "list", "-deps", "-f",
			"{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", "./bootstrap/cmd/tyaboot")
		for line := range strings.Lines(listing) {
			if module, dir, found := strings.Cut(strings.TrimRight(line, "\n"), " "); found {
				dirs[module] = dir
				if dir == "" {
					dirs[module] = filepath.Join("..", "vendor", module)
				}
			}
		}
	}
	text := "tyaboot links the following.\n"
	for _, module := range slices.Sorted(maps.Keys(dirs)) {
		licences, _ := filepath.Glob(filepath.Join(dirs[module], "LICENSE*"))
		others, _ := filepath.Glob(filepath.Join(dirs[module], "COPYING*"))
		if licences = append(licences, others...); len(licences) == 0 {
			t.Skipf("%s is installed without its licence", module)
		}
		licence, err := os.ReadFile(licences[0])
		must(t, err)
		text += fmt.Sprintf("\n==== %s ====\n\n%s\n", module, strings.TrimSpace(strings.ReplaceAll(string(licence), "\r", "")))
	}
	if *update {
		must(t, os.WriteFile("NOTICES.txt", []byte(text), 0o666))
	} else if text != string(notices) {
		t.Error("NOTICES.txt is out of date: run `go test ./release -run Notices -update`")
	}
}
