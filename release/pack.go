package release

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/archive"
	"github.com/tya-lang/tya/toolchain/tree"
	"github.com/tya-lang/tya/toolchain/zig"
)

const buildScriptName = "build.sh"

// sharedDirs are the sources that an installed tya has in share/tya.
var sharedDirs = []string{"lib", "runtime", "selfhost"}

func (b *builder) packTya(ctx context.Context, t target, programs, objects tree.Tree) error {
	var files []archive.File
	for name, program := range programs {
		files = append(files, archive.File{Name: "bin/" + name, Data: program, Executable: true})
	}
	others := maps.Clone(b.documents)
	others.Add(ownShare+"/"+toolchain.ShippedDir, objects)
	if t.system == "linux" {
		others[docDir+"NOTICES-musl.txt"] = muslNotice
	}
	for name, content := range others {
		files = append(files, archive.File{Name: name, Data: content})
	}
	for _, file := range b.source.files {
		if bootstrap.IsGuestSource(file.Name) {
			continue
		}
		if top, _, _ := strings.Cut(file.Name, "/"); slices.Contains(sharedDirs, top) {
			file.Name = "share/tya/" + file.Name
			files = append(files, file)
		} else if top == "docs" || strings.HasPrefix(file.Name, "release/editors/") {
			file.Name = "share/tya/" + strings.TrimPrefix(file.Name, "release/")
			files = append(files, file)
		}
	}
	if b.WithZig {
		bundle, err := b.zigFiles(ctx, t)
		if err != nil {
			return err
		}
		files = append(files, bundle...)
	}
	top := fmt.Sprintf("tya-%s-%s", b.source.version, t)
	for _, extension := range t.archiveExtensions() {
		if err := b.draft.addArchive(top+extension, kindTya, t.String(), top, files); err != nil {
			return err
		}
	}
	return nil
}

// zigFiles lists what Zig's archive and its wheel have in common, so that the
// release does not depend on which of them was installed.
func (b *builder) zigFiles(ctx context.Context, t target) ([]archive.File, error) {
	executable, err := b.managedZig(ctx, t.String())
	if err != nil {
		return nil, err
	}
	dir, top := filepath.Dir(executable), "zig/"+b.draft.manifest.Zig+"/"
	files, err := filesBelow(filepath.Join(dir, "lib"), top+"lib")
	files = append(files,
		archive.File{Name: top + t.executable("zig"), Path: executable, Executable: true},
		archive.File{Name: top + "LICENSE", Path: filepath.Join(dir, "LICENSE")})
	digests := map[string]string{}
	for _, file := range files {
		if err == nil {
			digests[strings.TrimPrefix(file.Name, top)], _, err = archive.Digest(file.Path)
		}
	}
	name, receipt := zig.BundleReceipt(digests)
	return append(files, archive.File{Name: top + name, Data: receipt}), err
}

func (b *builder) packSource() error {
	var files []archive.File
	for name, text := range b.units {
		files = append(files, archive.File{Name: "generated/c/" + name, Data: text})
	}
	script, err := b.buildScript()
	if err != nil {
		return err
	}
	files = append(files,
		archive.File{Name: buildScriptName, Data: script, Executable: true},
		archive.File{Name: recordName, Data: indented(b.source.record)})
	top := "tya-" + b.source.version
	return b.draft.addArchive(top+"-source.tar.gz", kindSource, "", top, slices.Concat(files, b.vendored, b.source.files))
}
