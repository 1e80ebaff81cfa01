// Package generate writes random Tya for property tests. The same random source
// gives the same text.
package generate

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A kind is what the generator means a value to be. An integer may still
// overflow into a float, and a missing element is nil, so programs also raise.
type kind int

const (
	integer kind = iota
	number       // an integer or a float
	text
	boolean
	array      // of numbers
	dictionary // of numbers
	function   // from a number to a number
	object     // of the program's class or its subclass
	pair       // the program's struct
)

type variable struct {
	name string
	kind kind
	// A function may neither assign an outer variable nor assign through it.
	owner int
	fixed bool // a loop's counter, or a constant
}

// A routine is a function or a method that later code may call.
type routine struct {
	name       string
	parameters []variable
	optional   int // how many of the last parameters have a default
	result     kind
	cost       int
}

// A context is where in the program the next line goes.
type context struct {
	variables   []variable
	owner       int // the function, or 0 for the top level
	result      kind
	indent      int
	depth       int // blocks within the function
	repeats     int // how often one call of the function may get here
	canBreak    bool
	canContinue bool
}

type generator struct {
	context
	random    *rand.Rand
	out       strings.Builder
	names     int
	cost      int // steps that one call of the current function may take
	functions []routine
	methods   []routine
	hasClass  bool
}

// maxCost bounds the steps of one call, so that every program ends quickly.
const maxCost = 3000

func (g *generator) chance(percent int) bool { return g.random.IntN(100) < percent }

func (g *generator) between(low, high int) int { return low + g.random.IntN(high-low+1) }

func pick[T any](g *generator, choices ...T) T { return choices[g.random.IntN(len(choices))] }

// fresh never repeats a name, so nothing shadows.
func (g *generator) fresh(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

func (g *generator) line(format string, args ...any) {
	g.cost += g.repeats
	g.out.WriteString(strings.Repeat("  ", g.indent) + fmt.Sprintf(format, args...) + "\n")
}

// nested writes an indented block, whose variables end with it.
func (g *generator) nested(body func()) {
	outer := g.context
	g.indent++
	g.depth++
	body()
	g.context = outer
}

func (g *generator) declare(name string, k kind, fixed bool) {
	g.variables = append(g.variables, variable{name, k, g.owner, fixed})
}

// visible picks a variable that suits, if there is one.
func (g *generator) visible(suits func(variable) bool) (variable, bool) {
	var found []variable
	for _, v := range g.variables {
		if suits(v) {
			found = append(found, v)
		}
	}
	if len(found) == 0 {
		return variable{}, false
	}
	// The later of two draws favours what is near.
	return found[max(g.random.IntN(len(found)), g.random.IntN(len(found)))], true
}

func (g *generator) readable(k kind) (variable, bool) {
	return g.visible(func(v variable) bool { return v.kind == k || k == number && v.kind == integer })
}

func (g *generator) writable(k kind) (variable, bool) {
	return g.visible(func(v variable) bool { return v.kind == k && v.owner == g.owner && !v.fixed })
}

func (g *generator) anyKind() kind {
	k := pick(g, integer, integer, integer, number, number, number, text, boolean, array, dictionary, function, object, pair)
	if k == object && !g.hasClass {
		return number
	}
	return k
}

func (g *generator) plainKind() kind {
	return pick(g, integer, integer, number, number, text, boolean, array)
}
