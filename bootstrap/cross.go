package bootstrap

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// CodeCross is for a C compiler that builds for another machine, where it may not or cannot.
const CodeCross = "TYA-E1191"

const (
	crossDir   = "cross"
	inputsName = "inputs" // Holds the digest of what its directory was built from.
)

// Cross is a C compiler for another machine. The proof runs here, and this one
// then compiles the proven C.
type Cross struct {
	Compiler         *toolchain.Compiler
	Flags, LinkFlags []string
}

// runsHere explains a program that was linked for another machine, unless an
// emulator runs it all the same.
func (p *proof) runsHere(path string, program []byte) error {
	built, here := toolchain.MachineOf(program), toolchain.Machine{OS: runtime.GOOS, Arch: runtime.GOARCH}
	if built == here || built.OS == "" {
		return nil
	}
	if _, err := p.execute(child.Command{Words: []string{path, "--help"}}); err == nil {
		return nil
	}
	return fault.New(CodeCross, "to cross-compile, name a C compiler for this machine in CC_FOR_BUILD",
		"the C compiler %s builds for another machine (%v), and the stages must run on this one (%v)", p.Compiler, built, here)
}

// buildForTarget puts tya, its runtime and tyaboot for the other machine into cross/.
func (p *proof) buildForTarget() error {
	dir := p.path(crossDir)
	if p.Cross == nil {
		return os.RemoveAll(dir) // Otherwise it would be installed.
	}
	program, objects, err := p.crossCompile("tya", p.proven.units)
	if err != nil {
		return err
	}
	// Guests for another target must go.
	target := []byte(tree.Key(slices.Concat(p.Cross.Compiler.Words, p.Cross.Flags, p.Cross.LinkFlags)...))
	if before, _ := os.ReadFile(filepath.Join(dir, "target")); !slices.Equal(before, target) {
		os.RemoveAll(dir)
	}
	os.Remove(filepath.Join(dir, inputsName))
	err = errors.Join(objects.Mirror(filepath.Join(dir, "objects")), p.writeForTarget("tya", program), p.crossTyaboot(toolchain.MachineOf(program)))
	if err != nil {
		return err
	}
	p.report.CrossDir = dir
	return tree.Tree{"target": target, inputsName: []byte(p.report.SourceDigest)}.Write(dir)
}

func (p *proof) crossCompile(name string, units tree.Tree) (program []byte, objects tree.Tree, err error) {
	sources, err := toolchain.NewRuntime(p.source.files.Below("runtime"))
	if err != nil {
		return nil, nil, err
	}
	builder := toolchain.NewBuilder(p.ctx, toolchain.Config{
		Compiler: p.Cross.Compiler, Runtime: sources, Cache: p.cache, Scratch: p.scratch, System: p.Cross.Compiler.System(p.ctx),
		Flags: p.Cross.Flags, LinkFlags: p.Cross.LinkFlags, Launcher: p.Launcher, Jobs: p.Jobs, Timeout: p.Timeout, Progress: p.progress.advance,
	})
	defer builder.Close()
	err = p.step(name+"-cross", fmt.Sprintf("compile %s for the other machine", name), func() (cached bool, err error) {
		if program, err = builder.Program(units, toolchain.LevelCompiler); err == nil {
			objects, err = builder.ShippedObjects()
		}
		return builder.Runs() == 0, err
	})
	if _, isBuildError := errors.AsType[*toolchain.BuildError](err); isBuildError {
		err = fault.New(CodeCross, "check CC, CFLAGS and LDFLAGS; the compiler for this machine is proven", "cannot build %s with %s: %w", name, p.Cross.Compiler, err)
	}
	return program, objects, err
}

func (p *proof) writeForTarget(name string, program []byte) error {
	return tree.ReplaceFile(p.path(crossDir, "bin", toolchain.Executable(name, toolchain.MachineOf(program).OS)), program, 0o777)
}

func (p *proof) crossTyaboot(machine toolchain.Machine) error {
	const command = "bootstrap/cmd/tyaboot"
	if _, err := os.Stat(filepath.Join(p.root, command)); err != nil || machine.Arch == "" {
		p.warn("tyaboot is not built for the other machine (%v)", machine)
		return nil
	}
	output := p.path(crossDir, "bin", toolchain.Executable("tyaboot", machine.OS))
	build := p.goCommand(p.root, "build", "-trimpath", "-buildvcs=false", "-o", output, "./"+command)
	build.Env = append(build.Env, "GOFLAGS=", "GOOS="+machine.OS, "GOARCH="+machine.Arch)
	return p.step("tyaboot-cross", "build tyaboot for the other machine", func() (bool, error) {
		_, err := p.execute(build)
		if failed, ran := errors.AsType[*child.Error](err); ran {
			err = fault.New(CodeCross, "mend what Go reports", "cannot build tyaboot for %v: %s", machine, strings.TrimSpace(failed.Output))
		}
		return false, err
	})
}
