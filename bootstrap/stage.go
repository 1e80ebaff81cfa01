package bootstrap

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// lastStage is as far as a diagnosis goes.
const lastStage = 5

// stage is one compiler of the chain. Number 0 is the seed or a given tya.
type stage struct {
	number  int
	isSeed  bool
	entry   string // What it is to translate.
	runtime string // The directory of the runtime that its output needs, if not the sources'.

	units    tree.Tree // Its own C.
	unitsKey string
	program  []byte
	path     string
}

func (s *stage) String() string {
	if s.isSeed {
		return "the seed"
	}
	return fmt.Sprint("stage ", s.number)
}

func (s *stage) dirName() string {
	if s.isSeed {
		return "seed"
	}
	return fmt.Sprint("stage", s.number)
}

// command is how the stage translates the sources in root; see docs/stages.md.
func (s *stage) command(root, output string) child.Command {
	if s.isSeed {
		return child.Command{Words: []string{s.path, "-o", output, "-lib", "lib", s.entry}, Dir: root}
	}
	runtime := s.runtime
	if runtime == "" {
		runtime = filepath.Join(root, "runtime")
	}
	return child.Command{
		Words: []string{s.path, "emit-c", "--units", output, s.entry},
		Dir:   root,
		Env:   withoutUserPaths("TYA_LIB_DIR="+filepath.Join(root, "lib"), "TYA_RUNTIME_DIR="+runtime),
	}
}

// withoutUserPaths keeps a stage from reading what no key covers.
func withoutUserPaths(changes ...string) []string {
	return append([]string{"TYA_PATH=", "TYA_PROJECT_ROOT=", "TYA_STDLIB_DIR="}, changes...)
}

func (p *proof) unitsDir(s *stage) string { return filepath.Join(p.dir, s.dirName(), "c") }

// translate has a stage write the C of the next one.
func (p *proof) translate(from *stage) (*stage, error) {
	next := &stage{number: from.number + 1, entry: mainEntry}
	next.unitsKey = tree.Key("tyaboot-units-2", tree.Sum(from.program), from.entry, p.sharedDigest, fmt.Sprint(from.surroundings()))
	if from.number == 0 && !from.isSeed {
		p.cache.Remove(next.unitsKey) // A given tya may be a script, which says little about what it runs.
	}
	title := fmt.Sprintf("%v writes the C of %v", from, next)
	archive, err := p.cachedStep(next.dirName()+"-c", title, next.unitsKey, func() ([]byte, error) {
		defer p.builder.Meanwhile()()
		units, err := p.emit(from, from.surroundings())
		if err != nil {
			return nil, err
		}
		return units.Tar()
	})
	if err != nil {
		return nil, err
	}
	if next.units, err = tree.FromTar(archive); err != nil {
		return nil, err
	}
	return next, next.units.Mirror(p.keep(p.unitsDir(next)))
}

// emit runs a stage, without the cache.
func (p *proof) emit(from *stage, around surroundings) (tree.Tree, error) {
	copied := p.workRoot
	if around&otherPath != 0 {
		copied = p.otherWorkRoot
	}
	root, err := copied()
	if err != nil {
		return nil, err
	}
	dir, err := p.newScratchDir()
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	output := filepath.Join(dir, "c")
	command := from.command(root, output)
	command.Env, command.Limits = append(command.Env, around.environment()...), p.stageLimits
	if _, err = p.execute(command); err == nil {
		units, _ := tree.Read(output)
		if units = units.Filter(func(name string) bool { return strings.HasSuffix(name, ".c") }); len(units) > 0 {
			return units, nil
		}
		err = &child.Error{Outcome: "succeeded without writing any C", Started: true}
	}
	remedy := "run the command above under a debugger; meanwhile `tyaboot recover` gets a working compiler"
	if failed, ran := errors.AsType[*child.Error](err); ran && strings.Contains(failed.Output, "TYA-E") {
		p.refusedEntry, remedy = from.entry, correctIt+"; meanwhile `tyaboot recover` gets a working compiler"
	}
	repeat := from.command(p.lastingRoot(), filepath.Join(p.dir, "repeat"))
	repeat.Env = append(repeat.Env, around.environment()...)
	return nil, p.failure(err, from.String(), from.entry, repeat, CodeStageFailed, remedy)
}

// build compiles and links a stage's C.
func (p *proof) build(s *stage, builder *toolchain.Builder, level toolchain.Level) error {
	err := p.step(s.dirName(), fmt.Sprintf("compile %v (%d units)", s, len(s.units)), func() (cached bool, err error) {
		runs := builder.Runs()
		s.program, err = builder.Program(s.units, level)
		return builder.Runs() == runs, p.buildFailure(err, s)
	})
	if err != nil {
		return err
	}
	s.path = p.keep(filepath.Join(p.dir, s.dirName(), toolchain.Executable("tya", toolchain.HostSystem())))
	if err := writeProgram(s.path, s.program); err != nil {
		return err
	}
	return p.runsHere(s.path, s.program)
}

func (p *proof) compareBinaries(stage2, stage3 *stage) error {
	runtime, err := toolchain.NewRuntime(p.source.files.Below("runtime"))
	if err != nil {
		return err
	}
	afresh := *p.session
	afresh.Launcher = nil // It may be a cache itself.
	builder := afresh.newBuilder(runtime, nil)
	defer builder.Close()
	if err := p.build(stage3, builder, toolchain.LevelCompiler); err != nil {
		return err
	}
	if !bytes.Equal(stage2.program, stage3.program) {
		return fault.New(CodeBinariesDiffer, "look for __DATE__ or __TIME__ in the runtime, and for flags that record times or paths; --no-cache rules out an old object",
			"%s and %s differ although their C is identical, so the C compiler or the linker is not deterministic", stage2.path, stage3.path)
	}
	p.report.IdenticalBinaries = true
	return nil
}

func writeProgram(path string, program []byte) error {
	if present, err := os.ReadFile(path); err == nil && bytes.Equal(present, program) {
		if _, err := exec.LookPath(path); err == nil {
			return nil
		}
	}
	if err := tree.ReplaceFile(path, program, 0o777); err != nil {
		return err
	}
	// With every step cached, nothing else would show this before the install.
	if _, err := exec.LookPath(path); err != nil {
		return fault.New(CodeFiles, allowExecution, "%s may not be run", path)
	}
	return nil
}

// execute runs a program within the time limit. Its temporary files go with the
// scratch directory, where they may also be executed.
func (s *session) execute(command child.Command) ([]byte, error) {
	command.Timeout = s.Timeout
	command.Env = append([]string{"TMPDIR=" + s.scratch}, command.Env...)
	return command.Run(s.ctx)
}
