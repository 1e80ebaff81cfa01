package bootstrap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tya-lang/tya/bootstrap/internal/compare"
	"github.com/tya-lang/tya/bootstrap/internal/hunks"
	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// DefaultMaxTrials is how many mixtures Blame builds, unless the Inquiry says otherwise.
const DefaultMaxTrials = 200

// Inquiry says what Blame looks for.
type Inquiry struct {
	Command   []string // Run with each compiler. If empty, the bootstrap is the test.
	MaxTrials int
}

// BlameReport names the edits that cause a failure.
type BlameReport struct {
	Failure *Problem `json:"failure,omitempty"`
	Since   string   `json:"since,omitempty"`   // The last sources that pass.
	Changed []string `json:"changed,omitempty"` // Every file that differs from those.
	Causes  []Cause  `json:"causes"`
	Least   bool     `json:"least"` // False if the trials ran out.
	Trials  int      `json:"trials"`

	// What the causes alone do to the C of a stage.
	Stage       string       `json:"stage,omitempty"`
	Differences []Difference `json:"differences,omitempty"`
	Warnings    []string     `json:"warnings,omitempty"`
}

// Cause is one hunk that the failure needs.
type Cause struct {
	File string `json:"file"`
	Line int    `json:"line"` // In today's file; 0 if that is gone.
	Part string `json:"part"`
	Diff string `json:"diff"`
}

// symptom tells one failure from another, wherever its lines have moved. Half of
// an edit often fails too, but in its own way, and must not be taken for the cause.
type symptom struct {
	code, step, input, detail string
}

type inquest struct {
	*session
	Inquiry
	report  *BlameReport
	today   tree.Tree
	symptom symptom
	results map[string]string // By the digest of the sources.
}

// noJudging is a focus that no step has, so the gate and the smoke programs are left out.
var noJudging = focus{step: "none"}

// Blame finds the least set of edits, committed or not, that makes the last good
// sources fail as today's do.
func Blame(ctx context.Context, options Options, inquiry Inquiry) (*BlameReport, error) {
	report := &BlameReport{Causes: []Cause{}}
	inquiry.MaxTrials = cmp.Or(inquiry.MaxTrials, DefaultMaxTrials)
	return report, locked(ctx, options, &report.Warnings, func(s *session) error {
		today, err := readSources(s.root)
		if err == nil {
			err = s.chooseCompiler()
		}
		if err != nil {
			return err
		}
		q := &inquest{session: s, Inquiry: inquiry, report: report, today: withoutManual(today.files), results: map[string]string{}}
		failure, err := q.reproduce()
		if err != nil {
			return err
		}
		passing, failing, err := q.lastGoodAndFirstBad()
		if err != nil {
			return err
		}
		causes, err := q.narrow(passing, failing)
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(report.Causes, func(cause Cause) bool { return cause.Part != PartSeed }) && len(q.Command) == 0 {
			s.noteSeedFailure(failure, q.today, true)
		}
		return q.compareC(passing, causes)
	})
}

// reproduce returns today's failure, and notes its symptom.
func (q *inquest) reproduce() (failure, err error) {
	q.progress.say("Trying today's sources")
	q.results[q.today.Digest()] = bad
	image, failure := q.build(q.today, focus{}, (*proof).prove)
	switch {
	case failure != nil && !blamesSources(failure):
		return nil, failure
	case failure != nil:
		if len(q.Command) > 0 {
			q.warn("today's sources do not bootstrap, so that is blamed, and the command is not run")
		}
		q.Command, q.symptom = nil, symptomOf(failure)
	case len(q.Command) == 0:
		return nil, fault.New(CodeNoCulprit, "if a program misbehaves, give a test that fails: `tyaboot blame -- COMMAND`", "today's sources bootstrap, so there is nothing to blame")
	default:
		verdict, err := q.runCommand(q.Command, image)
		if err != nil {
			return nil, err
		}
		if verdict.Result != bad {
			return nil, fault.New(CodeNoCulprit, "give a command that fails with today's compiler, with a status other than 125", "the command does not fail, so there is nothing to blame")
		}
		failure = q.commandFailure(q.Command, verdict)
	}
	q.report.Failure = ProblemOf(failure)
	q.progress.say("  %s", q.report.Failure.Message)
	return failure, nil
}

var numbering = regexp.MustCompile(`[0-9a-f]{16,}|[-0-9]+`)

func symptomOf(err error) symptom {
	s := symptom{code: fault.Code(err)}
	failure, explained := errors.AsType[*Failure](err)
	if !explained {
		return s
	}
	s.step, s.input = failure.step, failure.Input
	if s.code == CodeGate || s.code == CodeSmoke {
		s.detail, _, _ = strings.Cut(failure.cause.Message(), " at or after") // How far a crash got varies.
	} else if s.code != CodeHung {
		lines := strings.SplitN(failure.Output, "\n", 3)
		s.detail = numbering.ReplaceAllString(strings.Join(lines[:min(len(lines), 2)], "\n"), "")
	}
	return s
}

func (s symptom) focus() focus {
	if strings.HasSuffix(s.step, gateSuffix) && strings.HasPrefix(s.input, gateDir) {
		return focus{s.step, s.input}
	}
	return focus{step: cmp.Or(s.step, noJudging.step)}
}

