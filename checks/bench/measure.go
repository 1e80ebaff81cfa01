package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// A sample is what one process and its children took.
type sample struct {
	output       string
	cpu, elapsed float64 // seconds
	peak         float64 // MiB
}

func measure(words ...string) (sample, error) {
	var stdout, stderr strings.Builder
	command := exec.Command(words[0], words[1:]...)
	command.Env = append(os.Environ(), tyatest.Variables()...)
	// The tests' verifier is no part of a user's build.
	command.Env = append(command.Env, "TYA_VERIFY_IR=")
	command.Stdout, command.Stderr = &stdout, &stderr
	start := time.Now()
	if err := command.Run(); err != nil {
		return sample{}, fmt.Errorf("%s: %w\n%.2000s%.2000s", command, err, stderr.String(), stdout.String())
	}
	state := command.ProcessState
	return sample{stdout.String(), (state.UserTime() + state.SystemTime()).Seconds(), time.Since(start).Seconds(), peakMiB(state)}, nil
}

// best gives the least of each figure for each command. The commands take
// turns, so that a busy moment of the machine falls on all of them.
func (b *bench) best(commands ...[]string) ([]sample, error) {
	samples := make([]sample, len(commands))
	for run := range b.runs {
		for i, words := range commands {
			s, err := measure(words...)
			if err != nil {
				return nil, err
			}
			if run > 0 {
				s = s.least(samples[i])
			}
			samples[i] = s
		}
	}
	return samples, nil
}

func (s sample) least(other sample) sample {
	return sample{s.output, min(s.cpu, other.cpu), min(s.elapsed, other.elapsed), min(s.peak, other.peak)}
}

// build compiles a Tya program as a user would, and gives the executable.
func (b *bench) build(script string) (string, error) {
	executable := filepath.Join(b.scratch, filepath.Base(filepath.Dir(script))+"-"+filepath.Base(script)+".exe")
	_, err := measure(b.tya, "build", script, "-o", executable)
	return executable, err
}

// write makes a scratch file, and gives its path.
func (b *bench) write(name, content string) (string, error) {
	path := filepath.Join(b.scratch, name)
	return path, os.WriteFile(path, []byte(content), 0o666)
}
