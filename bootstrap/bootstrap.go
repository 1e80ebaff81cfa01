// Package bootstrap gets from source to a proven Tya compiler, says what went
// wrong when it cannot, and gets a working compiler back.
//
// A function that returns a report returns one with an error too, filled as far
// as it got. Every error has a TYA-E code. docs/bootstrap.md is the manual.
package bootstrap

import (
	"context"

	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/toolchain"
)

// Bootstrap proves the fixed point, and only then installs the compiler.
func Bootstrap(ctx context.Context, options Options) (*Report, error) {
	return withProof(ctx, options, (*proof).proveAndInstall)
}

func (p *proof) proveAndInstall() error {
	image, err := p.prove()
	if err != nil {
		return err
	}
	err = p.step("install", "install "+install.BinaryPath, func() (bool, error) {
		unchanged, err := p.install(image)
		if err == nil {
			p.report.Installed = p.installedBinary()
		}
		return unchanged, err
	})
	if err != nil {
		return err
	}
	return p.buildForTarget()
}

// Verify proves the fixed point and installs nothing.
func Verify(ctx context.Context, options Options) (*Report, error) {
	return withProof(ctx, options, func(p *proof) error {
		_, err := p.prove()
		return err
	})
}

// prove is the bootstrap, from top to bottom.
func (p *proof) prove() (*install.Image, error) {
	// Stage 1 is the compiler as something else translates it: the seed, or an
	// older tya. It has to be right, but need not be fast.
	stage1, err := p.firstStage()
	if err != nil {
		return nil, err
	}

	// Stage 2 is the compiler as it translates itself. Its C should owe nothing
	// to what built stage 1.
	stage2, err := p.nextStage(stage1)
	if err != nil {
		return nil, err
	}

	// Stage 3 tests that, in other surroundings. A compiler that reproduces itself
	// may still be useless, so meanwhile stage 2 runs programs and passes the gate.
	smoke := p.startSmoke(stage2)
	stage3, err := p.translate(stage2)
	image, smokeErr := smoke()
	if err != nil {
		return nil, err
	}
	if !stage2.units.Equal(stage3.units) {
		return nil, p.diagnose(stage1, stage2, stage3)
	}
	p.report.FixedPoint, p.report.Units, p.report.UnitsDir = true, len(stage3.units), p.unitsDir(stage3)
	if smokeErr != nil {
		return nil, smokeErr
	}

	// Identical C shares objects. Only compiling it again shows that the C
	// compiler is deterministic too.
	if p.CompareBinaries {
		err = p.compareBinaries(stage2, stage3)
	}
	if p.OtherCC != "" && err == nil {
		err = p.confirmWithOtherCC(stage2)
	}
	if err != nil {
		return nil, err
	}
	p.proven, p.report.Compiler = stage2, &image.Receipt
	return image, nil
}

func (p *proof) firstStage() (*stage, error) {
	if p.stage0 != "" {
		return p.stageFromStage0()
	}
	seed, err := p.buildSeed()
	if err == nil {
		err = p.gate(seed)
	}
	if err != nil {
		return nil, err
	}
	stage1, err := p.translate(seed)
	if err == nil {
		err = p.build(stage1, p.builder, toolchain.LevelStage1)
	}
	if err != nil {
		return nil, err
	}
	return stage1, p.gate(stage1)
}

func (p *proof) nextStage(previous *stage) (*stage, error) {
	next, err := p.translate(previous)
	if err != nil {
		return nil, err
	}
	return next, p.build(next, p.builder, toolchain.LevelCompiler)
}

// withProof gives work a proof of the work tree.
func withProof(ctx context.Context, options Options, work func(*proof) error) (*Report, error) {
	report := &Report{Steps: []Step{}}
	return report, locked(ctx, options, &report.Warnings, func(s *session) error {
		source, err := readSources(s.root)
		if err != nil {
			return err
		}
		p := &proof{session: s, source: source, stage0: s.Stage0, dir: s.BuildDir, report: report}
		return p.run(work)
	})
}
