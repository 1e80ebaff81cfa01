package bootstrap

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tya-lang/tya/bootstrap/internal/history"
	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// otherSources holds, in an installation, the sources that tya itself does not need.
const otherSources = "bootstrap-sources.tar"

const (
	correctIt  = "correct what it reports and run again"
	offerBlame = "`tyaboot blame` names the edit at fault"
)

// The parts of the sources.
const (
	PartSeed     = "seed"
	PartRuntime  = "runtime"
	PartLibrary  = "library"
	PartCompiler = "compiler"
	PartGate     = "gate" // With the smoke programs.
)

var partsByTop = map[string]string{goModule: PartSeed, "seed": PartSeed, "runtime": PartRuntime, "lib": PartLibrary, "selfhost": PartCompiler, "bootstrap": PartGate}

// partOf is empty for a file that is only installed, such as the manual.
func partOf(file string) string {
	top, _, _ := strings.Cut(file, "/")
	return partsByTop[top]
}

func isUnshared(file string) bool { return partOf(file) == PartSeed || partOf(file) == PartGate }

func withoutManual(files tree.Tree) tree.Tree {
	return files.Filter(func(file string) bool { return partOf(file) != "" })
}

// provenFrom allows for receipts from before the manual was among the sources.
func provenFrom(receipt Receipt, files tree.Tree) bool {
	return receipt.SourceDigest == files.Digest() || receipt.SourceDigest == withoutManual(files).Digest()
}

func seedDigest(files tree.Tree) string {
	return files.Filter(func(name string) bool { return partOf(name) == PartSeed }).Digest()
}

// provenSources returns what a compiler was proven from. An installation of an
// older tyaboot lacks the seed and the smoke programs, so today's or those of its commit stand in.
func (s *session) provenSources(image *install.Image, today tree.Tree) tree.Tree {
	share := image.Files().Below("share/tya")
	with := func(others tree.Tree) tree.Tree {
		files := share.Filter(below(sharedDirs...))
		files.Add(manualDir, share.Below("docs"))
		files.Add(editorsDir, share.Below("editors"))
		maps.Copy(files, others.Filter(isUnshared))
		return files
	}
	if others, err := tree.FromTar(share[otherSources]); err == nil && len(others) > 0 {
		return with(others)
	}
	if files := with(today); provenFrom(image.Receipt, files) {
		return files
	}
	if git, err := s.repository(); err == nil && image.Receipt.Commit != "" {
		if source, err := s.sourcesOf(git, Commit{Hash: image.Receipt.Commit}); err == nil {
			return with(source.files)
		}
	}
	return with(today)
}

// proofsHere returns the compilers that this checkout has proven, newest first.
func (s *session) proofsHere() (proofs []candidate) {
	installed, err := install.Load(s.installedBinary())
	if err == nil {
		proofs = append(proofs, candidate{installed.Receipt, func() (*install.Image, error) { return installed, nil }})
	}
	had := s.journal().Installed
	for _, entry := range s.history().List() {
		if (entry.Root == s.root || slices.Contains(had, entry.ID)) && (err != nil || entry.ID != installed.Receipt.ID) {
			proofs = append(proofs, candidate{entry.Receipt, func() (*install.Image, error) { return s.history().Load(entry.ID) }})
		}
	}
	slices.SortStableFunc(proofs, func(a, b candidate) int { return b.ProvenAt.Compare(a.ProvenAt) })
	return proofs
}

func (s *session) lastProof() *install.Image {
	for _, kept := range s.proofsHere() {
		if image, err := kept.load(); err == nil {
			return image
		}
	}
	return nil
}

// afterEdits is a failure, with the files that have changed since the last proof.
type afterEdits struct {
	error
	changed []string
}

func (e afterEdits) Unwrap() error { return e.error }

var faultsOfSources = []string{CodeSeedBroken, CodeStageFailed, CodeHung, CodeBadC, CodeSmoke, CodeGate, CodeStagesDiffer, toolchain.CodeRuntime}

// review adds what earlier proofs can tell to the outcome of the work tree's
// own, and notes in the journal how the seed did.
func (p *proof) review(err error) error {
	if p.dir != p.BuildDir {
		return err
	}
	if p.proven != nil {
		p.reviewSuccess()
		return err
	}
	cause, isCoded := errors.AsType[*fault.Error](err)
	if !isCoded || !slices.Contains(faultsOfSources, cause.Code) {
		return err
	}
	var changed []string
	if last := p.lastProof(); last != nil {
		changed = tree.Differing(withoutManual(p.provenSources(last, p.source.files)), withoutManual(p.source.files))
		if strings.HasPrefix(cause.Remedy, correctIt) && p.accepts(last) {
			cause.Remedy = refusedWrongly(err) + strings.TrimPrefix(cause.Remedy, correctIt)
		}
	}
	cause.Remedy += "; " + offerBlame
	if p.stage0 == "" {
		onlySeed := len(changed) > 0 && !slices.ContainsFunc(changed, func(file string) bool { return partOf(file) != PartSeed })
		p.noteSeedFailure(err, p.source.files, onlySeed || cause.Code == CodeSeedBroken)
	}
	return afterEdits{err, changed}
}

func (p *proof) reviewSuccess() {
	if p.stage0 == "" {
		p.note(func(journal *history.Journal) { journal.Seed = nil })
	}
	if len(p.source.files.Below(gateDir)) > 0 {
		return
	}
	if last := p.lastProof(); last != nil && len(p.provenSources(last, p.source.files).Below(gateDir)) > 0 {
		p.warn("these sources have no %s, as the last proven ones had, so only the smoke programs judge this compiler", gateDir)
	}
}

// noteSeedFailure stays certain for as long as the seed stays the same.
func (s *session) noteSeedFailure(err error, files tree.Tree, certain bool) {
	problem := ProblemOf(err)
	failure := &history.SeedFailure{Code: problem.Code, Message: problem.Message, SourceDigest: files.Digest(), SeedDigest: seedDigest(files), Certain: certain}
	s.note(func(journal *history.Journal) {
		if known := journal.Seed; certain || known == nil || !known.Certain || known.SeedDigest != failure.SeedDigest {
			journal.Seed = failure
		}
	})
}

// accepts reports whether a proven compiler translates today's sources.
func (p *proof) accepts(image *install.Image) bool {
	return nil == p.withUnpacked(image, func(tya string) error {
		root, err := p.newScratchDir()
		if err != nil {
			return err
		}
		defer os.RemoveAll(root)
		if err := p.source.files.Write(root); err != nil {
			return err
		}
		// If it is the seed that complains, it has read only the core.
		_, err = p.execute((&stage{path: tya, entry: p.refusedEntry}).command(root, filepath.Join(root, "c")))
		return err
	})
}

func refusedWrongly(err error) string {
	const accepted = "the last proven compiler accepts these sources, so "
	failure, _ := errors.AsType[*Failure](err)
	switch {
	case failure.Stage == "seed" && strings.Contains(failure.Output, seedRefusal):
		return accepted + "bring the compiler's core back within the seed dialect"
	case failure.Stage == "seed":
		return accepted + "look for the fault in seed/"
	case failure.Stage == "stage 0":
		return accepted + "start from a newer tya"
	}
	return accepted + "look for the fault in " + failure.Stage + " itself: in the compiler, the runtime or the seed"
}
