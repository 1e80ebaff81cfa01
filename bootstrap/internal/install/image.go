// Package install puts a proven compiler in place, so that at every moment
// bin/tya is a whole compiler with its own library and runtime.
package install

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"time"

	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/tree"
)

const (
	receiptFormat = 1
	shareDir      = "share/tya"
	receiptPath   = shareDir + "/receipt.json"
	idLength      = 12
)

// BinaryPath is where the compiler is, below an installation's prefix.
var BinaryPath = "bin/" + toolchain.Executable("tya", toolchain.HostSystem())

// Receipt says what a compiler was proven from.
type Receipt struct {
	Format       int       `json:"format"`
	ID           string    `json:"id"`
	ProvenAt     time.Time `json:"proven_at"`
	Root         string    `json:"root"`
	Commit       string    `json:"commit,omitempty"`
	Modified     bool      `json:"modified"` // Whether the sources differed from the commit.
	Origin       string    `json:"origin"`   // "seed" or "stage0".
	SourceDigest string    `json:"source_digest"`
	CC           string    `json:"cc"`
	CCVersion    string    `json:"cc_version"`
	CFlags       string    `json:"cflags"`
	LDFlags      string    `json:"ldflags,omitempty"`
	BinarySHA256 string    `json:"binary_sha256"`
	FilesDigest  string    `json:"files_digest"`
}

// SameInputs reports whether both come from the same sources, C compiler and flags.
func (r Receipt) SameInputs(other Receipt) bool {
	return r.SourceDigest == other.SourceDigest && r.CC == other.CC && r.CCVersion == other.CCVersion && r.CFlags == other.CFlags && r.LDFlags == other.LDFlags
}

// OfCleanCommit reports whether the sources were those of a commit, without edits.
func (r Receipt) OfCleanCommit() bool { return r.Commit != "" && !r.Modified }

// ParseReceipt reads a receipt, and checks that it is whole.
func ParseReceipt(text []byte) (r Receipt, err error) {
	switch err := json.Unmarshal(text, &r); {
	case err != nil:
		return r, fmt.Errorf("its receipt cannot be read: %w", err)
	case r.Format != receiptFormat:
		return r, fmt.Errorf("its receipt has the unknown format %d", r.Format)
	case r.ID != r.id():
		return r, errors.New("its receipt has been changed")
	}
	return r, nil
}

// JSON is the receipt as it is stored.
func (r Receipt) JSON() []byte {
	text, _ := json.MarshalIndent(r, "", "  ") // Strings and a time of today cannot fail.
	return append(text, '\n')
}

func (r Receipt) id() string {
	return tree.Key(r.Origin, r.SourceDigest, r.CC, r.CCVersion, r.CFlags, r.BinarySHA256, r.FilesDigest)[:idLength]
}

// Image is everything that an installation holds.
type Image struct {
	Receipt Receipt
	files   tree.Tree // Without the receipt.
}

// NewImage completes the receipt for a compiler and the files of its share/tya.
func NewImage(receipt Receipt, binary []byte, share tree.Tree) *Image {
	files := tree.Tree{BinaryPath: binary}
	files.Add(shareDir, share)
	receipt.Format, receipt.BinarySHA256, receipt.FilesDigest = receiptFormat, tree.Sum(binary), files.Digest()
	receipt.ID = receipt.id()
	return &Image{receipt, files}
}

// FromFiles is the reverse of Files. It checks the files against their receipt.
func FromFiles(files tree.Tree) (*Image, error) {
	text, found := files[receiptPath]
	if !found {
		return nil, errors.New("it has no receipt")
	}
	receipt, err := ParseReceipt(text)
	if err != nil {
		return nil, err
	}
	files = files.Filter(func(name string) bool { return name != receiptPath })
	if files.Digest() != receipt.FilesDigest {
		return nil, errors.New("its files do not match their checksum")
	}
	return &Image{receipt, files}, nil
}

// Load reads the installation that an executable belongs to.
func Load(executable string) (*Image, error) {
	binary, err := os.ReadFile(executable)
	if err != nil {
		return nil, err
	}
	share, err := tree.Read(ShareOf(executable))
	if err != nil {
		return nil, fmt.Errorf("its library and runtime cannot be read: %v", err)
	}
	files := tree.Tree{BinaryPath: binary}
	files.Add(shareDir, share)
	return FromFiles(files)
}

// ShareOf returns the share/tya that an executable uses.
func ShareOf(executable string) string {
	if resolved, err := filepath.EvalSymlinks(executable); err == nil {
		executable = resolved
	}
	return filepath.Join(executable, "..", "..", shareDir)
}

// ReceiptOf returns the receipt beside an executable, without checking any file against it.
func ReceiptOf(executable string) (Receipt, error) {
	text, err := os.ReadFile(filepath.Join(ShareOf(executable), filepath.Base(receiptPath)))
	if err != nil {
		return Receipt{}, err
	}
	return ParseReceipt(text)
}

// Files returns the files of the installation, relative to its prefix.
func (i *Image) Files() tree.Tree {
	files := maps.Clone(i.files)
	files[receiptPath] = i.Receipt.JSON()
	return files
}

// Fingerprint is the same for compilers that behave the same, whatever proved them.
func (i *Image) Fingerprint() string {
	share := i.files.Below(shareDir)
	return tree.Key(i.Receipt.BinarySHA256, share.Below("lib").Digest(), share.Below("runtime").Digest())
}

// Write lays the installation out in a new directory, and returns its executable.
func (i *Image) Write(prefix string) (string, error) {
	if err := i.Files().Write(prefix); err != nil {
		return "", err
	}
	executable := filepath.Join(prefix, BinaryPath)
	mode, err := os.Stat(prefix) // The directory's mode has the user's umask applied.
	if err != nil {
		return "", err
	}
	return executable, os.Chmod(executable, mode.Mode().Perm())
}
