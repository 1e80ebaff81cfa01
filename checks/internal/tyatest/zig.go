package tyatest

import (
	"cmp"
	"os"
	"path/filepath"
	"testing"

	"github.com/tya-lang/tya/toolchain/zig"
)

// Zig gives the Zig that TYA_ZIG names or tyaboot installed, and a directory
// for its cache. It skips the test if there is none.
func Zig(t testing.TB) (executable, cache string) {
	t.Helper()
	managed, _ := zig.Managed(os.Getenv)
	if executable = cmp.Or(os.Getenv("TYA_ZIG"), managed); executable == "" {
		t.Skip("needs Zig: run `tyaboot toolchain install`")
	}
	return executable, cmp.Or(os.Getenv("ZIG_GLOBAL_CACHE_DIR"), filepath.Join(CacheHome(), "zig"))
}

// ZigVariables makes Zig keep its cache in that directory.
func ZigVariables(cache string) []string {
	return []string{"ZIG_GLOBAL_CACHE_DIR=" + cache, "ZIG_LOCAL_CACHE_DIR=" + cache}
}
