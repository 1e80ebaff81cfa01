package bootstrap

import (
	"context"
	"embed"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// Version is that of tyaboot, and of the compiler that it comes with.
const Version = "0.73.0"

// Recipe is the source of what this package puts into a release.
//
//go:embed built.go
var Recipe embed.FS

// ManualSource is in the sources of every compiler that can describe itself.
const ManualSource = "selfhost/src/kit/manual/manual_command.tya"

// Built returns bin/ and share/ as the build directory has them for installing,
// whatever today's C compiler and flags. It writes nothing, unless tya or a
// guest was built from other sources than these. A time that is not zero stands
// for everything that would tell two builds of the same sources apart.
func Built(ctx context.Context, options Options, at time.Time) (tree.Tree, error) {
	s, err := newSession(ctx, options)
	if err != nil {
		return nil, coded(err)
	}
	source, err := readSources(s.root)
	if err != nil {
		return nil, err
	}
	digest := source.files.Digest()
	image, err := install.Load(s.installedBinary())
	if stale := s.staleGuests(digest); len(stale) > 0 {
		_, err = Guests(ctx, options, stale...)
	} else if err != nil || image.Receipt.SourceDigest != digest || s.isCross() && !holds(s.path(crossDir), digest) {
		_, err = Bootstrap(ctx, options)
	}
	if err == nil {
		image, err = install.Load(s.installedBinary())
	}
	if err != nil {
		return nil, coded(err)
	}
	self, err := os.Executable()
	if err != nil {
		return nil, coded(err)
	}
	files, err := s.programs(image, self, at)
	if err == nil {
		err = addManuals(ctx, files, "tyaboot", self)
	}
	if _, found := source.files[ManualSource]; found && err == nil {
		err = AddManuals(ctx, files, append(s.builtGuests(s.BuildDir), s.installedBinary())...)
	}
	return files, coded(err)
}

func (s *session) isCross() bool {
	_, err := os.Stat(s.path(crossDir))
	return err == nil
}

func holds(dir, inputs string) bool {
	recorded, _ := os.ReadFile(filepath.Join(dir, inputsName))
	return string(recorded) == inputs
}

func (s *session) builtGuests(prefix string) (paths []string) {
	for _, g := range guests {
		for _, name := range []string{g.name, g.name + ".exe"} {
			if _, err := os.Stat(filepath.Join(prefix, "bin", name)); err == nil {
				paths = append(paths, filepath.Join(prefix, "bin", name))
			}
		}
	}
	return paths
}

func (s *session) staleGuests(sourceDigest string) (names []string) {
	for _, g := range guests {
		files, err := g.read(s.root)
		if _, absent := os.Stat(s.guestBinary(g)); err == nil && absent == nil && !holds(s.path("guests", g.name), guestInputs(sourceDigest, files)) {
			names = append(names, g.name)
		}
	}
	return names
}

var prefixMap = regexp.MustCompile(` ?-f(file|debug|macro)-prefix-map=\S*`)

func (s *session) programs(image *install.Image, tyaboot string, at time.Time) (files tree.Tree, err error) {
	share := image.Files().Below("share/tya")
	delete(share, "receipt.json")
	isObject := below("objects")
	if s.isCross() {
		files, share = tree.Tree{}, share.Filter(func(name string) bool { return !isObject(name) })
		built, err := tree.Read(s.path(crossDir))
		files.Add("bin", built.Below("bin"))
		share.Add(toolchain.ShippedDir, built.Below("objects"))
		files.Add("share/tya", share)
		return files, err
	}
	// The other objects are named after the flags, which users do not give, and which may name this directory.
	if image.Receipt.CFlags != "" {
		share = share.Filter(func(name string) bool { return !isObject(name) || below(toolchain.ShippedDir)(name) })
	}
	receipt := image.Receipt
	if !at.IsZero() {
		receipt.ProvenAt, receipt.Root = at.UTC(), ""
		receipt.CFlags, receipt.LDFlags = prefixMap.ReplaceAllString(receipt.CFlags, ""), prefixMap.ReplaceAllString(receipt.LDFlags, "")
	}
	files = install.NewImage(receipt, image.Files()[install.BinaryPath], share).Files()
	others := map[string]string{toolchain.Executable("tyaboot", toolchain.HostSystem()): tyaboot}
	for _, path := range s.builtGuests(s.BuildDir) {
		others[filepath.Base(path)] = path
	}
	for name, path := range others {
		if files["bin/"+name], err = os.ReadFile(path); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// manualPaths says where a prefix has each form of a program's manual.
func manualPaths(program string) map[string]string {
	return map[string]string{
		"man":  fmt.Sprintf("share/man/man1/%s.1", program),
		"bash": "share/bash-completion/completions/" + program,
		"zsh":  "share/zsh/site-functions/_" + program,
		"fish": fmt.Sprintf("share/fish/vendor_completions.d/%s.fish", program),
	}
}

// AddManuals has each of the executables write its man page and its completions.
func AddManuals(ctx context.Context, files tree.Tree, executables ...string) error {
	for _, executable := range executables {
		if err := addManuals(ctx, files, strings.TrimSuffix(filepath.Base(executable), ".exe"), executable); err != nil {
			return err
		}
	}
	return nil
}

func addManuals(ctx context.Context, files tree.Tree, program, executable string) (err error) {
	for form, path := range manualPaths(program) {
		command := child.Command{Words: []string{executable, "--manual", form}, Timeout: DefaultTimeout}
		if files[path], err = command.Run(ctx); err != nil {
			return fault.New(CodeStageFailed, "run `tyaboot guests`", "`%v` %w", command, err)
		}
	}
	return nil
}
