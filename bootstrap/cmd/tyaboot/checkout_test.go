//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain/tree"
)

const (
	toyMain    = "selfhost/src/main.tya"
	toyEmitter = "selfhost/src/emit.tya"
	toySeed    = "seed/main.go"
)

// The test binary is tyaboot when it is called by that name.
var tyabootPath, sharedCache string

func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) == "tyaboot" || slices.Contains(os.Args, "--manual") {
		main()
	}
	dir, err := os.MkdirTemp("", "tyaboot-test-")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	tyabootPath, sharedCache = filepath.Join(dir, "tyaboot"), filepath.Join(dir, "cache")
	self, err := os.Executable()
	if err == nil {
		err = os.Symlink(self, tyabootPath)
	}
	if err != nil {
		panic(err)
	}
	m.Run()
}

// checkout is a source tree with a history of its own.
type checkout struct {
	*testing.T
	root    string
	history string
	env     []string
	wrapper []string // Words that precede tyaboot.
}

// newToy copies testdata/toy. Its cache is shared with the other tests.
func newToy(t *testing.T) *checkout {
	files, err := tree.Read("testdata/toy")
	if err != nil {
		t.Fatal(err)
	}
	files["go.mod"], files[".gitignore"] = []byte("module toy\n\ngo 1.24\n"), []byte("/build/\n")
	c := newCheckout(t, files)
	c.setenv("TYABOOT_CACHE="+sharedCache, "CFLAGS=")
	return c
}

func newCheckout(t *testing.T, files tree.Tree) *checkout {
	t.Parallel()
	dir := t.TempDir()
	c := &checkout{T: t, root: filepath.Join(dir, "Tya's quellé"), history: filepath.Join(dir, "history")}
	c.must(files.Write(c.root))
	c.setenv("TYABOOT_HISTORY="+c.history, "GITHUB_ACTIONS=", "GIT_CONFIG_GLOBAL=/dev/null", "GIT_CEILING_DIRECTORIES="+dir)
	return c
}

func slow(t *testing.T) {
	if os.Getenv("TYA_TEST_ALL") != "1" {
		t.Skip("slow; set TYA_TEST_ALL=1")
	}
}

func (c *checkout) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func (c *checkout) setenv(variables ...string) { c.env = append(c.env, variables...) }
func (c *checkout) path(name string) string    { return filepath.Join(c.root, name) }

// ownCache gives the checkout a cache in build/, which no other test fills or empties.
func (c *checkout) ownCache() { c.setenv("TYABOOT_CACHE=") }

func (c *checkout) read(name string) string {
	c.Helper()
	content, err := os.ReadFile(c.path(name))
	c.must(err)
	return string(content)
}

func (c *checkout) write(name, content string) {
	c.Helper()
	c.must(tree.ReplaceFile(c.path(name), []byte(content), 0o666))
}

func (c *checkout) edit(name, old, replacement string) {
	c.Helper()
	content := c.read(name)
	if !strings.Contains(content, old) {
		c.Fatalf("%s has no %q", name, old)
	}
	c.write(name, strings.Replace(content, old, replacement, 1))
}

// script writes a shell script outside the sources, and returns its path.
func (c *checkout) script(name, body string) string {
	path := filepath.Join(c.TempDir(), name)
	c.must(os.WriteFile(path, []byte("#!/bin/sh\n"+body+"\n"), 0o777))
	return path
}

// setAnswer changes one function of the toy's tools.
func (c *checkout) setAnswer(answer int) {
	before, rest, _ := strings.Cut(c.read(toyMain), "answer(void) { return ")
	_, after, _ := strings.Cut(rest, ";")
	c.write(toyMain, fmt.Sprintf("%sanswer(void) { return %d;%s", before, answer, after))
}

// emitAlso has the toy compiler run a statement at the line of Tool.answer.
func (c *checkout) emitAlso(statement string) {
	c.edit(toyEmitter, "  for (; *text; text++) {", `  if (strstr(text, "answer" "(void)")) { `+statement+" }\n  for (; *text; text++) {")
}

func (c *checkout) breakSeed()     { c.edit(toySeed, "func main() {", "func main() { oops") }
func (c *checkout) breakCompiler() { c.emitAlso("abort();") }

func (c *checkout) command(words ...string) *exec.Cmd {
	command := exec.Command(words[0], words[1:]...)
	command.Dir = c.root
	command.Env = append(command.Environ(), c.env...)
	return command
}

func (c *checkout) tyaboot(arguments ...string) *exec.Cmd {
	return c.command(slices.Concat(c.wrapper, []string{tyabootPath}, arguments)...)
}

// run runs tyaboot, which must exit with status, and returns both of its streams.
func (c *checkout) run(status int, arguments ...string) string {
	c.Helper()
	command := c.tyaboot(arguments...)
	output, err := command.CombinedOutput()
	if command.ProcessState.ExitCode() != status {
		c.Fatalf("tyaboot %v: %v, want status %d\n%s", arguments, err, status, output)
	}
	if lines := strings.Split(strings.TrimSpace(string(output)), "\n"); !strings.HasPrefix(lines[len(lines)-1], "Next step: ") {
		c.Errorf("the report does not end with the next step:\n%s", output)
	}
	return string(output)
}

