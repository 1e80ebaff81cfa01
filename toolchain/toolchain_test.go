//go:build unix

package toolchain

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
	"github.com/tya-lang/tya/toolchain/zig"
)

const testManifest = `format = 1
cflags = ["-common"]
ldflags = ["-lcommon"]
optimize = { runtime = ["-O2"], compiler = ["-O1"] }
targets.windows = { cflags = ["-windows"], ldflags = ["-lwindows"] }
[parts]
core = { sources = ["core.c"] }
file = { sources = ["file.c"], needs = ["os"] }
os = { sources = ["os.c"], needs = ["file"], ldflags = ["-los"] }
unused = { sources = ["unused.c"], ldflags = ["-lunused"] }
`

func runtimeFiles(manifest string) tree.Tree {
	return tree.Tree{
		manifestName: []byte(manifest), "rt.h": []byte("header"),
		"core.c": []byte("1"), "file.c": []byte("22"), "os.c": []byte("333"), "unused.c": nil,
	}
}

// fakeCompiler writes a script that logs its arguments and writes an empty output.
func fakeCompiler(t *testing.T, path string) string {
	const script = `#!/bin/sh
case "$*" in *--version) echo fake 1; exit;; esac
echo "$*" >>"$0.log"
while [ "$1" != -o ]; do shift; done
: >"$2"
`
	if err := tree.ReplaceFile(path, []byte(script), 0o777); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestOrderOfChoice(t *testing.T) {
	dir := t.TempDir()
	spaced, named := fakeCompiler(t, filepath.Join(dir, "my cc")), fakeCompiler(t, filepath.Join(dir, "zig"))
	managed := fakeCompiler(t, filepath.Join(dir, "home", zig.PinnedVersion(), "zig"))
	fakeCompiler(t, filepath.Join(dir, "cc"))
	for _, name := range []string{"CC", "TYA_ZIG", "TYA_ZIG_DIR", "TYA_ZIG_VERSION"} {
		t.Setenv(name, "")
	}
	t.Setenv("TYA_ZIG_HOME", dir)
	t.Setenv("ZIG_GLOBAL_CACHE_DIR", dir)
	t.Setenv("PATH", "")
	if _, err := Choose(t.Context()); fault.Code(err) != CodeNoCompiler {
		t.Errorf("with nothing to choose: %v", err)
	}
	const zigWords = "|cc|-mcpu=baseline|-fno-sanitize=undefined"
	for _, step := range []struct{ name, value, want string }{
		{"PATH", dir, "cc"},
		{"TYA_ZIG_HOME", filepath.Join(dir, "home"), managed + zigWords},
		{"TYA_ZIG", "zig", named + zigWords},
		{"CC", " cc  -m64 ", "cc|-m64"},
		{"CC", spaced, spaced},
	} {
		t.Setenv(step.name, step.value)
		compiler, err := Choose(t.Context())
		if err != nil || strings.Join(compiler.Words, "|") != step.want {
			t.Errorf("after %s=%s: %v, %v; want %s", step.name, step.value, compiler, err, step.want)
		}
	}
}

func TestCrossBuild(t *testing.T) {
	cc := fakeCompiler(t, filepath.Join(t.TempDir(), "cc"))
	runtime, err := NewRuntime(runtimeFiles(testManifest))
	if err != nil {
		t.Fatal(err)
	}
	builder := NewBuilder(t.Context(), Config{
		Compiler: &Compiler{Words: []string{cc}, Version: "fake 1\n"}, Runtime: runtime, Scratch: t.TempDir(),
		System: "windows", Flags: []string{"-user"}, Jobs: 1,
	})
	defer builder.Close()
	if _, err := builder.Program(tree.Tree{"main.c": []byte("// tya-unit new=key parts=file\n")}, LevelCompiler); err != nil {
		t.Fatal(err)
	}
	log, _ := os.ReadFile(cc + ".log")
	runs := strings.Split(strings.TrimSpace(string(log)), "\n")
	largestFirst := []string{"c/main.c", "runtime/os.c", "runtime/file.c", "runtime/core.c", "-o tya.exe -O1 -los -lcommon -lwindows -user"}
	if !slices.EqualFunc(runs, largestFirst, strings.Contains) || !strings.HasPrefix(runs[0], "-common -windows -O1 -user ") {
		t.Errorf("the C compiler ran as:\n%s", log)
	}

	// The key as docs/stages.md spells it, by which tya finds the object.
	headers := fmt.Sprintf("%x", sha256.Sum256([]byte("rt.h\x00header\x00")))
	key := sha256.Sum256([]byte("tya-object-1\x00" + cc + "\x00fake 1\n\x00-common -windows -O2 -user\x00" + headers + "\x001\x00"))
	objects, err := builder.RuntimeObjects()
	if _, found := objects[fmt.Sprintf("%x.o", key)]; !found || builder.Runs() != len(runs)+1 {
		t.Errorf("after %d runs the runtime's objects are %v, %v", builder.Runs(), objects.Names(), err)
	}
}

func TestBadManifests(t *testing.T) {
	for _, test := range [][3]string{
		{"format = 1", "format = 2", "format 2"},
		{"format = 1", "format = ", "line 1"},
		{`["-common"]`, `"-common"`, "cflags"},
		{`needs = ["os"]`, `needs = ["io"]`, `no part "io"`},
		{"core = ", "kernel = ", `no part "core"`},
		{"os.c", "../os.c", "../os.c"},
	} {
		_, err := NewRuntime(runtimeFiles(strings.Replace(testManifest, test[0], test[1], 1)))
		if fault.Code(err) != CodeRuntime || !strings.Contains(err.Error(), test[2]) {
			t.Errorf("with %s: %v", test[1], err)
		}
	}
	if _, err := NewRuntime(runtimeFiles("\uFEFF" + strings.ReplaceAll(testManifest, "\n", "\r\n"))); err != nil {
		t.Errorf("as Windows saves it: %v", err)
	}
}

func TestCache(t *testing.T) {
	cache := &Cache{Dir: t.TempDir()}
	holds := func(key string) bool {
		content, found := cache.Get(key)
		return found && string(content) == key
	}
	for age, key := range []string{"a", "b", "c", "d"} {
		if err := cache.Put(key, []byte(key)); err != nil {
			t.Fatal(err)
		}
		os.Chtimes(cache.path(key), time.Time{}, time.Now().Add(-time.Duration(age+1)*time.Hour))
	}
	os.Rename(cache.path("b"), cache.path("e"))
	if holds("e") || cache.Damaged() != 1 {
		t.Error("an entry under another's name is not seen as damaged")
	}
	holds("d")
	cache.shrinkTo(2 * (sha256.Size + 1))
	if !holds("a") || holds("c") || !holds("d") {
		t.Error("pruning did not remove just the least recently used entry")
	}
}
