package bootstrap

import (
	"fmt"
	"strings"

	"github.com/tya-lang/tya/bootstrap/internal/compare"
	"github.com/tya-lang/tya/toolchain/tree"
)

// surroundings is a set of the things that must not matter to the C. Those in
// the set are unlike what stage 1 ran in.
type surroundings int

const (
	otherPath surroundings = 1 << iota
	otherOrder
	otherZone
	otherLocale

	usual    surroundings = 0
	allOther              = otherPath | otherOrder | otherZone | otherLocale
)

// otherRoot is longer and deeper than the usual root, and has a space.
const otherRoot = "another place/for stage 3"

// Creating files in another order does not change the order of every file
// system, so the runtime's listing obeys TYA_DIRECTORY_ORDER.
var factors = []struct {
	surroundings
	name         string
	usual, other []string
}{
	{otherPath, "the path of the sources", nil, nil},
	{otherOrder, "the order of directory entries", []string{"TYA_DIRECTORY_ORDER=ascending"}, []string{"TYA_DIRECTORY_ORDER=descending"}},
	{otherZone, "the time zone", []string{"TZ=UTC0"}, []string{"TZ=FAR-13:45"}},
	{otherLocale, "the locale", []string{"LC_ALL=C", "LANG=C"}, []string{"LC_ALL=tr_TR.UTF-8", "LANG=tr_TR.UTF-8"}},
}

func (s surroundings) environment() (changes []string) {
	for _, factor := range factors {
		if s&factor.surroundings == 0 {
			changes = append(changes, factor.usual...)
		} else {
			changes = append(changes, factor.other...)
		}
	}
	return changes
}

// surroundings is where the stage writes the next one.
func (s *stage) surroundings() surroundings {
	if s.number < 2 {
		return usual
	}
	return allOther
}

// lookAtSurroundings runs stage 2 where stage 1 ran. If it is steady there, and
// writes other C than for stage 3, each factor is changed alone.
func (p *proof) lookAtSurroundings(d *Diagnosis, stage2, stage3 *stage) error {
	var causes []string
	var base, varied tree.Tree
	err := p.step("stage2-surroundings", "diagnosis: vary one thing at a time", func() (_ bool, err error) {
		if base, err = p.emit(stage2, usual); err != nil || base.Equal(stage3.units) {
			return false, err
		}
		for _, factor := range factors {
			units, err := p.emit(stage2, factor.surroundings)
			if err != nil {
				return false, err
			}
			if !units.Equal(base) {
				causes, varied = append(causes, factor.name), units
			}
		}
		again, err := p.emit(stage2, usual)
		if !again.Equal(base) {
			causes = nil
		}
		return false, err
	})
	if err != nil && !blamesSources(err) {
		return err
	}
	if err != nil || len(causes) == 0 || len(causes) == len(factors) { // What differs every time is nondeterminism.
		return nil
	}
	d.Kind, d.Factors = Surroundings, causes
	d.Evidence = []string{"stage 2 wrote the same C twice in the same surroundings", fmt.Sprint("it wrote other C after a change of only ", strings.Join(causes, ", or of only "))}
	d.Before, d.After, d.Differences = p.keep(d.After+"-usual"), p.keep(d.After+"-varied"), compare.Units(base, varied)
	if err := base.Mirror(d.Before); err != nil {
		return err
	}
	return varied.Mirror(d.After)
}
