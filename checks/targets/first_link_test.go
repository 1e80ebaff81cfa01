//go:build linux && amd64

package targets

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// runWithZig runs main.tya. It holds a new path, so no earlier run has linked it.
func runWithZig(t *testing.T, zigCache, result string, files map[string]string) string {
	zig, _ := tyatest.Zig(t)
	files["main.tya"] = fmt.Sprintf("assert(args() != [%q])\nprint(%s)\n", t.TempDir(), result)
	tya := tyatest.Tya(t)
	tya.Dir = tyatest.WriteFiles(t, files)
	// With a flag, Zig compiles the runtime, as for a release. What gcc made needs the library.
	tya.Env = append(append(tya.Env, "CC=", "TYA_CFLAGS=-DBY_ZIG", "TYA_ZIG="+zig), tyatest.ZigVariables(zigCache)...)
	return tya.Output(t, nil, "run", "main.tya")
}

func TestZigBuildsItsSupportLibraryOnlyWhenNeeded(t *testing.T) {
	cache := t.TempDir()
	isBuilt := func() bool {
		found, _ := filepath.Glob(filepath.Join(cache, "o/*/libcompiler_rt.a"))
		return found != nil
	}
	if got := runWithZig(t, cache, "3 / 2.0", map[string]string{}); got != "1.5\n" || isBuilt() {
		t.Errorf("a plain program printed %q; the library is built: %v", got, isBuilt())
	}
	got := runWithZig(t, cache, "divide()", map[string]string{
		"tya.toml": `name = "wide"
version = "0.1.0"
[native]
sources = ["wide.c"]
[native.functions]
divide = { symbol = "divide", arity = 0 }
`,
		"wide.c": `#include "tya_runtime.h"
volatile __int128 wide = (__int128)42 << 70, unit = (__int128)1 << 70;
TyaValue divide(TyaValue self, TyaValue a, TyaValue b, TyaValue c, TyaValue d) { return tya_number((int)(wide / unit)); }
`})
	if got != "42\n" || !isBuilt() {
		t.Errorf("a program that divides 128 bits printed %q; the library is built: %v", got, isBuilt())
	}
}
