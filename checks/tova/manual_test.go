package tova

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^```(tova|text)\n(.*?)^```$")
	namedFile   = regexp.MustCompile(`^// (\S+\.tova)\n`)
	explanation = regexp.MustCompile(`(?m)^([EW]\d{3}) (.*)\n.*\n(?:- (.*)\n)?(?:\+ (.*)\n)?`)
)

func readProjectFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(tyatest.Root(), filepath.FromSlash(path)))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Each example of the tour is formatted, draws no warning, and prints the text below it.
func TestTour(t *testing.T) {
	node := tyatest.Require(t, "node")
	files, ran := map[string]string{}, 0
	for _, block := range fencedBlock.FindAllStringSubmatch(readProjectFile(t, "docs/tova.md"), -1) {
		if block[1] == "tova" {
			name := "main.tova"
			if named := namedFile.FindStringSubmatch(block[2]); named != nil {
				name = named[1]
			}
			files[name] = block[2]
			continue
		}
		tova := compiler(t, tyatest.WriteFiles(t, files), "TOVA_HOST="+node)
		if result := tova.Run(t, nil, "run", "main.tova"); result.Stdout != block[2] || result.Stderr != "" {
			t.Errorf("%s\nprints\n%s%s", files["main.tova"], result.Stdout, result.Stderr)
		}
		if result := tova.Run(t, nil, "fmt", "--check"); result.Status != 0 {
			t.Errorf("this is not formatted:\n%s", files["main.tova"])
		}
		files = map[string]string{}
		ran++
	}
	if ran == 0 || len(files) > 0 {
		t.Errorf("%d examples ran, and %d lack their output", ran, len(files))
	}
}

// What `tova explain` calls wrong draws its code, and what it calls right draws nothing.
func TestExplanations(t *testing.T) {
	manual := readProjectFile(t, "docs/tova-tools.md")
	entries := explanation.FindAllStringSubmatch(readProjectFile(t, "selfhost/src/tova/syntax/codes.txt"), -1)
	if len(entries) == 0 {
		t.Fatal("there are no codes")
	}
	for _, entry := range entries {
		code, title, wrong, right := entry[1], entry[2], entry[3], entry[4]
		if !strings.Contains(manual, "| "+code+" | "+title+" |") {
			t.Errorf("docs/tova-tools.md has no row for %s", code)
		}
		tova := compiler(t, tyatest.WriteFiles(t, map[string]string{"wrong.tova": wrong, "right.tova": right}))
		if said := tova.Run(t, nil, "check", "wrong.tova").Stderr; wrong != "" && !strings.Contains(said, "["+code+"]") {
			t.Errorf("%s does not draw %s:\n%s", wrong, code, said)
		}
		if said := tova.Run(t, nil, "check", "right.tova").Stderr; said != "" {
			t.Errorf("the right example of %s draws:\n%s", code, said)
		}
	}
}

func TestTheVersionNamesTheLanguageAndTheProject(t *testing.T) {
	version := regexp.MustCompile(`version = "(.*)"`).FindStringSubmatch(readProjectFile(t, "selfhost/tya.toml"))[1]
	if got := compiler(t, "").Output(t, nil, "-v"); got != "Tova v0.3.2 (tova "+version+")\n" {
		t.Errorf("tova -v prints %q, but the project's version is %s", got, version)
	}
}
