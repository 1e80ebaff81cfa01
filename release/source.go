package release

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain/archive"
	"github.com/tya-lang/tya/toolchain/fault"
)

const (
	versionFile  = "selfhost/tya.toml"
	recordName   = "generated/source.json"
	recordFormat = 1
)

// record is what git would say about the sources. A source archive carries one,
// so that a release made from it has the same bytes.
type record struct {
	Format   int             `json:"format"`
	Commit   string          `json:"commit,omitempty"`
	Modified bool            `json:"modified"`
	SHA256   string          `json:"sha256"`
	Time     int64           `json:"source_date_epoch"`
	Files    map[string]bool `json:"files"` // Whether each is executable.
}

// source is a copy in memory of the files that make a release. The build sees
// nothing else, so a stray file or an edit under way cannot get into it.
type source struct {
	record
	version string
	files   []archive.File
}

const unknownTime = -1

// readSource reads the sources in dir. A non-empty epoch is SOURCE_DATE_EPOCH.
func readSource(ctx context.Context, dir, epoch string) (*source, error) {
	var s source
	var err error
	if s.version, err = readVersion(dir); err != nil {
		return nil, err
	}
	switch {
	case exists(filepath.Join(dir, recordName)):
		s.record, err = recordFromArchive(dir)
	case exists(filepath.Join(dir, ".git")):
		s.record, err = recordFromGit(ctx, dir)
	default:
		s.record, err = recordFromLayout(dir)
	}
	if err == nil {
		err = s.load(dir)
	}
	if err != nil {
		return nil, fault.New(codeSource, gitRemedy(err, "make the release from a git checkout, with git on PATH, or from a source archive"),
			"cannot read the sources in %s: %w", dir, err)
	}
	if epoch != "" {
		if s.Time, err = parseEpoch(epoch); err != nil {
			return nil, err
		}
	}
	if s.Time == unknownTime {
		return nil, fault.New(codeSource, "set SOURCE_DATE_EPOCH", "%s has no commit to take the release's time from", dir)
	}
	return &s, nil
}

func parseEpoch(epoch string) (int64, error) {
	const lastZipTime = 1<<32 - 1
	seconds, err := strconv.ParseInt(strings.TrimSpace(epoch), 10, 64)
	if err != nil || seconds < 0 || seconds > lastZipTime {
		return 0, fault.New(codeOption, "give the seconds since 1970, as `date +%s` prints them", "SOURCE_DATE_EPOCH is %q", epoch)
	}
	return seconds, nil
}

// gitRemedy replaces a remedy when git refused a repository for its owner.
func gitRemedy(err error, usual string) string {
	if strings.Contains(err.Error(), "safe.directory") {
		return bootstrap.SafeDirectoryRemedy
	}
	return usual
}

func readVersion(dir string) (string, error) {
	var project struct{ Version string }
	path := filepath.Join(dir, versionFile)
	_, err := toml.DecodeFile(path, &project)
	if err == nil && !plainWord.MatchString(project.Version) {
		err = fmt.Errorf("%q is not a version", project.Version)
	}
	if err != nil {
		return "", fault.New(codeSource, "run this in Tya's sources, or name them with -C or --source",
			"cannot read the version from %s: %w", path, err)
	}
	return project.Version, nil
}

func (s *source) load(dir string) error {
	hash := sha256.New()
	for _, name := range slices.Sorted(maps.Keys(s.Files)) {
		if !filepath.IsLocal(name) {
			return fmt.Errorf("%q lies outside them", name)
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		if errors.Is(err, fs.ErrNotExist) {
			delete(s.Files, name)
			continue
		}
		if err != nil {
			return err
		}
		s.files = append(s.files, archive.File{Name: name, Data: data, Executable: s.Files[name]})
		fmt.Fprintf(hash, "%x  %s\n", sha256.Sum256(data), name)
	}
	digest := fmt.Sprintf("%x", hash.Sum(nil))
	s.Modified = s.Modified || cmp.Or(s.SHA256, digest) != digest
	s.Format, s.SHA256 = recordFormat, digest
	return nil
}

func (s *source) writeTo(dir string) error {
	if err := emptyDir(dir); err != nil {
		return err
	}
	for _, file := range s.files {
		if err := createFile(filepath.Join(dir, file.Name), file.Executable, writing(file.Data)); err != nil {
			return err
		}
	}
	return nil
}

func recordFromArchive(dir string) (r record, err error) {
	text, err := os.ReadFile(filepath.Join(dir, recordName))
	if err == nil {
		err = json.Unmarshal(text, &r)
	}
	if err == nil && r.Format != recordFormat {
		err = fmt.Errorf("%s has the unknown format %d", recordName, r.Format)
	}
	return r, err
}

// recordFromGit lists tracked files only: an untracked one may be a secret key.
func recordFromGit(ctx context.Context, dir string) (record, error) {
	var failures error
	git := func(arguments ...string) string {
		command := exec.CommandContext(ctx, "git", append([]string{"--no-optional-locks", "-C", dir}, arguments...)...)
		output, err := run(command)
		failures = cmp.Or(failures, err)
		return output
	}
	r := record{Files: map[string]bool{}}
	fmt.Sscan(git("log", "-1", "--no-show-signature", "--format=%H %ct"), &r.Commit, &r.Time)
	r.Modified = git("status", "--porcelain", "--untracked-files=no") != ""
	for entry := range strings.SplitSeq(git("ls-files", "--stage", "-z"), "\x00") {
		if facts, name, found := strings.Cut(entry, "\t"); found {
			r.Files[name] = strings.HasPrefix(facts, "100755")
		}
	}
	return r, failures
}

// recordFromLayout serves a copy of a checkout that has lost its .git.
func recordFromLayout(dir string) (record, error) {
	layout := strings.Fields(`. .ci .gitattributes .github .gitignore LICENSE Makefile README.md
		bootstrap checks docs go.mod go.sum lib release runtime seed selfhost toolchain`)
	r := record{Time: unknownTime, Files: map[string]bool{}}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		top, _, _ := strings.Cut(name, "/")
		wanted := slices.Contains(layout, top) && entry.Name() != ".tya"
		if entry.IsDir() && !wanted {
			return fs.SkipDir
		}
		if entry.IsDir() || !wanted {
			return nil
		}
		info, err := entry.Info()
		r.Files[name] = err == nil && info.Mode()&0o100 != 0
		return err
	})
	return r, err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// run returns what a command prints, or an error with what it complained of.
func run(command *exec.Cmd) (string, error) {
	var complaint bytes.Buffer
	command.Stderr = &complaint
	output, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", filepath.Base(command.Path), err, bytes.TrimSpace(complaint.Bytes()))
	}
	return strings.TrimSpace(string(output)), nil
}
