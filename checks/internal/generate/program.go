package generate

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// prelude keeps values small, hides kinds from the compiler, and shows the
// order of evaluation.
const prelude = `struct Pair
  left
  right: 0.5

# Has the fields of Base in other slots, and none of its methods.
struct Lookalike
  weight
  count

clip = s ->
  if s.len() > 24
    return s.slice(0, 24)
  s

opaque = value -> [value][0]

note = value ->
  print("note {value}")
  value

`

// Program writes a script in the seed dialect that ends quickly with status 0.
// It prints much of what it computes, and the message of each error it catches.
func Program(random *rand.Rand) string {
	g := &generator{random: random, context: context{repeats: 1}}
	g.out.WriteString(prelude)
	for range 2 {
		name := g.fresh("LIMIT_")
		g.line("%s = %s", name, g.integerLiteral().text)
		g.declare(name, integer, true)
	}
	for _, k := range []kind{integer, number, text, array, dictionary} {
		name := g.fresh("g")
		g.line("%s = %s", name, g.literal(k, 0).text)
		g.declare(name, k, false)
	}
	g.namedFunction()
	g.recursiveFunction()
	g.classes()
	for range g.between(4, 7) {
		g.namedFunction()
		g.guarded(func() { g.block(3) })
	}
	g.showVariables(0)
	return g.out.String()
}

func (g *generator) guarded(body func()) {
	g.cost = 0
	g.line("try")
	g.nested(body)
	g.catch(func() {})
}

func (g *generator) catch(body func()) {
	name := g.fresh("e")
	g.line("catch %s", name)
	g.nested(func() {
		g.line(`print("caught {%s.message}")`, name)
		body()
	})
}

// showVariables prints the variables from an index on.
func (g *generator) showVariables(from int) {
	var names []string
	for _, v := range g.variables[from:] {
		names = append(names, v.name)
	}
	g.line("print([%s])", strings.Join(names, ", "))
}

// signature makes parameters that begin with `_`, so that they may go unused.
func (g *generator) signature(name string) routine {
	r := routine{name: name, result: g.plainKind()}
	for range g.between(0, 3) {
		r.parameters = append(r.parameters, variable{name: g.fresh("_p"), kind: g.anyKind()})
	}
	r.optional = g.between(0, len(r.parameters)) * g.between(0, 1)
	return r
}

// define writes a function behind its head, such as "f =", and gives its cost.
func (g *generator) define(head string, r routine, body func()) int {
	var parameters []string
	for i, p := range r.parameters {
		if i < len(r.parameters)-r.optional {
			parameters = append(parameters, p.name)
		} else {
			empty := generator{random: g.random, names: g.names, hasClass: g.hasClass}
			parameters = append(parameters, p.name+" = "+empty.literal(p.kind, 0).above(coalescing))
			g.names = empty.names
		}
	}
	g.line("%s ->", strings.TrimSpace(head+" "+strings.Join(parameters, ", ")))
	outerCost := g.cost
	g.cost = 0
	g.nested(func() {
		g.names++
		g.context = context{variables: slices.Clip(g.variables), owner: g.names, result: r.result, indent: g.indent, repeats: 1}
		for _, p := range r.parameters {
			g.declare(p.name, p.kind, false)
		}
		body()
	})
	cost := g.cost
	g.cost = outerCost
	return cost
}

func (g *generator) ordinaryBody(size int) func() {
	return func() {
		first := len(g.variables)
		for range g.between(1, size) {
			g.statement()
		}
		if g.chance(60) {
			g.showVariables(first)
		}
		g.finish()
	}
}

// finish writes the end of a function, in one of the forms that give a result.
func (g *generator) finish() {
	switch roll := g.random.IntN(10); {
	case roll < 2 && g.depth < 2:
		g.line("if %s", g.value(boolean))
		g.nested(g.finish)
		g.line("else")
		g.nested(g.finish)
	case roll < 5:
		g.line("return %s", g.value(g.result))
	default:
		g.bareValue(g.result)
	}
}

// bareValue guards a leading minus, which would continue the line before.
func (g *generator) bareValue(k kind) {
	value := g.value(k)
	if strings.HasPrefix(value, "-") {
		value = "(" + value + ")"
	}
	g.line("%s", value)
}

func (g *generator) namedFunction() {
	r := g.signature(g.fresh("f"))
	r.cost = g.define(r.name+" =", r, g.ordinaryBody(7))
	// A name that is bound twice cannot become a direct call.
	if g.chance(15) {
		g.guarded(func() { g.line("print(%s)", g.callOf("", r, 1)) })
		r.cost += g.define(r.name+" =", r, g.ordinaryBody(3))
	}
	g.functions = append(g.functions, r)
	for range g.between(1, 3) {
		g.guarded(func() { g.line("print(%s)", g.callOf("", r, 1)) })
	}
}

func (g *generator) recursiveFunction() {
	level, total := g.fresh("level"), g.fresh("total")
	r := routine{name: g.fresh("f"), result: number}
	g.line("%s = %s, %s ->", r.name, level, total)
	g.nested(func() {
		g.owner, g.repeats = -1, maxCost
		g.declare(level, integer, true)
		g.declare(total, number, true)
		g.line("if %s <= 0", level)
		g.nested(func() { g.line("return %s", total) })
		again := func() string { return fmt.Sprintf("%s(%s - 1, %s)", r.name, level, g.value(number)) }
		g.line("%s %s %s", again(), pick(g, "+", "-", "*"), pick(g, again(), level))
	})
	g.guarded(func() { g.line("print(%s(%d, %s))", r.name, g.between(1, 5), g.value(number)) })
}

// classes writes Base and Derived. A method calls only earlier methods, so no
// override closes a cycle.
func (g *generator) classes() {
	g.line("class Base")
	g.nested(func() {
		g.line("STEP: %s", g.integerLiteral().text)
		g.line("static made: 0")
		g.line("count: %s", g.integerLiteral().text)
		g.line("weight: %s", g.floatLiteral().text)
		g.line("initialize: count, weight = %s ->", g.floatLiteral().text)
		g.line("  self.count = count")
		g.line("  self.weight = weight")
		g.line("  Self.made = Self.made + 1")
		for range 3 {
			r := g.signature(g.fresh("m"))
			r.cost = g.define(r.name+":", r, g.methodBody(nil))
			g.methods = append(g.methods, r)
		}
	})
	inherited := g.methods
	g.line("class Derived extends Base")
	g.nested(func() {
		g.line("STEP: %s", g.integerLiteral().text)
		index := g.random.IntN(len(inherited))
		g.methods = inherited[:index]
		r := inherited[index]
		extra := g.define("override "+r.name+":", r, g.methodBody(&r))
		for i := index; i < len(inherited); i++ {
			inherited[i].cost += extra
		}
	})
	g.methods, g.hasClass = inherited, true
}

func (g *generator) methodBody(overridden *routine) func() {
	return func() {
		g.declare("self", object, true)
		g.declare("self.count", integer, false)
		g.declare("self.weight", number, false)
		for _, name := range []string{"count", "Self.STEP", "Self.made"} {
			g.declare(name, integer, true)
		}
		if overridden != nil {
			parent := *overridden
			parent.name = "super"
			g.line("print(%s)", g.callOf("", parent, 1))
		}
		g.ordinaryBody(4)()
	}
}