// build runs some of a quiet proof.
func (q *inquest) build(files tree.Tree, only focus, work func(*proof) (*install.Image, error)) (image *install.Image, err error) {
	p := q.newTrial(&sources{files: files})
	p.focus, p.lenient = only, len(files.Below(smokeDir)) == 0 && !files.Equal(q.today)
	if len(q.Flags) == 0 {
		p.stageLimits = child.Limits{CPU: q.Timeout / 15, Bytes: 2 * gateMemory}
	}
	err = p.run(func(p *proof) (err error) {
		image, err = work(p)
		return err
	})
	return image, err
}

// judge says whether sources are good, bad as today's are, or to be skipped
// because they fail in another way.
func (q *inquest) judge(title string, files tree.Tree) (result string, err error) {
	digest := files.Digest()
	if result, known := q.results[digest]; known {
		return result, nil
	}
	q.report.Trials++
	if len(q.Command) > 0 {
		result, err = q.judgeByCommand(files)
	} else {
		_, err = q.build(files, q.symptom.focus(), (*proof).prove)
		if result = bad; err == nil || errors.Is(err, errPastFocus) {
			result, err = good, nil
		} else if symptomOf(err) == q.symptom {
			err = nil
		}
	}
	if err != nil && blamesSources(err) && fault.Code(err) != CodeUsage {
		result, err = skipped, nil
	}
	if err == nil {
		q.results[digest] = result
		q.progress.say("%s: %s", title, map[string]string{good: "passes", bad: "fails", skipped: "fails in another way"}[result])
	}
	return result, err
}

// judgeByCommand proves only a compiler that fails the command.
func (q *inquest) judgeByCommand(files tree.Tree) (string, error) {
	image, err := q.build(files, noJudging, func(p *proof) (*install.Image, error) {
		s, err := p.firstStage()
		if err == nil {
			s, err = p.nextStage(s)
		}
		if err != nil {
			return nil, err
		}
		return p.assemble(s)
	})
	if err != nil {
		return "", err
	}
	verdict, err := q.runCommand(q.Command, image)
	if err == nil && verdict.Result == bad {
		_, err = q.build(files, focus{}, (*proof).prove)
	}
	return verdict.Result, err
}

func (q *inquest) narrow(passing, failing tree.Tree) (causes []hunks.Hunk, err error) {
	q.report.Least = true
	causes = hunks.Narrow(hunks.Between(passing, failing), partOf, func(chosen []hunks.Hunk) bool {
		files := hunks.Apply(passing, chosen)
		if err != nil || q.report.Trials >= q.MaxTrials && q.results[files.Digest()] == "" {
			q.report.Least = false
			return false
		}
		var result string
		result, err = q.judge("  with "+describeHunks(chosen), files)
		return result == bad
	})
	if err != nil {
		return nil, err
	}
	if !q.report.Least {
		q.warn("after %d trials some of these hunks may still be harmless; raise --max-trials", q.report.Trials)
	}
	for _, hunk := range causes {
		cause := Cause{File: hunk.File, Part: partOf(hunk.File), Diff: hunk.Diff()}
		if text, exists := q.today[hunk.File]; exists {
			cause.Line = hunks.Follow(failing[hunk.File], text, hunk.NewLine)
		}
		q.report.Causes = append(q.report.Causes, cause)
	}
	return causes, nil
}

func describeHunks(chosen []hunks.Hunk) string {
	first, last := chosen[0], chosen[len(chosen)-1]
	switch {
	case len(chosen) == 1:
		return fmt.Sprintf("%s:%d", first.File, first.NewLine)
	case first.File == last.File:
		return fmt.Sprintf("%d hunks of %s", len(chosen), first.File)
	}
	return fmt.Sprintf("%d hunks, from %s to %s", len(chosen), first.File, last.File)
}

// compareC shows what the causes do to the C of stage 2 or, if they are in the
// seed or stage 1 cannot write that, to the C of stage 1.
func (q *inquest) compareC(passing tree.Tree, causes []hunks.Hunk) error {
	touches := func(parts ...string) bool {
		return slices.ContainsFunc(causes, func(hunk hunks.Hunk) bool { return slices.Contains(parts, partOf(hunk.File)) })
	}
	if !touches(PartSeed, PartCompiler, PartLibrary) {
		return nil
	}
	wanted := 2
	if touches(PartSeed) {
		wanted = 1
	}
	after, err := q.writtenC(hunks.Apply(passing, causes), wanted)
	if err != nil || len(after) == 0 {
		return err
	}
	before, err := q.writtenC(passing, len(after))
	if last := len(after) - 1; len(before) == len(after) {
		q.report.Stage, q.report.Differences = fmt.Sprint("stage ", last+1), compare.Units(before[last], after[last])
	}
	return err
}

// writtenC returns the C of stage 1 and, if wanted, of stage 2, as far as it can be had.
func (q *inquest) writtenC(files tree.Tree, wanted int) (written []tree.Tree, err error) {
	_, err = q.build(files, noJudging, func(p *proof) (*install.Image, error) {
		s, err := p.buildSeed()
		for err == nil {
			if s, err = p.translate(s); err != nil {
				break
			}
			if written = append(written, s.units); len(written) == wanted {
				break
			}
			err = p.build(s, p.builder, toolchain.LevelStage1)
		}
		return nil, err
	})
	if err != nil && blamesSources(err) {
		err = nil
	}
	return written, err
}
