package history

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"

	"github.com/tya-lang/tya/toolchain/tree"
)

const (
	journalsDir   = "journals-1" // The number is the format's version.
	maxInstalled  = 50
	maxRolledBack = 200
)

// Journal is what has happened in one build directory. It lies in the history,
// so that it outlasts `make clean`, and its writer holds that directory's lock.
type Journal struct {
	Root       string       `json:"root"`
	BuildDir   string       `json:"build_dir"`
	Installed  []string     `json:"installed"`             // IDs, the latest last.
	Clean      string       `json:"clean,omitempty"`       // The ID of the last compiler of an unedited commit.
	RolledBack []string     `json:"rolled_back,omitempty"` // Fingerprints.
	Seed       *SeedFailure `json:"seed,omitempty"`
}

// SeedFailure is the last bootstrap from the seed, if that failed.
type SeedFailure struct {
	Code         string `json:"code"`
	Message      string `json:"message"`
	SourceDigest string `json:"source_digest"`
	SeedDigest   string `json:"seed_digest"`
	Certain      bool   `json:"certain"` // The fault is the seed's, not that of what it was given.
}

// Journal returns an empty journal for one that is missing or damaged.
func (s Store) Journal(buildDir string) Journal {
	journal := readJournal(s.journalPath(buildDir))
	journal.BuildDir = buildDir
	return journal
}

// Note changes a journal, and writes it if that made a difference.
func (s Store) Note(root, buildDir string, change func(*Journal)) error {
	journal := s.Journal(buildDir)
	journal.Root = root
	before, _ := json.Marshal(journal) // Strings cannot fail.
	change(&journal)
	journal.Installed, journal.RolledBack = last(journal.Installed, maxInstalled), last(journal.RolledBack, maxRolledBack)
	after, _ := json.Marshal(journal)
	if bytes.Equal(before, after) {
		return nil
	}
	return tree.ReplaceFile(s.journalPath(buildDir), append(after, '\n'), 0o666)
}

// Push makes a compiler the latest that was installed.
func (j *Journal) Push(id string) { j.Installed = append(Without(j.Installed, id), id) }

// Without returns a list less one item.
func Without(list []string, item string) []string {
	return slices.DeleteFunc(slices.Clone(list), func(other string) bool { return other == item })
}

// needed returns the compilers that build directories may want back, and
// removes the journals of checkouts that are gone.
func (s Store) needed() (ids []string) {
	dir := filepath.Join(string(s), journalsDir)
	tree.RemoveAbandoned(dir)
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		journal := readJournal(path)
		if _, err := os.Stat(journal.Root); err == nil {
			ids = slices.Concat(ids, last(journal.Installed, 2), []string{journal.Clean})
		} else if journal.Root != "" && os.IsNotExist(err) {
			os.Remove(path)
		}
	}
	return ids
}

func readJournal(path string) (journal Journal) {
	if text, err := os.ReadFile(path); err != nil || json.Unmarshal(text, &journal) != nil {
		return Journal{}
	}
	return journal
}

func (s Store) journalPath(buildDir string) string {
	return filepath.Join(string(s), journalsDir, tree.Key(buildDir)[:16]+".json")
}

func last(list []string, count int) []string { return list[max(len(list)-count, 0):] }
