package generate

import (
	"fmt"
	"math"
	"strings"
)

const (
	maxBlockDepth = 3
	maxElements   = 8 // push stops here, so a loop over a growing array ends
)

func (g *generator) block(size int) {
	for range g.between(1, size) {
		g.statement()
	}
}

func (g *generator) body() { g.nested(func() { g.block(3) }) }

func (g *generator) statement() {
	if g.chance(8) {
		g.line("# %s", g.fresh("remark "))
	}
	if g.depth < maxBlockDepth && g.chance(35) {
		pick(g, g.ifStatement, g.ifStatement, g.whileLoop, g.whileLoop, g.forLoop, g.matchStatement, g.tryStatement, g.closure)()
		return
	}
	pick(g, g.declaration, g.declaration, g.declaration, g.assignment, g.assignment, g.accumulation, g.accumulation,
		g.swap, g.store, g.store, g.printing, g.printing, g.jump)()
}

// stored is a value to keep. Text is clipped, or loops would double it for ever.
func (g *generator) stored(k kind) string {
	if k == text {
		return "clip(" + g.value(text) + ")"
	}
	return g.value(k)
}

func (g *generator) declaration() {
	name, k := g.fresh("v"), g.anyKind()
	switch {
	case k <= number && g.chance(15):
		g.line("%s = if %s", name, g.value(boolean))
		g.nested(func() { g.bareValue(k) })
		g.line("else")
		g.nested(func() { g.bareValue(k) })
	case k <= number && g.chance(8):
		g.line("%s ??= %s", name, g.value(k))
	case k == number && g.chance(10):
		other := g.fresh("v")
		g.line("%s, %s = [%s, %s]", name, other, g.value(k), g.value(k))
		g.declare(other, k, false)
	case k == number && g.chance(10):
		item := g.fresh("x")
		g.line("%s = for %s in %s", name, item, g.value(array))
		g.loopBody(maxElements, false, func() {
			g.declare(item, number, true)
			g.bareValue(k)
		})
	case g.chance(8):
		g.line("%s = %s # %s", name, g.stored(k), g.fresh("aside "))
	default:
		g.line("%s = %s", name, g.stored(k))
	}
	g.declare(name, k, false)
}

func (g *generator) assignment() {
	k := pick(g, g.plainKind(), g.plainKind(), dictionary, pair)
	if v, ok := g.writable(k); ok {
		g.line("%s %s %s", v.name, pick(g, "=", "=", "=", "=", "??="), g.stored(k))
		return
	}
	g.declaration()
}

// accumulation is what hot loops do, and what carries integers over the edges.
func (g *generator) accumulation() {
	k := pick(g, integer, integer, number, number, text)
	v, ok := g.writable(k)
	switch {
	case !ok:
		g.declaration()
	case k == text:
		g.line("%s = %[1]s + %s", v.name, g.textLiteral().text)
	default:
		g.line("%s = %[1]s %s %s", v.name, pick(g, "+", "+", "-", "*"), g.expression(k, 1).above(unary))
	}
}

func (g *generator) swap() {
	k := pick(g, integer, number)
	a, _ := g.writable(k)
	b, _ := g.writable(k)
	if a.name == b.name {
		g.declaration()
		return
	}
	g.line("%s, %s = %[2]s, %[1]s + %[3]s", a.name, b.name, g.expression(k, 1).above(product))
}

func (g *generator) store() {
	k := pick(g, array, array, dictionary, object, pair)
	v, own := g.writable(k)
	shared, found := g.readable(k)
	switch {
	case k == array && own && g.chance(60):
		g.line("%s[%s] = %s", v.name, g.position(v.name), g.value(number))
	case k == array && found:
		g.line("if %s.len() < %d", shared.name, maxElements)
		g.nested(func() { g.line("%s.push(%s)", shared.name, g.value(number)) })
	case k == dictionary && own:
		g.line("%s[%s] = %s", v.name, g.key(), g.value(number))
	case k == dictionary && found:
		g.line("%s.%s", shared.name, pick(g, `delete("c")`, fmt.Sprintf("set(%s, %s)", g.key(), g.value(number))))
	case k == object && own:
		g.line("%s.weight = %s", v.name, g.value(number))
	case k == pair && own:
		g.line("%s.%s = %s", v.name, pick(g, "left", "right"), g.value(number))
	default:
		g.printing()
	}
}

