package generate

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
)

// A Project is a program of several files, by path, whose entry is main.tya. Its
// types have short methods that its loops call, first with the kinds that the
// optimiser will guess and then with others. It prints each result, and the place
// and message of each error.
type Project map[string]string

const (
	projectTypes = 3
	projectLoops = 7
)

// NewProject writes one.
func NewProject(random *rand.Rand) Project {
	g := &generator{random: random}
	p := Project{"main.tya": g.projectMain(), "limits.tya": g.limits()}
	for number := range projectTypes {
		p[typePath(number)] = g.projectType(number)
	}
	return p
}

// Edit writes one file anew and moves the lines of another, and gives both.
func (p Project) Edit(random *rand.Rand) Project {
	g := &generator{random: random}
	number := random.IntN(projectTypes)
	moved := pick(g, "main.tya", typePath((number+1)%projectTypes))
	edits := Project{moved: strings.Repeat("# A remark.\n", g.between(1, 3)) + "\n" + p[moved]}
	if g.chance(25) {
		edits["limits.tya"] = g.limits()
	} else {
		edits[typePath(number)] = g.projectType(number)
	}
	return edits
}

var parameterName = regexp.MustCompile(`\b(k|p|q|other|item)\b`)

// withOptionalParameters gives the text with a `_` before the names of parameters,
// so that they may go unused.
func (g *generator) withOptionalParameters() string {
	return parameterName.ReplaceAllString(g.out.String(), "_$1")
}

func typePath(number int) string { return fmt.Sprintf("parts/part%d.tya", number) }

func (g *generator) limits() string {
	return fmt.Sprintf("LOW = %s\n\nHIGH = %s\n", g.smallNumber(), g.smallNumber())
}

func (g *generator) smallNumber() string {
	return pick(g, "0", "1", "2", "3", "7", "(-2)", "0.0", "0.5", "1.0", "2.25", "(-1.5)")
}

// formula calculates with some terms.
func (g *generator) formula(terms []string, depth int) string {
	if depth == 0 {
		if g.chance(25) {
			return g.smallNumber()
		}
		return pick(g, terms...)
	}
	part := func() string { return g.formula(terms, g.between(0, depth-1)) }
	switch roll := g.random.IntN(20); {
	case roll < 13:
		return fmt.Sprintf("(%s %s %s)", part(), pick(g, "+", "+", "+", "-", "-", "*", "*", "/"), part())
	case roll < 16:
		return fmt.Sprintf("Math().%s(%s, %s)", pick(g, "min", "max"), part(), part())
	case roll < 17:
		return fmt.Sprintf("Math().clamp(%s, %s, 9)", part(), pick(g, "-9", "-9.5"))
	case roll < 19:
		return fmt.Sprintf("Math().%s(%s)", pick(g, "abs", "floor", "ceil", "round", "cos"), part())
	default:
		return fmt.Sprintf("(%s).abs().sqrt()", part())
	}
}

// projectType may extend the first type. Its fields lie in any order.
func (g *generator) projectType(number int) string {
	g.out.Reset()
	own := []string{"a", "b", "k", "Self.STEP"}
	both := []string{"a", "b", "other.a", "other.b"}
	g.line("import math as *\n")
	inherits := number == 1 && g.chance(50)
	if inherits {
		g.line("class Part%d extends Part0", number)
	} else {
		g.line("class Part%d", number)
	}
	g.nested(func() {
		g.line("STEP: %s", pick(g, "2", "0.25", "-1", "1 + 2"))
		if inherits {
			g.line("override mix: other -> %s", g.formula(both, 2))
			return
		}
		for _, index := range g.random.Perm(3) {
			g.line("%s: %s", []string{"a", "b", "hook"}[index], pick(g, "0", "0.0", "nil"))
		}
		g.line("initialize: a, b = %s, hook = nil ->", g.smallNumber())
		g.line("  self.a = a\n    self.b = b\n    self.hook = hook")
		g.line("mix: other -> %s", g.formula(both, 2))
		g.line("plus: other -> Part%d(%s, %s)", pick(g, number, number, 0), g.formula(both, 1), g.formula(both, 1))
		g.line("halves: k ->\n    return %s, %s", g.formula(own, 1), g.formula(own, 1))
		g.line("bump: k ->\n    self.a = %s\n    self.b = %s\n    self", g.formula(own, 1), g.formula(own, 1))
		g.line("relay: k -> self.hook(%s)", g.formula(own, 1))
		g.line("pick: other ->\n    if %s < %s\n      return other\n    self", g.formula(both, 1), g.formula(both, 0))
		g.line("fold: items, k -> items.%s.reduce(k, (sum, item) -> sum + %s)",
			pick(g, "map(item -> item * a)", "filter(item -> item > b)"), g.formula([]string{"item", "a", "k"}, 1))
	})
	return g.withOptionalParameters()
}

