package bootstrap

import (
	"github.com/tya-lang/tya/bootstrap/internal/compare"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/fault"
)

// confirmWithOtherCC proves the sources again with a second C compiler. One that
// tampered with the stages would have to agree with it on the C.
func (p *proof) confirmWithOtherCC(stage2 *stage) error {
	second := *p.session
	second.OtherCC, second.Flags, second.Launcher, second.CompareBinaries = "", nil, nil, false
	var err error
	if second.Compiler, err = toolchain.Named(p.ctx, p.OtherCC, "--other-cc"); err != nil {
		return err
	}
	if second.Compiler.Banner() == p.Compiler.Banner() {
		return fault.New(CodeUsage, "name an unrelated C compiler, such as tcc", "--other-cc names %s, which has built the stages already", second.Compiler.Name())
	}
	p.progress.say("With %s:", second.Compiler.Name())
	other := &proof{session: &second, source: p.source, dir: p.path("other-cc"), report: &Report{}}
	_, err = other.runToTheEnd()
	if p.adoptSteps(other, "other-cc"); err != nil {
		return err
	}
	if differences := compare.Units(stage2.units, other.proven.units); len(differences) > 0 {
		p.report.Diagnosis = &Diagnosis{
			Kind: CompilersDisagree, Before: p.unitsDir(stage2), After: other.unitsDir(other.proven), Differences: differences,
			Evidence: []string{"the sources reach a fixed point with " + p.Compiler.Name(), "they reach another with " + second.Compiler.Name()},
		}
		return fault.New(CodeOtherCC, "try a third C compiler to see which is wrong, and look in the runtime for undefined behaviour",
			"the C of the fixed point depends on the C compiler, first in %v", differences[0])
	}
	p.report.OtherCC = second.Compiler.Name()
	return nil
}

func (p *proof) adoptSteps(other *proof, prefix string) {
	for _, step := range other.report.Steps {
		step.Name, step.Title = prefix+"-"+step.Name, prefix+": "+step.Title
		p.report.Steps = append(p.report.Steps, step)
	}
}
