package bootstrap

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/tya-lang/tya/bootstrap/internal/compare"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// Kind is the kind of fault behind a mismatch.
type Kind string

// What the experiments can show.
const (
	Nondeterminism   Kind = "nondeterminism"    // One stage, run twice, writes different C.
	Surroundings     Kind = "surroundings"      // The C depends on where a stage runs.
	SeedDisagreement Kind = "seed-disagreement" // Later stages agree with each other.
	Miscompilation   Kind = "miscompilation"    // The stages never settle.

	CompilersDisagree Kind = "c-compilers-disagree" // Each C compiler leads to its own fixed point.
)

// reruns is how often each stage is run again in search of nondeterminism.
const reruns = 3

// Diagnosis explains why stages 2 and 3 differ.
type Diagnosis struct {
	Kind        Kind         `json:"kind"`
	Evidence    []string     `json:"evidence"`
	Factors     []string     `json:"factors,omitempty"` // The surroundings that matter.
	Before      string       `json:"before"`            // The directories that Differences compares.
	After       string       `json:"after"`
	Differences []Difference `json:"differences"`
}

// diagnose returns the error for a mismatch, and adds its diagnosis to the report.
func (p *proof) diagnose(stage1, stage2, stage3 *stage) error {
	d := &Diagnosis{Before: p.unitsDir(stage2), After: p.unitsDir(stage3), Differences: compare.Units(stage2.units, stage3.units)}
	if p.trial {
		return fault.New(CodeStagesDiffer, "run `tyaboot verify` on these sources for a diagnosis",
			"stages 2 and 3 differ, first in %v", d.Differences[0])
	}
	p.report.Diagnosis = d
	err := p.lookAtSurroundings(d, stage2, stage3)
	if err == nil && d.Kind == "" {
		err = p.lookForNondeterminism(d, stage1, stage2, stage3)
	}
	if err == nil && d.Kind == "" {
		err = p.seeWhetherItSettles(d, stage3)
	}
	if err != nil {
		p.report.Diagnosis = nil
		return err
	}
	cause, remedy := p.verdict(d)
	return fault.New(CodeStagesDiffer, remedy+"; meanwhile `tyaboot recover` gets a working compiler", "stages 2 and 3 differ: %s", cause)
}

func (p *proof) verdict(d *Diagnosis) (cause, remedy string) {
	first := d.Differences[0]
	switch {
	case d.Kind == Surroundings:
		factors := strings.Join(d.Factors, " and ")
		return "the C depends on " + factors, fmt.Sprintf("find what lets %s into the C of %v", factors, first)
	case d.Kind == Nondeterminism:
		return "the compiler is nondeterministic",
			fmt.Sprintf("find what lets the time, an address or a random number into the C of %v", first)
	case d.Kind == SeedDisagreement && p.stage0 != "":
		return "stage 0 and the compiler disagree", "bootstrap from the seed, or again with --stage0 " + filepath.Join(p.dir, "stage3", "tya")
	case d.Kind == SeedDisagreement:
		return "the seed and the compiler disagree",
			fmt.Sprintf("find the compiler's code that writes the differing C of %v: it uses something to which seed/ and selfhost/ give different meanings, so mend the one that is wrong", first)
	}
	return "the compiler miscompiles itself",
		fmt.Sprintf("find how the compiler translates %v", first)
}

// lookForNondeterminism runs stages 1 and 2 again, on the same sources.
func (p *proof) lookForNondeterminism(d *Diagnosis, stages ...*stage) error {
	for i, from := range stages[:len(stages)-1] {
		next := stages[i+1]
		var again tree.Tree
		err := p.step(from.dirName()+"-again", fmt.Sprintf("diagnosis: run %v again", from), func() (_ bool, err error) {
			for range reruns {
				if again, err = p.emit(from, from.surroundings()); err != nil || !again.Equal(next.units) {
					break
				}
			}
			return false, err
		})
		if err != nil && !blamesSources(err) {
			return err
		}
		if err == nil && again.Equal(next.units) {
			d.Evidence = append(d.Evidence, fmt.Sprintf("%v wrote the same C in %d runs", from, reruns+1))
			continue
		}

		// The cache must not turn one unlucky run into a lasting mismatch.
		for _, s := range stages[1:] {
			p.cache.Remove(s.unitsKey)
		}
		d.Kind = Nondeterminism
		if err != nil {
			d.Evidence = append(d.Evidence, "when run again, "+ProblemOf(err).Message)
			return nil
		}
		d.Evidence = append(d.Evidence, fmt.Sprintf("%v wrote different C when run again on the same sources", from))
		d.Before, d.After, d.Differences = p.unitsDir(next), p.keep(p.unitsDir(next)+"-again"), compare.Units(next.units, again)
		return again.Mirror(d.After)
	}
	return nil
}

// seeWhetherItSettles goes on past stage 3. What built stage 1 has less say in
// each stage, so a compiler that settles was only started badly.
func (p *proof) seeWhetherItSettles(d *Diagnosis, current *stage) error {
	d.Kind = Miscompilation
	for current.number < lastStage {
		var next *stage
		err := p.build(current, p.builder, toolchain.LevelCompiler)
		if err == nil {
			next, err = p.translate(current)
		}
		switch {
		case err != nil && !blamesSources(err):
			return err
		case err != nil:
			d.Evidence = append(d.Evidence, ProblemOf(err).Message)
			return nil
		case next.units.Equal(current.units):
			d.Kind, d.Evidence = SeedDisagreement, append(d.Evidence, fmt.Sprintf("%v equals %v", current, next))
			return nil
		}
		d.Evidence = append(d.Evidence, fmt.Sprintf("%v differs from %v", current, next))
		current = next
	}
	return nil
}
