//go:build unix

package main

import (
	"bytes"
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain/tree"
)

const (
	realRoot    = "../../.."
	realEmitter = "selfhost/src/tya/driver/compile/emit_command.tya"
)

// newReal copies the real sources. It shares the work tree's cache, so after
// `make bootstrap` only what a test changes is compiled.
func newReal(t *testing.T) *checkout {
	files := tree.Tree{}
	module, err := os.ReadFile(filepath.Join(realRoot, "go.mod"))
	if err != nil {
		t.Fatal(err)
	}
	files["go.mod"] = module
	for _, dir := range []string{"seed", "selfhost", "lib", "runtime", "bootstrap/smoke", "bootstrap/gate"} {
		below, err := tree.Read(filepath.Join(realRoot, dir))
		if err != nil {
			t.Fatal(err)
		}
		files.Add(dir, below)
	}
	c := newCheckout(t, files)
	c.setenv("TYA_CFLAGS=" + os.Getenv("CFLAGS"))
	cache, err := filepath.Abs(filepath.Join(realRoot, "build/cache"))
	c.must(err)
	c.setenv("TYABOOT_CACHE=" + cmp.Or(os.Getenv("TYABOOT_CACHE"), cache))
	return c
}

// sameCWithCRLF gives the files with these endings CRLF, and moves to another
// locale and time zone. The C must stay the same, and the compiler must work.
func (c *checkout) sameCWithCRLF(endings []string, variables ...string) {
	c.run(0, "verify")
	want, err := tree.Read(c.path("build/stage3/c"))
	c.must(err)
	c.clean()
	files, err := tree.Read(c.root)
	c.must(err)
	for _, ending := range endings {
		for name, content := range files.Filter(func(name string) bool { return strings.HasSuffix(name, ending) }) {
			files[name] = bytes.ReplaceAll(content, []byte("\n"), []byte("\r\n"))
		}
	}
	c.root = filepath.Join(c.TempDir(), "other plaçe")
	c.must(files.Write(c.root))
	c.setenv(append(variables, "LC_ALL=tr_TR.ISO-8859-9", "TZ=Pacific/Kiritimati")...)
	c.run(0, "bootstrap")
	got, err := tree.Read(c.path("build/stage3/c"))
	c.must(err)
	equal(c, strings.Join(tree.Differing(want, got), " "), "")

	cache := c.TempDir()
	c.setenv("XDG_CACHE_HOME=" + cache)
	runsAProgram := func() {
		run := c.command(c.path("build/bin/tya"), "run", c.path("bootstrap/smoke/library.tya"))
		run.Dir = "/"
		output, _ := run.CombinedOutput()
		equal(c, string(output), "547961\n")
	}
	runsAProgram()

	// tya has to compute the same keys, or it would compile the runtime again.
	compiled, _ := filepath.Glob(filepath.Join(cache, "tya/*/*.o"))
	core, _ := filepath.Glob(filepath.Join(realRoot, "runtime/core/*.c"))
	if len(compiled) == 0 || len(compiled) > len(core)/2 {
		c.Errorf("the first `tya run` compiled %d objects", len(compiled))
	}
	c.withoutPrograms("go")
	runsAProgram()
}

func TestRealSourcesGiveTheSameCElsewhere(t *testing.T) {
	newReal(t).sameCWithCRLF([]string{".tya", ".out"})
}

func TestRealSourcesWithClangFromACRLFCheckout(t *testing.T) {
	slow(t)
	if _, err := exec.LookPath("clang"); err != nil {
		t.Skip("needs clang")
	}
	newReal(t).sameCWithCRLF([]string{""}, "CC=clang", "CFLAGS=-O0", "TYA_CFLAGS=-O0")
}

func TestRealFaults(t *testing.T) {
	slow(t)
	// Each fault makes the compiler write another number for the one in `sample`.
	const sample = `"9182" + "73645"`
	for kind, arguments := range map[bootstrap.Kind]string{
		bootstrap.Nondeterminism:   sample + `, "{_rt_time_now() % 1000000000}"`,
		bootstrap.SeedDisagreement: sample + `, "{555000111}"`,
		bootstrap.Miscompilation:   `"{sample()}", "{sample() + 1}"`,
	} {
		t.Run(string(kind), func(t *testing.T) {
			c := newReal(t)
			c.edit(realEmitter, "unit.text", "unit.text.replace("+arguments+")")
			// The `try` keeps the number from being inlined into the caller too.
			c.write(realEmitter, c.read(realEmitter)+"\n  static sample: ->\n    try\n      return 918273645\n    catch _\n      return 0\n")
			if kind == bootstrap.SeedDisagreement {
				c.edit("seed/main.go", `"os"`, "\"os\"\n\t\"strings\"")
				c.edit("seed/main.go", "[]byte(text)", `[]byte(strings.ReplaceAll(text, "555000111", "555000112"))`)
			}
			c.diagnosed(kind, "EmitCommand.sample", realEmitter, "static sample:")
		})
	}
}

func TestRealMarkedCompiler(t *testing.T) {
	slow(t)
	newReal(t).exposesMarkedCompiler("main.c")
}
