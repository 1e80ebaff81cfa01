package generate

import (
	"fmt"
	"slices"
	"strings"
)

// The levels of precedence, loosest first.
const (
	lambda = iota
	coalescing
	disjunction
	conjunction
	equality
	order
	bitOr
	bitXor
	bitAnd
	sum
	product
	unary
	postfix
)

var levels = map[string]int{
	"??": coalescing, "or": disjunction, "and": conjunction, "==": equality, "!=": equality,
	"<": order, "<=": order, ">": order, ">=": order, "|": bitOr, "^": bitXor, "&": bitAnd,
	"+": sum, "-": sum, "*": product, "/": product, "%": product, "<<": product, ">>": product,
}

type expression struct {
	text  string
	level int
}

// above gives the text as an operand that must bind at least this tightly.
func (e expression) above(level int) string {
	if e.level < level {
		return "(" + e.text + ")"
	}
	return e.text
}

func atom(format string, args ...any) expression {
	return expression{fmt.Sprintf(format, args...), postfix}
}

func binary(left expression, operator string, right expression) expression {
	level := levels[operator]
	// `a < B > (` would read as a generic type.
	if level == order {
		return expression{left.above(level+1) + " " + operator + " " + right.above(level+1), level}
	}
	return expression{left.above(level) + " " + operator + " " + right.above(level+1), level}
}

func prefixed(operator string, operand expression) expression {
	return expression{operator + operand.above(postfix), unary}
}

func (g *generator) value(k kind) string { return g.expression(k, g.between(0, 3)).above(coalescing) }

func (g *generator) expression(k kind, depth int) expression {
	if depth <= 0 || g.chance(10) {
		if v, ok := g.readable(k); ok && g.chance(70) {
			return atom("%s", v.name)
		}
		return g.literal(k, depth-1)
	}
	depth--
	if g.chance(12) {
		if call, ok := g.call(k, depth); ok {
			return call
		}
	}
	if g.chance(6) {
		return atom(pick(g, "opaque(%s)", "note(%s)", "(%s)"), g.expression(k, depth).text)
	}
	if k <= number && g.random.IntN(250) == 0 {
		return atom("opaque(%s)", pick(g, "nil", "true", `"7"`, "[1.5]"))
	}
	switch k {
	case integer:
		return g.integerExpression(depth)
	case number:
		return g.numberExpression(depth)
	case text:
		return g.textExpression(depth)
	case boolean:
		return g.booleanExpression(depth)
	case array:
		return g.arrayExpression(depth)
	}
	return g.literal(k, depth)
}

func (g *generator) receiver(k kind, depth int) string { return g.expression(k, depth).above(postfix) }

func (g *generator) integerExpression(depth int) expression {
	operand := func() expression { return g.expression(integer, depth) }
	switch g.random.IntN(14) {
	case 0, 1:
		divisor := atom("%s", pick(g, "2", "3", "7", "8", "1000003", "(-1)", "(-4)", "4294967296"))
		if g.chance(20) {
			divisor = operand()
		}
		return binary(operand(), pick(g, "/", "%"), divisor)
	case 2:
		return binary(operand(), pick(g, "&", "|", "^"), operand())
	case 3:
		return binary(operand(), pick(g, "<<", ">>"), atom("%d", pick(g, 0, 1, 2, 5, 31, 32, 61, 62, 63)))
	case 4:
		return prefixed(pick(g, "-", "-", "~"), operand())
	case 5:
		return atom("%s.len()", g.receiver(pick(g, text, array, dictionary), depth))
	case 6:
		return atom("%s.%s()", g.receiver(number, depth), pick(g, "to_i", "floor", "ceil", "round"))
	case 7:
		return atom("%s.%s", g.receiver(integer, depth), pick(g, "abs()", "pow(2)", "compare(3)"))
	case 8:
		if v, ok := g.readable(object); ok {
			return atom("%s.count", v.name)
		}
	}
	return binary(operand(), pick(g, "+", "+", "-", "-", "*"), operand())
}

func (g *generator) numberExpression(depth int) expression {
	operand := func() expression { return g.expression(number, depth) }
	switch g.random.IntN(16) {
	case 0, 1:
		return g.integerExpression(depth)
	case 2:
		return prefixed("-", operand())
	case 3:
		return atom("%s.%s", g.receiver(number, depth), pick(g, "abs()", "abs().sqrt()", "to_f()"))
	case 4:
		if v, ok := g.readable(array); ok {
			return atom("%s[%s]", v.name, g.position(v.name))
		}
	case 5:
		return binary(atom("%s[%s]", g.receiver(dictionary, depth), g.key()), "??", operand())
	case 6:
		total, item := g.fresh("_t"), g.fresh("_x")
		return atom("%s.reduce(%s, (%s, %s) -> %[3]s %[5]s %[4]s)", g.receiver(array, depth), operand().text, total, item, pick(g, "+", "*", "-"))
	case 7:
		if v, ok := g.readable(function); ok && g.afford(20) {
			return atom("%s(%s)", v.name, operand().text)
		}
	case 8:
		return atom("%s.%s", g.receiver(pair, depth), pick(g, "left", "right"))
	case 9:
		if v, ok := g.readable(object); ok {
			return atom("%s.weight", v.name)
		}
	}
	return binary(operand(), pick(g, "+", "+", "-", "-", "*", "*", "/"), operand())
}

