package release

import (
	"bytes"
	"embed"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"github.com/tya-lang/tya/toolchain/archive"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/signature"
)

const installerName = "install.sh"

//go:embed templates
var templateFiles embed.FS

func render(name string, data any) ([]byte, error) {
	script, err := template.New(name).Funcs(template.FuncMap{"quote": shellWords}).ParseFS(templateFiles, "templates/"+name)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = script.Execute(&text, data)
	// A checkout may have given the template other line ends.
	return bytes.ReplaceAll(text.Bytes(), []byte("\r\n"), []byte("\n")), err
}

func shellWords(words []string) string {
	var quoted []string
	for _, word := range words {
		quoted = append(quoted, "'"+strings.ReplaceAll(word, "'", `'\''`)+"'")
	}
	return strings.Join(quoted, " ")
}

// draft is a release in the making. It lies inside its output directory, whose
// files stay as they are until it is published.
type draft struct {
	dir, output string
	manifest    Manifest
}

func newDraft(output string, inputs Inputs) (*draft, error) {
	d := &draft{filepath.Join(output, ".draft"), output, Manifest{Format: manifestFormat, Inputs: inputs}}
	return d, emptyDir(d.dir)
}

func (d *draft) discard()                { os.RemoveAll(d.dir) }
func (d *draft) path(name string) string { return filepath.Join(d.dir, name) }

// add creates a file of the release from what write writes.
func (d *draft) add(name, kind, target string, write func(io.Writer) error) error {
	if err := createFile(d.path(name), kind == kindTyaboot, write); err != nil {
		return err
	}
	artifact, err := describe(d.dir, name, kind, target)
	d.manifest.Files = append(d.manifest.Files, artifact)
	if target != "" && !slices.Contains(d.manifest.Targets, target) {
		d.manifest.Targets = append(d.manifest.Targets, target)
	}
	return err
}

// addArchive packs the files below one top directory.
func (d *draft) addArchive(name, kind, target, top string, files []archive.File) error {
	files = slices.Clone(files)
	for i := range files {
		files[i].Name = top + "/" + files[i].Name
	}
	return d.add(name, kind, target, func(output io.Writer) error {
		return archive.Write(output, name, files, d.manifest.time())
	})
}

// publish describes the files, signs them, and moves them into place. What it
// writes depends on the manifest alone, so merged shares equal a single run.
func (d *draft) publish(signer *Signer) (*Manifest, error) {
	slices.Sort(d.manifest.Targets)
	slices.SortFunc(d.manifest.Files, func(a, b Artifact) int { return strings.Compare(a.Name, b.Name) })
	listed, err := d.writeIndex()
	if err != nil {
		return nil, err
	}
	names := append(listed.names(), sumsName, statementName)
	if signer != nil {
		for _, name := range names {
			text, err := signature.Sign(signer.key, name, d.path(name), d.manifest.time())
			if err != nil {
				return nil, err
			}
			if err := createFile(d.path(name+signature.Suffix), false, writing(text)); err != nil {
				return nil, err
			}
			names = append(names, name+signature.Suffix)
		}
	}
	if err := removeRelease(d.output); err != nil {
		return nil, unwritable(err)
	}
	for _, name := range names {
		if err := os.Rename(d.path(name), filepath.Join(d.output, name)); err != nil {
			return nil, unwritable(err)
		}
	}
	return &d.manifest, nil
}

func (d *draft) writeIndex() (sums, error) {
	statement, err := provenance(&d.manifest)
	if err != nil {
		return nil, err
	}
	installer, err := render(installerName, &d.manifest)
	if err != nil {
		return nil, err
	}
	if err := createFile(d.path(statementName), false, writing(statement)); err != nil {
		return nil, err
	}
	listed := sums{}
	for _, file := range d.manifest.Files {
		listed[file.Name] = file.SHA256
	}
	for name, text := range map[string][]byte{manifestName: indented(d.manifest), provenanceName: inEnvelope(statement), installerName: installer} {
		if err := createFile(d.path(name), name == installerName, writing(text)); err != nil {
			return nil, err
		}
		if listed[name], _, err = archive.Digest(d.path(name)); err != nil {
			return nil, err
		}
	}
	return listed, createFile(d.path(sumsName), false, writing(listed.text()))
}

// removeRelease deletes an earlier release from dir, and no other file.
func removeRelease(dir string) error {
	earlier, err := readManifest(dir)
	if err != nil {
		return nil
	}
	names := []string{sumsName, provenanceName, statementName, installerName}
	for _, file := range earlier.Files {
		names = append(names, file.Name)
	}
	for _, name := range append(names, manifestName) {
		for _, suffix := range []string{signature.Suffix, ""} {
			if err := os.Remove(filepath.Join(dir, name+suffix)); err != nil && !errors.Is(err, os.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}

func unwritable(err error) error {
	if err == nil {
		return nil
	}
	return fault.New(codeUnwritable, "check the free space and the permissions", "cannot write: %w", err)
}
