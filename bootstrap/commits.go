package bootstrap

import (
	"errors"

	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/bootstrap/internal/repository"
	"github.com/tya-lang/tya/toolchain/fault"
)

// Commit is one commit of the sources.
type Commit = repository.Commit

// trialDir holds the stages of other sources or routes than the usual.
const trialDir = "trial"

func (s *session) newTrial(source *sources) *proof {
	return &proof{session: s, source: source, dir: s.path(trialDir), trial: true, report: &Report{}}
}

func (p *proof) runToTheEnd() (image *install.Image, err error) {
	err = p.run(func(p *proof) (err error) {
		image, err = p.prove()
		return err
	})
	return image, err
}

// try proves some sources quietly, from the seed or, if it is not nil, from stage0.
func (s *session) try(source *sources, stage0 *install.Image) (image *install.Image, err error) {
	p := s.newTrial(source)
	if stage0 == nil {
		return p.runToTheEnd()
	}
	err = s.withUnpacked(stage0, func(tya string) (err error) {
		p.stage0 = tya
		image, err = p.runToTheEnd()
		return err
	})
	return image, err
}

func (s *session) sourcesOf(git *repository.Repository, commit Commit) (*sources, error) {
	files, err := git.Files(s.ctx, commit.Hash)
	if err != nil {
		return nil, noCommits(err)
	}
	return &sources{files.Filter(isSource), &commit}, nil
}

// SafeDirectoryRemedy is for git's refusal of another user's checkout, as in a container.
const SafeDirectoryRemedy = "run this as the checkout's owner, or, if you trust it, run `git config --global --add safe.directory \"$PWD\"` at its top"

const unshallowRemedy = "this clone is shallow: run `git fetch --unshallow` and try again"

// noCommits explains why older commits cannot be read.
func noCommits(err error) error {
	remedy := "use a git clone of the sources; `tyaboot rollback` and `tyaboot bootstrap --stage0 PATH` work without one"
	if errors.Is(err, repository.ErrNoGit) {
		remedy = "install git; `tyaboot rollback` and `tyaboot bootstrap --stage0 PATH` work without it"
	}
	if errors.Is(err, repository.ErrUnsafe) {
		remedy = SafeDirectoryRemedy
	}
	return fault.New(CodeNoCommits, remedy, "older commits cannot be read: %w", err)
}
