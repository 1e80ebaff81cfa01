// Package child runs other programs so that none outlives its welcome: a
// cancelled or overdue command is killed with everything that it started.
package child

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A program that prints without end must not exhaust our memory.
const (
	maxStdout = 256 << 20
	maxStderr = 1 << 20
)

// Command is a program to run, without standard input.
type Command struct {
	Words   []string
	Dir     string
	Env     []string      // Changes to our environment. "NAME=" removes NAME.
	Timeout time.Duration // No limit if zero.
	Limits  Limits
}

// Limits stop a runaway sooner than Timeout can, and however busy the machine
// is. They hold on Linux, for each process. Zero is no limit.
type Limits struct {
	CPU   time.Duration
	Bytes uint64
}

// Error says how a command failed.
type Error struct {
	Outcome  string // Such as "exited with status 1".
	Output   string // Standard error, then standard output.
	Status   int    // -1 unless it exited by itself.
	Started  bool
	TimedOut bool
	cause    error
}

func (e *Error) Error() string { return e.Outcome }
func (e *Error) Unwrap() error { return e.cause }

// Run returns what the command printed on standard output. Its error is the
// context's or an *Error.
func (c Command) Run(ctx context.Context) ([]byte, error) {
	// A program that we have just written is busy for as long as another child,
	// forked meanwhile, has not reached its own exec.
	for attempt := 0; ; attempt++ {
		output, err := c.runOnce(ctx)
		if !errors.Is(err, syscall.ETXTBSY) || attempt == 100 {
			return output, err
		}
		time.Sleep(20 * time.Millisecond)
	}
}

func (c Command) runOnce(parent context.Context) ([]byte, error) {
	ctx := parent
	if c.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(parent, c.Timeout)
		defer cancel()
	}
	stdout, stderr := &capped{room: maxStdout}, &capped{room: maxStderr}
	command := exec.CommandContext(ctx, c.Words[0], c.Words[1:]...)
	command.Dir, command.Stdout, command.Stderr = c.Dir, stdout, stderr
	command.Env = changed(command.Environ(), c.Env)
	command.WaitDelay = 5 * time.Second
	killWithDescendants(command)

	err := command.Start()
	if err == nil {
		c.Limits.apply(command.Process.Pid)
		err = command.Wait()
	}
	if parent.Err() != nil {
		return nil, parent.Err()
	}
	if err == nil || errors.Is(err, exec.ErrWaitDelay) {
		return stdout.kept.Bytes(), nil
	}
	output := stderr.kept.String() + string(stdout.kept.Bytes()[:min(stdout.kept.Len(), maxStderr)])
	failure := &Error{Output: output, Status: command.ProcessState.ExitCode(), Started: command.Process != nil, cause: err}
	switch {
	case ctx.Err() != nil:
		failure.TimedOut, failure.Outcome = true, fmt.Sprintf("did not finish within %v", c.Timeout)
	case !failure.Started:
		failure.Outcome = fmt.Sprintf("could not start (%v)", cmp.Or(errors.Unwrap(err), err))
	case failure.Status < 0 && c.Limits.CPU > 0 && command.ProcessState.UserTime()+command.ProcessState.SystemTime() > c.Limits.CPU*9/10:
		failure.TimedOut, failure.Outcome = true, fmt.Sprintf("did not finish within %v of processor time", c.Limits.CPU)
	case failure.Status < 0:
		failure.Outcome = fmt.Sprintf("crashed (%v)", err)
	default:
		failure.Outcome = fmt.Sprintf("exited with status %d", failure.Status)
	}
	return nil, failure
}

func changed(environment, changes []string) []string {
	for _, change := range changes {
		name, value, _ := strings.Cut(change, "=")
		environment = slices.DeleteFunc(environment, func(entry string) bool { return strings.HasPrefix(entry, name+"=") })
		if value != "" {
			environment = append(environment, change)
		}
	}
	return environment
}

// String is the command as one line for a POSIX shell.
func (c Command) String() string {
	var words []string
	if c.Dir != "" {
		words = append(words, "cd", Quote(c.Dir), "&&")
	}
	for _, change := range c.Env {
		if name, value, _ := strings.Cut(change, "="); value != os.Getenv(name) {
			words = append(words, name+"="+Quote(value))
		}
	}
	for _, word := range c.Words {
		words = append(words, Quote(word))
	}
	return strings.Join(words, " ")
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// Quote makes text one word for a POSIX shell.
func Quote(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// capped keeps the beginning of what is written to it.
type capped struct {
	kept bytes.Buffer
	room int
}

func (c *capped) Write(data []byte) (int, error) {
	c.kept.Write(data[:min(len(data), c.room-c.kept.Len())])
	return len(data), nil
}
