package bootstrap

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/fault"
)

// scarceBytes is less than a stage needs.
const scarceBytes = 8 << 20

// failure explains the error of a program, which who ran on input.
func (p *proof) failure(err error, who, input string, repeat child.Command, code, remedy string) error {
	failed, ran := errors.AsType[*child.Error](err)
	if trouble := machineTrouble(err); trouble != nil || !ran {
		return cmp.Or(trouble, err)
	}
	// Not every program says so when it runs out of room.
	if free, err := freeBytes(p.scratch); err == nil && free < scarceBytes {
		return fault.New(CodeFiles, freeSpace, "the disk is full (%d KiB are left), and %s %v", free>>10, who, failed)
	}
	if failed.TimedOut {
		code, remedy = CodeHung, "run the command above under a debugger to see where it loops, or raise --timeout; `tyaboot recover` gets a working compiler"
	}
	output := failed.Output
	if root, err := p.workRoot(); err == nil {
		for _, root := range []string{root, filepath.Join(root, "..", otherRoot)} {
			output = strings.ReplaceAll(output, root+string(filepath.Separator), "")
		}
	}
	return &Failure{
		Stage: strings.TrimPrefix(who, "the "), Input: input, Output: excerpt(output), Command: repeat.String(),
		Log:   p.log(repeat.String(), output),
		cause: fault.New(code, remedy, "%s %v on %s", who, failed, input),
	}
}

// buildFailure explains why the C of a stage, or its runtime, did not build.
func (p *proof) buildFailure(err error, s *stage) error {
	broken, isBuildError := errors.AsType[*toolchain.BuildError](err)
	if !isBuildError {
		return err
	}
	remedy := fmt.Sprintf("mend the code generator that wrote %v, or the runtime; `tyaboot recover` gets a working compiler", s)
	input, what := broken.Source, "the C compiler"
	switch {
	case input == "":
		input, what = p.unitsDir(s), "the linker"
	case strings.HasPrefix(input, "runtime/"):
		remedy = "correct " + input + " or the headers it includes; `tyaboot recover` gets a working compiler"
	default:
		input = filepath.Join(p.dir, s.dirName(), input)
	}
	if len(p.LinkFlags) > 0 && broken.Source == "" {
		remedy = "check LDFLAGS, which is " + child.Quote(strings.Join(p.LinkFlags, " ")) + "; if that is right, " + remedy
	}
	if len(p.Flags) > 0 {
		remedy = "check CFLAGS, which with CPPFLAGS is " + child.Quote(strings.Join(p.Flags, " ")) + "; if that is right, " + remedy
	}
	repeat := child.Command{Words: broken.Repeat(p.unitsDir(s), "runtime", filepath.Join(p.dir, "repeat.out")), Dir: p.lastingRoot()}
	err = p.failure(err, fmt.Sprintf("building %v, %s", s, what), input, repeat, CodeBadC, remedy)
	if failure, explained := errors.AsType[*Failure](err); explained {
		failure.Stage, failure.Output = s.String(), excerpt(broken.Complaint())
	}
	return err
}
