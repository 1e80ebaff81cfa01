package bootstrap

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tya-lang/tya/bootstrap/internal/compare"
	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// Diverse is the result of diverse double-compiling.
type Diverse struct {
	Suspect     string       `json:"suspect"`
	SHA256      string       `json:"sha256"`
	SameC       bool         `json:"same_c"`
	Binary      string       `json:"binary"` // "identical", "differs" or "not-comparable".
	Differences []Difference `json:"differences,omitempty"`
	Proven      []string     `json:"proven"`
	Trusted     []string     `json:"trusted"`
}

// VerifyDiverse builds the sources by way of the seed and by way of a suspect
// tya. An honest suspect leaves no trace in stage 2, so the two must be equal.
func VerifyDiverse(ctx context.Context, options Options, suspect string) (*Report, error) {
	options.Stage0 = ""
	return withProof(ctx, options, func(p *proof) error {
		given, err := loadStage0(suspect)
		if err != nil {
			return err
		}
		if inside, err := filepath.Rel(p.BuildDir, given.path); err == nil && strings.HasPrefix(inside, "stage") {
			return fault.New(CodeUsage, "copy it to another directory", "the suspect %s would be overwritten by the stages", suspect)
		}
		// The seed goes first, so that the suspect cannot tamper with the reference.
		if _, err := p.prove(); err != nil {
			return err
		}
		p.progress.say("By way of the suspect:")
		other := &proof{session: p.session, source: p.source, stage0: given.path, dir: p.path("suspect"), report: &Report{}}
		var stage2 *stage
		err = other.run(func(other *proof) error {
			stage1, err := other.firstStage()
			if err == nil {
				stage2, err = other.translate(stage1)
			}
			return err
		})
		for _, step := range other.report.Steps {
			step.Name, step.Title = "suspect-"+step.Name, "suspect: "+step.Title
			p.report.Steps = append(p.report.Steps, step)
		}
		if err != nil {
			return err
		}
		return p.judge(given, stage2.units, other.unitsDir(stage2))
	})
}

func (p *proof) judge(suspect *stage, units tree.Tree, unitsDir string) error {
	d := &Diverse{
		Suspect: suspect.path, SHA256: tree.Sum(suspect.program), Binary: "not-comparable",
		Differences: compare.Units(p.proven.units, units),
		Proven:      []string{"by way of the seed, the sources reach their fixed point"},
		Trusted: []string{
			"the sources, and the seed above all, which only reading can check",
			"Go, which built the seed and tyaboot",
			fmt.Sprintf("the C compiler (%s), its linker and the C library", p.Compiler.Name()),
			"the operating system and the hardware",
		},
	}
	p.report.Diverse = d
	if !p.NoCache {
		d.Trusted = append(d.Trusted, "earlier results in "+p.CacheDir+", which --no-cache does without")
	}
	if d.SameC = len(d.Differences) == 0; d.SameC {
		d.Proven = append(d.Proven, "the compiler that the suspect builds from these sources writes the same C as the seed's, so nothing in the suspect passes itself on")
	}
	switch {
	case bytes.Equal(suspect.program, p.proven.program):
		d.Binary = "identical"
		d.Proven = append(d.Proven, "the suspect is, bit for bit, the compiler that the seed builds from these sources")
	case p.claimsTheseInputs(suspect.path, d.SHA256):
		d.Binary = "differs"
	default:
		d.Trusted = append(d.Trusted, "what the suspect does to other programs: its bytes differ from the rebuilt compiler's, and no receipt says that it comes from these sources, this C compiler and these flags")
	}

	const remedy = "do not use the suspect or anything that it built; `tyaboot bootstrap --no-cache` builds a compiler from the seed alone"
	switch {
	case !d.SameC:
		return fault.New(CodeSuspect, remedy, "%s passes on something that is in no source: %s differs from %s", suspect.path, unitsDir, p.unitsDir(p.proven))
	case d.Binary == "differs":
		return fault.New(CodeSuspect, remedy, "%s is on record as built from these sources with this C compiler, yet it differs from %s", suspect.path, p.proven.path)
	}
	return nil
}

// claimsTheseInputs asks the receipt beside the suspect, and the history.
func (p *proof) claimsTheseInputs(path, sha256 string) bool {
	ours := p.receipt()
	if receipt, err := install.ReceiptOf(path); err == nil && receipt.SameInputs(ours) {
		return true
	}
	return slices.ContainsFunc(p.history().List(), func(entry historyEntry) bool {
		return entry.BinarySHA256 == sha256 && entry.SameInputs(ours)
	})
}
