//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain"
)

func TestBootstrapDoesOnlyWhatChanged(t *testing.T) {
	c := newToy(t)
	c.ownCache()
	compiled := filepath.Join(t.TempDir(), "compiled")
	c.setenv("CC=" + c.script("cc", `for word; do case $word in *.c) echo "$word" >>`+compiled+`;; esac; done; exec cc "$@"`) + " -DWITH_ARGUMENT")
	compilations := func() string {
		text, _ := os.ReadFile(compiled)
		os.Remove(compiled)
		return strings.Join(strings.Fields(string(text)), " ")
	}
	const everything = "install seed smoke stage1 stage1-c stage2 stage2-c stage3-c"
	check := c.untouched()
	cold := c.json(0, "bootstrap")
	check()
	equal(c, cold.ran(), everything)
	equal(c, cold.FixedPoint && !cold.IdenticalBinaries, true)
	equal(c, strings.Count(compilations(), "runtime/core/core.c"), 1)
	equal(c, c.answer(), 42)
	equal(c, c.read("build/stage2/c/main.tya.c"), c.read("build/stage3/c/main.tya.c"))
	objects, _ := os.ReadDir(c.path("build/share/tya/objects"))
	equal(c, len(objects), 2)

	c.write(toyMain, c.read(toyMain)) // Only its time changes.
	c.must(os.RemoveAll(c.path("build/stage3")))
	equal(c, c.json(0, "bootstrap").ran(), "")
	equal(c, c.exists("build/stage3/c/main.tya.c"), true)

	c.setAnswer(43)
	equal(c, c.json(0, "bootstrap").ran(), "install smoke stage1-c stage2 stage2-c stage3-c")
	equal(c, compilations(), "c/main.tya.c")
	equal(c, c.answer(), 43)

	c.edit("runtime/rt.h", "extern", "extern  ")
	c.run(0, "bootstrap", "--jobs", "1")
	equal(c, len(strings.Fields(compilations())), 6)

	equal(c, "install "+c.json(0, "bootstrap", "--no-cache").ran(), everything)
}

func TestInstalledCompilerIsIndependentOfTheWorkTree(t *testing.T) {
	c := newToy(t)
	c.run(0, "-C", "selfhost/src", "bootstrap")
	info, err := os.Lstat(c.path("build/bin/tya"))
	c.must(err)
	equal(c, info.Mode().IsRegular(), true)
	c.must(os.RemoveAll(c.path("lib")))
	equal(c, c.answer(), 42)
}

func TestVerifyInstallsNothing(t *testing.T) {
	c := newToy(t)
	c.contains(c.run(0, "verify"), "identical C (2 units), and")
	c.contains(c.run(0, "verify", "--compare-binaries"), "and identical binaries")
	equal(c, c.exists("build/bin/tya"), false)
	equal(c, len(c.json(0, "history").Entries), 0)
}

func TestCompareBinariesSeesAnUnsteadyCCompiler(t *testing.T) {
	c := newToy(t)
	c.edit(toyMain, "return 42;", "return NOISE;")
	c.setenv("CC=" + c.script("cc", `exec cc -DNOISE=$$ "$@"`))
	c.run(0, "verify")
	equal(c, c.json(exitDiffer, "bootstrap", "--compare-binaries").Error.Code, bootstrap.CodeBinariesDiffer)
	equal(c, c.exists("build/bin/tya"), false)
}

func TestBinaryDoesNotDependOnItsDirectory(t *testing.T) {
	c := newToy(t)
	c.setenv("CFLAGS=-g")
	here := c.json(0, "verify")
	there := c.json(0, "verify", "--no-cache", "--build-dir", t.TempDir())
	equal(c, here.Compiler.BinarySHA256, there.Compiler.BinarySHA256)
}

func TestClang(t *testing.T) {
	if _, err := exec.LookPath("clang"); err != nil {
		t.Skip("needs clang")
	}
	c := newToy(t)
	c.setenv("CC=clang")
	c.contains(c.json(0, "bootstrap", "--compare-binaries").Compiler.CCVersion, "clang")
	equal(c, c.answer(), 42)
}

