//go:build unix

package install

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/tya-lang/tya/toolchain/tree"
)

func version(name string) *Image {
	return NewImage(Receipt{}, []byte(name), tree.Tree{"lib/" + name: []byte(name)})
}

// dieAtRename installs as a process would that is killed before its nth rename.
func dieAtRename(n int, image *Image, prefix string) (finished bool) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		finished = nil == image.install(prefix, func(from, to string) error {
			if n--; n < 0 {
				runtime.Goexit()
			}
			return os.Rename(from, to)
		})
	}()
	<-done
	return finished
}

func TestEveryMomentOfAnInstallHasAWholeCompiler(t *testing.T) {
	const renames = 4
	for first := range renames + 1 {
		for second := range renames + 1 {
			prefix := t.TempDir()
			expect := func(name string) {
				t.Helper()
				Tidy(prefix)
				image, err := Load(filepath.Join(prefix, BinaryPath))
				if err != nil || image.Receipt.ID != version(name).Receipt.ID {
					t.Fatalf("after deaths at renames %d and %d, the compiler is not %s: %v", first, second, name, err)
				}
			}
			current := "old"
			if err := version(current).Install(prefix); err != nil {
				t.Fatal(err)
			}
			for i, at := range []int{first, second, renames} {
				name := []string{"new", "newer", "newest"}[i]
				if dieAtRename(at, version(name), prefix) != (at == renames) {
					t.Fatalf("an install does not take %d renames", renames)
				}
				if at > 0 {
					current = name
				}
				expect(current)
			}
			if _, installed := version(current).InstalledIn(prefix); !installed {
				t.Error("the last install is not in its final form")
			}
			if _, err := os.Stat(filepath.Join(prefix, stagingDir)); err == nil {
				t.Error("the staging directory is left")
			}
		}
	}
}