func (g *generator) textExpression(depth int) expression {
	switch g.random.IntN(6) {
	case 0:
		return binary(g.expression(text, depth), "+", g.expression(text, depth))
	case 1:
		return atom("%s.%s", g.receiver(text, depth), pick(g, "upper()", "trim()", `replace("a", "é")`, `split("a").join("-")`, `chars().reverse().join("")`))
	case 2:
		return atom("%s.to_string()", g.receiver(g.plainKind(), depth))
	case 3:
		return binary(atom("%s[%d]", g.receiver(text, depth), g.between(0, 3)), "??", g.textLiteral())
	}
	// The spaces keep a dictionary's braces from reading as escapes.
	return atom(`"<{ %s }|{ %s }>"`, g.expression(g.plainKind(), min(depth, 1)).text, g.expression(number, 0).text)
}

func (g *generator) booleanExpression(depth int) expression {
	switch g.random.IntN(10) {
	case 0, 1:
		return binary(g.expression(boolean, depth), pick(g, "and", "or"), g.expression(boolean, depth))
	case 2:
		return prefixed("not ", g.expression(g.plainKind(), depth))
	case 3:
		k := g.plainKind()
		return binary(g.expression(k, depth), pick(g, "==", "!="), g.expression(pick(g, k, k, number), depth))
	case 4:
		return atom("%s.%s(%s)", g.receiver(array, depth), pick(g, "any", "all"), g.lambda(boolean, depth).text)
	case 5:
		return atom("%s.has?(%s)", g.receiver(dictionary, depth), g.key())
	}
	operand := func() expression { return g.expression(pick(g, integer, number), depth) }
	return binary(operand(), pick(g, "<", "<=", ">", ">=", "==", "!="), operand())
}

func (g *generator) arrayExpression(depth int) expression {
	switch g.random.IntN(6) {
	case 0, 1:
		return atom("%s.map(%s)", g.receiver(array, depth), g.lambda(number, depth).text)
	case 2:
		return atom("%s.filter(%s)", g.receiver(array, depth), g.lambda(boolean, depth).text)
	case 3:
		return atom("%s.%s", g.receiver(array, depth), pick(g, "reverse()", "sort()"))
	}
	return g.literal(array, depth)
}

// lambda calls no function that a variable holds, since that may be itself.
func (g *generator) lambda(result kind, depth int) expression {
	outer := g.context
	defer func() { g.context = outer }()
	parameter := g.fresh("_x")
	g.variables = slices.DeleteFunc(slices.Clone(g.variables), func(v variable) bool { return v.kind == function })
	g.repeats *= maxElements
	g.declare(parameter, number, true)
	return expression{parameter + " -> " + g.expression(result, max(depth, 1)).text, lambda}
}

// position is mostly within the array.
func (g *generator) position(name string) string {
	if g.chance(40) {
		return "0"
	}
	if v, ok := g.readable(integer); ok && g.chance(70) {
		return fmt.Sprintf("%s.abs() %% %s.len()", v.name, name)
	}
	return pick(g, "1", name+".len() - 1")
}

func (g *generator) afford(cost int) bool {
	if g.cost+cost*g.repeats > maxCost {
		return false
	}
	g.cost += cost * g.repeats
	return true
}

func (g *generator) call(k kind, depth int) (expression, bool) {
	receiver, candidates := "", g.functions
	if v, ok := g.readable(object); ok && g.chance(60) {
		receiver, candidates = v.name+".", g.methods
	}
	for _, i := range g.random.Perm(len(candidates)) {
		if r := candidates[i]; (r.result == k || r.result == integer && k == number) && g.afford(r.cost) {
			return atom("%s", g.callOf(receiver, r, depth)), true
		}
	}
	return expression{}, false
}

// callOf may leave out defaulted arguments, and pass the last ones by keyword.
func (g *generator) callOf(receiver string, r routine, depth int) string {
	given := r.parameters[:len(r.parameters)-g.between(0, r.optional)]
	positional := len(given)
	if g.chance(25) {
		positional = g.between(0, len(given))
	}
	var arguments []string
	for i, p := range given {
		argument := g.expression(p.kind, depth).text
		if i >= positional {
			argument = p.name + ": " + argument
		}
		arguments = append(arguments, argument)
	}
	if g.chance(50) {
		slices.Reverse(arguments[positional:])
	}
	return fmt.Sprintf("%s%s(%s)", receiver, r.name, strings.Join(arguments, ", "))
}
