package bootstrap

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"strings"
	"syscall"

	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/fault"
)

// The codes of this package's errors. docs/bootstrap.md gives their exit statuses.
const (
	CodeUsage       = "TYA-E1100"
	CodeNoSources   = "TYA-E1101"
	CodeFiles       = "TYA-E1102" // The disk is full, or a directory cannot be written.
	CodeMissingTool = "TYA-E1103"
	CodeInterrupted = "TYA-E1104"

	CodeSeedBroken  = "TYA-E1110"
	CodeStageFailed = "TYA-E1111"
	CodeHung        = "TYA-E1112"
	CodeBadC        = "TYA-E1113"
	CodeSmoke       = "TYA-E1114"
	CodeGate        = "TYA-E1115"

	CodeStagesDiffer   = "TYA-E1120"
	CodeBinariesDiffer = "TYA-E1121"
	CodeSuspect        = "TYA-E1122"
	CodeOtherCC        = "TYA-E1123"
	CodeNotCompared    = "TYA-E1124"

	CodeHistory     = "TYA-E1130"
	CodeNoCommits   = "TYA-E1131"
	CodeNoCulprit   = "TYA-E1132"
	CodeUnrecovered = "TYA-E1133"
	CodeNotCurrent  = "TYA-E1134"
	CodeCommand     = "TYA-E1135" // A compiler fails the user's command.
	CodeRolledBack  = "TYA-E1136"
)

// Failure says which stage failed, on what, and how to make it fail again.
type Failure struct {
	Stage   string `json:"stage"` // "seed", "stage 0", "stage 1" and so on.
	Input   string `json:"input"`
	Output  string `json:"output"` // The beginning of it.
	Log     string `json:"log,omitempty"`
	Command string `json:"command"`

	step  string
	cause *fault.Error
}

func (f *Failure) Error() string { return f.cause.Error() }
func (f *Failure) Unwrap() error { return f.cause }

// excerpt keeps a failure to a few lines.
func excerpt(output string) string {
	const maxLines, maxRunes = 12, 240
	lines := strings.SplitN(strings.TrimRight(output, "\r\n"), "\n", maxLines+1)
	if len(lines) > maxLines {
		lines[maxLines] = "..."
	}
	for i, line := range lines {
		if runes := []rune(line); len(runes) > maxRunes {
			lines[i] = string(runes[:maxRunes]) + "..."
		}
	}
	return strings.Join(lines, "\n")
}

const (
	freeSpace      = "free some space, or give --build-dir on another disk; the installed compiler is as it was"
	allowExecution = "give --build-dir on a file system that allows execution"
)

// machineTrouble returns the error to report when err is the fault of the
// machine and not of the sources, and otherwise nil.
func machineTrouble(err error) error {
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return fault.New(CodeInterrupted, "run the command again; finished steps are cached", "interrupted")
	}
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return fault.New(CodeFiles, freeSpace, "the disk is full: %v", err)
	}
	if failed, ran := errors.AsType[*child.Error](err); ran {
		for line := range strings.Lines(failed.Output) {
			if text := strings.ToLower(line); strings.Contains(text, "no space left") || strings.Contains(text, "nospaceleft") || strings.Contains(text, "quota exceeded") {
				return fault.New(CodeFiles, freeSpace, "the disk is full: %s", excerpt(line))
			}
		}
		if !failed.Started && errors.Is(err, fs.ErrPermission) {
			return fault.New(CodeFiles, allowExecution, "a program may not run: %v", failed.Unwrap())
		}
		return nil
	}
	_, onPath := errors.AsType[*fs.PathError](err)
	_, onLink := errors.AsType[*os.LinkError](err)
	if onPath || onLink {
		return fault.New(CodeFiles, "check the permissions, or give another --build-dir or --cache-dir", "cannot %v", err)
	}
	return nil
}

// coded makes sure that an error has a code.
func coded(err error) error {
	if err == nil || fault.Code(err) != "" && !errors.Is(err, context.Canceled) {
		return err
	}
	if trouble := machineTrouble(err); trouble != nil {
		return trouble
	}
	return fault.New(CodeFiles, "run `tyaboot doctor`", "%w", err)
}

// blamesSources reports whether other sources might succeed where these failed.
func blamesSources(err error) bool {
	switch fault.Code(coded(err)) {
	case CodeFiles, CodeMissingTool, CodeInterrupted, CodeCross:
		return false
	}
	return true
}

func badGate(err error) error {
	return fault.New(CodeGate, "correct the file; docs/gate.md describes it", "in %s, %w", gateDir, err)
}
