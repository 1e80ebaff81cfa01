package bootstrap

import (
	"bytes"
	"cmp"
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

// How a suspect's bytes compare with what the sources give.
const (
	Identical     = "identical"
	Differs       = "differs"
	NotComparable = "not-comparable"
)

// Diverse is the result of diverse double-compiling.
type Diverse struct {
	Suspect     string       `json:"suspect"`
	SHA256      string       `json:"sha256"`
	SameC       bool         `json:"same_c"`
	Binary      string       `json:"binary"`           // Identical, Differs or NotComparable.
	Reason      string       `json:"reason,omitempty"` // Why it is not comparable.
	Files       []string     `json:"files,omitempty"`  // Those of a download that differ.
	Differences []Difference `json:"differences,omitempty"`
	Proven      []string     `json:"proven"`
	Trusted     []string     `json:"trusted"`
}

// Verdict is the result in one line, or "" if there was no suspect.
func (d *Diverse) Verdict() string {
	switch {
	case d.Suspect == "":
		return ""
	case d.Binary == Differs || len(d.Differences) > 0:
		return d.Suspect + " is not what these sources give."
	case d.Binary == Identical:
		return d.Suspect + " is identical to these sources."
	}
	return fmt.Sprintf("No comparison is possible for %s: %s.", d.Suspect, d.Reason)
}

// Exactly returns an error unless the suspect's bytes were compared.
func (d *Diverse) Exactly() error {
	if d.Binary != NotComparable {
		return nil
	}
	return fault.New(CodeNotCompared, "check it against the sources, and with the tools, that it was made from", "%s could not be compared with these sources: %s", d.Suspect, d.Reason)
}

// ProvenOfSources lists what a successful proof with these options has shown.
func ProvenOfSources(options Options) []string {
	proven := []string{"by way of the seed, the sources reach their fixed point"}
	if options.OtherCC != "" {
		proven = append(proven, fmt.Sprintf("built with %s, they reach the same C, so that C depends on neither C compiler", options.OtherCC))
	}
	return proven
}

// StillTrusted lists what a proof with these options and C compiler rests on.
func StillTrusted(options Options, compiler string) []string {
	c := fmt.Sprintf("the C compiler (%s), its linker and the C library", compiler)
	if options.OtherCC != "" {
		c = fmt.Sprintf("the C library; and the C compiler (%s) for the executable, but not for its C", compiler)
	}
	trusted := []string{"the sources, and the seed above all, which only reading can check", "Go, which built the seed and tyaboot", c, "the operating system and the hardware"}
	if !options.NoCache {
		trusted = append(trusted, "earlier results in "+cmp.Or(options.CacheDir, "the cache")+", which --no-cache does without")
	}
	return trusted
}

// WasProvenHere reports whether the history has an executable with this SHA-256.
func WasProvenHere(ctx context.Context, options Options, sha256 string) bool {
	s, err := newSession(ctx, options)
	return err == nil && slices.ContainsFunc(s.history().List(), func(entry historyEntry) bool { return entry.BinarySHA256 == sha256 })
}

// VerifyDiverse builds the sources by way of the seed and by way of a suspect
// tya. An honest suspect leaves no trace in stage 2, so the two must be equal.
// With Options.OtherCC, there need be no suspect.
func VerifyDiverse(ctx context.Context, options Options, suspect string) (*Report, error) {
	options.Stage0 = ""
	return withProof(ctx, options, func(p *proof) error {
		if suspect == "" && p.OtherCC != "" {
			_, err := p.prove()
			if err == nil {
				p.report.Diverse = &Diverse{SameC: true, Binary: NotComparable, Proven: ProvenOfSources(p.Options), Trusted: StillTrusted(p.Options, p.Compiler.Name())}
			}
			return err
		}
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
		if p.adoptSteps(other, "suspect"); err != nil {
			return err
		}
		return p.judge(given, stage2.units, other.unitsDir(stage2))
	})
}

func (p *proof) judge(suspect *stage, units tree.Tree, unitsDir string) error {
	d := &Diverse{
		Suspect: suspect.path, SHA256: tree.Sum(suspect.program), Binary: NotComparable,
		Differences: compare.Units(p.proven.units, units),
		Proven:      ProvenOfSources(p.Options), Trusted: StillTrusted(p.Options, p.Compiler.Name()),
	}
	p.report.Diverse = d
	if d.SameC = len(d.Differences) == 0; d.SameC {
		d.Proven = append(d.Proven, "the compiler that the suspect builds from these sources writes the same C as the seed's, so nothing in the suspect passes itself on")
	}
	switch {
	case bytes.Equal(suspect.program, p.proven.program):
		d.Binary = Identical
		d.Proven = append(d.Proven, "the suspect is, bit for bit, the compiler that the seed builds from these sources")
	case p.claimsTheseInputs(suspect.path, d.SHA256):
		d.Binary = Differs
	default:
		d.Reason = "its bytes differ from the rebuilt compiler's, and no receipt says that it comes from these sources, this C compiler and these flags"
		d.Trusted = append(d.Trusted, "what the suspect does to other programs")
	}

	const remedy = "do not use the suspect or anything that it built; `tyaboot bootstrap --no-cache` builds a compiler from the seed alone"
	switch {
	case !d.SameC:
		return fault.New(CodeSuspect, remedy, "%s passes on something that is in no source: %s differs from %s", suspect.path, unitsDir, p.unitsDir(p.proven))
	case d.Binary == Differs:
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
