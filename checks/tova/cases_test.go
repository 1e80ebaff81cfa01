package tova

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

var hosts = []string{"node", "bun"}

// host gives the path of a JavaScript host. Without it the test skips, or in CI fails.
func host(t *testing.T, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		path, err = exec.LookPath(filepath.Join(tyatest.Root(), "build", "js", "node_modules", ".bin", name))
	}
	if err != nil && os.Getenv("CI") != "" {
		t.Fatalf("CI must have %s", name)
	}
	if err != nil {
		t.Skipf("needs %s on PATH; `make js-tools` installs Bun", name)
	}
	return path
}

// compiler is `tova`, to be run in a directory.
func compiler(t *testing.T, dir string, variables ...string) tyatest.Program {
	return tyatest.Program{Path: tyatest.Guest(t, "tova"), Dir: dir, Env: variables}
}

func glob(t *testing.T, pattern string) []string {
	t.Helper()
	files, err := filepath.Glob(pattern)
	if err != nil || len(files) == 0 {
		t.Fatalf("nothing matches %s", pattern)
	}
	return files
}

// TestCases runs the scripts that run programs, on each host.
func TestCases(t *testing.T) {
	for _, name := range hosts {
		t.Run(name, func(t *testing.T) {
			path := host(t, name)
			tyatest.RunScripts(t, glob(t, "cases/*.txtar"), tyatest.Scripts{
				Programs:  []string{tyatest.Guest(t, "tova")},
				Variables: []string{"TOVA_HOST=" + path, "JS=" + path},
			})
		})
	}
}

// TestTools runs the scripts that need no host.
func TestTools(t *testing.T) {
	tova := tyatest.Guest(t, "tova")
	tyatest.RunScripts(t, glob(t, "tools/*.txtar"), tyatest.Scripts{Programs: []string{tova}, Variables: []string{"TOVA=" + tova}})
}
