//go:build unix

package main

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/child"
)

// installedToy has a compiler that answers 42, and sources that answer 43.
func installedToy(t *testing.T) *checkout {
	c := newToy(t)
	c.run(0, "bootstrap")
	c.setAnswer(43)
	return c
}

func TestRunsAtOnce(t *testing.T) {
	c := installedToy(t)
	c.ownCache()
	var outputs [3]bytes.Buffer
	var runs [3]*exec.Cmd
	for i, command := range []string{"bootstrap", "bootstrap", "verify"} {
		runs[i] = c.tyaboot(command)
		runs[i].Stdout, runs[i].Stderr = &outputs[i], &outputs[i]
		c.must(runs[i].Start())
	}
	for i, run := range runs {
		if err := run.Wait(); err != nil {
			t.Errorf("%v\n%s", err, &outputs[i])
		}
	}
	equal(c, c.answer(), 43)
	c.run(0, "status")
}

// hang starts a bootstrap whose stage 1 starts a child, and both hang. They hold
// a pipe open, so allGone returns only once neither is alive.
func (c *checkout) hang(output io.Writer, arguments ...string) (run *exec.Cmd, allGone func()) {
	path := filepath.Join(c.TempDir(), "pipe")
	c.must(syscall.Mkfifo(path, 0o666))
	c.emitAlso(`FILE *pipe = fopen(getenv("PIPE"), "w"); if (fork()) fputc(1, pipe); fflush(pipe); sleep(600);`)
	c.setenv("PIPE=" + path)
	run = c.tyaboot(append([]string{"bootstrap"}, arguments...)...)
	run.Stderr = output
	c.must(run.Start())
	pipe, err := os.Open(path)
	c.must(err)
	_, err = pipe.Read(make([]byte, 1))
	c.must(err)
	return run, func() {
		defer pipe.Close()
		closed := make(chan error, 1)
		go func() { _, err := io.ReadAll(pipe); closed <- err }()
		select {
		case err := <-closed:
			c.must(err)
		case <-time.After(time.Minute):
			c.Error("a child is still alive")
		}
	}
}

func TestInterruptLeavesNoChild(t *testing.T) {
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			c := installedToy(t)
			var output bytes.Buffer
			run, allGone := c.hang(&output)
			c.must(run.Process.Signal(signal))
			run.Wait()
			allGone()
			equal(c, run.ProcessState.ExitCode(), exitInterrupted)
			c.contains(output.String(), bootstrap.CodeInterrupted)
			equal(c, c.exists("build/scratch"), false)
			equal(c, c.answer(), 42)
		})
	}
}

func TestAStageThatHangs(t *testing.T) {
	c := installedToy(t)
	var output bytes.Buffer
	run, allGone := c.hang(&output, "--timeout", "10s")
	run.Wait()
	allGone()
	equal(c, run.ProcessState.ExitCode(), exitFailed)
	c.contains(output.String(), bootstrap.CodeHung, "stage 1 did not finish within 10s", "emit-c", "--timeout")
	equal(c, c.answer(), 42)
}

func TestKilledAtRandomMoments(t *testing.T) {
	kills := 5
	if os.Getenv("TYA_TEST_ALL") == "1" {
		kills = 50
	}
	c := installedToy(t)
	started := time.Now()
	c.run(0, "bootstrap")
	span, random := time.Since(started), rand.New(rand.NewPCG(4, 50))
	for answer, killed := 1000, 0; killed < kills; answer++ {
		before := c.answer()
		c.setAnswer(answer)
		run := c.tyaboot("bootstrap")
		c.must(run.Start())
		time.Sleep(time.Duration(random.Int64N(int64(span))))
		run.Process.Kill()
		if run.Wait() != nil {
			killed++
			span += span / 10
		} else {
			span -= span / 4 // It had finished, so aim earlier.
		}
		if got := c.answer(); got != before && got != answer {
			t.Fatalf("the installed compiler answers %d, want %d or %d", got, before, answer)
		}
		c.run(0, "bootstrap")
		equal(c, c.answer(), answer)
		equal(c, c.exists("build/scratch"), false)
	}
}

// onMount runs tyaboot in a mount namespace, where dir is a file system of its own.
func (c *checkout) onMount(dir, options, before, after string) {
	c.must(os.MkdirAll(dir, 0o777))
	mount := "mount -t tmpfs -o " + options + " tmpfs " + child.Quote(dir)
	if exec.Command("unshare", "-rm", "sh", "-c", mount).Run() != nil {
		c.Skip("cannot mount a file system here")
	}
	c.wrapper = []string{"unshare", "-rm", "sh", "-c", mount + "\n" + before + "\n\"$@\"; status=$?\n" + after + "\nexit $status", "sh"}
}

