package release

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tya-lang/tya/toolchain/archive"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/signature"
)

// VerifyOptions says how far Verify goes.
type VerifyOptions struct {
	PublicKey     string // A minisign key, or its file. With one, SHA256SUMS must be signed.
	IgnoreMissing bool   // For a directory with only some of the files.

	// Rebuild, unless nil, builds the release again with these options and
	// compares. An empty Source means the release's own source archive.
	Rebuild *Options
}

// Report says what Verify found.
type Report struct {
	Version    string    `json:"version"`
	Checked    []string  `json:"checked"`
	Unlisted   []string  `json:"unlisted"`   // Files that are no part of the release.
	Signatures string    `json:"signatures"` // "checked", "unchecked" or "none".
	Rebuilt    bool      `json:"rebuilt"`
	Problems   []Problem `json:"problems"`

	manifest *Manifest
}

// Problem is what is wrong with one file.
type Problem struct {
	File    string `json:"file"`
	Message string `json:"message"`
}

func (r *Report) blame(file, format string, args ...any) {
	r.Problems = append(r.Problems, Problem{file, fmt.Sprintf(format, args...)})
}

func (r *Report) failure(code, remedy, heading string) error {
	if len(r.Problems) == 0 {
		return nil
	}
	for _, problem := range r.Problems {
		heading += "\n  " + problem.File + ": " + problem.Message
	}
	return fault.New(code, remedy, "%s", heading)
}

// Verify checks the release in dir. If it finds problems it returns both the
// report and an error that names them.
func Verify(ctx context.Context, dir string, options VerifyOptions) (*Report, error) {
	listed, err := readSums(dir)
	if err != nil {
		return nil, err
	}
	manifest, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	report := &Report{
		Version: manifest.Version, Signatures: "none", manifest: manifest,
		Checked: []string{}, Unlisted: []string{}, Problems: []Problem{},
	}
	report.checkListing(listed)
	report.checkDigests(dir, listed, options.IgnoreMissing)
	report.checkProvenance(dir)
	if err := report.findUnlisted(dir, listed); err != nil {
		return nil, err
	}
	if options.PublicKey != "" {
		if err := report.checkSignatures(dir, options.PublicKey); err != nil {
			return nil, err
		}
	}
	err = report.failure(codeDamaged, "do not use these files; get them again", dir+" is not the release that it claims to be:")
	if err != nil || options.Rebuild == nil {
		return report, err
	}
	return report, report.rebuild(ctx, dir, listed, *options.Rebuild)
}

// checkListing makes sure that SHA256SUMS and the manifest tell one story.
func (r *Report) checkListing(listed sums) {
	expected := []string{manifestName, provenanceName, installerName}
	for _, file := range r.manifest.Files {
		expected = append(expected, file.Name)
		if digest := listed[file.Name]; digest != "" && digest != file.SHA256 {
			r.blame(file.Name, "%s and %s disagree on its digest", sumsName, manifestName)
		}
	}
	for _, name := range expected {
		if listed[name] == "" {
			r.blame(name, "%s does not list it", sumsName)
		}
	}
	for _, name := range listed.names() {
		if !slices.Contains(expected, name) {
			r.blame(name, "%s does not list it", manifestName)
		}
	}
}

func (r *Report) checkDigests(dir string, listed sums, ignoreMissing bool) {
	for _, name := range listed.names() {
		switch digest, _, err := archive.Digest(filepath.Join(dir, name)); {
		case errors.Is(err, fs.ErrNotExist):
			if !ignoreMissing {
				r.blame(name, "it is missing")
			}
		case err != nil:
			r.blame(name, "%v", err)
		case digest != listed[name]:
			r.blame(name, "its SHA-256 is %s, not %s", digest, listed[name])
		default:
			r.Checked = append(r.Checked, name)
		}
	}
}

func (r *Report) findUnlisted(dir string, listed sums) error {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		name, isSignature := strings.CutSuffix(entry.Name(), signature.Suffix)
		if listed[name] == "" && name != sumsName && name != statementName {
			r.Unlisted = append(r.Unlisted, entry.Name())
		} else if isSignature {
			r.Signatures = "unchecked"
		}
	}
	return err
}

// checkSignatures needs that of SHA256SUMS, which vouches for every file, and
// checks those of the other files where they exist.
func (r *Report) checkSignatures(dir, publicKey string) error {
	key, err := parsePublicKey(publicKey)
	if err != nil {
		return err
	}
	r.Signatures = "checked"
	for _, name := range append([]string{sumsName}, r.Checked...) {
		path := filepath.Join(dir, name)
		text, err := os.ReadFile(path + signature.Suffix)
		switch {
		case errors.Is(err, fs.ErrNotExist) && name != sumsName:
			continue
		case errors.Is(err, fs.ErrNotExist):
			err = errors.New("it is not signed")
		case err == nil:
			err = signature.Verify(key, text, name, path)
		}
		if err != nil {
			r.blame(name, "%v", err)
		}
	}
	return nil
}
