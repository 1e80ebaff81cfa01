package tyatest

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

// hangLimit ends a run that hangs. It is no measure of speed.
const hangLimit = 5 * time.Minute

// A Program is an executable with the place and environment to run it in.
type Program struct {
	Path string
	Dir  string   // empty for the test's own
	Env  []string // added to the test's own
}

// A Result is what one run left behind.
type Result struct {
	Stdout, Stderr string
	Status         int
}

// Command prepares a run, for tests that talk to the program while it runs. It
// is killed when t ends.
func (p Program) Command(t testing.TB, arguments ...string) *exec.Cmd {
	return p.command(t.Context(), arguments)
}

func (p Program) command(ctx context.Context, arguments []string) *exec.Cmd {
	command := exec.CommandContext(ctx, p.Path, arguments...)
	command.Dir = p.Dir
	command.Env = append(os.Environ(), p.Env...)
	command.WaitDelay = time.Second
	return command
}

// Run runs the program to its end. A signal or a hang fails the test.
func (p Program) Run(t testing.TB, stdin []byte, arguments ...string) Result {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), hangLimit)
	defer cancel()
	var stdout, stderr strings.Builder
	command := p.command(ctx, arguments)
	command.Stdin, command.Stdout, command.Stderr = bytes.NewReader(stdin), &stdout, &stderr
	err := command.Run()
	if ctx.Err() != nil {
		t.Fatalf("%s did not end within %s", command, hangLimit)
	}
	var exit *exec.ExitError
	if err != nil && !(errors.As(err, &exit) && exit.Exited()) {
		t.Fatalf("%s: %v\n%s", command, err, stderr.String())
	}
	return Result{stdout.String(), stderr.String(), command.ProcessState.ExitCode()}
}

// Output is Run for a program that must succeed, and gives what it printed.
func (p Program) Output(t testing.TB, stdin []byte, arguments ...string) string {
	t.Helper()
	result := p.Run(t, stdin, arguments...)
	if result.Status != 0 {
		t.Fatalf("%s %q: exit status %d\n%s", p.Path, arguments, result.Status, result.Stderr)
	}
	return result.Stdout
}

// Answers feeds one line for each request to a single run, which must print
// one line for each.
func (p Program) Answers(t testing.TB, requests []string, arguments ...string) []string {
	t.Helper()
	var answers []string
	for line := range strings.Lines(p.Output(t, []byte(strings.Join(requests, "\n")+"\n"), arguments...)) {
		answers = append(answers, strings.TrimSuffix(line, "\n"))
	}
	if len(answers) != len(requests) {
		t.Fatalf("%s gave %d answers to %d requests", p.Path, len(answers), len(requests))
	}
	return answers
}
