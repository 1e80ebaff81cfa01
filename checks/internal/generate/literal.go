package generate

import (
	"strconv"
	"strings"
)

func (g *generator) literal(k kind, depth int) expression {
	element := func() string {
		if depth < -1 {
			return g.literal(number, depth).text
		}
		return g.expression(number, depth).text
	}
	switch k {
	case integer:
		return g.integerLiteral()
	case number:
		return pick(g, g.floatLiteral, g.floatLiteral, g.integerLiteral)()
	case text:
		return g.textLiteral()
	case boolean:
		return atom("%t", g.chance(50))
	case array:
		elements := make([]string, g.between(1, 4))
		for i := range elements {
			elements[i] = element()
		}
		return atom("[%s]", strings.Join(elements, ", "))
	case dictionary:
		return atom(`{ a: %s, "b c": %s }`, element(), element())
	case function:
		return g.lambda(number, depth)
	case object:
		if g.chance(8) {
			return atom("Lookalike(%s, %s)", element(), g.integerLiteral().text)
		}
		return atom("%s(%s)", pick(g, "Base", "Derived"), g.integerLiteral().text)
	}
	if g.chance(50) {
		return atom("Pair(%s)", element())
	}
	return atom("Pair(right: %s, left: %s)", element(), element())
}

func (g *generator) signed(digits string) expression {
	if g.chance(20) {
		return expression{"-" + digits, unary}
	}
	return atom("%s", digits)
}

// integerLiteral is small, or next to a power of two at which the way that a
// number is held may change.
func (g *generator) integerLiteral() expression {
	if g.chance(80) {
		return g.signed(strconv.Itoa(pick(g, g.between(0, 3), g.between(1, 12), g.between(1, 1000))))
	}
	edge := uint64(1) << pick(g, 31, 32, 53, 60, 61, 62, 62, 63, 63)
	value := min(edge+uint64(g.between(0, 4))-3, 1<<63-1)
	if g.chance(20) {
		return g.signed("0x" + strconv.FormatUint(value, 16))
	}
	return g.signed(strconv.FormatUint(value, 10))
}

// floatLiteral includes magnitudes that do not fit in a tagged word.
func (g *generator) floatLiteral() expression {
	if g.chance(88) {
		return g.signed(pick(g, "0.5", "1.0", "2.0", "0.1", "1.5", "3.25", "1000.001", "2.718281828459045"))
	}
	zeros := strings.Repeat("0", pick(g, 20, 80, 160))
	return g.signed(pick(g, "0.0", "9007199254740993.0", "4611686018427387904.0", "9223372036854775808.0", "3"+zeros+".0", "0."+zeros+"7"))
}

func (g *generator) textLiteral() expression {
	return atom("%s", pick(g, `""`, `"a"`, `"banana"`, `" pad "`, `"añb"`, `"日本"`, `"%n"`, `"*/"`, `"??/"`, `"12"`))
}

func (g *generator) key() string { return pick(g, `"a"`, `"a"`, `"b c"`, `"c"`, `"ü"`) }
