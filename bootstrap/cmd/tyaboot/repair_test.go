//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tya-lang/tya/bootstrap"
)

// proveAnswers installs a compiler for each answer in turn, and returns their IDs.
func (c *checkout) proveAnswers(answers ...int) (ids []string) {
	for _, answer := range answers {
		c.setAnswer(answer)
		ids = append(ids, c.json(0, "bootstrap").Compiler.ID)
	}
	return ids
}

func (c *checkout) clean() { c.must(os.RemoveAll(c.path("build"))) }

// damage changes one byte in the middle of a file.
func (c *checkout) damage(path string) {
	content, err := os.ReadFile(path)
	c.must(err)
	content[len(content)/2] ^= 0x55
	c.must(os.WriteFile(path, content, 0o666))
}

func (c *checkout) archiveOf(id string) string { return filepath.Join(c.history, "v1", id+".tar.zst") }

func TestRollback(t *testing.T) {
	c := newToy(t)
	head := c.commit("start")
	c.contains(c.run(exitFailed, "rollback"), bootstrap.CodeHistory)
	ids := c.proveAnswers(42, 43, 44)
	entries := c.json(0, "history").Entries
	equal(c, len(entries), 3)
	equal(c, entries[0].ID == ids[2] && entries[0].Installed && entries[0].Modified, true)
	equal(c, entries[2].Commit == head && !entries[2].Installed && !entries[2].Modified, true)
	c.contains(c.run(0, "history"), ids...)
	head = c.commit("the same sources, now committed")
	c.run(0, "bootstrap")
	equal(c, c.json(0, "history").Entries[0].Commit, head)

	defer c.untouched()()
	for _, answer := range []int{43, 42} {
		c.run(0, "rollback")
		equal(c, c.answer(), answer)
	}
	c.contains(c.run(exitFailed, "rollback"), "no earlier compiler")
	c.contains(c.run(exitFailed, "rollback", "../x"), bootstrap.CodeHistory)
	c.run(0, "rollback", ids[1][:8])
	equal(c, c.answer(), 43)

	c.clean()
	c.withoutPrograms("go", "cc", "git")
	c.run(0, "rollback")
	equal(c, c.answer(), 44)
}

func TestRollbackFollowsTheOrderOfInstalling(t *testing.T) {
	c := newToy(t)
	c.proveAnswers(42, 43, 44, 42)
	c.run(0, "rollback")
	equal(c, c.answer(), 44)
}

func TestDamagedHistory(t *testing.T) {
	c := newToy(t)
	ids := c.proveAnswers(42, 43, 44)
	c.damage(c.archiveOf(ids[1]))
	c.damage(c.archiveOf(ids[2]))
	c.damage(filepath.Join(c.history, "v1", ids[0]+".json"))
	equal(c, strings.Count(c.run(0, "history"), "damaged"), 2)
	c.contains(c.run(0, "bootstrap"), "written again")
	equal(c, strings.Count(c.run(0, "history"), "damaged"), 1)

	c.contains(c.run(exitFailed, "rollback", ids[1]), "damaged")
	equal(c, c.answer(), 44)
	c.contains(c.run(0, "rollback"), ids[1]+" is damaged")
	equal(c, c.answer(), 42)
}

func TestHistoryIsPruned(t *testing.T) {
	c := newToy(t)
	for version := range 12 {
		c.write("lib/greeting.tya", fmt.Sprintln("hello", version))
		c.run(0, "bootstrap")
	}
	entries := c.json(0, "history").Entries
	equal(c, len(entries), 10)
	equal(c, entries[0].Installed, true)
}

// recovers checks the route that recover takes with build/ gone, and what it installs.
func (c *checkout) recovers(route bootstrap.Route, answer int, current bool) report {
	c.Helper()
	c.clean()
	defer c.untouched()()
	r := c.json(0, "recover")
	equal(c, r.Route, route)
	equal(c, r.Current, current)
	equal(c, c.answer(), answer)
	equal(c, r.StillBroken == nil, route == bootstrap.RouteSeed)
	return r
}

func TestRecoverBySeed(t *testing.T) {
	newToy(t).recovers(bootstrap.RouteSeed, 42, true)
}

func TestRecoverByHistory(t *testing.T) {
	c := newToy(t)
	ids := c.proveAnswers(42, 43)
	c.damage(c.archiveOf(ids[1]))
	c.breakSeed()
	c.setAnswer(44)
	equal(c, c.recovers(bootstrap.RouteHistory, 44, true).StillBroken.Code, bootstrap.CodeSeedBroken)
	c.contains(c.run(0, "recover"), `route "history"`, "Still broken", "oops")
}

