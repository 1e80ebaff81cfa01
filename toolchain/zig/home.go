package zig

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/lock"
)

// Home is the directory that holds the installed versions.
type Home string

// FindHome returns the home that the environment selects.
func FindHome(getenv func(string) string) (Home, error) {
	var dir string
	switch {
	case getenv("TYA_ZIG_HOME") != "":
		dir = getenv("TYA_ZIG_HOME")
	case bundledHome() != "":
		dir = bundledHome()
	case filepath.IsAbs(getenv("XDG_DATA_HOME")): // Its specification says to ignore a relative one.
		dir = filepath.Join(getenv("XDG_DATA_HOME"), "tya", "zig")
	case runtime.GOOS == "windows" && getenv("LOCALAPPDATA") != "":
		dir = filepath.Join(getenv("LOCALAPPDATA"), "tya", "zig")
	case getenv("HOME") != "":
		dir = filepath.Join(getenv("HOME"), ".local", "share", "tya", "zig")
	default:
		return "", fault.New(codeNoHome, "set TYA_ZIG_HOME to a directory you can write to",
			"there is no place for Zig, because HOME is not set")
	}
	dir, err := filepath.Abs(dir)
	return Home(dir), err
}

// bundledHome is zig/ beside this program's bin/, if a release has put one there.
func bundledHome() string {
	executable, err := os.Executable()
	if err != nil {
		return ""
	}
	home := Home(filepath.Join(filepath.Dir(executable), "..", "zig"))
	if installed, _ := home.List(); len(installed) == 0 {
		return ""
	}
	return string(home)
}

// Managed returns the executable of the selected version, if it is installed.
func Managed(getenv func(string) string) (executable string, ok bool) {
	executable, err := Path(getenv)
	return executable, err == nil
}

// Path is like Managed, but says why there is none.
func Path(getenv func(string) string) (string, error) {
	home, err := FindHome(getenv)
	if err != nil {
		return "", err
	}
	version, err := Version(getenv)
	if err != nil {
		return "", err
	}
	return home.find(version, Host())
}

func (h Home) join(names ...string) string {
	return filepath.Join(append([]string{string(h)}, names...)...)
}

func (h Home) find(version, platform string) (string, error) {
	if err := checkVersion(version); err != nil {
		return "", err
	}
	executable := h.join(version, executableName(platform))
	if info, err := os.Stat(executable); err != nil || !info.Mode().IsRegular() {
		return "", h.notInstalled(version)
	}
	return executable, nil
}

func (h Home) notInstalled(version string) error {
	return fault.New(codeNotInstalled, "run `tyaboot toolchain install`", "Zig %s is not installed in %s", version, h)
}

// Installed describes one version in a home.
type Installed struct {
	Version string `json:"version"`
	Path    string `json:"path"`
	SHA256  string `json:"sha256,omitempty"` // Of the archive or wheel it came from.
}

// List returns the installed versions, oldest first.
func (h Home) List() ([]Installed, error) {
	entries, err := os.ReadDir(string(h))
	if err != nil && !os.IsNotExist(err) {
		return nil, h.unwritable(err)
	}
	list := []Installed{}
	for _, entry := range entries {
		if executable, err := h.find(entry.Name(), Host()); err == nil {
			record, _ := readReceipt(filepath.Dir(executable)) // Verify is what reports a lost receipt.
			list = append(list, Installed{entry.Name(), executable, record.SHA256})
		}
	}
	slices.SortFunc(list, func(a, b Installed) int { return compareVersions(a.Version, b.Version) })
	return list, nil
}

// Remove deletes a version, with its copies for other platforms.
func (h Home) Remove(ctx context.Context, version string, log io.Writer) error {
	if err := checkVersion(version); err != nil {
		return err
	}
	homes := []Home{h}
	platforms, _ := os.ReadDir(string(h.foreign("")))
	for _, platform := range platforms {
		homes = append(homes, h.foreign(platform.Name()))
	}
	homes = slices.DeleteFunc(homes, func(home Home) bool {
		_, err := os.Lstat(home.join(version))
		return err != nil
	})
	if len(homes) == 0 {
		return h.notInstalled(version)
	}
	for _, home := range homes {
		if err := home.locked(ctx, log, func() error { return home.discard(version) }); err != nil {
			return err
		}
	}
	return nil
}

// foreign is where another platform's Zig is kept, for releases that bundle it.
func (h Home) foreign(platform string) Home { return Home(h.join("platforms", platform)) }

// scratch holds everything unfinished. It is emptied whenever the lock changes
// hands, which is all the cleaning that a killed run needs.
func (h Home) scratch(names ...string) string {
	return h.join(append([]string{".scratch"}, names...)...)
}

// discard takes a version out of sight in one step. It needs the lock.
func (h Home) discard(version string) error {
	if err := os.Rename(h.join(version), h.scratch("discarded")); err != nil && !os.IsNotExist(err) {
		return h.unwritable(err)
	}
	return nil
}

// locked runs change while no other process changes this home.
func (h Home) locked(ctx context.Context, log io.Writer, change func() error) error {
	if err := os.MkdirAll(string(h), 0o755); err != nil {
		return h.unwritable(err)
	}
	unlock, err := lock.Take(ctx, h.join(".lock"), func() { fmt.Fprintf(log, "Waiting for another tyaboot that is changing %s\n", h) })
	if err != nil {
		return cmp.Or(ctx.Err(), h.unwritable(err))
	}
	defer unlock()

	if err := os.RemoveAll(h.scratch()); err != nil {
		return h.unwritable(err)
	}
	if err := os.Mkdir(h.scratch(), 0o755); err != nil {
		return h.unwritable(err)
	}
	defer os.RemoveAll(h.scratch())
	return change()
}

func (h Home) unwritable(err error) error {
	return fault.New(codeUnwritable, "check the free space and the permissions, or set TYA_ZIG_HOME to another directory",
		"cannot use %s for Zig: %w", h, err)
}
