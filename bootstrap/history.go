package bootstrap

import (
	"cmp"
	"context"
	"os"
	"slices"
	"strings"

	"github.com/tya-lang/tya/bootstrap/internal/history"
	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/bootstrap/internal/repository"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/fault"
)

// keptCompilers is how many the history holds, besides each checkout's last.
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

// RollbackReport says what was restored.
type RollbackReport struct {
	Compiler  *Receipt `json:"compiler,omitempty"`
	Installed string   `json:"installed,omitempty"`
	Warnings  []string `json:"warnings,omitempty"`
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

// Rollback installs the kept compiler whose ID begins with id. For "", that is
// the one before the installed one, or the newest if none is installed.
func Rollback(ctx context.Context, options Options, id string) (*RollbackReport, error) {
	report := &RollbackReport{}
	return report, locked(ctx, options, &report.Warnings, func(s *session) (err error) {
		var image *install.Image
		if id == "" {
			image, err = s.previousCompiler()
		} else {
			image, err = s.compilerCalled(id)
		}
		if err == nil {
			err = s.replaceInstalled(image)
		}
		if err == nil {
			report.Compiler, report.Installed = &image.Receipt, s.installedBinary()
		}
		return err
	})
}

func (s *session) previousCompiler() (*install.Image, error) {
	entries, installed := s.keptHereFirst(), s.installedID()
	if at := slices.IndexFunc(entries, func(entry historyEntry) bool { return entry.ID == installed }); at >= 0 {
		provenAt := entries[at].ProvenAt
		entries = slices.DeleteFunc(entries[at+1:], func(entry historyEntry) bool { return entry.ProvenAt.After(provenAt) })
	}
	for _, entry := range entries {
		image, err := s.usable(entry.ID)
		if err == nil || fault.Code(err) != CodeHistory {
			return image, err
		}
		s.warn("%s", ProblemOf(err).Message)
	}
	return nil, fault.New(CodeHistory, "`tyaboot history` lists what is kept, and `tyaboot recover` builds a compiler from older commits",
		"the history has no earlier compiler")
}

func (s *session) compilerCalled(id string) (*install.Image, error) {
	matches := slices.DeleteFunc(s.history().List(), func(entry historyEntry) bool { return !strings.HasPrefix(entry.ID, id) })
	if len(matches) != 1 {
		return nil, fault.New(CodeHistory, "give one of the IDs that `tyaboot history` lists", "%d kept compilers have an ID that begins with %q", len(matches), id)
	}
	return s.usable(matches[0].ID)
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
		return true, nil
	}
	if err := s.replaceInstalled(image); err != nil {
		return false, err
	}
	s.remember(image)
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

func (s *session) repository() (*repository.Repository, error) {
	return repository.Open(s.ctx, s.root, "runtime")
}
