package bootstrap

import (
	"cmp"
	"context"
	"os"

	"github.com/tya-lang/tya/bootstrap/internal/history"
	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/bootstrap/internal/repository"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/fault"
)

// keptCompilers is how many the history holds, besides those that a checkout may want back.
const keptCompilers = 10

type historyEntry = history.Entry

// HistoryReport lists the kept compilers, newest first.
type HistoryReport struct {
	Dir     string         `json:"dir"`
	Entries []KeptCompiler `json:"entries"`
}

// KeptCompiler is one entry of the history.
type KeptCompiler struct {
	Receipt
	Bytes     int64  `json:"bytes"`
	Installed bool   `json:"installed"`
	Damage    string `json:"damage,omitempty"`
}

// History lists the kept compilers, and checks each.
func History(ctx context.Context, options Options) (*HistoryReport, error) {
	report := &HistoryReport{Entries: []KeptCompiler{}}
	s, err := newSession(ctx, options)
	if err != nil {
		return report, coded(err)
	}
	store, installed := s.history(), s.installedID()
	report.Dir = string(store)
	for _, entry := range store.List() {
		kept := KeptCompiler{Receipt: entry.Receipt, Bytes: entry.Bytes, Installed: entry.ID == installed}
		if _, err := store.Load(entry.ID); err != nil {
			kept.Damage = err.Error()
		}
		report.Entries = append(report.Entries, kept)
	}
	return report, nil
}

// usable returns a kept compiler that is whole, and still starts on this machine.
func (s *session) usable(id string) (*install.Image, error) {
	const remedy = "choose another from `tyaboot history`, or run `tyaboot recover`"
	image, err := s.history().Load(id)
	if err != nil {
		return nil, fault.New(CodeHistory, remedy, "the kept compiler %s is damaged: %v", id, err)
	}
	err = s.withUnpacked(image, s.starts)
	if err != nil && blamesSources(err) {
		return nil, fault.New(CodeHistory, remedy, "the kept compiler %s does not run: %s", id, ProblemOf(err).Message)
	}
	return image, err
}

func (s *session) starts(tya string) error {
	_, err := s.execute(child.Command{Words: []string{tya, "version"}})
	if err == nil {
		return nil
	}
	return cmp.Or[error](machineTrouble(err), fault.New(CodeStageFailed, "run `tyaboot recover`", "`tya version` %w", err))
}

// withUnpacked gives use the executable of a temporary installation.
func (s *session) withUnpacked(image *install.Image, use func(tya string) error) error {
	dir, err := s.newScratchDir()
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	tya, err := image.Write(dir)
	if err != nil {
		return err
	}
	return use(tya)
}

// keptHereFirst lists this checkout's compilers before those of others.
func (s *session) keptHereFirst() []historyEntry {
	var here, elsewhere []historyEntry
	for _, entry := range s.history().List() {
		if entry.Root == s.root {
			here = append(here, entry)
		} else {
			elsewhere = append(elsewhere, entry)
		}
	}
	return append(here, elsewhere...)
}

// installedID is empty unless the installed compiler is whole.
func (s *session) installedID() string {
	if image, err := install.Load(s.installedBinary()); err == nil {
		return image.Receipt.ID
	}
	return ""
}

func (s *session) history() history.Store {
	return history.Store(cmp.Or(os.Getenv("TYABOOT_HISTORY"), toolchain.UserCache("tyaboot/history"), s.spareHistory()))
}

func (s *session) spareHistory() string { return s.path("history") }

// install installs a proven compiler, and keeps it in the history.
func (s *session) install(image *install.Image) (unchanged bool, err error) {
	present, unchanged := image.InstalledIn(s.BuildDir)
	if image.Receipt.Commit == "" && (!unchanged || present.Modified) {
		if git, err := s.repository(); err == nil {
			image.Receipt.Commit, image.Receipt.Modified = git.Head, git.Modified(s.ctx, sourcePaths)
		}
	}
	// Edits that have been committed since are worth a new receipt.
	committed := present.Modified && image.Receipt.Commit != "" && !image.Receipt.Modified
	if unchanged && !committed {
		image.Receipt = present
		s.remember(image)
		s.note(func(journal *history.Journal) { noteInstalled(journal, image) })
		return true, nil
	}
	if s.wasRolledBack(image) {
		s.warn("this compiler was rolled back before; `tyaboot rollback` takes it out again")
	}
	if err := s.replaceInstalled(image); err != nil {
		return false, err
	}
	s.remember(image)
	s.note(func(journal *history.Journal) { noteInstalled(journal, image) })
	s.history().Prune(keptCompilers, image.Receipt.ID)
	return false, nil
}

// replaceInstalled first keeps the outgoing compiler, which is missing from the
// history if that has been emptied, or if the run that proved it was killed.
func (s *session) replaceInstalled(image *install.Image) error {
	if outgoing, err := install.Load(s.installedBinary()); err == nil {
		if _, err := s.history().Keep(outgoing); err != nil {
			s.warn("the outgoing compiler is not kept in the history: %v", err)
		}
		s.note(func(journal *history.Journal) { noteInstalled(journal, outgoing) })
	}
	if err := s.ctx.Err(); err != nil {
		return err
	}
	return image.Install(s.BuildDir)
}

func (s *session) remember(image *install.Image) {
	store := s.history()
	switch mended, err := store.Keep(image); {
	case err != nil:
		s.warn("this compiler is not kept in the history: %v; set TYABOOT_HISTORY to a directory with room", err)
	case mended:
		s.warn("the history's copy of this compiler was damaged, and has been written again")
	case string(store) == s.spareHistory():
		s.warn("the user's cache cannot be written, so the history is in %s, where `make clean` loses it; set HOME or TYABOOT_HISTORY", store)
	}
}

func (s *session) journal() history.Journal { return s.history().Journal(s.BuildDir) }

// note is silent about a history that cannot be written, of which remember warns.
func (s *session) note(change func(*history.Journal)) { s.history().Note(s.root, s.BuildDir, change) }

func noteInstalled(journal *history.Journal, image *install.Image) {
	receipt := image.Receipt
	journal.Push(receipt.ID)
	if receipt.OfCleanCommit() {
		journal.Clean = receipt.ID
	}
	if len(journal.RolledBack) > 0 {
		journal.RolledBack = history.Without(journal.RolledBack, image.Fingerprint())
	}
	// What another compiler can prove and the seed could not is the seed's fault.
	if journal.Seed != nil && journal.Seed.SourceDigest == receipt.SourceDigest && receipt.Origin == "stage0" {
		journal.Seed.Certain = true
	}
}

func (s *session) repository() (*repository.Repository, error) {
	return repository.Open(s.ctx, s.root, "runtime")
}
