//go:build unix

package main

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/tya-lang/tya/bootstrap"
)

// editRealHarmlessly changes four files, of which the first is in the compiler's core.
func (c *checkout) editRealHarmlessly() {
	c.write("selfhost/src/core.tya", c.read("selfhost/src/core.tya")+"_spare = 1\n")
	c.write("lib/hex.tya", "\n"+c.read("lib/hex.tya"))
	c.write("runtime/core/buffer.c", c.read("runtime/core/buffer.c")+"int rt_spare;\n")
	c.write("seed/scope.go", c.read("seed/scope.go")+"\nvar _ = 1\n")
}

func TestRealFaultsAreRefusedAndBlamed(t *testing.T) {
	for name, test := range map[string]struct {
		file, old, faulty, stage, program string
		isSlow                            bool
	}{
		"seed":    {"seed/parse_expr.go", `"&": 8`, `"&": 6`, "seed", "operators", false},
		"runtime": {"runtime/core/sort.c", "at > 0 &&", "at > 1 &&", "seed", "collections", true},
		// The compiler's own C has no such number, so it reaches its fixed point.
		"compiler": {realEmitter, "unit.text", `unit.text.replace("123456" + ".789", "123456.5")`, "stage 1", "operators", true},
	} {
		t.Run(name, func(t *testing.T) {
			if test.isSlow {
				slow(t)
			}
			c := newReal(t)
			installed := c.json(0, "bootstrap").Compiler.ID
			c.editRealHarmlessly()
			c.edit(test.file, test.old, test.faulty)
			problem := c.json(exitFailed, "bootstrap").Error
			equal(c, problem.Code, bootstrap.CodeGate)
			equal(c, problem.Failure.Stage, test.stage)
			equal(c, problem.Failure.Input, "bootstrap/gate/"+test.program+".tya")
			equal(c, len(problem.Changed), 5)
			c.contains(problem.Message, `failed the check "`)
			repeated, _ := c.command("sh", "-c", problem.Failure.Command).Output()
			equal(c, string(repeated), c.read("build/gate/"+test.program+".out"))
			equal(c, c.json(exitNotCurrent, "status").Compiler.ID, installed)

			defer c.untouched()()
			r := c.json(0, "blame")
			c.blames(r, test.file, test.faulty)
			equal(c, r.Causes[0].Part, name)
		})
	}
}

func TestRealDependenceOnTheOrderOfADirectory(t *testing.T) {
	slow(t)
	c := newReal(t)
	c.edit(realEmitter, "unit.text", `unit.text.replace("9182" + "73645", "{_rt_file_list(\"runtime\").first().bytes()[0]}")`)
	c.write(realEmitter, c.read(realEmitter)+"\n  static sample: -> 918273645\n")
	d := c.diagnosed(bootstrap.Surroundings, "EmitCommand.sample", realEmitter, "static sample:")
	equal(c, strings.Join(d.Factors, ", "), "the order of directory entries")
}

func TestRealRecoveryFromABrokenSeed(t *testing.T) {
	c := newReal(t)
	c.run(0, "bootstrap")
	c.write("hello.tya", "assert(10 - 3 == 7)\n")
	c.edit("seed/parse_expr.go", `"&": 8`, `"&": 6`)
	r := c.json(0, "recover", "--", "tya", "run", "hello.tya")
	equal(c, r.Route == bootstrap.RouteHistory && r.Current && r.Compiler.Origin == "stage0", true)
	c.contains(c.run(0, "status"), "The seed is known to be broken", `"precedence"`)
	equal(c, c.json(0, "rollback").Compiler.Origin, "seed")
}

func TestRealSourcesReachTheSameCWithTCC(t *testing.T) {
	if _, err := exec.LookPath("tcc"); err != nil {
		t.Skip("needs tcc")
	}
	c := newReal(t)
	c.contains(c.json(0, "verify", "--diverse", "--other-cc", "tcc").OtherCC, "tcc")
	c.setenv("CC=tcc", "CFLAGS=")
	c.contains(c.run(0, "doctor"), "pass the gate")
}
