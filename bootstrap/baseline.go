package bootstrap

import (
	"fmt"
	"slices"

	"github.com/tya-lang/tya/bootstrap/internal/hunks"
	"github.com/tya-lang/tya/bootstrap/internal/repository"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// manyHunks is where commits become the better guide. Each of those is whole,
// while a large change cut at random seldom builds.
const manyHunks = 24

// baseline is sources that pass.
type baseline struct {
	title  string
	commit string // They are this commit, or edits of it. It may be empty.
	files  tree.Tree
}

// lastGoodAndFirstBad returns the sources between which blame looks.
func (q *inquest) lastGoodAndFirstBad() (passing, failing tree.Tree, err error) {
	base, err := q.lastPassingProof()
	if err == nil && base == nil {
		base, err = q.passingCommit()
	}
	if err != nil {
		return nil, nil, err
	}
	q.report.Since, q.report.Changed = base.title, tree.Differing(base.files, q.today)
	passing, failing = base.files, q.today
	git, commits := q.commitsSince(base.commit)
	for len(commits) > 0 && len(hunks.Between(passing, failing)) > manyHunks {
		middle := len(commits) / 2
		files, result, err := q.judgeCommit(git, commits[middle])
		switch {
		case err != nil:
			return nil, nil, err
		case result == good:
			passing, commits = files, commits[:middle]
		case result == bad:
			failing, commits = files, commits[middle+1:]
		default:
			commits = slices.Delete(commits, middle, middle+1)
		}
	}
	return passing, failing, nil
}

// lastPassingProof returns nil if no compiler of this checkout will do.
func (q *inquest) lastPassingProof() (*baseline, error) {
	for _, kept := range q.proofsHere() {
		image, err := kept.load()
		if err != nil {
			continue
		}
		proven := q.provenSources(image, q.today)
		base := &baseline{"the proof of " + kept.ID, kept.Commit, withoutManual(proven)}
		if len(q.Command) > 0 { // Trying the kept compiler is far quicker than building it.
			if verdict, err := q.runCommand(q.Command, image); err != nil {
				return nil, err
			} else if verdict.Result != good {
				q.progress.say("The compiler %s: %s", kept.ID, verdict.Reason)
				continue
			}
		}
		switch result, err := q.judge("The sources of "+kept.ID, base.files); {
		case err != nil || result == good:
			return base, err
		case result == bad && kept.Origin == "seed" && provenFrom(kept.Receipt, proven):
			return nil, fault.New(CodeNoCulprit, "`tyaboot status` shows whether CC or CFLAGS has changed, and `tyaboot doctor` checks the machine",
				"the sources of %s were proven, and now fail in the same way, so no edit is at fault", kept.ID)
		}
	}
	return nil, nil
}

// passingCommit goes back from HEAD in growing strides.
func (q *inquest) passingCommit() (*baseline, error) {
	git, err := q.repository()
	var commits []Commit
	if err == nil {
		commits, err = git.Mainline(q.ctx, git.Head, sourcePaths)
	}
	if err != nil {
		return nil, fault.New(CodeNoCommits, "use a git clone of the sources, or run `tyaboot bootstrap` while they still work",
			"no proof of this checkout passes, and older commits cannot be read: %w", err)
	}
	for at := 0; at < len(commits); at = max(at+1, min(2*at, len(commits)-1)) {
		if files, result, err := q.judgeCommit(git, commits[at]); err != nil || result == good {
			return &baseline{fmt.Sprint("commit ", commits[at]), commits[at].Hash, files}, err
		}
	}
	if git.Shallow(q.ctx) {
		return nil, fault.New(CodeNoCommits, unshallowRemedy, "no proof passes, and no commit of this shallow clone")
	}
	return nil, fault.New(CodeNoCulprit, "check the command, if there is one; `tyaboot doctor` checks the machine", "no earlier proof or commit passes, so there is nothing to compare with")
}

func (q *inquest) judgeCommit(git *repository.Repository, commit Commit) (tree.Tree, string, error) {
	source, err := q.sourcesOf(git, commit)
	if err != nil {
		return nil, "", err
	}
	files := withoutManual(source.files)
	result, err := q.judge(fmt.Sprint("Commit ", commit), files)
	return files, result, err
}

// commitsSince returns those of HEAD's mainline that change the sources after an
// ancestor, newest first. There are none after a commit that is no ancestor.
func (s *session) commitsSince(hash string) (*repository.Repository, []Commit) {
	git, err := s.repository()
	if err != nil || hash == "" {
		return nil, nil
	}
	if aside, err := git.Between(s.ctx, git.Head, hash); err != nil || len(aside) > 0 {
		return nil, nil
	}
	commits, _ := git.Mainline(s.ctx, hash+".."+git.Head, sourcePaths)
	return git, commits
}