func TestFullDisk(t *testing.T) {
	c := installedToy(t)
	// The disk fills up at a later point each time, until there is room for the run.
	disk := filepath.Join(t.TempDir(), "disk")
	for room := 0; room < 1000; room += 24 {
		c.setAnswer(2000 + room)
		c.onMount(disk, "size=16m",
			fmt.Sprintf("cp -a build/bin build/share build/seed %[1]s; head -c %[2]dk /dev/zero >%[1]s/room; cat /dev/zero >%[1]s/ballast 2>/dev/null; rm %[1]s/room", disk, room),
			fmt.Sprintf("printf 'answer\\nlibrary\\n' | %s/bin/tya run /dev/stdin", disk))
		output, err := c.tyaboot("bootstrap", "--build-dir", disk).CombinedOutput()
		if err == nil {
			c.contains(string(output), fmt.Sprintf("%d\nhello", 2000+room))
			equal(c, room > 0, true)
			return
		}
		if c.contains(string(output), bootstrap.CodeFiles, "disk is full", "free some space", "42\nhello"); t.Failed() {
			return
		}
	}
	t.Error("no amount of room was enough")
}

func TestTemporaryDirectoryThatForbidsExecution(t *testing.T) {
	c := newToy(t)
	dir := t.TempDir()
	c.onMount(dir, "noexec", "", "")
	c.contains(c.run(exitMachine, "bootstrap", "--build-dir", dir), "allows execution")
	c.setenv("TMPDIR=" + dir)
	c.ownCache()
	c.run(0, "bootstrap")
	equal(c, c.answer(), 42)
}

func TestDamagedCache(t *testing.T) {
	c := newToy(t)
	c.ownCache()
	first := c.json(0, "bootstrap")
	entries, _ := filepath.Glob(c.path("build/cache/*/*"))
	for i, entry := range entries {
		if i%2 == 0 {
			c.damage(entry)
		} else {
			c.must(os.Truncate(entry, 10))
		}
	}
	again := c.json(0, "bootstrap")
	c.contains(strings.Join(again.Warnings, "\n"), "damaged")
	equal(c, again.Compiler.ID, first.Compiler.ID)
	equal(c, c.json(0, "bootstrap").ran(), "")
}

func TestWithoutAHome(t *testing.T) {
	for name, deprive := range map[string]func(*checkout){
		"unset":     func(c *checkout) { c.wrapper = []string{"env", "-u", "HOME"} },
		"missing":   func(c *checkout) { c.setenv("HOME=" + c.path("build/nowhere")) },
		"read-only": func(c *checkout) { home := c.TempDir(); c.setenv("HOME=" + home); c.onMount(home, "ro", "", "") },
		"unset, with Go's cache empty": func(c *checkout) {
			slow(c.T)
			c.ownCache()
			c.wrapper = []string{"env", "-u", "HOME"}
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := newToy(t)
			c.run(0, "verify") // Spares Go compiling its library into a new cache.
			c.setenv("TYABOOT_HISTORY=", "XDG_CACHE_HOME=", "GOCACHE=")
			deprive(c)
			c.contains(c.run(0, "bootstrap"), "make clean", "TYABOOT_HISTORY")
			c.proveAnswers(43)
			c.run(0, "rollback")
			equal(c, c.answer(), 42)
			equal(c, c.exists("build/nowhere"), false)
		})
	}
}

func TestFlagsChangedBetweenRuns(t *testing.T) {
	c := newToy(t)
	c.edit(toyMain, "return 42", "return ANSWER")
	for _, answer := range []int{1, 2, 1} {
		c.setenv(fmt.Sprint("CFLAGS= -w  -DANSWER=", answer))
		c.run(exitNotCurrent, "status")
		c.run(0, "bootstrap")
		equal(c, c.answer(), answer)
	}
	c.setenv("CFLAGS=-fno-such-flag")
	c.contains(c.run(exitFailed, "bootstrap"), bootstrap.CodeBadC, "check CFLAGS")
	equal(c, c.answer(), 1)
}

func TestWithoutACCompiler(t *testing.T) {
	c := installedToy(t)
	c.withoutPrograms("cc")
	c.setenv("CC=", "TYA_ZIG=", "TYA_ZIG_DIR=", "TYA_ZIG_HOME="+t.TempDir(), "TYA_ZIG_FROM="+c.path("no-such-archive.tar.xz"))
	c.contains(c.run(exitMachine, "bootstrap", "--offline"), toolchain.CodeNoCompiler, "install gcc")
	c.contains(c.run(exitMachine, "bootstrap"), toolchain.CodeNoCompiler, "Zig could not be installed")
	c.setenv("CC=no-such-compiler -O2")
	c.contains(c.run(exitMachine, "bootstrap"), toolchain.CodeBadCompiler, "no-such-compiler")
	equal(c, c.answer(), 42)
}

func TestWithoutOlderCommits(t *testing.T) {
	for remedy, deprive := range map[string]func(*checkout){
		"install git":     func(c *checkout) { c.withoutPrograms("git") },
		"use a git clone": func(c *checkout) { c.must(os.RemoveAll(c.path(".git"))) },
		"git fetch --unshallow": func(c *checkout) {
			clone := filepath.Join(c.TempDir(), "clone")
			c.git("clone", "--quiet", "--depth=1", "file://"+c.root, clone)
			c.root = clone
		},
	} {
		t.Run(remedy, func(t *testing.T) {
			c := newToy(t)
			c.commit("start")
			working := c.read(toyEmitter)
			c.breakCompiler()
			c.commit("broken")
			deprive(c)
			c.contains(c.json(exitMachine, "bisect").NextStep, remedy)
			c.contains(c.json(exitFailed, "recover").NextStep, remedy)
			c.write(toyEmitter, working)
			c.run(0, "bootstrap")
			c.run(0, "status")
		})
	}
}
