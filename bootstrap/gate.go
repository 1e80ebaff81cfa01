package bootstrap

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tya-lang/tya/bootstrap/internal/conformance"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/tree"
)

const (
	gateDir     = "bootstrap/gate"
	gateSuffix  = "-gate"
	gateMemory  = 2 << 30
	gateRemedy  = "mend the compiler or the runtime"
	seedRefusal = "TYA-E1004" // Outside the dialect.
)

// gateBuild is one way to build one program of the gate.
type gateBuild struct {
	conformance.Program
	by        *stage
	optimized bool

	units      tree.Tree
	executable []byte
	printed    []byte   // What it printed, if that was wrong.
	arguments  []string // Those of the run that failed.
}

func (b *gateBuild) input() string { return gateDir + "/" + b.Name + ".tya" }

func (b *gateBuild) String() string {
	switch {
	case b.by.isSeed:
		return "build"
	case b.optimized:
		return "optimised build"
	}
	return "unoptimised build"
}

func (b *gateBuild) translation(root, output string) child.Command {
	translator := *b.by
	translator.entry = b.input()
	command := translator.command(root, output)
	if !b.by.isSeed && !b.optimized {
		command.Words = append(command.Words, "--no-optimize")
	}
	if b.optimized && b.InPieces {
		command.Words = append(command.Words, "--pieces")
	}
	if b.Strict {
		command.Words = append(command.Words, "--strict")
	}
	return command
}

// gate has a stage build the conformance programs, which must print what is
// committed. Stages that write the same C share objects and results, so all but
// the first cost little, and a fault shows before the next stage is compiled.
func (p *proof) gate(s *stage) error {
	files, name := p.source.files.Below(gateDir), s.dirName()+gateSuffix
	if len(files) == 0 || p.skips(name) {
		return nil
	}
	programs, err := conformance.Read(files)
	if err != nil {
		return badGate(err)
	}
	if s.number == 2 {
		p.report.GateChecks = conformance.Count(programs)
	}
	builds := p.gateBuilds(s, programs)
	key := tree.Key("tyaboot-gate-1", tree.Sum(s.program), p.gateDigest(), p.focus.input, p.Compiler.String(), p.Compiler.Version, strings.Join(p.Flags, " "))
	_, err = p.cachedStep(name, fmt.Sprintf("%v passes the gate", s), key, func() ([]byte, error) { return nil, p.runGate(builds) })
	return err
}

func (p *proof) gateBuilds(s *stage, programs []conformance.Program) (builds []*gateBuild) {
	for _, optimized := range []bool{true, false} {
		for _, program := range programs {
			build := &gateBuild{Program: program, by: s, optimized: optimized}
			suits := !optimized || !program.OfRuntime
			if s.isSeed {
				suits = program.SuitsSeed && !optimized
			}
			if suits && (p.focus.input == "" || p.focus.input == build.input()) {
				builds = append(builds, build)
			}
		}
	}
	return builds
}

// runGate reports the first build that fails, and starts none that comes after it.
func (p *proof) runGate(builds []*gateBuild) error {
	var mutex sync.Mutex
	failures := make([]error, len(builds))
	firstFailed := func() int {
		mutex.Lock()
		defer mutex.Unlock()
		return slices.IndexFunc(failures, func(err error) bool { return err != nil })
	}
	var group errgroup.Group
	group.SetLimit(p.builder.Jobs())
	for i, build := range builds {
		group.Go(func() error {
			if first := firstFailed(); first < 0 || first > i {
				err := p.tryGateBuild(build)
				mutex.Lock()
				defer mutex.Unlock()
				failures[i] = err
			}
			return nil
		})
	}
	group.Wait()
	if first := firstFailed(); first >= 0 {
		return p.gateFailure(failures[first], builds[first])
	}
	return nil
}

