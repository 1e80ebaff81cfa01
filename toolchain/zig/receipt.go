package zig

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tya-lang/tya/toolchain/archive"
	"github.com/tya-lang/tya/toolchain/fault"
)

const (
	receiptName   = ".tya-receipt.json"
	receiptFormat = 1
)

// receipt records what an install held when it was unpacked.
type receipt struct {
	Format int               `json:"format"`
	SHA256 string            `json:"sha256"`
	Files  map[string]string `json:"files"`
}

func writeReceipt(dir, archiveDigest string) error {
	files, err := archive.DigestTree(dir)
	if err != nil {
		return err
	}
	text, err := json.Marshal(receipt{receiptFormat, archiveDigest, files})
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, receiptName), text, 0o644)
}

func readReceipt(dir string) (record receipt, err error) {
	text, err := os.ReadFile(filepath.Join(dir, receiptName))
	if err == nil {
		err = json.Unmarshal(text, &record)
	}
	if err == nil && record.Format != receiptFormat {
		err = fmt.Errorf("its receipt has the unknown format %d", record.Format)
	}
	return record, err
}

// Verify compares every file of a version with what was installed, and returns
// the number of files.
func (h Home) Verify(version string) (int, error) {
	if err := checkVersion(version); err != nil {
		return 0, err
	}
	dir := h.join(version)
	if _, err := os.Stat(dir); err != nil {
		return 0, h.notInstalled(version)
	}
	const remedy = "run `tyaboot toolchain install --force`"
	record, err := readReceipt(dir)
	var found map[string]string
	if err == nil {
		found, err = archive.DigestTree(dir)
	}
	if err != nil {
		return 0, fault.New(codeDamaged, remedy, "cannot verify %s: %w", dir, err)
	}
	delete(found, receiptName)
	changes := differences(record.Files, found)
	if len(changes) == 0 {
		return len(found), nil
	}
	const shown = 10
	if len(changes) > shown {
		changes = append(changes[:shown], fmt.Sprintf("and %d more", len(changes)-shown))
	}
	return 0, fault.New(codeDamaged, remedy, "%s differs from what was installed:\n  %s", dir, strings.Join(changes, "\n  "))
}

func differences(recorded, found map[string]string) (changes []string) {
	for name, digest := range recorded {
		if now, present := found[name]; !present {
			changes = append(changes, name+" is missing")
		} else if now != digest {
			changes = append(changes, name+" has changed")
		}
	}
	for name := range found {
		if _, known := recorded[name]; !known {
			changes = append(changes, name+" was added")
		}
	}
	slices.Sort(changes)
	return changes
}

// BundleReceipt returns the name and the text of the receipt for a part of an
// install, given the digests of its files by their names.
func BundleReceipt(digests map[string]string) (name string, text []byte) {
	text, _ = json.Marshal(receipt{Format: receiptFormat, Files: digests}) // Strings cannot fail.
	return receiptName, text
}
