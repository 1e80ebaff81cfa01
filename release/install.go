package release

import (
	"context"
	_ "embed"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// notices holds the licences of all that tyaboot links. A test keeps it complete.
//
//go:embed NOTICES.txt
var notices []byte

// muslNotice is for the tyaboot of a Linux release, which links musl.
//
//go:embed NOTICES-musl.txt
var muslNotice []byte

const (
	docDir      = "share/doc/tya/"
	licenceName = "LICENSE"
	ownShare    = "share/tya"
)

// InstallOptions says what Install copies, and where.
type InstallOptions struct {
	Prefix          string // May be relative, or begin with ~.
	DestDir         string // Put before the prefix, for staging a package.
	SourceDateEpoch string
	Bootstrap       bootstrap.Options
}

// Installed says what Install copied.
type Installed struct {
	Dir      string   `json:"directory"`
	Programs []string `json:"programs"`
}

// Install copies what was built into a prefix. Everything is written before
// anything is replaced, and a program that is running may be.
func Install(ctx context.Context, options InstallOptions) (*Installed, error) {
	dir, err := options.directory()
	if err != nil {
		return nil, fault.New(codeOption, "give the whole path", "cannot use the prefix %s: %w", options.Prefix, err)
	}
	var at time.Time
	if options.SourceDateEpoch != "" {
		seconds, err := parseEpoch(options.SourceDateEpoch)
		if err != nil {
			return nil, err
		}
		at = time.Unix(seconds, 0)
	}
	files, err := bootstrap.Built(ctx, options.Bootstrap, at)
	if err != nil {
		return nil, err
	}
	root, err := bootstrap.FindRoot(options.Bootstrap.Dir)
	if err != nil {
		return nil, err
	}
	maps.Copy(files, legalFiles(root))
	if err := copyInto(dir, files, at); err != nil {
		return nil, fault.New(codeUnwritable, "choose another PREFIX, or run this with the right to write there", "cannot install into %s: %w", dir, err)
	}
	return &Installed{dir, files.Below("bin").Names()}, nil
}

// directory expands a ~ that the shell left, as most do in `make PREFIX=~/x`.
func (o InstallOptions) directory() (prefix string, err error) {
	prefix = o.Prefix
	if prefix == "~" || strings.HasPrefix(prefix, "~/") {
		home, err := os.UserHomeDir()
		if err != nil {
			return "", err
		}
		prefix = home + prefix[1:]
	}
	if prefix == "" {
		prefix = "/"
	}
	if o.DestDir != "" {
		prefix = filepath.Join(o.DestDir, strings.TrimPrefix(prefix, filepath.VolumeName(prefix)))
	}
	return filepath.Abs(prefix)
}

func legalFiles(root string) tree.Tree {
	files := tree.Tree{docDir + "NOTICES.txt": notices}
	if licence, err := os.ReadFile(filepath.Join(root, licenceName)); err == nil {
		files[docDir+licenceName] = licence
	}
	return files
}

func copyInto(prefix string, files tree.Tree, at time.Time) error {
	work := map[string]string{} // For bin and share, which may lie on different disks.
	staged := func(name string) string {
		top, rest, _ := strings.Cut(name, "/")
		return filepath.Join(work[top], "new", rest)
	}
	for _, top := range []string{"bin", "share"} {
		err := makePublicDirs(filepath.Join(prefix, top))
		if err == nil {
			work[top], err = os.MkdirTemp(filepath.Join(prefix, top), ".tya-install.")
		}
		if err != nil {
			return err
		}
		defer os.RemoveAll(work[top])
	}
	var moved []string
	for _, name := range files.Names() {
		if err := writePublic(staged(name), files[name], strings.HasPrefix(name, "bin/"), at); err != nil {
			return err
		}
		if !strings.HasPrefix(name, ownShare+"/") {
			moved = append(moved, name)
		}
	}
	if err := os.Rename(filepath.Join(prefix, ownShare), filepath.Join(work["share"], "old")); err != nil && !os.IsNotExist(err) {
		return err
	}
	for _, name := range append([]string{ownShare}, moved...) {
		path := filepath.Join(prefix, name)
		if err := errors.Join(makePublicDirs(filepath.Dir(path)), os.Rename(staged(name), path)); err != nil {
			return err
		}
	}
	return nil
}

// makePublicDirs makes what is missing readable by all, whatever the umask.
func makePublicDirs(dir string) error {
	if _, err := os.Stat(dir); !os.IsNotExist(err) {
		return err
	}
	if err := errors.Join(makePublicDirs(filepath.Dir(dir)), os.MkdirAll(dir, 0o755)); err != nil {
		return err
	}
	return os.Chmod(dir, 0o755)
}

func writePublic(path string, content []byte, executable bool, at time.Time) error {
	mode := os.FileMode(0o644)
	if executable {
		mode = 0o755
	}
	if err := makePublicDirs(filepath.Dir(path)); err != nil {
		return err
	}
	if err := os.WriteFile(path, content, mode); err != nil {
		return err
	}
	return errors.Join(os.Chmod(path, mode), os.Chtimes(path, at, at))
}
