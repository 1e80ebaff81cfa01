package tau

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A typ is a built-in type, or a declared one with its arguments filled in.
type typ struct {
	name     string
	variants []*variant // A record has one. The first never recurses.
}

type variant struct {
	name   string
	fields []*typ
	labels []string // Only in a record.
}

var (
	i32, i64, f32, f64 = &typ{name: "i32"}, &typ{name: "i64"}, &typ{name: "f32"}, &typ{name: "f64"}
	boolean, str, unit = &typ{name: "bool"}, &typ{name: "str"}, &typ{name: "()"}
	numbers, equatable = []*typ{i32, i64, f32, f64}, []*typ{i32, i64, f32, f64, boolean, str}
)

func (t *typ) moves() bool    { return t == str || t.variants != nil }
func (t *typ) isRecord() bool { return t.variants != nil && t.variants[0].labels != nil }

// An expr is also a pattern, if it is a literal, a name or a construction.
type expr struct {
	op       string // "literal", "name", "call", "construct", "field", "assert", "panic", "neg", "not" or a binary operator
	name     string
	value    any
	operands []*expr
	callee   *function
	variant  *variant
	places   []int // The field that each operand fills, or that is read.
}

type statement struct {
	kind   string // "local", "assign", "return", "evaluate", "guard", "match" or "arm"
	name   string
	typ    *typ
	value  *expr // An arm's is its pattern.
	action *statement
	arms   []*statement
	line   int // Set by the printer.
}

type local struct {
	name string
	typ  *typ
}

type function struct {
	name       string
	parameters []local
	result     *typ // nil in a test.
	body       []*statement
}

// A printer writes source that is valid, and seldom canonical.
type printer struct {
	random *rand.Rand
	lines  []string
}

func (p *printer) add(format string, args ...any) int {
	line := strings.Repeat(" ", p.random.IntN(4)) + fmt.Sprintf(format, args...)
	switch p.random.IntN(20) {
	case 0:
		line += fmt.Sprintf("  # beside %d", len(p.lines))
	case 1:
		p.lines = append(p.lines, fmt.Sprintf("%s# above %d", pick(p.random, []string{"", "  "}), len(p.lines)))
	case 2:
		p.lines = append(p.lines, "")
	case 3:
		line += fmt.Sprintf(" ### block %d ###", len(p.lines))
	}
	p.lines = append(p.lines, line)
	return len(p.lines)
}

func (p *printer) function(f *function) {
	if f.result == nil {
		p.add("test %s =", f.name)
	} else {
		p.add("fn %s(%s):%s=", f.name, joined(f.parameters, func(l local) string { return l.name + " : " + l.typ.name }), f.result.name)
	}
	for _, s := range f.body {
		if s.kind != "match" {
			s.line = p.add("%s", p.statement(s))
			continue
		}
		s.line = p.add("%s", p.expr(s.value, 0))
		for _, arm := range s.arms {
			arm.line = p.add("| %s -> %s", pattern(arm.value), p.statement(arm.action))
		}
	}
}

func (p *printer) statement(s *statement) string {
	value := p.expr(s.value, 0)
	switch s.kind {
	case "local":
		return fmt.Sprintf("%s:%s = %s", s.name, s.typ.name, value)
	case "assign":
		return s.name + " = " + value
	case "return":
		return "^" + value
	case "guard":
		return value + " ? " + p.statement(s.action)
	}
	return value
}

var levels = map[string]int{"||": 1, "&&": 2, "==": 3, "!=": 3, "<": 3, "<=": 3, ">": 3, ">=": 3, "+": 4, "-": 4, "*": 5, "/": 5, "neg": 6, "not": 6}

func (p *printer) expr(e *expr, needed int) string {
	if level, isOperator := levels[e.op]; isOperator && level < needed || p.random.IntN(12) == 0 {
		return "(" + p.bare(e) + ")"
	}
	return p.bare(e)
}

func (p *printer) bare(e *expr) string {
	list := func() string { return joined(e.operands, func(each *expr) string { return p.expr(each, 0) }) }
	switch e.op {
	case "literal":
		return show(e.value)
	case "name":
		return e.name
	case "panic":
		return "panic!"
	case "call", "assert":
		return e.name + "(" + list() + ")"
	case "field":
		return p.expr(e.operands[0], 7) + "." + e.name
	case "neg":
		return "-(" + list() + ")"
	case "not":
		return "!" + p.expr(e.operands[0], 6)
	case "construct":
		if e.variant.labels != nil {
			var fields []string
			for i, place := range e.places {
				fields = append(fields, e.variant.labels[place]+": "+p.expr(e.operands[i], 0))
			}
			return e.variant.name + ".{" + strings.Join(fields, ",") + "}"
		}
		if len(e.operands) == 0 {
			return e.variant.name
		}
		return e.variant.name + pick(p.random, []string{"(", ".("}) + list() + ")"
	}
	return p.expr(e.operands[0], levels[e.op]) + " " + e.op + " " + p.expr(e.operands[1], levels[e.op]+1)
}

func pattern(e *expr) string {
	switch {
	case e.op == "literal":
		return show(e.value)
	case e.op == "name":
		return e.name
	case len(e.operands) == 0:
		return e.variant.name
	}
	return e.variant.name + "(" + joined(e.operands, pattern) + ")"
}

func joined[T any](items []T, text func(T) string) string {
	var texts []string
	for _, item := range items {
		texts = append(texts, text(item))
	}
	return strings.Join(texts, ", ")
}

func pick[T any](random *rand.Rand, items []T) T { return items[random.IntN(len(items))] }
