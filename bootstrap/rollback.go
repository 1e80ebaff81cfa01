package bootstrap

import (
	"context"
	"slices"
	"strings"

	"github.com/tya-lang/tya/bootstrap/internal/history"
	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/toolchain/fault"
)

// RollbackReport says what was restored.
type RollbackReport struct {
	Compiler  *Receipt `json:"compiler,omitempty"`
	Installed string   `json:"installed,omitempty"`
	Warnings  []string `json:"warnings,omitempty"`
}

// Rollback installs the kept compiler whose ID begins with name, or else the
// compiler of that commit. For "", it installs what the build directory had
// before, or the newest if none is installed. Recover passes over what it replaces.
func Rollback(ctx context.Context, options Options, name string) (*RollbackReport, error) {
	report := &RollbackReport{}
	return report, locked(ctx, options, &report.Warnings, func(s *session) (err error) {
		var image *install.Image
		if name == "" {
			image, err = s.previousCompiler()
		} else {
			image, err = s.compilerCalled(name)
		}
		if err != nil {
			return err
		}
		outgoing, _ := install.Load(s.installedBinary())
		undoes := s.wasRolledBack(image)
		if err := s.replaceInstalled(image); err != nil {
			return err
		}
		s.remember(image)
		s.note(func(journal *history.Journal) {
			if at := slices.Index(journal.Installed, image.Receipt.ID); name == "" {
				journal.Installed = journal.Installed[:at+1] // So that the next rollback goes further back.
			}
			noteInstalled(journal, image)
			if outgoing != nil && !undoes && outgoing.Fingerprint() != image.Fingerprint() {
				journal.RolledBack = append(journal.RolledBack, outgoing.Fingerprint())
			}
		})
		report.Compiler, report.Installed = &image.Receipt, s.installedBinary()
		return nil
	})
}

func (s *session) wasRolledBack(image *install.Image) bool {
	marks := s.journal().RolledBack
	return len(marks) > 0 && slices.Contains(marks, image.Fingerprint())
}

// previousCompiler follows the journal and, where that ends, the times of the history.
func (s *session) previousCompiler() (*install.Image, error) {
	entries, installed := s.keptHereFirst(), s.installedID()
	had := s.journal().Installed
	had = slices.Clone(had[:max(slices.Index(had, installed), 0)])
	had = slices.DeleteFunc(had, func(id string) bool {
		return !slices.ContainsFunc(entries, func(entry historyEntry) bool { return entry.ID == id })
	})
	slices.Reverse(had)
	if at := slices.IndexFunc(entries, func(entry historyEntry) bool { return entry.ID == installed }); at >= 0 {
		provenAt := entries[at].ProvenAt
		entries = slices.DeleteFunc(entries[at+1:], func(entry historyEntry) bool { return entry.ProvenAt.After(provenAt) })
	}
	ids := had
	for _, entry := range entries {
		if !slices.Contains(had, entry.ID) {
			ids = append(ids, entry.ID)
		}
	}
	for _, id := range ids {
		switch image, err := s.usable(id); {
		case fault.Code(err) == CodeHistory:
			s.warn("%s", ProblemOf(err).Message)
		case err != nil:
			return nil, err
		case installed == "" || !s.wasRolledBack(image):
			if !slices.Contains(had, id) && image.Receipt.Root != s.root {
				s.warn("this build directory has had no earlier compiler, so this one comes from %s", image.Receipt.Root)
			}
			return image, nil
		}
	}
	return nil, fault.New(CodeHistory, "`tyaboot history` lists what is kept, and `tyaboot rollback COMMIT` builds the compiler of a commit",
		"the history has no earlier compiler")
}

func (s *session) compilerCalled(name string) (*install.Image, error) {
	matches := slices.DeleteFunc(s.history().List(), func(entry historyEntry) bool { return !strings.HasPrefix(entry.ID, name) })
	if len(matches) == 1 {
		return s.usable(matches[0].ID)
	}
	if git, err := s.repository(); err == nil {
		if commit, err := git.Resolve(s.ctx, name); err == nil {
			source, err := s.sourcesOf(git, commit)
			if err != nil {
				return nil, err
			}
			return s.compilerOf(source)
		}
	}
	// Without git, the receipts still know their commits.
	const shortestHash = 4
	for _, entry := range s.keptHereFirst() {
		if len(matches) == 0 && len(name) >= shortestHash && strings.HasPrefix(entry.Commit, name) && !entry.Modified {
			return s.usable(entry.ID)
		}
	}
	return nil, fault.New(CodeHistory, "give one of the IDs that `tyaboot history` lists, or a commit",
		"%d kept compilers have an ID that begins with %q, and no commit has that name", len(matches), name)
}

// compilerOf returns a kept compiler of a commit's sources, or proves one.
func (s *session) compilerOf(source *sources) (*install.Image, error) {
	for _, entry := range s.keptHereFirst() {
		if !provenFrom(entry.Receipt, source.files) {
			continue
		}
		if image, err := s.usable(entry.ID); err == nil {
			image.Receipt.Commit, image.Receipt.Modified = source.commit.Hash, false
			return image, nil
		}
	}
	s.progress.say("No compiler of %v is kept, so it is built", source)
	return s.try(source, nil)
}
