package tova

import (
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

var hosts = []string{"node", "bun"}

// compiler is `tova`, to be run in a directory.
func compiler(t *testing.T, dir string, variables ...string) tyatest.Program {
	return tyatest.Program{Path: tyatest.Guest(t, "tova"), Dir: dir, Env: variables}
}

// TestCases runs the scripts that run programs, on each host.
func TestCases(t *testing.T) {
	for _, name := range hosts {
		t.Run(name, func(t *testing.T) {
			path := tyatest.Require(t, name)
			tyatest.RunScripts(t, tyatest.Glob(t, "cases/*.txtar"), tyatest.Scripts{
				Programs:  []string{tyatest.Guest(t, "tova")},
				Variables: []string{"TOVA_HOST=" + path, "JS=" + path},
			})
		})
	}
}

// TestTools runs the scripts that need no host.
func TestTools(t *testing.T) {
	tova := tyatest.Guest(t, "tova")
	tyatest.RunScripts(t, tyatest.Glob(t, "tools/*.txtar"), tyatest.Scripts{Programs: []string{tova}, Variables: []string{"TOVA=" + tova}})
}
