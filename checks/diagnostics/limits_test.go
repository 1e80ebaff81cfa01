package diagnostics

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func script(text string) map[string]string { return map[string]string{"main.tya": text} }

// numbered repeats a format, which may use %[1]d for the round and %[2]d for the next.
func numbered(count int, format string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i, i+1)
	}
	return text.String()
}

func enclosed(open, close string) func(int) map[string]string {
	return func(n int) map[string]string {
		return script("x = " + strings.Repeat(open, n) + "1" + strings.Repeat(close, n) + "\n")
	}
}

func indented(header string) func(int) map[string]string {
	return func(n int) map[string]string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, "%*s%s\n", 2*i, "", header)
		}
		return script(fmt.Sprintf("%s%*snil\n", &text, 2*n, ""))
	}
}

func importChain(n int) map[string]string {
	files := script("import m0\n")
	for i := range n {
		files[fmt.Sprintf("m%d.tya", i)] = fmt.Sprintf("import m%d\n", i+1)
	}
	files[fmt.Sprintf("m%d.tya", n)] = ""
	return files
}

func TestLimits(t *testing.T) {
	for _, c := range []struct {
		name           string
		program        func(int) map[string]string
		within, beyond int
		code           string
	}{
		{"parentheses", enclosed("(", ")"), 190, 100_000, "TYA-E0032"},
		{"arrays", enclosed("[", "]"), 190, 100_000, "TYA-E0032"},
		{"functions", enclosed("-> ", ""), 190, 100_000, "TYA-E0032"},
		{"prefixes", enclosed("not ", ""), 190, 100_000, "TYA-E0032"},
		{"sums", enclosed("", " + 1"), 1900, 100_000, "TYA-E0032"},
		{"methods", enclosed("", ".abs()"), 900, 100_000, "TYA-E0032"},
		{"strings", enclosed(`"{ `, ` }"`), 15, 10_000, "TYA-E0032"},
		{"blocks", indented("if args()"), 190, 1000, "TYA-E0032"},
		{"imports", importChain, 490, 600, "TYA-E0868"},
		{"parents", func(n int) map[string]string {
			return script(numbered(n, "class C%[1]d extends C%[2]d\n  id: 0\n") + fmt.Sprintf("class C%d\n  id: 0\n", n))
		}, 100, 5000, "TYA-E0440"},
		{"children", func(n int) map[string]string {
			return script("interface I0\n  id: 0\n" + numbered(n, "interface I%[2]d extends I%[1]d\n"))
		}, 100, 5000, "TYA-E0440"},
		{"bytes", func(n int) map[string]string { return script("#" + strings.Repeat("x", n-1)) }, 1 << 20, 16<<20 + 1, "TYA-E0031"},
	} {
		t.Run(c.name, func(t *testing.T) {
			tyaIn(t, c.program(c.within)).Output(t, nil, "emit-c", "main.tya")
			found := check(t, c.program(c.beyond), "main.tya")
			if !slices.ContainsFunc(found, func(d diagnostic) bool { return d.Code == c.code }) {
				t.Errorf("want %s, got %.300v", c.code, found)
			}
		})
	}
}

func TestErrorsOfOneFileAreCapped(t *testing.T) {
	found := check(t, script(numbered(5000, "name%[1]d = missing%[2]d\n")), "main.tya")
	if len(found) != 101 || found[100].Code != "TYA-E0033" {
		t.Errorf("got %d diagnostics", len(found))
	}
}

func TestHugeFilesAreRefusedUnread(t *testing.T) {
	for name, code := range map[string]string{"data.bin": "TYA-E0869", "data.tya": "TYA-E0031"} {
		tya := tyaIn(t, map[string]string{"main.tya": "import data\nembed \"data.bin\" as blob\n", "data.bin": "", "data.tya": ""})
		if err := os.Truncate(filepath.Join(tya.Dir, name), 1<<40); err != nil {
			t.Skipf("no sparse files here: %v", err)
		}
		if result := tya.Run(t, nil, "check", "main.tya"); result.Status != 1 || !strings.Contains(result.Stderr, code) {
			t.Errorf("%s: status %d:\n%s", name, result.Status, result.Stderr)
		}
	}
}

func TestEndlessRecursionIsAnError(t *testing.T) {
	tya := tyaIn(t, script(`down = n -> 1 + down(n + 1)
class Mirror
  to_string: -> "{self}"
for action in [-> down(0), -> "{Mirror()}", -> await spawn down(0)]
  try
    action()
  catch problem
    print(problem.message.split(":")[0])
`))
	if got := tya.Output(t, nil, "run", "main.tya"); got != strings.Repeat("stack overflow\n", 3) {
		t.Errorf("got %q", got)
	}
}
