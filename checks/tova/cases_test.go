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
	if err != nil && os.Getenv("CI") != "" {
		t.Fatalf("CI must have %s", name)
	}
	if err != nil {
		t.Skipf("%s is not installed, so no Tova program runs on it", name)
	}
	return path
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
				Programs:   []string{tyatest.Guest(t, "tova")},
				Variables:  []string{"TOVA_HOST=" + path, "JS=" + path},
				Conditions: map[string]bool{"bun": name == "bun"},
			})
		})
	}
}

// TestTools runs the scripts that need no host.
func TestTools(t *testing.T) {
	tyatest.RunScripts(t, glob(t, "tools/*.txtar"), tyatest.Scripts{Programs: []string{tyatest.Guest(t, "tova")}})
}
