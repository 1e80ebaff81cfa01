package release

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/tya-lang/tya/toolchain/archive"
	"github.com/tya-lang/tya/toolchain/fault"
)

const (
	manifestName   = "manifest.json"
	manifestFormat = 1
)

// Manifest describes a release. It holds nothing of the machine that made it.
type Manifest struct {
	Format int `json:"format"`
	Inputs
	Targets []string   `json:"targets"`
	Files   []Artifact `json:"files"`
}

// Inputs is everything that decides the bytes of a release, its targets aside.
type Inputs struct {
	Version      string `json:"version"`
	Commit       string `json:"commit,omitempty"`
	Modified     bool   `json:"modified"` // The sources differ from the commit.
	SourceSHA256 string `json:"source_sha256"`
	Time         int64  `json:"source_date_epoch"`
	Zig          string `json:"zig"`
	Go           string `json:"go"`
	WithZig      bool   `json:"with_zig"`
}

func (i Inputs) time() time.Time { return time.Unix(i.Time, 0) }

// differences describes each input in which other differs.
func (i Inputs) differences(other Inputs) (found []string) {
	for _, input := range []struct {
		name         string
		ours, theirs any
	}{
		{"version", i.Version, other.Version},
		{"commit", i.Commit, other.Commit},
		{"modified", i.Modified, other.Modified},
		{"sources", i.SourceSHA256, other.SourceSHA256},
		{"time", i.Time, other.Time},
		{"Zig", i.Zig, other.Zig},
		{"Go", i.Go, other.Go},
		{"--with-zig", i.WithZig, other.WithZig},
	} {
		if input.ours != input.theirs {
			found = append(found, fmt.Sprintf("%s: %v against %v", input.name, input.ours, input.theirs))
		}
	}
	return found
}

// Artifact is one built file of a release.
type Artifact struct {
	Name   string `json:"name"`
	Kind   string `json:"kind"` // "tya", "tyaboot" or "source".
	Target string `json:"target,omitempty"`
	Size   int64  `json:"size"`
	SHA256 string `json:"sha256"`
}

const (
	kindTya     = "tya"
	kindTyaboot = "tyaboot"
	kindSource  = "source"
)

// plainWord matches what may stand unquoted in a file name and in install.sh.
var plainWord = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._+-]*$`)

func describe(dir, name, kind, target string) (Artifact, error) {
	digest, size, err := archive.Digest(filepath.Join(dir, name))
	return Artifact{name, kind, target, size, digest}, err
}

func readManifest(dir string) (*Manifest, error) {
	var manifest Manifest
	text, err := os.ReadFile(filepath.Join(dir, manifestName))
	if err == nil {
		err = json.Unmarshal(withoutMark(text), &manifest)
	}
	if err == nil {
		err = manifest.check()
	}
	if err != nil {
		return nil, fault.New(codeNotRelease, "name a directory that `tyaboot release` wrote; a newer format needs a newer tyaboot",
			"cannot read the manifest of %s: %w", dir, err)
	}
	return &manifest, nil
}

func (m *Manifest) check() error {
	if m.Format != manifestFormat {
		return fmt.Errorf("its format is %d, not %d", m.Format, manifestFormat)
	}
	words := append([]string{m.Version}, m.Targets...)
	for _, file := range m.Files {
		words = append(words, file.Name, file.SHA256)
		if file.Kind != kindSource && !slices.Contains(m.Targets, file.Target) {
			return fmt.Errorf("%s is for none of its targets", file.Name)
		}
	}
	for _, word := range words {
		if !plainWord.MatchString(word) {
			return fmt.Errorf("%q is not a plain name", word)
		}
	}
	if len(m.Targets) == 0 || m.sourceArchive() == "" {
		return fmt.Errorf("it lacks a target or the source archive")
	}
	return nil
}

func (m *Manifest) sourceArchive() string {
	for _, file := range m.Files {
		if file.Kind == kindSource {
			return file.Name
		}
	}
	return ""
}

func indented(value any) []byte {
	text, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		panic(err) // Only plain data is given.
	}
	return append(text, '\n')
}