// report has the fields of every command's JSON that the tests read.
type report struct {
	bootstrap.Report
	Format   int
	OK       bool
	Error    bootstrap.Problem
	NextStep string `json:"next_step"`

	Route       bootstrap.Route
	Current     bool
	Proven      bool
	Changes     []string
	StillBroken *bootstrap.Problem `json:"still_broken"`
	Attempts    []bootstrap.Attempt
	Entries     []bootstrap.KeptCompiler
	Checks      []bootstrap.Check
	Culprit     bootstrap.Verdict
	Candidates  []bootstrap.Commit
	Tested      []bootstrap.Verdict
	SeedBroken  *bootstrap.Problem `json:"seed_broken"`
	Failure     bootstrap.Problem
	Causes      []bootstrap.Cause
	Differences []bootstrap.Difference
	Since       string
	Least       bool
}

func (c *checkout) json(status int, arguments ...string) (r report) {
	c.Helper()
	var progress bytes.Buffer
	command := c.tyaboot(append([]string{"--json"}, arguments...)...)
	command.Stderr = &progress
	output, err := command.Output()
	if command.ProcessState.ExitCode() != status {
		c.Fatalf("tyaboot %v: %v, want status %d\n%s%s", arguments, err, status, &progress, output)
	}
	c.must(json.Unmarshal(output, &r))
	if r.Format != 1 || r.OK != (status == 0) || r.NextStep == "" || (r.Error.Code == "") != r.OK {
		c.Fatalf("tyaboot %v has a wrong envelope:\n%s", arguments, output)
	}
	return r
}

// ran returns the steps that the cache did not spare.
func (r report) ran() string {
	var names []string
	for _, step := range r.Steps {
		if !step.Cached && step.Name != "runtime" { // Idle time may have gone to that one.
			names = append(names, step.Name)
		}
	}
	slices.Sort(names)
	return strings.Join(names, " ")
}

// answer runs the installed toy compiler, which must have its library too.
func (c *checkout) answer() (answer int) {
	c.Helper()
	c.write("question.tya", "answer\nlibrary\n")
	defer os.Remove(c.path("question.tya"))
	output, err := c.command(c.path("build/bin/tya"), "run", "question.tya").CombinedOutput()
	if _, unreadable := fmt.Sscanf(string(output), "%d\nhello", &answer); err != nil || unreadable != nil {
		c.Fatalf("the installed compiler does not work: %v\n%s", err, output)
	}
	return answer
}

func (c *checkout) git(arguments ...string) string {
	c.Helper()
	output, err := c.command(append([]string{"git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid"}, arguments...)...).CombinedOutput()
	if err != nil {
		c.Fatalf("git %v: %v\n%s", arguments, err, output)
	}
	return strings.TrimSpace(string(output))
}

// commit commits everything, and returns the hash.
func (c *checkout) commit(subject string) string {
	c.Helper()
	if _, err := exec.LookPath("git"); err != nil {
		c.Skip("needs git")
	}
	if !c.exists(".git") {
		c.git("init", "--quiet", "--initial-branch=main")
	}
	c.git("add", "--all")
	c.git("commit", "--quiet", "--allow-empty", "--message", subject)
	return c.git("rev-parse", "HEAD")
}

func (c *checkout) exists(name string) bool {
	_, err := os.Lstat(c.path(name))
	return err == nil
}

// untouched returns a check that the work tree and .git are as they are now.
func (c *checkout) untouched() (check func()) {
	snapshot := func() tree.Tree {
		files, err := tree.Read(c.root)
		c.must(err)
		repository, _ := tree.Read(c.path(".git"))
		files.Add(".git", repository)
		return files.Filter(func(name string) bool { return !strings.HasPrefix(name, "build/") })
	}
	before := snapshot()
	return func() {
		c.Helper()
		if changed := tree.Differing(before, snapshot()); len(changed) > 0 {
			c.Errorf("tyaboot changed %v", changed)
		}
	}
}

// withoutPrograms leaves on PATH only what a bootstrap and git need, less some.
func (c *checkout) withoutPrograms(missing ...string) {
	dir := c.TempDir()
	for _, name := range []string{"go", "cc", "gcc", "clang", "as", "ld", "git", "xcrun"} {
		if path, err := exec.LookPath(name); err == nil && !slices.Contains(missing, name) {
			c.must(os.Symlink(path, filepath.Join(dir, name)))
		}
	}
	c.setenv("PATH=" + dir)
}

func (c *checkout) contains(text string, wanted ...string) {
	c.Helper()
	for _, part := range wanted {
		if !strings.Contains(text, part) {
			c.Errorf("there is no %q in:\n%s", part, text)
		}
	}
}

func equal[Value comparable](c *checkout, got, want Value) {
	c.Helper()
	if got != want {
		c.Errorf("got %v, want %v", got, want)
	}
}
