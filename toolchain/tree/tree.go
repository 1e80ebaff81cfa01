// Package tree holds sets of files in memory. What is hashed is then what is
// compiled and installed, whatever happens to the files on disk meanwhile.
package tree

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Tree maps relative paths, with slashes, to contents.
type Tree map[string][]byte

// Read returns the files below dir. It follows links, and leaves out hidden
// names and whatever is not a regular file.
func Read(dir string) (Tree, error) {
	t := Tree{}
	return t, t.read(dir, "")
}

func (t Tree) read(dir, prefix string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		path, kind := filepath.Join(dir, entry.Name()), entry.Type()
		if kind == fs.ModeSymlink {
			if info, err := os.Stat(path); err == nil {
				kind = info.Mode().Type()
			}
		}
		switch {
		case kind.IsDir():
			err = t.read(path, prefix+entry.Name()+"/")
		case kind.IsRegular():
			t[prefix+entry.Name()], err = os.ReadFile(path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Names returns the paths in byte order.
func (t Tree) Names() []string { return slices.Sorted(maps.Keys(t)) }

// Equal reports whether both hold the same files.
func (t Tree) Equal(other Tree) bool { return maps.EqualFunc(t, other, bytes.Equal) }

// Filter returns the files whose paths keep accepts.
func (t Tree) Filter(keep func(name string) bool) Tree {
	kept := maps.Clone(t)
	maps.DeleteFunc(kept, func(name string, _ []byte) bool { return !keep(name) })
	return kept
}

// Below returns the files below dir, with paths relative to it.
func (t Tree) Below(dir string) Tree {
	below := Tree{}
	for name, content := range t {
		if rest, found := strings.CutPrefix(name, dir+"/"); found {
			below[rest] = content
		}
	}
	return below
}

// Add puts the files of other below dir.
func (t Tree) Add(dir string, other Tree) {
	for name, content := range other {
		t[dir+"/"+name] = content
	}
}

// Digest is the SHA-256 of each path and content in order, each followed by a NUL.
func (t Tree) Digest() string {
	var items [][]byte
	for _, name := range t.Names() {
		items = append(items, []byte(name), t[name])
	}
	return Key(items...)
}

// Key is the SHA-256, in hex, of the items, each followed by a NUL.
func Key[Item string | []byte](items ...Item) string {
	hash := sha256.New()
	for _, item := range items {
		hash.Write([]byte(item))
		hash.Write([]byte{0})
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// Sum is the SHA-256 of content in hex, as sha256sum prints it.
func Sum(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// Write creates dir and the files below it.
func (t Tree) Write(dir string) error {
	made := map[string]bool{}
	for name, content := range t {
		path := filepath.Join(dir, name)
		if parent := filepath.Dir(path); !made[parent] {
			if err := os.MkdirAll(parent, 0o777); err != nil {
				return err
			}
			made[parent] = true
		}
		if err := os.WriteFile(path, content, 0o666); err != nil {
			return err
		}
	}
	return os.MkdirAll(dir, 0o777)
}

// Mirror makes dir hold these files and no others, touching only what differs.
func (t Tree) Mirror(dir string) error {
	present, err := Read(dir)
	if err != nil {
		return errors.Join(os.RemoveAll(dir), t.Write(dir))
	}
	for name := range present {
		if _, wanted := t[name]; !wanted {
			if err := os.Remove(filepath.Join(dir, name)); err != nil {
				return err
			}
		}
	}
	return t.Filter(func(name string) bool {
		content, found := present[name]
		return !found || !bytes.Equal(content, t[name])
	}).Write(dir)
}

// Differing returns, in order, the paths that only one has or whose contents differ.
func Differing(a, b Tree) []string {
	both := Tree{}
	maps.Copy(both, a)
	maps.Copy(both, b)
	return slices.DeleteFunc(both.Names(), func(name string) bool {
		x, inA := a[name]
		y, inB := b[name]
		return inA == inB && bytes.Equal(x, y)
	})
}
