package bootstrap

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/tree"
)

// proof is one run of the stages on one set of sources.
type proof struct {
	*session
	source *sources
	stage0 string // Empty to start from the seed.
	dir    string // Holds stage1/, stage2/ and so on.
	trial  bool   // One of many: it prints no steps, and runs no experiments.
	report *Report

	focus       focus        // Set when only one failure matters.
	stageLimits child.Limits // For a stage that may well run away.
	lenient     bool         // Sources without smoke programs will do.

	builder       *toolchain.Builder
	sharedDigest  string
	gateDigest    func() string          // Of all that the gate reads.
	workRoot      func() (string, error) // A copy of the sources, made when first needed.
	otherWorkRoot func() (string, error) // The same, for stage 3.
	refusedEntry  string                 // What the last stage to fail was translating.
	proven        *stage

	mutex sync.Mutex      // For report.Steps and kept.
	kept  map[string]bool // The files below dir that belong to this run.
}

// focus narrows a proof to the step, and the program of the gate, that failed in another.
type focus struct{ step, input string }

// errPastFocus ends a proof whose focus has passed.
var errPastFocus = errors.New("the step in question passes")

// skips reports whether a step that only judges is beside the focus.
func (p *proof) skips(step string) bool { return p.focus.step != "" && p.focus.step != step }

// run readies the proof for work, and clears up after it.
func (p *proof) run(work func(*proof) error) (err error) {
	defer func() { err = p.review(err) }()
	p.report.Root, p.report.SourceDigest = p.root, p.source.files.Digest()
	if err := p.chooseCompiler(); err != nil {
		return err
	}
	p.report.CC = p.Compiler.String()
	runtime, err := toolchain.NewRuntime(p.source.files.Below("runtime"))
	if err != nil {
		return err
	}
	p.builder = p.newBuilder(runtime, p.cache)
	defer p.builder.Close()
	p.sharedDigest = p.source.files.Filter(below(sharedDirs...)).Digest()
	p.gateDigest = sync.OnceValue(p.source.files.Filter(below("lib", "runtime", gateDir)).Digest)

	copyDir, err := p.newScratchDir()
	if err != nil {
		return err
	}
	defer os.RemoveAll(copyDir)
	copyTo := func(name string) func() (string, error) {
		root := filepath.Join(copyDir, name)
		return sync.OnceValues(func() (string, error) { return root, p.source.files.Write(root) })
	}
	p.workRoot, p.otherWorkRoot = copyTo("sources"), copyTo(otherRoot)

	p.kept = map[string]bool{}
	os.Remove(p.logPath())
	os.RemoveAll(filepath.Join(p.dir, "gate"))
	defer p.removeStale()
	return work(p)
}

func (s *session) newBuilder(runtime *toolchain.Runtime, cache *toolchain.Cache) *toolchain.Builder {
	return toolchain.NewBuilder(s.ctx, toolchain.Config{
		Compiler: s.Compiler, Runtime: runtime, Cache: cache, Scratch: s.scratch, Flags: s.Flags, LinkFlags: s.LinkFlags,
		Launcher: s.Launcher, Jobs: s.Jobs, Timeout: s.Timeout, Progress: s.progress.advance,
	})
}

// step times work, which says whether the cache had its result.
func (p *proof) step(name, title string, work func() (cached bool, err error)) error {
	end, started := p.progress.begin(title), time.Now()
	cached, err := work()
	end()
	step := Step{name, title, time.Since(started).Round(time.Millisecond).Seconds(), cached && err == nil, err != nil}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.report.Steps = append(p.report.Steps, step)
	if !p.trial && p.ctx.Err() == nil {
		p.progress.say("  %-40s %6.2fs  %s", title, step.Seconds, step.Result())
	}
	if failure, explained := errors.AsType[*Failure](err); explained {
		failure.step = name
	}
	if err == nil && name == p.focus.step {
		return errPastFocus
	}
	return err
}

// cachedStep is a step whose result is one entry of the cache.
func (p *proof) cachedStep(name, title, key string, produce func() ([]byte, error)) (result []byte, err error) {
	err = p.step(name, title, func() (bool, error) {
		cached := true
		result, err = p.cache.Through(key, func() ([]byte, error) {
			cached = false
			return produce()
		})
		return cached, err
	})
	return result, err
}

// receipt has the inputs of this proof. Installing adds the commit.
func (p *proof) receipt() Receipt {
	receipt := p.inputs(p.report.SourceDigest)
	receipt.ProvenAt, receipt.Root, receipt.Origin = time.Now().UTC(), p.root, "seed"
	if p.stage0 != "" {
		receipt.Origin = "stage0"
	}
	if p.source.commit != nil {
		receipt.Commit = p.source.commit.Hash
	}
	return receipt
}

func (s *session) inputs(sourceDigest string) Receipt {
	return Receipt{SourceDigest: sourceDigest, CC: s.Compiler.String(), CCVersion: s.Compiler.Name(), CFlags: strings.Join(s.Flags, " "), LDFlags: strings.Join(s.LinkFlags, " ")}
}

// keep marks a path below p.dir as the output of this run, and returns it.
func (p *proof) keep(path string) string {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.kept[path] = true
	return path
}

// removeStale removes the stages of earlier runs, which would mislead a reader.
func (p *proof) removeStale() {
	for number := 1; number <= lastStage; number++ {
		dir := filepath.Join(p.dir, fmt.Sprint("stage", number))
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			if path := filepath.Join(dir, entry.Name()); !p.kept[path] {
				os.RemoveAll(path)
			}
		}
		os.Remove(dir)
	}
}

// lastingRoot is where the sources still are when a user repeats a command.
func (p *proof) lastingRoot() string {
	if p.source.commit == nil {
		return p.root
	}
	root := filepath.Join(p.dir, "source")
	p.source.files.Mirror(root) // Without it, only the repeat fails.
	return root
}

func (p *proof) logPath() string { return filepath.Join(p.dir, "failure.log") }

// log keeps the whole output of a failure, and returns where, or "".
func (p *proof) log(command, output string) string {
	if tree.ReplaceFile(p.logPath(), []byte("$ "+command+"\n"+output), 0o666) != nil {
		return ""
	}
	return p.logPath()
}
