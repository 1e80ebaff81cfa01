package tova

import (
	"bufio"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// Each way to nest compiles and formats at a depth of 60, and is refused at 50,000.
func TestNestingIsLimited(t *testing.T) {
	for name, parts := range map[string][3]string{
		"parentheses":   {"(", "1", ")"},
		"lists":         {"[", "1", "]"},
		"objects":       {"{a: ", "1", "}"},
		"calls":         {"len(", "1", ")"},
		"lambdas":       {"fn() { ", "1", " }"},
		"defaults":      {"(a = ", "1", ") => a"},
		"blocks":        {"if x { ", "1", " }"},
		"matches":       {"match x { _ => ", "1", " }"},
		"interpolation": {`"{`, "1", `}"`},
		"negation":      {"- ", "1", ""},
		"not":           {"not ", "1", ""},
		"powers":        {"2 ** ", "1", ""},
		"sums":          {"", "1", " + 1"},
		"pipes":         {"", "1", " |> abs()"},
		"fields":        {"", "x", ".a"},
		"elif":          {"", "if x { 1 }", " elif x { 1 }"},
		"clauses":       {"", "[1", " for _ in x"},
		"markup":        {"<p>", "a", "</p>"},
	} {
		t.Run(name, func(t *testing.T) {
			program := func(depth int) map[string]string {
				text := strings.Repeat(parts[0], depth) + parts[1] + strings.Repeat(parts[2], depth)
				if name == "clauses" {
					text += "]"
				}
				return map[string]string{"main.tova": "browser {\nx = nil\ny = " + text + "\n}\n"}
			}
			tova := compiler(t, tyatest.WriteFiles(t, program(60)))
			tova.Output(t, nil, "build")
			tova.Output(t, nil, "fmt")
			if result := compiler(t, tyatest.WriteFiles(t, program(50_000))).Run(t, nil, "build"); result.Status != 1 || !strings.Contains(result.Stderr, "[E010]") {
				t.Errorf("status %d: %.300s", result.Status, result.Stderr)
			}
		})
	}
}

func TestTheLongestChainRuns(t *testing.T) {
	tova := compiler(t, tyatest.WriteFiles(t, map[string]string{"main.tova": "print(0" + strings.Repeat(" + 1", 1990) + ")\n"}), "TOVA_HOST="+tyatest.Require(t, "node"))
	tova.Output(t, nil, "fmt")
	if got := tova.Output(t, nil, "run", "main.tova"); got != "1990\n" {
		t.Errorf("the sum is %q", got)
	}
}

func TestSizeAndErrorsAreLimited(t *testing.T) {
	tova := compiler(t, tyatest.WriteFiles(t, map[string]string{
		"large.tova":  strings.Repeat("\n", 16<<20+1),
		"broken.tova": strings.Repeat("x = *\n", 200),
	}))
	if result := tova.Run(t, nil, "check", "large.tova"); !strings.Contains(result.Stderr, "[E011]") {
		t.Errorf("a large file gives %.300s", result.Stderr)
	}
	if result := tova.Run(t, nil, "check", "broken.tova"); !strings.Contains(result.Stdout, "50 errors") {
		t.Errorf("200 errors give %s", result.Stdout)
	}
}

func TestWatchBuildsAgain(t *testing.T) {
	dir := tyatest.WriteFiles(t, map[string]string{"main.tova": "print("})
	command := compiler(t, dir).Command(t, "build", "--watch", "--quiet")
	stderr, err := command.StderrPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	lines := bufio.NewScanner(stderr)
	awaitIdle := func() {
		for lines.Scan() && !strings.HasPrefix(lines.Text(), "Watching") {
		}
	}
	awaitIdle()
	staged := filepath.Join(dir, "staged")
	if err := os.WriteFile(staged, []byte(`print("mended")`), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := os.Rename(staged, filepath.Join(dir, "main.tova")); err != nil {
		t.Fatal(err)
	}
	awaitIdle()
	if code := scripts(t, dir)[".tova-out/main.js"]; !strings.Contains(code, "mended") {
		t.Errorf("the output is %q", code)
	}
}
