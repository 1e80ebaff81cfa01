package properties

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

func rounds(quick, all int) int {
	if tyatest.All() {
		return all
	}
	return quick
}

// keepOnFailure saves the source of a failed round below build/.
func keepOnFailure(t *testing.T, source string) {
	if !t.Failed() {
		return
	}
	name := strings.NewReplacer("/", "_", "=", "_").Replace(strings.ToLower(t.Name()))
	path := filepath.Join(tyatest.Root(), "build", "failures", name+".tya")
	if os.MkdirAll(filepath.Dir(path), 0o777) == nil && os.WriteFile(path, []byte(source), 0o666) == nil {
		t.Logf("the source is in %s", path)
	}
}
