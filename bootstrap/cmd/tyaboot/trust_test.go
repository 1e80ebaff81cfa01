//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/tree"
)

const marker = "a harmless marker"

// setAside moves the installed compiler out of build/, and returns its executable.
func (c *checkout) setAside() string {
	prefix := c.TempDir()
	c.must(os.Mkdir(filepath.Join(prefix, "bin"), 0o777))
	for _, name := range []string{"bin/tya", "share"} {
		c.must(os.Rename(c.path("build/"+name), filepath.Join(prefix, name)))
	}
	return filepath.Join(prefix, "bin/tya")
}

// exposesMarkedCompiler builds a compiler that copies testdata/marker.c into the
// entry unit of every compiler that it builds.
func (c *checkout) exposesMarkedCompiler(entryUnit string) {
	c.run(0, "bootstrap")
	honest := c.setAside()
	source, err := os.ReadFile("testdata/marker.c")
	c.must(err)
	payload := strings.ReplaceAll(string(source), "ENTRY_UNIT", entryUnit)
	c.run(0, "bootstrap", "--stage0", c.script("marking", child.Quote(honest)+` "$@" && printf %s `+child.Quote(payload)+` >>"$3/`+entryUnit+`"`))
	marked := c.setAside()

	// The sources have never held the marker, yet it lives on through a fixed point.
	equal(c, c.json(0, "bootstrap", "--stage0", marked).FixedPoint, true)
	equal(c, strings.Contains(c.read("build/bin/tya"), marker), true)

	r := c.json(exitSuspect, "verify", "--diverse", "--suspect", marked)
	equal(c, r.Error.Code, bootstrap.CodeSuspect)
	equal(c, r.Diverse.SameC, false)
	equal(c, r.Diverse.Differences[0].Unit, entryUnit)
	c.contains(r.Diverse.Differences[0].Diff, marker)

	d := c.json(0, "verify", "--diverse", "--suspect", honest).Diverse
	equal(c, d.SameC, true)
	equal(c, d.Binary, "identical")
}

func TestDiverseExposesAMarkedCompiler(t *testing.T) {
	newToy(t).exposesMarkedCompiler("main.tya.c")
}

func TestDiverseComparesTheSuspectItself(t *testing.T) {
	c := newToy(t)
	c.run(0, "bootstrap")
	c.contains(c.run(0, "verify", "--diverse", "--suspect", "build/bin/tya"), "Proven:", "bit for bit", "Still trusted:", "the seed", "C compiler")

	c.must(tree.ReplaceFile(c.path("build/bin/tya"), []byte(c.read("build/bin/tya")+marker), 0o777))
	d := c.json(exitSuspect, "verify", "--diverse", "--suspect", "build/bin/tya").Diverse
	equal(c, d.SameC, true)
	equal(c, d.Binary, "differs")

	// A compiler of other sources can be judged only by what it builds.
	c.run(0, "bootstrap")
	c.setAnswer(43)
	d = c.json(0, "verify", "--diverse", "--suspect", "build/bin/tya").Diverse
	equal(c, d.Binary, "not-comparable")
	c.contains(strings.Join(d.Trusted, "\n"), "other programs")
}

func TestStage0NeedsNeitherTheSeedNorGo(t *testing.T) {
	c := newToy(t)
	c.run(0, "bootstrap")
	c.breakSeed()
	c.setAnswer(43)
	c.withoutPrograms("go")
	c.contains(c.run(exitMachine, "bootstrap"), bootstrap.CodeMissingTool, "--stage0")
	equal(c, c.json(0, "bootstrap", "--stage0", "build/bin/tya").Compiler.Origin, "stage0")
	equal(c, c.answer(), 43)
}

// teachKeyword adds @LETTER to the compiler, and not to the seed.
func (c *checkout) teachKeyword(letter string) {
	c.edit(toyEmitter, "  return -1;", "  if (letter == '"+letter+"') return 3;\n  return -1;")
}

func TestStage0ThatPredatesTheTools(t *testing.T) {
	c := newToy(t)
	c.run(0, "bootstrap")
	c.teachKeyword("C")
	c.edit(toyMain, "return 42", "return @C")
	c.run(0, "bootstrap", "--stage0", "build/bin/tya")
	equal(c, c.answer(), 3)
}

func TestStage0ThatPredatesTheRuntime(t *testing.T) {
	c := newToy(t)
	c.write("runtime/rt.h", c.read("runtime/rt.h")+"#define RT_OLD\n")
	c.edit(toyEmitter, `parts=\n"`, `parts=\n#include \"rt.h\"\nRT_OLD\n"`)
	c.run(0, "bootstrap")
	c.edit("runtime/rt.h", "RT_OLD", "RT_NEW")
	c.edit(toyEmitter, "RT_OLD", "RT_NEW")
	c.setAnswer(43)
	c.run(0, "bootstrap", "--stage0", "build/bin/tya")
	equal(c, c.answer(), 43)
}

func TestDiverseSaysFirstWhatItCouldCompare(t *testing.T) {
	c := newToy(t)
	c.run(0, "bootstrap")
	firstLine := func(arguments ...string) string {
		output, _ := c.tyaboot(append([]string{"verify", "--diverse", "--suspect", "build/bin/tya"}, arguments...)...).Output()
		line, _, _ := strings.Cut(string(output), "\n")
		return line
	}
	c.contains(firstLine("--exact"), "identical to these sources")
	c.setAnswer(43)
	c.contains(firstLine(), "No comparison is possible")
	equal(c, c.json(exitSuspect, "verify", "--diverse", "--exact", "--suspect", "build/bin/tya").Error.Code, bootstrap.CodeNotCompared)
}

func TestOtherCCExposesACCompilerThatTampers(t *testing.T) {
	c := newToy(t)
	other := c.script("other", `[ "$1" = --version ] && echo unrelated 1.0 && exit; exec cc "$@"`)
	r := c.json(0, "verify", "--diverse", "--other-cc", other)
	equal(c, r.OtherCC, "unrelated 1.0")
	c.contains(strings.Join(r.Diverse.Trusted, "\n"), "but not for its C")

	c.emitAlso("\n#ifdef TAMPERED\n" + `fputs("/* tampered */", out);` + "\n#endif\n")
	c.setenv("CC=cc -DTAMPERED")
	c.run(0, "verify")
	r = c.json(exitSuspect, "verify", "--diverse", "--other-cc", other)
	equal(c, r.Error.Code, bootstrap.CodeOtherCC)
	equal(c, r.Diagnosis.Differences[0].Function, "Tool.answer")
}
