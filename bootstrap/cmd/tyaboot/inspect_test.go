//go:build unix

package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tya-lang/tya/bootstrap"
)

func TestStatus(t *testing.T) {
	c := newToy(t)
	c.contains(c.run(exitNotCurrent, "status"), "no compiler")
	equal(c, c.exists("build"), false)
	c.run(0, "bootstrap")
	c.contains(c.run(0, "status"), "proven and current")

	c.setAnswer(43)
	r := c.json(exitNotCurrent, "status")
	equal(c, r.Proven && !r.Current, true)
	equal(c, strings.Join(r.Changes, ";"), toyMain+" has changed")

	c.setAnswer(42)
	for _, file := range []string{"build/bin/tya", "build/share/tya/lib/greeting.tya", "build/share/tya/receipt.json"} {
		c.damage(c.path(file))
		equal(c, c.json(exitNotCurrent, "status").Proven, false)
		c.run(0, "bootstrap")
		equal(c, c.json(0, "status").Current, true)
	}
}

func (r report) checksWith(result string) string {
	var names []string
	for _, check := range r.Checks {
		if check.Result == result && check.Remedy != "" {
			names = append(names, check.Name)
		}
	}
	return strings.Join(names, ", ")
}

func TestDoctor(t *testing.T) {
	c := newToy(t)
	c.contains(c.json(0, "doctor").checksWith("warning"), "git")
	c.setenv("CFLAGS=-fno-such-flag")
	equal(c, c.json(exitMachine, "doctor").checksWith("failed"), "C compiler")
	c.setenv("CFLAGS=")
	c.withoutPrograms("go")
	equal(c, c.json(exitMachine, "doctor").checksWith("failed"), "Go")
}

func TestReportsForCI(t *testing.T) {
	c := newToy(t)
	summary, junit := filepath.Join(t.TempDir(), "summary.md"), filepath.Join(t.TempDir(), "new", "junit.xml")
	c.setenv("GITHUB_ACTIONS=true", "GITHUB_STEP_SUMMARY="+summary, "GITHUB_WORKSPACE="+filepath.Dir(c.root))
	readJUnit := func() junitSuite {
		var suites struct {
			Suite junitSuite `xml:"testsuite"`
		}
		text, err := os.ReadFile(junit)
		c.must(err)
		c.must(xml.Unmarshal(text, &suites))
		equal(c, suites.Suite.Tests, len(suites.Suite.Cases))
		return suites.Suite
	}
	equal(c, strings.Contains(c.run(0, "verify", "--junit", junit), "::error"), false)
	equal(c, readJUnit().Failures, 0)

	c.edit(toyMain, "return 42", "return @Z")
	c.contains(c.run(exitFailed, "verify"), "\n::error file=Tya's quellé/selfhost/src/main.tya,line=4,title="+bootstrap.CodeStageFailed+"::")

	c.edit(toyMain, "return @Z", "return 42")
	c.edit(toyEmitter, "'A') return 1", "'A') return /* ``` <b> 5% \x01 */ @A + 1")
	c.contains(c.run(exitDiffer, "verify", "--junit", junit), "/selfhost/src/emit.tya,line=3,title="+bootstrap.CodeStagesDiffer+"::", "5%25", "%0A+")
	suite := readJUnit()
	equal(c, suite.Failures, 1)
	c.contains(suite.Cases[suite.Tests-1].Failure.Text, "Emitter.keyword", "<b>")
	text, err := os.ReadFile(summary)
	c.must(err)
	c.contains(string(text), "the fixed point holds", "| build the seed |", "failed with "+bootstrap.CodeStagesDiffer, "````text\n")
	c.json(exitDiffer, "verify") // Annotations must not spoil the JSON.
}

func TestDoctorTriesTheCompilerOnTheRuntime(t *testing.T) {
	c := newToy(t)
	c.run(0, "bootstrap")
	c.edit("runtime/extra/extra.c", "return 1", "return one")
	c.contains(c.run(0, "doctor"), "it compiles the runtime") // The slip is in the sources.
	c.setenv("CC=" + c.script("cc", `case $* in *runtime/core*) echo "error: not supported" >&2; exit 1;; esac; exec cc "$@"`))
	c.contains(c.run(exitMachine, "doctor"), "not Tya's runtime", "not supported")
}