func (g *generator) partValue(terms []string) string {
	made := fmt.Sprintf("Part%d(%s, %s)", g.random.IntN(projectTypes), g.formula(terms, 1), g.formula(terms, 0))
	return pick(g, "p", "q", "kept", made, made, "p.plus(q)", made+".plus(p)", "q.pick(p)")
}

func (g *generator) projectLoop(name string) {
	terms := []string{"total", "k", "round", "limits.LOW", "limits.HIGH", "p.a", "kept.b"}
	g.line("%s = p, q, k ->", name)
	g.nested(func() {
		g.line("total = %s\n  kept = q", g.smallNumber())
		g.line("for round in [1, 2, 3]")
		g.nested(func() {
			g.line("fresh = %s", g.partValue(terms))
			for range g.between(2, 4) {
				g.projectStatement(append(terms, "fresh.a", "fresh.b"))
			}
			g.line("total = total + fresh.mix(p) - k")
		})
		g.line("[total, kept.a, p.a, q.b].map(each -> shown(each))")
	})
}

func (g *generator) projectStatement(terms []string) {
	switch g.random.IntN(9) {
	case 0:
		g.line("kept = %s", pick(g, "fresh", g.partValue(terms)))
	case 1:
		g.line("%s.bump(%s)", pick(g, "fresh", "fresh", "p"), g.formula(terms, 1))
	case 2:
		g.line("total = p.relay(%s)", g.formula(terms, 1))
	case 3:
		left, right := g.fresh("half"), g.fresh("half")
		g.line("%s, %s = fresh.halves(k)\n    total = %[1]s - %[2]s", left, right)
	case 4:
		g.line("total = %s.fold([1, %s, round], k)", pick(g, "p", "fresh"), g.smallNumber())
	case 5:
		g.line("print(shown(%s))", g.formula(terms, 2))
	case 6:
		g.line("if %s %s %s\n      %s", g.formula(terms, 1), pick(g, "<", ">=", "=="), g.formula(terms, 0), pick(g, "continue", "p = fresh.pick(p)", "k = k + 1"))
	default:
		g.line("total = %s.mix(%s)", g.partValue(terms), pick(g, "fresh", "q"))
	}
}

const projectPrelude = `import
  limits
  math as *
  parts/* as *

# Tells the float 2.0 from the integer 2.
shown = value ->
  if value.class == Number and value.finite?() and (value - value + 1) / 2 != 0
    return "{value}f"
  "{value}"

opaque = value -> error("", { data: { it: value } }).data["it"]

attempt = action ->
  try
    print(action())
  catch problem
    print([problem.trace()[0], problem.message])

`

func (g *generator) projectMain() string {
	g.out.Reset()
	g.out.WriteString(projectPrelude)
	part := func(number int, value func() string) string {
		return fmt.Sprintf("Part%d(%s, %s, n -> n %s 2)", number, value(), value(), pick(g, "+", "*"))
	}
	odd := func() string {
		return "opaque(" + pick(g, g.smallNumber(), g.smallNumber(), "4611686018427387903", "9007199254740993", "nil", `"a"`) + ")"
	}
	for range projectLoops {
		name, usual := g.fresh("loop"), g.random.IntN(projectTypes)
		g.projectLoop(name)
		g.line("attempt(() -> %s(%s, %s, %s))", name, part(usual, g.smallNumber), part(usual, g.smallNumber), g.smallNumber())
		for range 4 {
			other := func() string {
				return "opaque(" + part(g.random.IntN(projectTypes), pick(g, g.smallNumber, g.smallNumber, odd)) + ")"
			}
			g.line("attempt(() -> opaque(%s)(%s, %s, %s))", name, other(), other(), odd())
		}
	}
	g.line(`print("end")`)
	return g.withOptionalParameters()
}
