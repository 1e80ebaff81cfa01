// Package history keeps proven compilers outside the build directory.
//
// An entry is two files. ID.tar.zst is the installation, whose receipt holds the
// checksum of its files. ID.json is written second, and is the receipt of the
// latest time that this compiler was proven. Both appear by renaming, so
// processes share a history without a lock.
package history

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/toolchain/tree"
)

const (
	formatDir     = "v1"
	archiveSuffix = ".tar.zst"
	receiptSuffix = ".json"
	maxImageBytes = 1 << 30
)

// Store is the directory of a history.
type Store string

// Entry is one kept compiler.
type Entry struct {
	install.Receipt
	Bytes int64 `json:"bytes"`
}

// List returns the entries, newest first. It does not check their archives.
func (s Store) List() []Entry {
	files, _ := os.ReadDir(s.path("", ""))
	entries := []Entry{}
	for _, file := range files {
		id, isArchive := strings.CutSuffix(file.Name(), archiveSuffix)
		if info, err := file.Info(); err == nil && isArchive {
			entries = append(entries, Entry{s.receipt(id), info.Size()})
		}
	}
	slices.SortFunc(entries, func(a, b Entry) int { return cmp.Or(b.ProvenAt.Compare(a.ProvenAt), cmp.Compare(a.ID, b.ID)) })
	return entries
}

// receipt falls back on the archive's, and then on a bare ID, which sorts last.
func (s Store) receipt(id string) install.Receipt {
	if receipt, ok := s.latestReceipt(id); ok {
		return receipt
	}
	if image, err := s.Load(id); err == nil {
		return image.Receipt
	}
	return install.Receipt{ID: id}
}

func (s Store) latestReceipt(id string) (install.Receipt, bool) {
	text, _ := os.ReadFile(s.path(id, receiptSuffix))
	receipt, err := install.ParseReceipt(text)
	return receipt, err == nil && receipt.ID == id
}

// Load unpacks and checks an entry.
func (s Store) Load(id string) (*install.Image, error) {
	compressed, err := os.ReadFile(s.path(id, archiveSuffix))
	if err != nil {
		return nil, err
	}
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderMaxMemory(maxImageBytes), zstd.WithDecoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	defer decoder.Close()
	archive, err := decoder.DecodeAll(compressed, nil)
	if err != nil {
		return nil, fmt.Errorf("it cannot be decompressed: %w", err)
	}
	files, err := tree.FromTar(archive)
	if err != nil {
		return nil, fmt.Errorf("it cannot be unpacked: %w", err)
	}
	image, err := install.FromFiles(files)
	if err != nil {
		return nil, err
	}
	if image.Receipt.ID != id {
		return nil, errors.New("it holds another compiler")
	}
	if latest, ok := s.latestReceipt(id); ok {
		image.Receipt = latest
	}
	return image, nil
}

// Keep adds a compiler, or mends its entry. It reports whether that was damaged.
func (s Store) Keep(image *install.Image) (mended bool, err error) {
	id := image.Receipt.ID
	if _, damage := s.Load(id); damage != nil {
		mended = !os.IsNotExist(damage)
		if err := s.writeArchive(image); err != nil {
			return mended, err
		}
	}
	if latest, ok := s.latestReceipt(id); ok && !latest.ProvenAt.Before(image.Receipt.ProvenAt) {
		return mended, nil
	}
	return mended, tree.ReplaceFile(s.path(id, receiptSuffix), image.Receipt.JSON(), 0o666)
}

func (s Store) writeArchive(image *install.Image) error {
	archive, err := image.Files().Tar()
	if err != nil {
		return err
	}
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1))
	if err != nil {
		return err
	}
	defer encoder.Close()
	return tree.ReplaceFile(s.path(image.Receipt.ID, archiveSuffix), encoder.EncodeAll(archive, nil), 0o666)
}

// Prune removes all but the newest entries. It spares the compiler with the
// given ID and, for each checkout that still exists, the last good one, the last
// of a clean commit, and what a rollback would restore.
func (s Store) Prune(newest int, spared string) {
	tree.RemoveAbandoned(s.path("", ""))
	entries, needed := s.List(), append(s.needed(), spared)
	for i, entry := range entries {
		if i >= newest && !slices.Contains(needed, entry.ID) && !s.lastGood(entry, entries[:i]) {
			os.Remove(s.path(entry.ID, receiptSuffix))
			os.Remove(s.path(entry.ID, archiveSuffix))
		}
	}
}

// lastGood reports whether no newer entry of its checkout can take the entry's place.
func (s Store) lastGood(entry Entry, newer []Entry) bool {
	if _, err := os.Stat(entry.Root); err != nil {
		return false
	}
	return !slices.ContainsFunc(newer, func(other Entry) bool {
		if other.Root != entry.Root || entry.OfCleanCommit() && !other.OfCleanCommit() {
			return false
		}
		_, damage := s.Load(other.ID)
		return damage == nil
	})
}

func (s Store) path(id, suffix string) string { return filepath.Join(string(s), formatDir, id+suffix) }
