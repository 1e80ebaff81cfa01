package release

import (
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"
)

func TestWhatCountsAsAnotherRecipe(t *testing.T) {
	root := t.TempDir()
	for dir := range recipes {
		must(t, os.CopyFS(filepath.Join(root, dir), os.DirFS("../"+dir)))
	}
	modules, err := os.ReadFile("../go.mod")
	must(t, err)
	must(t, os.WriteFile(filepath.Join(root, "go.mod"), modules, 0o666))
	for _, test := range []struct {
		file, old string
		isOther   bool
	}{
		{"release/verify.go", "package", false},
		{"release/pack.go", "package", true},
		{"release/manifest.go", "package", true},
		{"toolchain/runtime.go", "package", true},
		{"toolchain/archive/write.go", "package", true},
		{"bootstrap/built.go", "share/man", true},
	} {
		path := filepath.Join(root, test.file)
		text, err := os.ReadFile(path)
		must(t, err)
		must(t, os.WriteFile(path, []byte(strings.Replace(string(text), test.old, test.old+"9", 1)), 0o666))
		if got := hasOtherRecipe(root); got != test.isOther {
			t.Errorf("after a change at %q in %s, another recipe: %v", test.old, test.file, got)
		}
		must(t, os.WriteFile(path, text, 0o666))
	}
}

func TestOtherModulesAreAnotherRecipe(t *testing.T) {
	linked := []*debug.Module{{Path: "example.com/zip", Version: "v1.2.0"}}
	for required, isOther := range map[string]bool{
		"require example.com/zip v1.2.0\n":                                         false,
		"require (\r\n\texample.com/a v3.0.0\r\n\texample.com/zip v1.2.0\r\n)\r\n": false,
		"require example.com/zip v1.2.01\n":                                        true,
		"require example.com/zipper v1.2.0\n":                                      true,
		"require example.com/zip":                                                  true,
	} {
		root := t.TempDir()
		must(t, os.WriteFile(filepath.Join(root, "go.mod"), []byte(required), 0o666))
		if got := hasOtherModules(root, linked); got != isOther {
			t.Errorf("with %q, other modules: %v", required, got)
		}
	}
}
