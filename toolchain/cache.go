package toolchain

import (
	"bytes"
	"crypto/sha256"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"github.com/tya-lang/tya/toolchain/tree"
)

const (
	entriesDir    = "entries-1" // The number is the format's version.
	maxCacheBytes = 1 << 30
)

// Cache keeps the results of steps, each under a hash of all its inputs. An
// entry is a checksum and the content, and appears by renaming, so any number
// of processes may share a cache. A nil Cache holds nothing.
type Cache struct {
	Dir       string
	WriteOnly bool // Find nothing, but store for later runs.

	damaged atomic.Int64
	grown   atomic.Bool
}

// Get returns an entry. A damaged one is counted, removed, and not found.
func (c *Cache) Get(key string) (content []byte, found bool) {
	if c == nil || c.WriteOnly {
		return nil, false
	}
	entry, err := os.ReadFile(c.path(key))
	if os.IsNotExist(err) {
		return nil, false
	}
	if len(entry) < sha256.Size || !bytes.Equal(entry[:sha256.Size], checksum(key, entry[sha256.Size:])) {
		c.damaged.Add(1)
		c.Remove(key)
		return nil, false
	}
	os.Chtimes(c.path(key), time.Time{}, time.Now()) // Only Prune reads the time.
	return entry[sha256.Size:], true
}

// Put stores an entry.
func (c *Cache) Put(key string, content []byte) error {
	if c == nil {
		return nil
	}
	c.grown.Store(true)
	return tree.ReplaceFile(c.path(key), append(checksum(key, content), content...), 0o666)
}

// Through returns an entry, which produce makes if it is not there.
func (c *Cache) Through(key string, produce func() ([]byte, error)) ([]byte, error) {
	if content, found := c.Get(key); found {
		return content, nil
	}
	content, err := produce()
	if err != nil {
		return nil, err
	}
	return content, c.Put(key, content)
}

// Remove forgets an entry.
func (c *Cache) Remove(key string) { os.RemoveAll(c.path(key)) }

// Damaged is the number of damaged entries that Get has met.
func (c *Cache) Damaged() int { return int(c.damaged.Load()) }

// Prune removes the least recently used entries beyond 1 GiB, if any were added.
func (c *Cache) Prune() {
	if c.grown.Swap(false) {
		c.shrinkTo(maxCacheBytes)
	}
}

func (c *Cache) shrinkTo(room int64) {
	tree.RemoveAbandoned(c.path(""))
	entries, _ := os.ReadDir(c.path(""))
	var files []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, file := range files {
		if room -= file.Size(); room < 0 {
			c.Remove(file.Name())
		}
	}
}

func (c *Cache) path(key string) string { return filepath.Join(c.Dir, entriesDir, key) }

// checksum covers the key, so that an entry under another's name is damaged too.
func checksum(key string, content []byte) []byte {
	hash := sha256.New()
	hash.Write([]byte(key))
	hash.Write(content)
	return hash.Sum(nil)
}
