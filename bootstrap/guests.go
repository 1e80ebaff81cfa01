package bootstrap

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tya-lang/tya/bootstrap/internal/compare"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// CodeGuest is for a guest that does not compile, or fails its smoke program.
const CodeGuest = "TYA-E1190"

// guest is a compiler of another language, which the proven tya builds. Its
// sources are no part of the fixed point, so editing them rebuilds no stage.
type guest struct {
	name  string
	hosts []string // What runs its programs. Without any, they are only checked.
}

var guests = []guest{{name: "tau"}, {name: "tova", hosts: []string{"bun", "node"}}}

// Guest is a guest compiler that was built and tried.
type Guest struct {
	Name     string `json:"name"`
	Path     string `json:"path"`
	UnitsDir string `json:"units_dir"`
}

// GuestNames lists the guests that a source tree may have.
func GuestNames() (names []string) {
	for _, g := range guests {
		names = append(names, g.name)
	}
	return names
}

func (g guest) entry() string     { return g.sourceDir() + ".tya" }
func (g guest) sourceDir() string { return "selfhost/src/" + g.name }
func (g guest) smokeDir() string  { return "bootstrap/guests/" + g.name }

// IsGuestSource reports whether a path below the source root belongs to a guest.
func IsGuestSource(name string) bool {
	return slices.ContainsFunc(guests, func(g guest) bool { return name == g.entry() || below(g.sourceDir())(name) })
}

// Guests bootstraps, and then builds the named guests beside tya, or every
// guest of the sources if there are no names.
func Guests(ctx context.Context, options Options, names ...string) (*Report, error) {
	for _, name := range names {
		if !slices.Contains(GuestNames(), name) {
			return &Report{}, fault.New(CodeUsage, "name one of "+strings.Join(GuestNames(), ", "), "there is no guest %q", name)
		}
	}
	return withProof(ctx, options, func(p *proof) error {
		if err := p.proveAndInstall(); err != nil {
			return err
		}
		return p.buildGuests(names)
	})
}

// VerifyWithGuests is Verify, after which the proven compiler builds every guest.
func VerifyWithGuests(ctx context.Context, options Options) (*Report, error) {
	return withProof(ctx, options, func(p *proof) error {
		if _, err := p.prove(); err != nil {
			return err
		}
		return p.buildGuests(nil)
	})
}

func (p *proof) buildGuests(names []string) error {
	for _, g := range guests {
		if len(names) > 0 && !slices.Contains(names, g.name) {
			continue
		}
		files, err := g.read(p.root)
		if errors.Is(err, fs.ErrNotExist) && len(names) == 0 {
			continue
		}
		if err != nil {
			return noSources("cannot %v", err)
		}
		if err := p.buildGuest(g, files); err != nil {
			return err
		}
	}
	return nil
}

func (g guest) read(root string) (tree.Tree, error) {
	entry, err := os.ReadFile(filepath.Join(root, g.entry()))
	if err != nil {
		return nil, err
	}
	files := tree.Tree{g.entry(): entry}
	for _, dir := range []string{g.sourceDir(), g.smokeDir()} {
		found, err := tree.Read(filepath.Join(root, dir))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		files.Add(dir, found)
	}
	return files, nil
}

// buildGuest replaces the guest's executable only once it has passed.
func (p *proof) buildGuest(g guest, files tree.Tree) error {
	built := Guest{g.name, p.guestBinary(g), p.path("guests", g.name, "c")}
	units, err := p.translateGuest(g, files.Filter(IsGuestSource))
	if err == nil {
		err = units.Mirror(built.UnitsDir)
	}
	if err != nil {
		return err
	}
	var program []byte
	err = p.step(g.name, fmt.Sprintf("compile %s (%d units)", g.name, len(units)), func() (cached bool, err error) {
		runs := p.builder.Runs()
		program, err = p.builder.Program(units, toolchain.LevelCompiler)
		return p.builder.Runs() == runs, err
	})
	if failed, isBuild := errors.AsType[*toolchain.BuildError](err); isBuild {
		repeat := child.Command{Words: failed.Repeat(built.UnitsDir, filepath.Join(p.root, "runtime"), p.path("repeat")), Dir: p.root}
		return p.failure(failed.Cause, "the C compiler", g.name, repeat, CodeBadC, "tya wrote C that does not compile: mend its back end")
	}
	if err == nil {
		err = p.smokeGuest(g, program, files.Below(g.smokeDir()))
	}
	if err == nil {
		err = writeProgram(built.Path, program)
	}
	if err == nil && p.report.CrossDir != "" {
		if program, _, err = p.crossCompile(g.name, units); err == nil {
			err = p.writeForTarget(g.name, program)
		}
	}
	if err != nil {
		return err
	}
	p.report.Guests = append(p.report.Guests, built)
	return tree.ReplaceFile(p.path("guests", g.name, inputsName), []byte(guestInputs(p.report.SourceDigest, files)), 0o666)
}