// diagnosed checks a mismatch: its kind, its first function, and what is left on disk.
func (c *checkout) diagnosed(kind bootstrap.Kind, function, file, definition string) *bootstrap.Diagnosis {
	c.Helper()
	r := c.json(exitDiffer, "bootstrap")
	d := r.Diagnosis
	equal(c, d.Kind, kind)
	before, _, _ := strings.Cut(c.read(file), definition)
	equal(c, d.Differences[0].String(), fmt.Sprintf("%s (%s:%d)", function, file, strings.Count(before, "\n")+1))
	c.contains("\n"+d.Differences[0].Diff, "\n-", "\n+")
	c.contains(r.NextStep, function)
	equal(c, c.exists("build/stage2/c") && c.exists("build/stage3/c"), true)
	return d
}

func TestDiagnosis(t *testing.T) {
	for _, test := range []struct {
		kind           bootstrap.Kind
		function, file string
		evidence       string
		plant          func(*checkout)
	}{
		{bootstrap.Nondeterminism, "Tool.answer", toyMain, "stage 1 wrote different C", func(c *checkout) {
			c.emitAlso(`fprintf(out, "/* %d */", getpid());`)
		}},
		{bootstrap.Nondeterminism, "Tool.answer", toyMain, "stage 2 wrote different C", func(c *checkout) {
			c.emitAlso("\n#ifdef LATER_STAGE\n" + `fprintf(out, "/* %d */", getpid());` + "\n#endif\n")
		}},
		{bootstrap.SeedDisagreement, "Tool.answer", toyMain, "stage 3 equals stage 4", func(c *checkout) {
			c.edit(toySeed, `"@B", "2"`, `"@B", "7"`)
			c.emitAlso(`fprintf(out, "/* %d */", @B);`)
		}},
		{bootstrap.Miscompilation, "Emitter.keyword", toyEmitter, "stage 4 differs from stage 5", func(c *checkout) {
			c.edit(toyEmitter, "'A') return 1", "'A') return @A + 1")
		}},
	} {
		t.Run(test.evidence, func(t *testing.T) {
			c := newToy(t)
			c.run(0, "bootstrap")
			c.setAnswer(50)
			test.plant(c)
			d := c.diagnosed(test.kind, test.function, test.file, "fn "+test.function)
			c.contains(strings.Join(d.Evidence, "\n"), test.evidence)
			c.contains(c.run(exitDiffer, "verify"), string(test.kind), test.function+" ("+test.file, bootstrap.CodeStagesDiffer)
			equal(c, c.answer(), 42)
		})
	}
}

func TestFailuresSayWhereAndHowToRepeat(t *testing.T) {
	for name, test := range map[string]struct {
		code, stage, input, output string
		plant                      func(*checkout)
	}{
		"seed does not build": {bootstrap.CodeSeedBroken, "seed", "seed/", "oops", (*checkout).breakSeed},
		"seed refuses": {bootstrap.CodeStageFailed, "seed", "selfhost/src/core.tya", "TYA-E1001", func(c *checkout) {
			c.must(os.Remove(c.path("selfhost/src/core.tya")))
		}},
		"syntax error": {bootstrap.CodeStageFailed, "stage 1", toyMain, "main.tya:4: TYA-E0100", func(c *checkout) {
			c.edit(toyMain, "return 42", "return @Z")
		}},
		"stage 1 crashes": {bootstrap.CodeStageFailed, "stage 1", toyMain, "", (*checkout).breakCompiler},
		"stage 2 crashes": {bootstrap.CodeStageFailed, "stage 2", toyMain, "", func(c *checkout) {
			c.emitAlso("\n#ifdef LATER_STAGE\nabort();\n#endif\n")
		}},
		"bad C": {bootstrap.CodeBadC, "stage 2", "stage2/c/main.tya.c", "undeclared", func(c *checkout) {
			c.edit(toyMain, "return 42", "return one + two + three")
		}},
		"bad runtime": {bootstrap.CodeBadC, "stage 2", "runtime/extra/extra.c", "undeclared", func(c *checkout) {
			c.edit("runtime/extra/extra.c", "return 1", "return one")
		}},
		"missing symbol": {bootstrap.CodeBadC, "stage 2", "stage2/c", "nowhere", func(c *checkout) {
			c.edit(toyMain, "return 42", "int nowhere(void); return nowhere()")
		}},
		"smoke program crashes": {bootstrap.CodeSmoke, "stage 2", "bootstrap/smoke/hello.tya", "", func(c *checkout) {
			c.edit(toyMain, "return !program;", "abort();")
		}},
	} {
		t.Run(name, func(t *testing.T) {
			c := newToy(t)
			c.run(0, "bootstrap")
			test.plant(c)
			problem := c.json(exitFailed, "bootstrap").Error
			equal(c, problem.Code, test.code)
			equal(c, problem.Failure.Stage, test.stage)
			c.contains(problem.Failure.Input, test.input)
			c.contains(problem.Failure.Output, test.output)
			equal(c, strings.Count(problem.Failure.Output, "\n") < 3, true)
			equal(c, c.answer(), 42)

			repeat := c.command("sh", "-c", problem.Failure.Command)
			repeat.Dir = "/"
			output, err := repeat.CombinedOutput()
			if status := repeat.ProcessState.ExitCode(); err == nil || status == 126 || status == 127 {
				t.Errorf("%s does not repeat the failure: %v\n%s", problem.Failure.Command, err, output)
			}
			c.contains(string(output), test.output)
		})
	}
}

