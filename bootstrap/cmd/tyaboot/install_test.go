//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain/tree"
)

func (c *checkout) tree(dir string) tree.Tree {
	files, err := tree.Read(dir)
	c.must(err)
	return files
}

// loggingCC is a C compiler at a path with a space, which notes its arguments.
func (c *checkout) loggingCC() (calls func() []string) {
	log := filepath.Join(c.TempDir(), "calls")
	c.setenv(`CC="` + c.script("my cc", `echo "$*" >>'`+log+`'; exec cc "$@"`) + `" -DQUOTED`)
	return func() []string { return strings.Split(string(c.tree(filepath.Dir(log))["calls"]), "\n") }
}

func TestMakesVariablesApply(t *testing.T) {
	c := newToy(t)
	c.ownCache()
	calls := c.loggingCC()
	c.setenv("CPPFLAGS=-DFROM_CPPFLAGS", "CFLAGS=-O3 -g", "LDFLAGS=-L/from/ldflags")
	marker := filepath.Join(c.TempDir(), "ran")
	c.setenv("GO=" + c.script("other-go", `touch '`+marker+`'; exec go "$@"`))
	c.run(0, "bootstrap")
	if _, err := os.Stat(marker); err != nil {
		t.Error("the seed was not built with GO")
	}
	for _, call := range calls() {
		has := func(word string) bool { return strings.Contains(call, word) }
		if has(" -c ") && (!has("-DQUOTED") || !has("-DFROM_CPPFLAGS") || has("-L/from") || has("c/core.tya") && has("-O3") || has("c/main.tya") && !has("-O3")) {
			t.Errorf("a compilation has the wrong flags: %s", call)
		}
		if has("@objects") && !has("-L/from/ldflags") {
			t.Errorf("a link lacks LDFLAGS: %s", call)
		}
	}
	c.setenv("LDFLAGS=-lno_such_library")
	c.contains(c.run(exitNotCurrent, "status"), "LDFLAGS was")
	c.contains(c.run(exitFailed, "bootstrap"), "no_such_library", "check LDFLAGS")
}

func TestInstallOnlyCopies(t *testing.T) {
	c := newToy(t)
	c.addGuest()
	c.write("LICENSE", "the owner's words")
	c.run(0, "guests")
	before, home := c.tree(c.root), c.TempDir()
	c.setenv("PATH=", "CC=false", "CFLAGS=--no-such-option", "HOME="+home)
	c.contains(c.run(0, "install", "--prefix", "~/my prefix/"), "tau, tya, tyaboot")
	equal(c, strings.Join(tree.Differing(before, c.tree(c.root)), " "), "")
	installed := c.tree(filepath.Join(home, "my prefix"))
	equal(c, string(installed["bin/tya"]), c.read("build/bin/tya"))
	equal(c, string(installed["share/doc/tya/LICENSE"]), "the owner's words")
	c.contains(string(installed["share/doc/tya/NOTICES.txt"]), "github.com/spf13/cobra")
	c.contains(string(installed["share/man/man1/tyaboot.1"]), `tyaboot release verify DIR`, `\-\-destdir`)
	c.contains(string(installed["share/zsh/site-functions/_tyaboot"]), "#compdef tyaboot")
}

func TestInstallBuildsWhatHasChanged(t *testing.T) {
	c := newToy(t)
	c.addGuest()
	c.run(0, "guests")
	c.edit(toyGuest, "first", "second")
	c.write("bootstrap/guests/tau/hello.out", "second\n")
	c.write("lib/new.tya", "")
	stage := c.TempDir()
	c.run(0, "install", "--prefix", "/usr", "--destdir", stage)
	output, _ := c.command(filepath.Join(stage, "usr/bin/tau")).Output()
	if _, found := c.tree(stage)["usr/share/tya/lib/new.tya"]; !found || string(output) != "second\n" {
		t.Errorf("the new file is there: %v; tau printed %q", found, output)
	}
}

func TestTwoInstallsAreIdentical(t *testing.T) {
	c := newToy(t)
	c.ownCache()
	sources := c.tree(c.root)
	var installs []tree.Tree
	for _, name := range []string{"first", "the_second"} {
		c.root = filepath.Join(c.TempDir(), name)
		c.must(sources.Write(c.root))
		c.setenv("SOURCE_DATE_EPOCH=1700000000", "CFLAGS=-g -flto -ffile-prefix-map="+c.root+"=.")
		c.run(0, "install", "--prefix", "/usr", "--destdir", c.root+".stage")
		installs = append(installs, c.tree(c.root+".stage"))
	}
	equal(c, strings.Join(tree.Differing(installs[0], installs[1]), " "), "")
}

func TestCrossCompiling(t *testing.T) {
	c := newToy(t)
	if program, _ := os.ReadFile(tyabootPath); !strings.HasPrefix(string(program), "\x7fELF") {
		t.Skip("needs ELF executables")
	}
	c.addGuest()
	// It marks what it links as being for Itanium.
	c.setenv("CC=" + c.script("cross-cc", `cc "$@" || exit
case " $* " in *" @objects "*) ;; *) exit 0 ;; esac
while [ "$1" != -o ]; do shift; done
printf '\062' | dd of="$2" bs=1 seek=18 conv=notrunc 2>/dev/null`))
	c.contains(c.run(exitMachine, "bootstrap"), bootstrap.CodeCross, "another machine", "CC_FOR_BUILD")

	c.setenv("CC_FOR_BUILD=cc")
	c.run(0, "guests")
	equal(c, c.answer(), 42)
	c.setenv("CC=", "CC_FOR_BUILD=")
	prefix := c.TempDir()
	c.run(0, "install", "--prefix", prefix)
	installed := c.tree(prefix)
	equal(c, [2]byte{installed["bin/tya"][18], installed["bin/tau"][18]}, [2]byte{0o62, 0o62})
	c.contains(string(installed["share/tya/lib/greeting.tya"]), "hello")

	c.run(0, "bootstrap")
	c.run(0, "install", "--prefix", prefix)
	equal(c, string(c.tree(prefix)["bin/tya"]), c.read("build/bin/tya"))
}

func TestAnotherUsersCheckoutHasItsOwnRemedy(t *testing.T) {
	c := newToy(t)
	c.git("init", "-q")
	c.git("add", ".")
	c.git("commit", "-qm", "first")
	c.setenv("GIT_TEST_ASSUME_DIFFERENT_OWNER=1", "GIT_CONFIG_NOSYSTEM=1")
	c.contains(c.run(exitMachine, "bisect"), "safe.directory")
}
