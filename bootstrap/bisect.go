package bootstrap

import (
	"cmp"
	"context"

	"github.com/tya-lang/tya/bootstrap/internal/repository"
	"github.com/tya-lang/tya/toolchain/fault"
)

// Search says what Bisect looks for.
type Search struct {
	Good    string   // A revision; found by going back in growing strides if empty.
	Bad     string   // HEAD if empty.
	Command []string // Run with each commit's compiler. If empty, the bootstrap is the test.
}

// BisectReport names the first bad commit.
type BisectReport struct {
	Culprit    *Verdict  `json:"culprit,omitempty"`
	Candidates []Commit  `json:"candidates,omitempty"` // When skipped commits hide the culprit.
	Tested     []Verdict `json:"tested"`
	Warnings   []string  `json:"warnings,omitempty"`
}

// Verdict is the result of testing one commit.
type Verdict struct {
	Commit
	Result string `json:"result"` // "good", "bad" or "skipped".
	Reason string `json:"reason,omitempty"`
	Output string `json:"output,omitempty"`
}

const (
	good    = "good"
	bad     = "bad"
	skipped = "skipped"
)

type bisection struct {
	*session
	Search
	git      *repository.Repository
	report   *BisectReport
	verdicts map[string]Verdict
}

// Bisect finds the commit that broke the bootstrap, or a command.
func Bisect(ctx context.Context, options Options, search Search) (*BisectReport, error) {
	report := &BisectReport{Tested: []Verdict{}}
	return report, locked(ctx, options, &report.Warnings, func(s *session) (err error) {
		b := &bisection{session: s, Search: search, report: report, verdicts: map[string]Verdict{}}
		if b.git, err = s.repository(); err != nil {
			return noCommits(err)
		}
		if err := s.chooseCompiler(); err != nil {
			return err
		}
		oldest, newest, err := b.ends()
		if err != nil {
			return err
		}
		commits, err := b.git.Between(ctx, oldest.Hash, newest.Hash)
		if err != nil {
			return noCommits(err)
		}
		if len(commits) == 0 {
			return fault.New(CodeUsage, "give an older commit with --good", "the good commit %v is not older than the bad one, %v", oldest, newest)
		}
		return b.narrow(commits)
	})
}

// ends returns a good and a bad commit, having tested both.
func (b *bisection) ends() (oldest, newest Commit, err error) {
	if newest, err = b.resolve(cmp.Or(b.Bad, "HEAD")); err == nil && b.Good != "" {
		oldest, err = b.resolve(b.Good)
	}
	if err != nil {
		return oldest, newest, err
	}
	remedy := "name a broken commit with --bad; `tyaboot blame` finds a fault in uncommitted changes"
	if err := b.expect(newest, bad, remedy); err != nil {
		return oldest, newest, err
	}
	if b.Good == "" {
		return b.strideBack(newest)
	}
	return oldest, newest, b.expect(oldest, good, "give an older commit with --good, or leave that out")
}

func (b *bisection) resolve(revision string) (Commit, error) {
	commit, err := b.git.Resolve(b.ctx, revision)
	if err == nil {
		return commit, nil
	}
	if b.git.Shallow(b.ctx) {
		return commit, fault.New(CodeNoCommits, unshallowRemedy, "%w", err)
	}
	return commit, fault.New(CodeUsage, "give a revision that `git log` knows", "%w", err)
}

func (b *bisection) expect(commit Commit, result, remedy string) error {
	verdict, err := b.test(commit)
	switch {
	case err != nil || verdict.Result == result:
		return err
	case verdict.Result == skipped:
		remedy = "choose another commit, or run `tyaboot bisect` without a command to see what broke the bootstrap"
	}
	return fault.New(CodeNoCulprit, remedy, "commit %v should be %s, and is %s", commit, result, verdict.summary())
}

func (b *bisection) strideBack(start Commit) (oldest, newest Commit, err error) {
	line, err := b.git.Mainline(b.ctx, start.Hash, nil)
	if err != nil {
		return oldest, newest, noCommits(err)
	}
	newest = start
	for at, stride := 0, 1; at < len(line)-1; stride *= 2 {
		at = min(at+stride, len(line)-1)
		switch verdict, err := b.test(line[at]); {
		case err != nil || verdict.Result == good:
			return line[at], newest, err
		case verdict.Result == bad:
			newest = line[at]
		}
	}
	if b.git.Shallow(b.ctx) {
		return oldest, newest, fault.New(CodeNoCommits, unshallowRemedy, "no good commit was found in this shallow clone")
	}
	return oldest, newest, fault.New(CodeNoCulprit, "name one with --good; if none is good, `tyaboot doctor` checks the machine", "no good commit was found before %v", start)
}

// narrow halves the suspects, whose last is bad, until one is left.
func (b *bisection) narrow(suspects repository.Graph) error {
	for len(suspects) > 1 {
		middle, found := suspects.Middle(func(commit Commit) bool { return b.verdicts[commit.Hash].Result != skipped })
		if !found {
			b.report.Candidates = suspects
			return fault.New(CodeNoCulprit, "read the commits listed above", "any of %d commits may be the first bad one, since some could not be tested", len(suspects))
		}
		verdict, err := b.test(middle)
		if err != nil {
			return err
		}
		switch ancestors, others := suspects.Split(middle); verdict.Result {
		case bad:
			suspects = ancestors
		case good:
			suspects = others
		}
	}
	b.report.Culprit = new(b.verdicts[suspects[0].Hash])
	return nil
}

// test judges a commit. An error means that the search cannot go on.
func (b *bisection) test(commit Commit) (Verdict, error) {
	if verdict, known := b.verdicts[commit.Hash]; known {
		return verdict, nil
	}
	source, err := b.sourcesOf(b.git, commit)
	if err != nil {
		return Verdict{}, err
	}
	verdict := Verdict{Commit: commit, Result: good}
	p := b.newTrial(source)
	p.lenient = true
	image, err := p.runToTheEnd()
	switch problem := ProblemOf(err); {
	case err != nil && !blamesSources(err):
		return verdict, err
	case err != nil:
		verdict.Result, verdict.Reason = bad, problem.Message
		if problem.Failure != nil {
			verdict.Output = problem.Failure.Output
		}
		if len(b.Command) > 0 {
			verdict.Result = skipped
		}
	case len(b.Command) > 0:
		if verdict, err = b.runCommand(b.Command, image); err != nil {
			return verdict, err
		}
		verdict.Commit = commit
	}
	b.progress.say("%v: %s", commit, verdict.summary())
	b.verdicts[commit.Hash], b.report.Tested = verdict, append(b.report.Tested, verdict)
	return verdict, nil
}

func (v Verdict) summary() string {
	if v.Reason == "" {
		return v.Result
	}
	return v.Result + ": " + v.Reason
}
