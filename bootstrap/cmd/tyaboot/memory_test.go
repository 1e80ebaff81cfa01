//go:build unix

package main

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tya-lang/tya/bootstrap"
)

func TestRecoverKeepsAWorkingCompilerThatIsNewerThanTheCommits(t *testing.T) {
	c := newToy(t)
	c.commit("start")
	c.write("lib/extra.tya", "committed later\n")
	c.proveAnswers(43)
	c.breakCompiler()
	equal(c, c.json(0, "recover").Route, bootstrap.RouteLastProven)
	equal(c, c.answer(), 43)

	c.git("add", "lib")
	c.git("commit", "--quiet", "--message", "only some of the proven edits")
	c.run(0, "recover")
	equal(c, c.answer(), 43)
}

func TestRecoverAdvancesAWorkingCompiler(t *testing.T) {
	c := newToy(t)
	c.commit("start")
	c.run(0, "bootstrap")
	c.breakSeed()
	c.setAnswer(43)
	c.commit("newer, though the seed cannot build it")
	c.breakCompiler()
	equal(c, c.json(0, "recover").Route, bootstrap.RouteCommits)
	equal(c, c.answer(), 43)
}

func TestRecoverPassesOverWhatWasRolledBack(t *testing.T) {
	c := newToy(t)
	c.proveAnswers(42, 43)
	c.run(0, "rollback")
	equal(c, c.json(0, "recover").StillBroken.Code, bootstrap.CodeRolledBack)
	equal(c, c.answer(), 42)

	// Neither another route nor an empty build directory brings it back.
	c.breakSeed()
	c.recovers(bootstrap.RouteLastProven, 42, false)

	c.contains(c.run(0, "bootstrap", "--stage0", "build/bin/tya"), "rolled back before")
	c.recovers(bootstrap.RouteHistory, 43, true)
}

func TestRecoverWithACommand(t *testing.T) {
	c := newToy(t)
	c.write("question.tya", "answer\n")
	c.commit("start")
	c.proveAnswers(43, 44)
	wants := func(answer int) []string {
		return []string{"recover", "--", "sh", "-c", fmt.Sprintf(`test "$(tya run question.tya)" = %d`, answer)}
	}
	for answer, route := range []bootstrap.Route{42: bootstrap.RouteCommits, bootstrap.RouteLastProven, bootstrap.RouteSeed} {
		if route != "" {
			equal(c, c.json(0, wants(answer)...).Route, route)
			equal(c, c.answer(), answer)
			c.write("question.tya", "answer\n")
		}
	}
	equal(c, c.json(exitFailed, wants(45)...).StillBroken.Code, bootstrap.CodeCommand)
	c.contains(c.run(exitUsage, "recover", "--", "no-such-command"), "could not start")
	equal(c, c.answer(), 44)
}

func TestRecoverTriesOneKeptCompilerOnASyntaxError(t *testing.T) {
	c := newToy(t)
	c.proveAnswers(42, 43, 44, 45)
	c.edit(toyMain, "return 45", "return @Z")
	attempts := c.json(0, "recover").Attempts
	equal(c, len(slices.DeleteFunc(attempts, func(a bootstrap.Attempt) bool { return a.Route != bootstrap.RouteHistory })), 1)
	equal(c, c.answer(), 45)
}

func TestRollbackToACommit(t *testing.T) {
	c := newToy(t)
	c.commit("never proven")
	c.setAnswer(43)
	kept := c.commit("proven")
	c.proveAnswers(43, 44)
	c.contains(c.run(0, "rollback", "HEAD~"), "so it is built")
	equal(c, c.answer(), 42)
	c.run(0, "rollback")
	equal(c, c.answer(), 43) // 44 has been rolled back.
	c.run(0, "bootstrap")
	c.withoutPrograms("go", "cc", "git")
	equal(c, c.json(0, "rollback", kept[:9]).Compiler.Commit, kept)
	equal(c, c.answer(), 43)
}

func TestRollbackRestoresWhatThisBuildDirectoryHad(t *testing.T) {
	c := newToy(t)
	elsewhere := c.TempDir()
	c.proveAnswers(42)
	for version := range 11 {
		c.write("lib/other.tya", fmt.Sprintln(version))
		c.setAnswer(43)
		c.run(0, "bootstrap", "--build-dir", elsewhere)
	}
	c.proveAnswers(44)
	c.run(0, "rollback")
	equal(c, c.answer(), 42)
}

func TestEditsDoNotEvictTheCompilerOfACleanCommit(t *testing.T) {
	c := newToy(t)
	c.commit("start")
	clean := c.proveAnswers(42)[0]
	for version := range 12 {
		c.write("lib/greeting.tya", fmt.Sprintln("hello", version))
		c.run(0, "bootstrap")
	}
	entries := c.json(0, "history").Entries
	equal(c, len(entries), 11)
	equal(c, entries[10].ID, clean)
}

func TestStatusKnowsABrokenSeed(t *testing.T) {
	c := newToy(t)
	c.run(0, "bootstrap")
	seed := c.read(toySeed)
	c.edit(toyMain, "return 42", "return @Z")
	c.run(exitFailed, "bootstrap")
	equal(c, c.json(exitNotCurrent, "status").SeedBroken, nil)

	c.setAnswer(43)
	c.edit(toySeed, `"@B", "2"`, `"@B", "2", "== 'B'", "== 'b'"`)
	c.run(0, "recover")
	c.contains(c.run(0, "status"), "proven and current", "The seed is known to be broken")
	c.write(toySeed, seed)
	equal(c, c.json(exitNotCurrent, "status").SeedBroken, nil)
}

// testdata/format-1 is what the tyaboot of commit 4146448 stored for two proofs
// of the toy, which answer 42 and 43, and for a release of it.
func TestWhatAnEarlierReleaseStored(t *testing.T) {
	c := newToy(t)
	samples, err := os.Getwd()
	c.must(err)
	samples += "/testdata/format-1"
	output, err := c.tyaboot("release", "verify", samples+"/release", "--ignore-missing").CombinedOutput()
	c.must(err)
	c.contains(string(output), "Tya 1.2.3: 3 files match")

	c.must(os.CopyFS(c.history, os.DirFS(samples+"/history")))
	entries := c.json(0, "history").Entries
	equal(c, len(entries), 2)
	equal(c, entries[0].Damage+entries[1].Damage, "")
	equal(c, len(entries[1].Commit) == 40 && !entries[1].Modified && entries[0].Modified, true)
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("the kept compilers are for x86-64 Linux")
	}
	for _, answer := range []int{43, 42} {
		c.run(0, "rollback")
		equal(c, c.answer(), answer)
	}
	c.edit(toyEmitter, "'B') return 2", "'B') return 3")
	equal(c, c.json(exitNotCurrent, "status").Proven, true)
	c.contains(strings.Join(c.json(exitFailed, "bootstrap").Error.Changed, " "), toyEmitter)
	c.blames(c.json(0, "blame"), toyEmitter, "'B') return 3")
	c.edit(toyEmitter, "'B') return 3", "'B') return 2")
	c.breakSeed()
	c.setAnswer(44)
	c.recovers(bootstrap.RouteHistory, 44, true)
}
