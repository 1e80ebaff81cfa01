// Package tyatest runs the `tya` under test, and the programs that it builds,
// for the tests and benchmarks below checks/. docs/testing.md lists the
// variables that it reads.
package tyatest

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

const binaryVariable = "TYA_TEST_BINARY"

// Root is the top of the work tree: the nearest directory with a go.mod.
var Root = sync.OnceValue(func() string {
	start, err := os.Getwd()
	if err != nil {
		panic(err)
	}
	for dir := start; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	panic(start + " is not within the source tree")
})

// FindBinary gives the absolute path of the `tya` under test.
func FindBinary() (string, error) { return find("tya", binaryVariable, "bootstrap") }

// FindGuest gives the absolute path of the `tau` or the `tova` under test.
func FindGuest(name string) (string, error) {
	return find(name, strings.ToUpper(name)+"_TEST_BINARY", "guests")
}

func find(name, variable, target string) (string, error) {
	path := cmp.Or(os.Getenv(variable), filepath.Join("build", "bin", name))
	if !filepath.IsAbs(path) {
		path = filepath.Join(Root(), path)
	}
	found, err := exec.LookPath(path)
	if err != nil {
		return "", fmt.Errorf("no %s to test at %s: run `make %s`, or set %s", name, path, target, variable)
	}
	return found, nil
}

// Guest is FindGuest for a test, which fails without one.
func Guest(t testing.TB, name string) string {
	t.Helper()
	path, err := FindGuest(name)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// Binary is FindBinary for a test, which fails without one.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := FindBinary()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// CacheHome is the directory below which all tests share compiled objects.
func CacheHome() string {
	if dir := os.Getenv("XDG_CACHE_HOME"); filepath.IsAbs(dir) {
		return dir
	}
	return filepath.Join(Root(), "build", "test-cache")
}

// Variables is what `tya` needs in an otherwise empty environment, as
// NAME=value.
func Variables() []string {
	variables := []string{"XDG_CACHE_HOME=" + CacheHome(), "TYA_VERIFY_IR=1"}
	if cc := os.Getenv("CC"); cc != "" {
		variables = append(variables, "CC="+cc)
	}
	// A binary that is not installed has no library or runtime beside it.
	if os.Getenv(binaryVariable) != "" {
		variables = append(variables,
			"TYA_LIB_DIR="+filepath.Join(Root(), "lib"),
			"TYA_RUNTIME_DIR="+filepath.Join(Root(), "runtime"))
	}
	return variables
}

// Tya is the `tya` under test, as a program to run.
func Tya(t testing.TB) Program {
	t.Helper()
	return Program{Path: Binary(t), Env: Variables()}
}

// Build compiles a script with `tya build`. The program lasts until t ends, so
// build it once in a parent test and feed it from the subtests.
func Build(t testing.TB, script string, variant Variant) Program {
	t.Helper()
	executable := filepath.Join(t.TempDir(), "program")
	tya := Tya(t)
	tya.Env = append(tya.Env, variant.Variables()...)
	arguments := append([]string{"build", script, "-o", executable}, variant.Options...)
	tya.Output(t, nil, arguments...)
	return Program{Path: executable, Env: variant.Variables()}
}

// WriteFiles puts the files, named by slash-separated paths, into a new
// temporary directory, and gives its path.
func WriteFiles(t testing.TB, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		path := filepath.Join(dir, filepath.FromSlash(name))
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// WriteScript saves source as a main.tya of its own, and gives its path.
func WriteScript(t testing.TB, source string) string {
	t.Helper()
	return filepath.Join(WriteFiles(t, map[string]string{"main.tya": source}), "main.tya")
}
