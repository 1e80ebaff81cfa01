//go:build unix

package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tya-lang/tya/bootstrap"
)

// editHarmlessly changes every part of the toy, in its code and in its comments.
func (c *checkout) editHarmlessly() {
	c.edit(toySeed, "import (", "// A note.\nimport (")
	c.edit(toyEmitter, "fn Emitter.keyword", "static int spare;\n\nfn Emitter.keyword")
	c.edit(toyEmitter, "char text[4096]", "char text[8192]")
	c.edit("runtime/core/core.c", "path[8192]", "path[9000]")
	c.write("lib/new.tya", "new\n")
}

// blames checks that the causes are the lines with these texts, each given after its file.
func (c *checkout) blames(r report, filesAndTexts ...string) {
	c.Helper()
	var got, want []string
	for _, cause := range r.Causes {
		got = append(got, fmt.Sprintf("%s:%d", cause.File, cause.Line))
	}
	for at := 0; at < len(filesAndTexts); at += 2 {
		before, _, _ := strings.Cut(c.read(filesAndTexts[at]), filesAndTexts[at+1])
		want = append(want, fmt.Sprintf("%s:%d", filesAndTexts[at], strings.Count(before, "\n")+1))
	}
	equal(c, strings.Join(got, " "), strings.Join(want, " "))
	equal(c, r.Least, true)
}

func TestBlameNamesTheOneHunk(t *testing.T) {
	for name, test := range map[string]struct{ file, old, faulty, part, changedC string }{
		"seed does not build": {toySeed, "func main() {", "func main() { oops", "seed", ""},
		"seed mistranslates":  {toySeed, `"@B", "2"`, `"@B", "2", "== 'B'", "== 'b'"`, "seed", "'b'"},
		"wrong result":        {toyEmitter, "'B') return 2", "'B') return 3", "compiler", "return 3"},
		"stages differ":       {toyEmitter, "'A') return 1", "'A') return @A + 1", "compiler", "+ 1"},
		"runtime":             {"runtime/core/core.c", "if (!file)", "if (file)", "runtime", ""},
		"manifest":            {"runtime/runtime.toml", "extra/extra.c", "extra/gone.c", "runtime", ""},
	} {
		t.Run(name, func(t *testing.T) {
			c := newToy(t)
			c.run(0, "bootstrap") // There is no git.
			c.editHarmlessly()
			c.edit(test.file, test.old, test.faulty)
			defer c.untouched()()
			r := c.json(0, "blame")
			c.blames(r, test.file, test.faulty)
			equal(c, r.Causes[0].Part, test.part)
			c.contains(r.Causes[0].Diff, test.old, test.faulty)
			c.contains(fmt.Sprintf("%#v", r.Differences), test.changedC)
			equal(c, c.answer(), 42)
		})
	}
}

func TestBlameIsNotMisledByHalfAnEdit(t *testing.T) {
	c := newToy(t)
	c.run(0, "bootstrap")
	c.contains(c.run(exitFailed, "blame"), "nothing to blame")
	c.edit("runtime/core/core.c", "*rt_self", "*rt_own")
	c.edit("runtime/rt.h", "*rt_self", "*rt_own")
	c.write(toyMain, strings.ReplaceAll(c.read(toyMain), "rt_self", "rt_own"))
	c.edit(toyMain, "return 42", "return missing")
	c.blames(c.json(0, "blame"), toyMain, "return missing")
	equal(c, c.json(0, "blame", "--max-trials", "1").Least, false)
}

func TestBlameNamesHunksThatFailOnlyTogether(t *testing.T) {
	c := newToy(t)
	c.run(0, "bootstrap")
	c.editHarmlessly()
	c.write("runtime/rt.h", c.read("runtime/rt.h")+"#define FUEL\n")
	c.edit(toyMain, "  return !program;", "#ifdef FUEL\n  abort();\n#endif\n  return !program;")
	c.blames(c.json(0, "blame"), "runtime/rt.h", "#define FUEL", toyMain, "#ifdef FUEL")
	c.contains(c.run(0, "blame"), "2 hunks together", "+  abort();", "in the runtime")
}

func TestBlameARemovedFile(t *testing.T) {
	c := newToy(t)
	c.run(0, "bootstrap")
	c.editHarmlessly()
	c.must(os.Remove(c.path("selfhost/src/core.tya")))
	c.contains(c.run(0, "blame"), "one hunk", "the removal of selfhost/src/core.tya")
}

func TestBlameACommand(t *testing.T) {
	c := newToy(t)
	good := c.proveAnswers(42)[0]
	c.setAnswer(43)
	c.run(0, "bootstrap")
	c.editHarmlessly()
	c.run(0, "bootstrap")
	c.write("question.tya", "answer\n")
	r := c.json(0, "blame", "--", "sh", "-c", `test "$(tya run question.tya)" = 42`)
	c.blames(r, toyMain, "return 43")
	c.contains(r.Since, good)
	c.contains(c.run(exitFailed, "blame", "--", "true"), "does not fail")
	c.contains(c.run(exitMachine, "blame", "--", "false"), "no proof of this checkout passes")
	c.contains(c.run(exitUsage, "blame", "--", "no-such-command"), "could not start")
}

func TestBlameAmongCommitsWithoutAProof(t *testing.T) {
	c := newToy(t)
	c.commitSeries(func(number int) {
		for file := range 8 {
			c.write(fmt.Sprintf("lib/%d-%d.tya", number, file), "new\n")
		}
		if number == 5 {
			c.edit(toyEmitter, "'B') return 2", "'B') return 3")
		}
	})
	c.editHarmlessly()
	defer c.untouched()()
	c.blames(c.json(0, "blame"), toyEmitter, "'B') return 3")
}

func TestBlameSeesThatNoEditIsAtFault(t *testing.T) {
	c := newToy(t)
	c.run(0, "bootstrap")
	c.editHarmlessly()
	c.setenv("CFLAGS=-Dfopen=nowhere")
	r := c.json(exitFailed, "blame")
	equal(c, r.Error.Code, bootstrap.CodeNoCulprit)
	c.contains(r.Error.Message, "no edit is at fault")
}