func TestAFixedPointIsNotEnough(t *testing.T) {
	c := newToy(t)
	c.edit(toyEmitter, "'B') return 2", "'B') return 3")
	c.contains(c.run(exitFailed, "bootstrap"), bootstrap.CodeSmoke, "hello.tya", "-1 2", "+1 3")
	c.must(os.RemoveAll(c.path("bootstrap")))
	c.contains(c.run(exitFailed, "bootstrap"), "no smoke programs")
	equal(c, c.exists("build/bin/tya"), false)
}

func TestBadUse(t *testing.T) {
	c := newToy(t)
	for _, words := range []string{
		"frobnicate", "bootstrap extra", "bootstrap --frob", "bootstrap --jobs 0", "bootstrap --jobs x", "verify --timeout 0s",
		"verify --diverse", "verify --suspect go.mod", "verify --diverse --suspect go.mod", "bootstrap --stage0 nowhere",
		"bootstrap --stage0 lib", "bisect true", "blame true", "recover true", "blame --max-trials 0", "verify --exact", "verify --other-cc tcc",
		"verify --diverse --other-cc cc", "rollback a b", "recover --max-commits -1",
	} {
		equal(c, c.json(exitUsage, strings.Fields(words)...).Error.Code, bootstrap.CodeUsage)
	}
	for _, dir := range []string{"nowhere", "go.mod", t.TempDir()} {
		equal(c, c.json(exitUsage, "-C", dir, "bootstrap").Error.Code, bootstrap.CodeNoSources)
	}
	c.edit("runtime/runtime.toml", "extra/extra.c", "extra/gone.c")
	c.contains(c.run(exitFailed, "bootstrap"), toolchain.CodeRuntime, "extra/gone.c")
}

func TestStage3IsMadeInOtherSurroundings(t *testing.T) {
	for factor, value := range map[string]string{
		"the path of the sources": "getcwd(0, 0)", "the time zone": `getenv("TZ")`, "the locale": `getenv("LC_ALL")`,
	} {
		t.Run(factor, func(t *testing.T) {
			c := newToy(t)
			c.emitAlso(`fprintf(out, "/* %s */", ` + value + `);`)
			d := c.diagnosed(bootstrap.Surroundings, "Tool.answer", toyMain, "fn Tool.answer")
			equal(c, strings.Join(d.Factors, ", "), factor)
			equal(c, c.exists("build/bin/tya"), false)
		})
	}
}

func TestFailuresListTheEditsAndSpareCorrectSources(t *testing.T) {
	c := newToy(t)
	c.run(0, "bootstrap")
	working := c.read(toyMain)
	c.edit(toyMain, "return 42", "return @Z")
	c.contains(c.run(exitFailed, "bootstrap"), "Changed since the last proof:\n  "+toyMain+"\n", "correct what it reports", "`tyaboot blame`")

	c.write(toyMain, working)
	c.edit(toySeed, `"@B", "2"`, `"@B", "2", "== 'B'", "== 'b'"`)
	r := c.json(exitFailed, "bootstrap")
	equal(c, strings.Join(r.Error.Changed, " "), toySeed)
	c.contains(r.Error.Failure.Output, "unknown keyword")
	c.contains(r.NextStep, "the last proven compiler accepts", "`tyaboot blame`")
	equal(c, strings.Contains(r.NextStep, "correct what"), false)
}
