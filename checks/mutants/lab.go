package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/tree"
)

// A fault may loop or allocate without end. The limits hold for each process.
var limits = child.Limits{CPU: 40 * time.Second, Bytes: 4 << 30}

// lab is a copy of the sources, in which faults are planted one at a time.
type lab struct {
	ctx       context.Context
	dir       string
	files     tree.Tree
	cases     string // The areas of checks/cases that tell harm.
	excused   []string
	checksums map[string]string // What each benchmark prints without a fault.
}

func (l *lab) path(names ...string) string { return filepath.Join(l.dir, filepath.Join(names...)) }

// with runs work while some files are changed.
func (l *lab) with(edits tree.Tree, work func() error) error {
	err := edits.Write(l.path("tree"))
	if err == nil {
		err = work()
	}
	return cmp.Or(err, l.files.Filter(func(name string) bool { return edits[name] != nil }).Write(l.path("tree")))
}

// report has the fields of tyaboot's JSON that matter here.
type report struct {
	Exit   int `json:"exit_status"`
	Error  bootstrap.Problem
	Causes []bootstrap.Cause
}

// tyaboot works in one of two build directories: "sound" never installs a fault.
func (l *lab) tyaboot(build, command string) (r report, err error) {
	run := exec.CommandContext(l.ctx, l.path("tyaboot"), command, "--json", "--offline", "--timeout", "2m", "-C", l.path("tree"), "--build-dir", l.path(build))
	run.Env = append(run.Environ(), "TYABOOT_HISTORY="+l.path(build, "history"), "TYABOOT_CACHE="+cmp.Or(os.Getenv("TYABOOT_CACHE"), l.path("cache")))
	run.Cancel = func() error { return run.Process.Signal(os.Interrupt) }
	output, failure := run.Output()
	if json.Unmarshal(output, &r) != nil || r.Exit != 0 && r.Exit != 1 && r.Exit != 3 {
		return r, fmt.Errorf("tyaboot %s: %v: %s", command, failure, r.Error.Message)
	}
	return r, nil
}

// More failures than these are no accident.
const fewFailures = 5

var failedCase = regexp.MustCompile(`--- FAIL: TestCases/(\S+/\S+)`)

// failingCases runs a case that fails once more, since a busy machine may be the cause.
func (l *lab) failingCases(build string) (names []string, err error) {
	suspects, err := l.runCases(build, "^("+l.cases+")$")
	for _, name := range suspects {
		again := []string{name}
		if area, base, isCase := strings.Cut(name, "/"); isCase && len(suspects) <= fewFailures {
			if again, err = l.runCases(build, "^"+area+"$/^"+regexp.QuoteMeta(base)+"$"); err != nil {
				break
			}
		}
		names = append(names, again...)
	}
	return names, err
}

func (l *lab) runCases(build, pattern string) (names []string, err error) {
	words := []string{l.path("cases.test"), "-test.run", "^TestCases$/" + pattern}
	if len(l.excused) > 0 {
		words = append(words, "-test.skip", "^TestCases$/./^("+strings.Join(l.excused, "|")+")$")
	}
	_, err = child.Command{Words: words, Dir: l.path("tree", "checks"), Env: l.environment(build), Timeout: 15 * time.Minute, Limits: limits}.Run(l.ctx)
	failed, ran := errors.AsType[*child.Error](err)
	if !ran || !failed.Started {
		return nil, err
	}
	for _, match := range failedCase.FindAllStringSubmatch(failed.Output, -1) {
		names = append(names, match[1])
	}
	if names == nil {
		names = []string{"the cases " + failed.Outcome}
	}
	return names, nil
}

func (l *lab) environment(build string) []string {
	return []string{"TYA_TEST_BINARY=" + l.path(build, "bin", "tya"), "XDG_CACHE_HOME=" + l.path("user-cache"), "TYA_TEST_ALL=", "TYA_LIB_DIR=", "TYA_RUNTIME_DIR="}
}

// benchmarks runs each program of a sizes.txt, at a small size, and returns what they print.
func (l *lab) benchmarks(build string) map[string]string {
	printed := map[string]string{}
	lists, _ := filepath.Glob(l.path("tree", "checks", "bench", "*", "sizes.txt"))
	for _, list := range lists {
		text, _ := os.ReadFile(list)
		for line := range bytes.Lines(text) {
			words := strings.Fields(string(line))
			if len(words) < 2 {
				continue
			}
			size, err := strconv.Atoi(words[len(words)-1])
			program := filepath.Join(filepath.Dir(list), words[0], "main.tya")
			if _, missing := os.Stat(program); missing != nil {
				program = filepath.Dir(program) + ".tya"
			}
			if _, missing := os.Stat(program); err != nil || missing != nil {
				continue
			}
			if len(words) == 2 { // It lists no small size.
				size = max(size/100, min(size, 20))
			}
			command := child.Command{Words: []string{l.path(build, "bin", "tya"), "run", program, strconv.Itoa(size)}, Env: l.environment(build), Timeout: 5 * time.Minute, Limits: limits}
			output, err := command.Run(l.ctx)
			printed[filepath.Base(filepath.Dir(list))+"/"+words[0]] = fmt.Sprint(string(output), err)
		}
	}
	return printed
}

// calibrate proves the sources as they are, and records how they behave.
func (l *lab) calibrate() error {
	if r, err := l.tyaboot("sound", "bootstrap"); err != nil || r.Exit != 0 {
		return cmp.Or(err, fmt.Errorf("the sources do not bootstrap as they are: %s", r.Error.Message))
	}
	failing, err := l.failingCases("sound")
	for _, name := range failing {
		_, base, isCase := strings.Cut(name, "/")
		if !isCase {
			return fmt.Errorf("without a fault, %s", name)
		}
		fmt.Printf("%s fails without a fault, and is left out\n", name)
		l.excused = append(l.excused, regexp.QuoteMeta(base))
	}
	l.checksums = l.benchmarks("sound")
	return cmp.Or(err, l.ctx.Err())
}

// harm names a case or a benchmark that the installed fault breaks, or gives "".
func (l *lab) harm() (string, error) {
	if failing, err := l.failingCases("faulty"); err != nil || len(failing) > 0 {
		return strings.Join(failing[:min(len(failing), fewFailures)], ", "), err
	}
	for name, printed := range l.benchmarks("faulty") {
		if printed != l.checksums[name] {
			return "the benchmark " + name, l.ctx.Err()
		}
	}
	return "", l.ctx.Err()
}
