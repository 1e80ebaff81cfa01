package tau

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// TestCases runs every script of cases/.
func TestCases(t *testing.T) {
	files, err := filepath.Glob(filepath.Join("cases", "*.txtar"))
	if err != nil {
		t.Fatal(err)
	}
	tyatest.RunScripts(t, files, tyatest.Scripts{
		Programs:   []string{tyatest.Guest(t, "tau")},
		Variables:  []string{"SANITIZE=" + sanitizeFlags},
		Conditions: map[string]bool{"sanitizers": hasSanitizers(t)},
	})
}

const sanitizeFlags = "-O0 -fsanitize=address,undefined -fno-sanitize-recover=all"

// hasSanitizers reports whether cc can build and run a sanitized program.
func hasSanitizers(t *testing.T) bool {
	dir := tyatest.WriteFiles(t, map[string]string{"empty.c": "int main(void) { return 0; }\n"})
	probe := exec.Command("sh", "-c", "${CC:-cc} "+sanitizeFlags+" empty.c -o empty && ./empty")
	probe.Dir = dir
	return probe.Run() == nil
}

// tauIn is the tau under test, in a new directory that holds the files.
func tauIn(t *testing.T, files map[string]string) tyatest.Program {
	t.Helper()
	return tyatest.Program{Path: tyatest.Guest(t, "tau"), Dir: tyatest.WriteFiles(t, files), Env: tyatest.Variables()}
}

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}
