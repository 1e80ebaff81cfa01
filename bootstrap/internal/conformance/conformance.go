// Package conformance reads the programs of the gate, and judges what they
// print. docs/gate.md describes the files.
package conformance

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/tya-lang/tya/bootstrap/internal/compare"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/tree"
)

// CellsVariable makes a program print every cell of its tables, for a person.
const CellsVariable = "GATE_CELLS"

const directive = "# gate:"

// Program is a NAME.tya beside which there is a NAME.out.
type Program struct {
	Name       string
	Digest     string // Of all that is expected of it.
	Strict     bool   // Compile it with --strict.
	SuitsSeed  bool
	OptimizesC bool // Its subject is one that only an optimising C compiler shows.
	InPieces   bool // Cut its C as `tya run` does.
	OfRuntime  bool // Its subject is the runtime alone, so one build is enough.
	Endings    []Ending

	expected string
}

// Ending is an error that nothing catches, to which an argument leads.
type Ending struct {
	Argument string
	expected string // The beginning of standard error.
}

// Read returns the programs in the order of their names.
func Read(files tree.Tree) (programs []Program, err error) {
	for _, file := range files.Names() {
		name, isResult := strings.CutSuffix(file, ".out")
		if !isResult || strings.Contains(name, "/") {
			continue
		}
		source, found := files[name+".tya"]
		if !found {
			return nil, fmt.Errorf("%s has no %s.tya", file, name)
		}
		program := Program{Name: name, Digest: tree.Key(files[file], files[name+".err"]), expected: text(files[file])}
		if program.Endings, err = readEndings(text(files[name+".err"])); err != nil {
			return nil, fmt.Errorf("%s.err %w", name, err)
		}
		if err := program.readDirectives(text(source)); err != nil {
			return nil, fmt.Errorf("%s.tya %w", name, err)
		}
		programs = append(programs, program)
	}
	if len(programs) == 0 {
		return nil, errors.New("no program has a NAME.out")
	}
	return programs, nil
}

func (p *Program) readDirectives(source string) error {
	p.SuitsSeed = len(p.Endings) == 0 // The seed's C knows no places.
	for line := range strings.Lines(source) {
		words, found := strings.CutPrefix(line, directive)
		if !found {
			continue
		}
		for word := range strings.FieldsSeq(words) {
			switch word {
			case "no-seed":
				p.SuitsSeed = false
			case "strict":
				p.Strict, p.SuitsSeed = true, false
			case "optimize-c":
				p.OptimizesC = true
			case "pieces":
				p.InPieces = true
			case "runtime":
				p.OfRuntime, p.SuitsSeed = true, false
			default:
				return fmt.Errorf("has %q after %q, which takes no-seed, strict, optimize-c, pieces and runtime", word, directive)
			}
		}
	}
	return nil
}

func readEndings(sections string) (endings []Ending, err error) {
	for line := range strings.Lines(sections) {
		words := strings.Fields(line)
		switch {
		case len(words) == 3 && words[0] == "--" && words[2] == "--":
			endings = append(endings, Ending{Argument: words[1]})
		case len(words) == 0:
		case len(endings) == 0:
			return nil, errors.New("does not begin with a line `-- ARGUMENT --`")
		case runtime.GOOS == "linux" || !strings.Contains(line, "called from"): // Only ELF has the marks.
			endings[len(endings)-1].expected += line
		}
	}
	return endings, nil
}

// Count is the number of checks: one for each line of output, and each ending.
func Count(programs []Program) (checks int) {
	for _, program := range programs {
		checks += strings.Count(program.expected, "\n") + len(program.Endings)
	}
	return checks
}

// Judge takes the results of a run, and names the first check that is wrong.
func (p Program) Judge(output []byte, err error) error {
	expected, printed := strings.Split(p.expected, "\n"), strings.Split(text(output), "\n")
	if failed, ran := errors.AsType[*child.Error](err); ran && failed.Started {
		lines := strings.Split(text([]byte(failed.Output)), "\n")
		stopped := *failed
		if missing := slices.IndexFunc(expected, func(line string) bool { return !slices.Contains(lines, line) }); missing >= 0 {
			stopped.Outcome += fmt.Sprintf(" at or after the check %q", checkOf(expected[missing]))
		}
		stopped.Output = strings.Join(slices.DeleteFunc(lines, func(line string) bool { return slices.Contains(expected, line) }), "\n")
		return &stopped
	}
	if err != nil || slices.Equal(expected, printed) {
		return err
	}
	at := 0
	for at < min(len(expected), len(printed))-1 && expected[at] == printed[at] {
		at++
	}
	if at == len(expected)-1 {
		return wrong(checkOf(printed[at]), p.expected, text(output))
	}
	return wrong(checkOf(expected[at]), p.expected, text(output))
}

// Judge takes the error of a run.
func (e Ending) Judge(err error) error {
	failed, ran := errors.AsType[*child.Error](err)
	switch {
	case err == nil:
		return wrong(e.Argument, e.expected, "(it succeeded)\n")
	case !ran || failed.Status <= 0:
		return err
	case !strings.HasPrefix(text([]byte(failed.Output)), e.expected):
		return wrong(e.Argument, e.expected, text([]byte(failed.Output)))
	}
	return nil
}

func wrong(check, expected, printed string) error {
	output := "(- expected, + printed)\n" + compare.Lines(expected, printed)
	return &child.Error{Outcome: fmt.Sprintf("failed the check %q", check), Output: output, Started: true}
}

func checkOf(line string) string {
	const longest = 60
	name, _, _ := strings.Cut(line, ": ")
	return name[:min(len(name), longest)]
}

// text undoes what an editor or a checkout on Windows may do.
func text(content []byte) string {
	whole := strings.ReplaceAll(strings.TrimPrefix(string(content), "\ufeff"), "\r\n", "\n")
	if whole != "" && !strings.HasSuffix(whole, "\n") {
		return whole + "\n"
	}
	return whole
}
