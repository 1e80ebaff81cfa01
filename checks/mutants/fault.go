package main

import (
	"fmt"
	"math/rand/v2"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tya-lang/tya/toolchain/tree"
)

// fault is the replacement of one token.
type fault struct {
	File string `json:"file"`
	Line int    `json:"line"`
	Old  string `json:"old"`
	New  string `json:"new"`
	Text string `json:"text"` // The line, with the fault.

	offset int
}

func (f fault) String() string {
	return fmt.Sprintf("%s:%d %q -> %q", f.File, f.Line, strings.TrimSpace(f.Old), strings.TrimSpace(f.New))
}

func (f fault) plant(files tree.Tree) []byte {
	text := files[f.File]
	return slices.Concat(text[:f.offset], []byte(f.New), text[f.offset+len(f.Old):])
}

// areas get the same share of the faults, whatever their size.
var areas = []string{"selfhost/src/tya/back/lower", "selfhost/src/tya/back/optimize", "selfhost/src/tya/back/emit", "runtime/core"}

// notBuiltHere is code for other systems, in which a fault could show nothing.
var notBuiltHere = []string{"wasm.c", "win32.c", "win32.h", "windows.c", "context.c", "portable.h"}

// slips maps a token to what a person might write in its place.
var slips = map[string]string{
	" + ": " - ", " - ": " + ", " * ": " + ", " / ": " * ", " % ": " / ", " += ": " -= ", " -= ": " += ",
	" < ": " <= ", " <= ": " < ", " > ": " >= ", " >= ": " > ", " == ": " != ", " != ": " == ",
	" << ": " >> ", " >> ": " << ", " & ": " | ", " | ": " & ", " && ": " || ", " || ": " && ", " and ": " or ", " or ": " and ",
	"true": "false", "false": "true", "not ": "", "(!": "(", "break": "continue", "continue": "break",
	"left": "right", "right": "left", ".first(": ".last(", ".last(": ".first(", ".any(": ".all(", ".all(": ".any(",
}

var (
	token   = regexp.MustCompile(` (?:[-+]=?|[*/%]|<[<=]?|>[>=]?|[=!]=|&&?|\|\|?|and|or) |\b(?:true|false|break|continue|left|right|[0-9]+)\b|\bnot |\(!|\.(?:first|last|any|all)\(`)
	comment = map[string]*regexp.Regexp{
		".tya": regexp.MustCompile(`(?m)^\s*#.*$`),
		".c":   regexp.MustCompile(`(?s:/\*.*?\*/)|(?m:^#(?:include|if|elif|pragma).*$)|"(?:[^"\\\n]|\\.)*"`), // And messages.
	}
)

// possibleFaults lists every fault of an area. In the compiler, strings are
// mostly the C that it writes, so they count as code.
func possibleFaults(files tree.Tree, area string) (faults []fault) {
	for _, name := range files.Names() {
		ignored := comment[strings.Replace(path.Ext(name), ".h", ".c", 1)]
		if !strings.HasPrefix(name, area+"/") || ignored == nil || slices.Contains(notBuiltHere, path.Base(name)) {
			continue
		}
		text := string(files[name])
		code := ignored.ReplaceAllStringFunc(text, func(words string) string { return strings.Repeat("_", len(words)) })
		for _, span := range token.FindAllStringIndex(code, -1) {
			f := fault{File: name, Line: 1 + strings.Count(text[:span[0]], "\n"), Old: text[span[0]:span[1]], offset: span[0]}
			if number, err := strconv.Atoi(f.Old); err != nil {
				f.New = slips[f.Old]
			} else if f.New = strconv.Itoa(number + 1); number == 1 {
				f.New = "0"
			}
			before := text[strings.LastIndexByte(text[:span[0]], '\n')+1 : span[0]]
			after, _, _ := strings.Cut(text[span[1]:], "\n")
			f.Text = strings.TrimSpace(before + f.New + after)
			faults = append(faults, f)
		}
	}
	return faults
}

// chooseFaults takes the areas in turn. A longer run begins as a shorter one does.
func chooseFaults(files tree.Tree, seed uint64, count int) (chosen []fault, err error) {
	random := rand.New(rand.NewPCG(seed, 0))
	var pools [][]fault
	for _, area := range areas {
		pool := possibleFaults(files, area)
		if len(pool)*len(areas) < count+len(areas) {
			return nil, fmt.Errorf("%s has only %d places for a fault", area, len(pool))
		}
		random.Shuffle(len(pool), func(i, j int) { pool[i], pool[j] = pool[j], pool[i] })
		pools = append(pools, pool)
	}
	for number := range count {
		chosen = append(chosen, pools[number%len(areas)][number/len(areas)])
	}
	return chosen, nil
}

// harmlessEdits changes one file of each part other than the fault's own file.
// Half are comments that move lines, and half add code that nothing uses.
func harmlessEdits(files tree.Tree, spared string, random *rand.Rand) tree.Tree {
	edits := tree.Tree{}
	for _, kind := range []struct{ pattern, before, after string }{
		{"seed/*.go", "", "\nvar _ = 1\n"},
		{"runtime/core/*.c", "", "int rt_spare;\n"},
		{"lib/*.tya", "# A note.\n\n", ""},
		{"selfhost/src/tya/back/*/*.tya", "# A note.\n\n", ""},
	} {
		names := slices.DeleteFunc(files.Names(), func(name string) bool {
			matches, _ := path.Match(kind.pattern, name)
			return !matches || name == spared || strings.HasSuffix(name, "_test.go")
		})
		name := names[random.IntN(len(names))]
		edits[name] = slices.Concat([]byte(kind.before), files[name], []byte(kind.after))
	}
	return edits
}
