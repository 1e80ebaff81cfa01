package tovaweb

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

func absolute(t *testing.T, path string) string {
	t.Helper()
	whole, err := filepath.Abs(path)
	if err != nil {
		t.Fatal(err)
	}
	return whole
}

// runSuites runs each file of tests as a subtest.
func runSuites(t *testing.T, pattern string, variables ...string) {
	bun := tyatest.Require(t, "bun")
	for _, file := range tyatest.Glob(t, pattern) {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".test.js"), func(t *testing.T) {
			command := exec.Command(bun, "test", "--timeout", "120000", "./"+file)
			command.Env = append(os.Environ(), "TOVA_TEST_BINARY="+tyatest.Guest(t, "tova"),
				"PATH="+filepath.Dir(bun)+string(os.PathListSeparator)+os.Getenv("PATH"))
			command.Env = append(command.Env, variables...)
			if output, err := command.CombinedOutput(); err != nil {
				t.Fatalf("%v\n%s", err, output)
			}
		})
	}
}

func TestCases(t *testing.T) {
	tyatest.RunScripts(t, tyatest.Glob(t, "cases/*.txtar"), tyatest.Scripts{
		Programs: []string{tyatest.Guest(t, "tova"), tyatest.Require(t, "bun"), tyatest.Require(t, "node")},
	})
}

func TestServers(t *testing.T) { runSuites(t, "server/*.test.js") }

func TestBrowsers(t *testing.T) {
	runSuites(t, "browser/*.test.js", "TOVA_TEST_CHROMIUM="+tyatest.Require(t, "chromium"))
}

// TestDatabases runs the tests of models again, each time on a server of their own.
func TestDatabases(t *testing.T) {
	for name, pattern := range map[string]string{"POSTGRES": "/usr/lib/postgresql/*/bin", "MARIADB": "/usr/sbin/mariadbd"} {
		t.Run(strings.ToLower(name), func(t *testing.T) {
			found, _ := filepath.Glob(pattern)
			if len(found) == 0 {
				tyatest.Missing(t, pattern)
			}
			packages := absolute(t, "../../build/js/node_modules")
			if _, err := os.Stat(packages); err != nil {
				tyatest.Missing(t, "the drivers that `make js-tools` installs")
			}
			runSuites(t, "server/models.test.js", "TOVA_TEST_"+name+"="+found[0], "TOVA_TEST_PACKAGES="+packages)
		})
	}
}

// TestManual holds that the examples of the manual's pages compile without a warning.
func TestManual(t *testing.T) {
	example := regexp.MustCompile("(?s)```tova\n(.*?)```")
	for _, page := range []string{"web", "server", "browser", "library"} {
		text, err := os.ReadFile("../../docs/tova-" + page + ".md")
		if err != nil {
			t.Fatal(err)
		}
		examples := example.FindAllStringSubmatch(string(text), -1)
		if len(examples) == 0 {
			t.Errorf("tova-%s.md has no example", page)
		}
		for _, found := range examples {
			build := exec.Command(tyatest.Guest(t, "tova"), "build", "--quiet")
			build.Dir = tyatest.WriteFiles(t, map[string]string{"app.tova": found[1]})
			if output, err := build.CombinedOutput(); err != nil || len(output) > 0 {
				t.Errorf("tova-%s.md: %v\n%s", page, err, output)
			}
		}
	}
}
