package bootstrap

import (
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/fault"
)

// skipStatus is how a command says that it cannot judge a compiler, as for git bisect.
const skipStatus = 125

// bisectingVariable tells a tyaboot below the command that the build directory
// is taken, and that waiting for it would never end.
const bisectingVariable = "TYABOOT_BISECTING"

// runCommand runs the user's test with a compiler first on PATH. The verdict has no commit.
func (s *session) runCommand(command []string, image *install.Image) (verdict Verdict, err error) {
	err = s.withUnpacked(image, func(tya string) error {
		words := slices.Clone(command)
		if words[0] == "tya" || s.isInstalledBinary(words[0]) {
			words[0] = tya
		}
		path := filepath.Dir(tya) + string(os.PathListSeparator) + os.Getenv("PATH")
		environment := []string{
			"PATH=" + path, "TYA=" + tya, "TYA_COMMIT=" + image.Receipt.Commit, bisectingVariable + "=" + s.BuildDir,
			"TYA_LIB_DIR=", "TYA_RUNTIME_DIR=", "TYA_STDLIB_DIR=",
		}
		_, err := child.Command{Words: words, Dir: s.Dir, Env: environment, Timeout: s.Timeout}.Run(s.ctx)
		return err
	})
	failed, ran := errors.AsType[*child.Error](err)
	switch {
	case !ran:
		return Verdict{Result: good}, err
	case !failed.Started:
		return verdict, fault.New(CodeUsage, "give a program and its arguments after --; for a shell's syntax, use `sh -c`", "%s %w", command[0], err)
	case failed.Status == skipStatus:
		verdict.Result = skipped
	default:
		verdict.Result = bad
	}
	verdict.Reason, verdict.Output = "the command "+failed.Outcome, excerpt(failed.Output)
	return verdict, nil
}

// commandFailure is the error for a compiler that does not pass the user's test.
func (s *session) commandFailure(command []string, verdict Verdict) error {
	line := child.Command{Words: command, Dir: s.Dir}.String()
	return &Failure{
		Stage: "command", Input: line, Output: verdict.Output, Command: line,
		cause: fault.New(CodeCommand, "`tyaboot blame -- COMMAND` names the edit at fault", "%s", verdict.Reason),
	}
}

func (s *session) isInstalledBinary(word string) bool {
	if !filepath.IsAbs(word) {
		word, _ = filepath.Abs(filepath.Join(s.Dir, word))
	}
	return word == s.installedBinary()
}
