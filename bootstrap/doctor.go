package bootstrap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/version"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// neededBytes is room for the stages, the cache and an install, with some to spare.
const neededBytes = 300 << 20

// DoctorReport says what this machine has and lacks.
type DoctorReport struct {
	Checks []Check `json:"checks"`
}

// Check is one thing that was looked at.
type Check struct {
	Name   string `json:"name"`
	Result string `json:"result"` // "ok", "warning", or "failed" if a bootstrap cannot work.
	Detail string `json:"detail"`
	Remedy string `json:"remedy,omitempty"`
}

// Doctor checks the machine. It returns an error if a bootstrap cannot work.
func Doctor(ctx context.Context, options Options) (*DoctorReport, error) {
	report := &DoctorReport{Checks: []Check{}}
	s, err := newSession(ctx, options)
	if err != nil {
		return report, coded(err)
	}
	defer func() { os.RemoveAll(s.scratch) }()
	var lacking []string
	var remedy string
	for _, check := range []struct {
		name, ifWrong string
		look          func() (string, error)
	}{
		{"sources", "failed", s.checkSources},
		{"build directory", "failed", s.checkBuildDir},
		{"disk space", "warning", s.checkSpace},
		{"Go", "failed", s.checkGo},
		{"C compiler", "failed", s.checkCompiler},
		{"make", "warning", checkMake},
		{"git", "warning", s.checkGit},
		{"history", "warning", s.checkHistory},
	} {
		detail, err := check.look()
		result := Check{Name: check.name, Result: "ok", Detail: detail}
		if problem := ProblemOf(err); problem != nil {
			result = Check{check.name, check.ifWrong, problem.Message, problem.Remedy}
		}
		if result.Result == "failed" {
			lacking, remedy = append(lacking, check.name), cmp.Or(remedy, result.Remedy)
		}
		report.Checks = append(report.Checks, result)
	}
	if lacking != nil {
		return report, coded(cmp.Or[error](ctx.Err(), fault.New(CodeMissingTool, remedy, "a bootstrap cannot work here; see: %s", strings.Join(lacking, ", "))))
	}
	return report, nil
}

func (s *session) checkSources() (string, error) {
	source, err := readSources(s.root)
	if err != nil {
		return "", err
	}
	for _, name := range []string{goModule, coreEntry, mainEntry} {
		if _, found := source.files[name]; !found {
			return "", fault.New(CodeNoSources, "restore it from git", "%s has no %s", s.root, name)
		}
	}
	_, err = toolchain.NewRuntime(source.files.Below("runtime"))
	return s.root, err
}

// checkBuildDir also makes the scratch directory of the later checks.
func (s *session) checkBuildDir() (detail string, err error) {
	if err = errors.Join(tree.Writable(s.BuildDir), tree.Writable(s.CacheDir)); err == nil {
		s.scratch, err = os.MkdirTemp(s.BuildDir, "doctor-")
	}
	if err != nil {
		s.scratch, _ = os.MkdirTemp("", "tyaboot-doctor-")
	}
	return s.BuildDir, err
}

func (s *session) checkSpace() (string, error) {
	free, err := freeBytes(s.BuildDir)
	if err == nil && free < neededBytes {
		err = fault.New(CodeFiles, "free some space, or give --build-dir on another disk", "%d MiB are free, and a bootstrap may need %d", free>>20, neededBytes>>20)
	}
	return fmt.Sprintf("%d MiB free", free>>20), err
}

var goDirective = regexp.MustCompile(`(?m)^go (\S+)`)

func (s *session) checkGo() (string, error) {
	line, err := s.goVersion()
	if err != nil {
		return "", err
	}
	module, _ := os.ReadFile(filepath.Join(s.root, goModule))
	needed, words := goDirective.FindSubmatch(module), strings.Fields(line)
	if needed != nil && len(words) > 2 && version.IsValid(words[2]) && version.Compare(words[2], "go"+string(needed[1])) < 0 {
		return "", fault.New(CodeMissingTool, "install a newer Go", "go.mod asks for Go %s, and this is %s", needed[1], words[2])
	}
	return line, nil
}