func (p *proof) tryGateBuild(b *gateBuild) error {
	root, err := p.workRoot()
	if err != nil {
		return err
	}
	dir, err := p.newScratchDir()
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	output := filepath.Join(dir, "c")
	if _, err := p.execute(p.briefly(b.translation(root, output))); err != nil {
		return err
	}
	if b.units, err = tree.Read(output); err != nil {
		return &child.Error{Outcome: "succeeded without writing any C", Started: true}
	}
	level := toolchain.LevelStage1
	if b.OptimizesC && b.optimized {
		level = toolchain.LevelBuild
	}
	if b.executable, err = p.builder.Program(b.units, level); err != nil {
		return err
	}
	_, err = p.cache.Through(tree.Key("tyaboot-gate-run-1", tree.Sum(b.executable), b.Digest), func() ([]byte, error) {
		return nil, p.runGateProgram(b, dir)
	})
	return err
}

func (p *proof) runGateProgram(b *gateBuild, dir string) error {
	path := filepath.Join(dir, toolchain.Executable("program", toolchain.HostSystem()))
	if err := writeProgram(path, b.executable); err != nil {
		return err
	}
	run := func(arguments ...string) ([]byte, error) {
		b.arguments = arguments
		return p.execute(p.briefly(child.Command{Words: append([]string{path}, arguments...), Dir: dir, Env: []string{conformance.CellsVariable + "="}}))
	}
	printed, err := run()
	if err != nil && b.by.isSeed { // The first programs that the C compiler makes.
		if err := p.runsHere(path, b.executable); err != nil {
			return err
		}
	}
	if wrong := b.Judge(printed, err); wrong != nil {
		b.printed = printed
		return wrong
	}
	for _, ending := range b.Endings {
		if _, err := run(ending.Argument); ending.Judge(err) != nil {
			return ending.Judge(err)
		}
	}
	return nil
}

// briefly limits a command that takes a fraction of a second unless it is broken.
func (p *proof) briefly(command child.Command) child.Command {
	if len(p.Flags) == 0 { // Sanitizers and the collector's stress need far more.
		command.Limits = child.Limits{CPU: max(p.Timeout/30, 2*time.Second), Bytes: gateMemory}
	}
	return command
}

// gateFailure leaves the C, the program and its output in gate/, and explains.
func (p *proof) gateFailure(err error, b *gateBuild) error {
	dir, remedy := filepath.Join(p.dir, "gate"), gateRemedy
	if b.by.isSeed {
		remedy = "mend the seed or the runtime"
	}
	os.RemoveAll(dir)
	units, executable := filepath.Join(dir, "c"), filepath.Join(dir, toolchain.Executable(b.Name, toolchain.HostSystem()))
	b.units.Write(units) // Without these files, only the repeat fails.
	repeat := b.translation(p.lastingRoot(), units)
	if broken, isBuildError := errors.AsType[*toolchain.BuildError](err); isBuildError {
		if strings.HasPrefix(broken.Source, "runtime/") {
			return p.buildFailure(err, &stage{number: b.by.number + 1})
		}
		repeat = child.Command{Words: broken.Repeat(units, "runtime", executable), Dir: p.lastingRoot()}
		err = rewritten(broken.Cause, "wrote C that does not build", broken.Complaint())
	} else if b.executable != nil {
		writeProgram(executable, b.executable)
		repeat = child.Command{Words: append([]string{executable}, b.arguments...)}
	} else if failed, ran := errors.AsType[*child.Error](err); ran && b.by.isSeed && strings.Contains(failed.Output, seedRefusal) {
		remedy = "begin " + b.input() + " with the line `# gate: no-seed`"
	}
	if printed := filepath.Join(dir, b.Name+".out"); b.printed != nil && os.WriteFile(printed, b.printed, 0o666) == nil {
		remedy += fmt.Sprintf(", or, if the new result is the right one, copy %s to %s/", printed, gateDir)
	}
	if failed, ran := errors.AsType[*child.Error](err); ran {
		err = rewritten(failed, fmt.Sprintf("%s (%v)", failed.Outcome, b), failed.Output)
	}
	return p.failure(err, b.by.String(), b.input(), repeat, CodeGate, remedy)
}

func rewritten(failed *child.Error, outcome, output string) error {
	changed := *failed
	changed.Outcome, changed.Output = outcome, output
	return &changed
}