func (g *generator) printing() { g.line("print(%s)", g.value(g.plainKind())) }

func (g *generator) jump() {
	var ways []string
	if g.canBreak {
		ways = append(ways, "break")
	}
	if g.canContinue {
		ways = append(ways, "continue")
	}
	if g.owner != 0 && g.chance(50) {
		ways = append(ways, "return "+g.value(g.result))
	}
	if g.chance(15) {
		ways = append(ways, "raise error("+g.value(text)+")")
	}
	if len(ways) == 0 {
		g.printing()
		return
	}
	g.line("if %s", g.value(boolean))
	g.nested(func() { g.line("%s", pick(g, ways...)) })
}

func (g *generator) ifStatement() {
	g.line("if %s", g.value(boolean))
	g.body()
	if g.chance(25) {
		g.line("elseif %s", g.value(boolean))
		g.body()
	}
	if g.chance(50) {
		g.line("else")
		g.body()
	}
}

func (g *generator) loopBody(rounds int, canContinue bool, body func()) {
	g.nested(func() {
		g.repeats *= rounds
		g.canBreak, g.canContinue = true, canContinue
		body()
	})
}

// whileLoop counts up or down, at times across an edge of the representation.
func (g *generator) whileLoop() {
	counter, rounds := g.fresh("i"), g.between(1, 5)
	from := pick[int64](g, 0, 0, 0, 0, 1, -2, 1<<31-2, 1<<61-2, 1<<62-2, -(1<<62)-2, math.MaxInt64-5)
	to, test, step := from+int64(rounds), "<", "+"
	if g.chance(25) {
		from, to, test, step = to, from, ">", "-"
	}
	g.line("%s = %d", counter, from)
	g.declare(counter, integer, true)
	g.line("while %s %s %d", counter, test, to)
	advance := fmt.Sprintf("%s = %[1]s %s 1", counter, step)
	early := g.chance(40)
	g.loopBody(rounds, early, func() {
		if early {
			g.line("%s", advance)
		}
		g.block(4)
		if !early {
			g.line("%s", advance)
		}
	})
}

func (g *generator) forLoop() {
	item, index := g.fresh("x"), g.fresh("n")
	k := pick(g, array, array, array, text, dictionary)
	subject := g.stored(k)
	if k == dictionary {
		subject = "(" + subject + ").values()"
	}
	indexed := g.chance(40)
	if indexed {
		g.line("for %s, %s in %s", item, index, subject)
	} else {
		g.line("for %s in %s", item, subject)
	}
	g.loopBody(maxElements, true, func() {
		if k != text {
			k = number
		}
		g.declare(item, k, true)
		if indexed {
			g.declare(index, integer, true)
		}
		g.block(3)
	})
}

func (g *generator) matchStatement() {
	k := pick(g, integer, number, text, array, dictionary)
	g.line("match (%s)", g.value(k))
	g.nested(func() {
		g.depth--
		patterns := []string{"0", "1", "2.0", "nil", `"a"`, `""`, "[_]", "[1, _]", "[_, _, _]", `{ "a": _ }`, "true"}
		for _, i := range g.random.Perm(len(patterns))[:g.between(1, 3)] {
			g.line("case %s", patterns[i])
			g.nested(g.statement)
		}
		if g.chance(70) {
			g.line("case _")
			g.body()
		}
	})
}

func (g *generator) tryStatement() {
	g.line("try")
	g.nested(func() {
		g.block(3)
		if g.chance(40) {
			g.line("%s", pick(g, `raise error("planned")`, "print(1 / opaque(0))", `print(opaque("a") - 1)`))
		}
	})
	clauses := pick(g, "catch", "catch", "catch finally", "finally")
	if strings.Contains(clauses, "catch") {
		g.catch(func() { g.block(2) })
	}
	if strings.Contains(clauses, "finally") {
		g.line("finally")
		g.body()
	}
}

// closure defines a local function, and calls it after what it captured may
// have changed.
func (g *generator) closure() {
	r := g.signature(g.fresh("c"))
	depth := g.depth
	r.cost = g.define(r.name+" =", r, func() {
		g.depth = depth + 1
		g.ordinaryBody(3)()
	})
	g.accumulation()
	g.line("print(%s)", g.callOf("", r, 1))
}