// checkCompiler builds and runs a program, which shows missing headers, wrong
// flags and a build directory that forbids execution.
func (s *session) checkCompiler() (_ string, err error) {
	if s.Compiler, err = toolchain.Choose(s.ctx); err != nil {
		return "", err
	}
	runtime, err := toolchain.NewRuntime(tree.Tree{"runtime.toml": []byte("format = 1\nldflags = ['-lm']\n[parts.core]\n")})
	if err != nil {
		return "", err
	}
	if s.scratch == "" {
		return "", fault.New(CodeFiles, "give a --build-dir that can be written", "there is no directory to try %v in", s.Compiler)
	}
	builder := toolchain.NewBuilder(s.ctx, toolchain.Config{Compiler: s.Compiler, Runtime: runtime, Scratch: s.scratch, Flags: s.Flags, LinkFlags: s.LinkFlags, Timeout: s.Timeout})
	defer builder.Close()
	program, err := builder.Program(tree.Tree{"probe.c": []byte("#include <stdio.h>\nint main(void) { return puts(\"ok\") < 0; }\n")}, toolchain.LevelStage1)
	path := filepath.Join(s.scratch, toolchain.Executable("probe", toolchain.HostSystem()))
	if err == nil {
		err = writeProgram(path, program)
	}
	if err == nil {
		_, err = s.execute(child.Command{Words: []string{path}})
	}
	if err != nil {
		return "", cmp.Or[error](machineTrouble(err), fault.New(toolchain.CodeBadCompiler, "check CC and CFLAGS, and install the C library's headers",
			"%v does not make a working program: %w", s.Compiler, err))
	}
	tried, err := s.tryOnTheRuntime()
	return fmt.Sprintf("%s, from %s; %s", s.Compiler.Name(), s.Compiler.Origin, tried), err
}

// tryOnTheRuntime compiles the runtime and, given Go, runs the seed's part of the
// gate on it. The last proven sources serve if today's fail, so that a slip in
// those is not held against the C compiler. A bootstrap finds the results cached.
func (s *session) tryOnTheRuntime() (tried string, err error) {
	today, err := readSources(s.root)
	if err != nil {
		return "there is no runtime to try it on", nil
	}
	s.progress = newProgress(io.Discard)
	defer s.progress.close()
	try := func(files tree.Tree) error {
		p := &proof{session: s, source: &sources{files: files}, dir: filepath.Join(s.scratch, trialDir), trial: true, report: &Report{}}
		return p.run(func(p *proof) error {
			tried = "it compiles the runtime"
			if _, err := p.builder.RuntimeObjects(); err != nil {
				return err
			}
			seed, err := p.buildSeed()
			if err != nil || len(files.Below(gateDir)) == 0 {
				return nil // No fault of the C compiler.
			}
			tried += ", and its programs pass the gate"
			return p.gate(seed)
		})
	}
	if err = try(today.files); err != nil {
		if last := s.lastProof(); last != nil {
			err = try(s.provenSources(last, today.files))
		}
	}
	switch {
	case err == nil || !blamesSources(err) && !errors.As(err, new(*toolchain.BuildError)):
		return tried, err
	case fault.Code(err) == toolchain.CodeRuntime:
		return "there is no runtime to try it on", nil
	}
	return "", fault.New(toolchain.CodeBadCompiler, "set CC to gcc, clang or tcc, and check CFLAGS; if the sources have been edited, `tyaboot verify` says more",
		"%v compiles C, but not Tya's runtime: %s", s.Compiler, ProblemOf(err).Message)
}

func checkMake() (string, error) {
	path, err := exec.LookPath("make")
	if err != nil {
		return "", fault.New(CodeMissingTool, "install make, or run tyaboot directly", "there is no make on PATH")
	}
	return path, nil
}

func (s *session) checkGit() (string, error) {
	git, err := s.repository()
	if err != nil {
		return "", noCommits(err)
	}
	if git.Shallow(s.ctx) {
		return "", fault.New(CodeNoCommits, "run `git fetch --unshallow`", "this clone is shallow, so recover and bisect see few commits")
	}
	return fmt.Sprintf("at %.10s", git.Head), nil
}

func (s *session) checkHistory() (string, error) {
	store := s.history()
	if string(store) == s.spareHistory() || tree.Writable(string(store)) != nil {
		return "", fault.New(CodeHistory, "set HOME or TYABOOT_HISTORY to a directory that can be written", "there is no place for a history that outlasts `make clean`")
	}
	entries := store.List()
	for _, entry := range entries {
		if _, err := store.Load(entry.ID); err != nil {
			return "", fault.New(CodeHistory, "nothing uses it, and it is pruned in time", "the kept compiler %s is damaged: %v", entry.ID, err)
		}
	}
	return fmt.Sprintf("%d kept in %s", len(entries), store), nil
}
