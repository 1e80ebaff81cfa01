package bootstrap

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tya-lang/tya/bootstrap/internal/repository"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

const (
	coreEntry = "selfhost/src/core.tya"
	mainEntry = "selfhost/src/main.tya"
	smokeDir  = "bootstrap/smoke"
	goModule  = "go.mod"
)

var (
	// sharedDirs are what a stage reads, and what is installed beside it.
	sharedDirs = []string{"lib", "runtime", "selfhost"}
	// sourcePaths are all that a bootstrap reads.
	sourcePaths = append([]string{goModule, "seed", smokeDir, gateDir, manualDir, editorsDir}, sharedDirs...)
)

// sources is a snapshot of the work tree or of a commit. Steps see only a copy
// of it, so an edit during a run cannot put a wrong result in the cache.
type sources struct {
	files  tree.Tree
	commit *repository.Commit // Nil for the work tree.
}

// FindRoot returns the source root that holds dir.
func FindRoot(dir string) (string, error) {
	start, err := filepath.Abs(dir)
	if err == nil {
		_, err = os.ReadDir(start)
	}
	if err != nil {
		return "", noSources("cannot %v", err)
	}
	for root := start; ; root = filepath.Dir(root) {
		if isRoot(root) {
			return root, nil
		}
		if root == filepath.Dir(root) {
			return "", noSources("there are no Tya sources in or above %s", start)
		}
	}
}

// isRoot asks for little, since a tree with parts missing is still to be recovered.
func isRoot(dir string) bool {
	present := 0
	for _, name := range []string{"seed", "selfhost", "runtime/runtime.toml"} {
		if _, err := os.Stat(filepath.Join(dir, name)); err == nil {
			present++
		}
	}
	return present >= 2
}

func noSources(format string, args ...any) error {
	return fault.New(CodeNoSources, "run tyaboot in a checkout of Tya, or name one with -C", format, args...)
}

func readSources(root string) (*sources, error) {
	files := tree.Tree{}
	for _, path := range sourcePaths {
		var err error
		if path == goModule {
			files[path], err = os.ReadFile(filepath.Join(root, path))
		} else {
			var below tree.Tree
			below, err = tree.Read(filepath.Join(root, path))
			files.Add(path, below)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, noSources("cannot %v", err)
		}
	}
	return &sources{files: files.Filter(isSource)}, nil
}

func isSource(name string) bool {
	if strings.Contains(name, "/.") || strings.HasSuffix(name, "_test.go") || strings.HasSuffix(name, "~") || IsGuestSource(name) {
		return false
	}
	return name == goModule || below(sourcePaths...)(name)
}

func below(dirs ...string) func(name string) bool {
	return func(name string) bool {
		return slices.ContainsFunc(dirs, func(dir string) bool { return strings.HasPrefix(name, dir+"/") })
	}
}

func (s *sources) String() string {
	if s.commit == nil {
		return "the work tree"
	}
	return "commit " + s.commit.String()
}