func (s *session) guestBinary(g guest) string {
	return s.path("bin", toolchain.Executable(g.name, toolchain.HostSystem()))
}

func guestInputs(sourceDigest string, files tree.Tree) string {
	return tree.Key(sourceDigest, files.Digest())
}

func (p *proof) translateGuest(g guest, files tree.Tree) (tree.Tree, error) {
	compiler := *p.proven
	compiler.entry = g.entry()
	key := tree.Key("tyaboot-guest-units-1", tree.Sum(compiler.program), g.entry(), p.sharedDigest, files.Digest())
	archive, err := p.cachedStep(g.name+"-c", "tya writes the C of "+g.name, key, func() ([]byte, error) {
		root, err := p.newScratchDir()
		if err != nil {
			return nil, err
		}
		defer os.RemoveAll(root)
		maps.Copy(files, p.source.files.Filter(below(sharedDirs...)))
		if err := files.Write(root); err != nil {
			return nil, err
		}
		output := filepath.Join(root, "c")
		if _, err := p.execute(compiler.command(root, output)); err != nil {
			return nil, p.failure(err, "tya", g.entry(), compiler.command(p.root, p.path("repeat")), CodeGuest,
				"correct what it reports in "+g.sourceDir()+"; tya itself is proven")
		}
		units, err := tree.Read(output)
		if err != nil {
			return nil, err
		}
		return units.Tar()
	})
	if err != nil {
		return nil, err
	}
	return tree.FromTar(archive)
}

// smokeGuest runs each program of the guest's language, which must print NAME.out.
func (p *proof) smokeGuest(g guest, program []byte, files tree.Tree) error {
	expectations := files.Filter(func(name string) bool { return path.Ext(name) == ".out" }).Names()
	if len(expectations) == 0 {
		return fault.New(CodeGuest, "restore them from git", "there are no smoke programs in %s", g.smokeDir())
	}
	action := "run"
	if len(g.hosts) > 0 && !slices.ContainsFunc(g.hosts, onPath) {
		action = "check"
		p.warn("the smoke programs of %s are only checked: running them needs %s", g.name, strings.Join(g.hosts, " or "))
	}
	key := tree.Key("tyaboot-guest-smoke-1", tree.Sum(program), action, files.Digest())
	_, err := p.cachedStep(g.name+"-smoke", fmt.Sprintf("%s %ss the smoke programs", g.name, action), key, func() ([]byte, error) {
		dir, err := p.newScratchDir()
		if err != nil {
			return nil, err
		}
		defer os.RemoveAll(dir)
		candidate := p.path("guests", g.name, toolchain.Executable(g.name, toolchain.HostSystem()))
		if err := errors.Join(files.Write(dir), writeProgram(candidate, program)); err != nil {
			return nil, err
		}
		cache := filepath.Join(dir, ".cache")
		environment := append(p.builder.Environment(), "XDG_CACHE_HOME="+cache, "LOCALAPPDATA="+cache)
		for _, name := range expectations {
			input := strings.TrimSuffix(name, ".out") + "." + g.name
			command := child.Command{Words: []string{candidate, action, input}, Dir: dir, Env: environment}
			output, err := p.execute(command)
			if expected, printed := withLF(files[name]), withLF(output); err == nil && action == "run" && printed != expected {
				err = &child.Error{Outcome: "printed the wrong output (- expected, + printed)", Output: compare.Lines(expected, printed), Started: true}
			}
			if err != nil {
				command.Dir, command.Env = filepath.Join(p.root, g.smokeDir()), p.builder.Environment()
				return nil, p.failure(err, g.name, g.smokeDir()+"/"+input, command, CodeGuest, "mend "+g.sourceDir()+"; the "+g.name+" in bin/ is as it was")
			}
		}
		return nil, os.Remove(candidate)
	})
	return err
}

func onPath(program string) bool {
	_, err := exec.LookPath(program)
	return err == nil
}

func withLF(text []byte) string { return strings.ReplaceAll(string(text), "\r\n", "\n") }