func TestRecoverByCommits(t *testing.T) {
	c := newToy(t)
	c.commit("start")
	c.teachKeyword("C")
	c.commit("the last that the seed bootstraps")
	c.breakSeed()
	c.teachKeyword("D")
	c.edit(toyEmitter, "'D') return 3", "'D') return @C")
	c.commit("needs the commit before")
	working := c.read(toyEmitter)
	c.breakCompiler()
	c.commit("broken for a while")
	c.write(toyEmitter, working)
	c.edit(toyEmitter, "'A') return 1", "'A') return @D - 2")
	c.setAnswer(43)
	last := c.commit("needs the commit before the broken one")
	working = c.read(toyEmitter)
	c.breakCompiler()
	c.setAnswer(44)
	c.commit("seed and compiler are both broken")

	c.contains(c.run(exitFailed, "recover", "--max-commits", "2"), "raise --max-commits")
	equal(c, c.recovers(bootstrap.RouteCommits, 43, false).Compiler.Commit, last)

	// With the compiler mended, the chain reaches the work tree.
	c.must(os.RemoveAll(c.history))
	c.write(toyEmitter, working)
	c.recovers(bootstrap.RouteCommits, 44, true)
}

func TestRecoverByLastProven(t *testing.T) {
	c := newToy(t)
	c.proveAnswers(42, 43)
	c.breakSeed()
	c.breakCompiler()
	c.recovers(bootstrap.RouteLastProven, 43, false)

	c.must(os.RemoveAll(c.history))
	equal(c, c.json(0, "recover").Route, bootstrap.RouteLastProven) // The installed one.

	c.clean()
	c.must(os.RemoveAll(c.history))
	c.contains(c.run(exitFailed, "recover"), bootstrap.CodeUnrecovered, "not in a git repository", "Still broken")
}

func TestRecoverWithoutACCompiler(t *testing.T) {
	c := newToy(t)
	c.run(0, "bootstrap")
	c.setAnswer(43)
	c.setenv("CC=no-such-compiler")
	equal(c, len(c.recovers(bootstrap.RouteLastProven, 42, false).Attempts), 2)
}

// commitSeries makes twelve commits, each after a change by act, and returns their hashes.
func (c *checkout) commitSeries(act func(number int)) (hashes []string) {
	for number := range 12 {
		c.write("lib/greeting.tya", fmt.Sprintln("hello", number))
		act(number)
		hashes = append(hashes, c.commit(fmt.Sprint("change ", number)))
	}
	return hashes
}

func TestBisectTheBootstrap(t *testing.T) {
	c := newToy(t)
	hashes := c.commitSeries(func(number int) {
		if number == 5 {
			c.edit(toyEmitter, "'A') return 1", "'A') return @A + 1")
		}
	})
	c.write(toyMain, "an edit under way")
	defer c.untouched()()
	r := c.json(0, "bisect", "--good", hashes[0])
	equal(c, r.Culprit.Hash, hashes[5])
	c.contains(r.Culprit.Reason, "differ", "Emitter.keyword")
	equal(c, len(r.Tested) <= 6, true)
	c.contains(c.run(0, "bisect"), "first bad commit is "+hashes[5])
	equal(c, c.exists("build/bin/tya"), false)

	c.contains(c.run(exitFailed, "bisect", "--good", hashes[6]), "should be good")
	c.contains(c.run(exitFailed, "bisect", "--bad", hashes[4]), "should be bad")
	c.contains(c.run(exitUsage, "bisect", "--good=--all"), "no commit")
}

func TestBisectACommand(t *testing.T) {
	c := newToy(t)
	working := c.read(toyEmitter)
	hashes := c.commitSeries(func(number int) {
		switch number {
		case 5:
			c.breakCompiler()
		case 6:
			c.write(toyEmitter, working)
		case 8:
			c.setAnswer(43)
		}
	})
	c.write("question.tya", "answer\n")
	const test = `test "$(tya run question.tya)" = 42`
	equal(c, c.json(0, "bisect", "--good", hashes[0], "--", "sh", "-c", test).Culprit.Hash, hashes[8])

	r := c.json(exitFailed, "bisect", "--", "sh", "-c", `test $TYA_COMMIT = `+hashes[7]+` && exit 125; `+test)
	equal(c, len(r.Candidates), 2)
	equal(c, r.Candidates[0].Hash+r.Candidates[1].Hash, hashes[7]+hashes[8])
	c.contains(c.run(exitUsage, "bisect", "--", "no-such-command"), "could not start")
	c.contains(c.run(exitFailed, "bisect", "--", tyabootPath, "bootstrap"), "started by `tyaboot bisect`")
}

func TestBisectFollowsAMerge(t *testing.T) {
	c := newToy(t)
	start := c.commit("start")
	c.git("checkout", "--quiet", "-b", "side")
	c.commit("harmless")
	c.breakCompiler()
	culprit := c.commit("harmful")
	c.commit("harmless again")
	c.git("checkout", "--quiet", "main")
	c.commitSeries(func(int) {})
	c.git("merge", "--quiet", "--no-edit", "side")
	equal(c, c.json(0, "bisect", "--good", start).Culprit.Hash, culprit)
}

func TestBisectNeedsNoSmokePrograms(t *testing.T) {
	c := newToy(t)
	c.must(os.RemoveAll(c.path("bootstrap")))
	start := c.commit("before there were any")
	c.breakCompiler()
	culprit := c.commit("harmful")
	equal(c, c.json(0, "bisect", "--good", start).Culprit.Hash, culprit)
	c.contains(c.run(exitFailed, "recover"), "no smoke programs")
}
