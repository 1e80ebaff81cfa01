package release

import (
	"context"
	"debug/buildinfo"
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tya-lang/tya/toolchain/archive"
)

// download is something from a release, with what it says of how it was made.
// None of that is trusted: it only chooses what to build for the comparison.
type download struct {
	path     string
	manifest *Manifest // For a release directory.
	unpacked string    // For an archive: its top directory.
	share    string    // For a program: the share/tya beside it, if there is one.

	inputs  Inputs // Those that are known.
	targets []string
}

func (d *download) isProgram() bool { return d.manifest == nil && d.unpacked == "" }

// anyTime serves where the time cannot change what is compared.
const anyTime = 1 << 30

// openDownload returns nil for a path that is not from a release.
func openDownload(ctx context.Context, path, work string) (d *download, err error) {
	d = &download{path: path, inputs: Inputs{Time: anyTime}, targets: []string{"host"}}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, nil
	case info.IsDir():
		if !exists(filepath.Join(path, manifestName)) && !exists(filepath.Join(path, sumsName)) {
			return nil, nil
		}
		if d.manifest, err = readManifest(path); err != nil {
			return nil, err
		}
		d.inputs, d.targets = d.manifest.Inputs, d.manifest.Targets
		return d, nil
	case isArchive(path):
		err = d.openArchive(ctx, filepath.Join(work, "suspect"))
	case !d.openProgram():
		return nil, nil
	}
	if beside, err := readManifest(filepath.Dir(path)); err == nil {
		if slices.ContainsFunc(beside.Files, func(file Artifact) bool { return file.Name == filepath.Base(path) }) {
			d.inputs.Zig = beside.Zig
		}
	}
	return d, err
}

// isArchive knows gzip, Zstandard, xz and zip by their first bytes.
func isArchive(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start := make([]byte, 4)
	file.Read(start)
	return slices.ContainsFunc([]string{"\x1f\x8b", "\x28\xb5\x2f\xfd", "\xfd7zX", "PK\x03\x04"}, func(magic string) bool { return strings.HasPrefix(string(start), magic) })
}

func (d *download) openArchive(ctx context.Context, dir string) error {
	if err := archive.Unpack(ctx, d.path, dir, archive.DefaultLimits); err != nil {
		return err
	}
	d.unpacked = topOf(dir)
	if r, err := recordFromArchive(d.unpacked); err == nil {
		d.inputs.Version, _ = readVersion(d.unpacked)
		d.inputs.Commit, d.inputs.Modified, d.inputs.SourceSHA256, d.inputs.Time = r.Commit, r.Modified, r.SHA256, r.Time
		return nil
	}
	d.inputs.Version, _ = readVersion(filepath.Join(d.unpacked, "share", "tya"))
	d.inputs.WithZig = exists(filepath.Join(d.unpacked, "zig"))
	if t, found := targetInName(d.unpacked); found {
		d.targets = []string{t.String()}
	}
	return nil
}

func topOf(dir string) string {
	if tops, _ := os.ReadDir(dir); len(tops) == 1 && tops[0].IsDir() {
		return filepath.Join(dir, tops[0].Name())
	}
	return dir
}

// openProgram reports whether the path is a program as a release has them:
// stripped, and without the receipt of a bootstrap.
func (d *download) openProgram() bool {
	resolved, err := filepath.EvalSymlinks(d.path)
	if err == nil {
		resolved, err = filepath.Abs(resolved)
	}
	if err != nil {
		return false
	}
	prefix := filepath.Dir(filepath.Dir(resolved))
	share := filepath.Join(prefix, "share", "tya")
	t, isProgram := targetInHeader(resolved)
	if !isProgram || exists(filepath.Join(share, "receipt.json")) {
		return false
	}
	if named, found := targetInName(prefix); found {
		t = named
	}
	d.targets = []string{t.String()}
	if info, err := buildinfo.ReadFile(resolved); err == nil {
		d.inputs.Go = info.GoVersion
	} else if exists(share) {
		d.share = share
		d.inputs.Version, _ = readVersion(share)
	}
	return true
}

func targetInName(path string) (target, bool) {
	return findTarget(func(t target) bool { return strings.HasSuffix(path, "-"+t.String()) })
}

func targetInHeader(path string) (target, bool) {
	var arch, system string
	if file, err := elf.Open(path); err == nil {
		defer file.Close()
		if file.Section(".symtab") == nil {
			arch, system = map[elf.Machine]string{elf.EM_X86_64: "x86_64", elf.EM_AARCH64: "aarch64"}[file.Machine], "linux"
		}
	} else if file, err := macho.Open(path); err == nil {
		defer file.Close()
		arch, system = map[macho.Cpu]string{macho.CpuAmd64: "x86_64", macho.CpuArm64: "aarch64"}[file.Cpu], "macos"
	} else if file, err := pe.Open(path); err == nil {
		defer file.Close()
		arch, system = map[uint16]string{pe.IMAGE_FILE_MACHINE_AMD64: "x86_64", pe.IMAGE_FILE_MACHINE_ARM64: "aarch64"}[file.Machine], "windows"
	}
	return findTarget(func(t target) bool { return t.arch == arch && t.system == system })
}

func findTarget(wanted func(target) bool) (target, bool) {
	if at := slices.IndexFunc(allTargets, wanted); at >= 0 {
		return allTargets[at], true
	}
	return target{}, false
}
