package main

import (
	"fmt"
	"math"
	"strconv"
)

// maxSmall is RT_SMALL_MAX.
const maxSmall = math.MaxInt64 / 2

var (
	arithmetic = map[string]string{
		"+": "rt_add", "-": "rt_subtract", "*": "rt_multiply", "/": "rt_divide", "%": "rt_modulo",
		"&": "rt_bit_and", "|": "rt_bit_or", "^": "rt_bit_xor", "<<": "rt_shift_left", ">>": "rt_shift_right",
	}
	comparisons = map[string]string{
		"==": "rt_equal", "!=": "!rt_equal", "<": "rt_less", "<=": "rt_less_equal", ">": "rt_greater", ">=": "rt_greater_equal",
	}
)

// expr emits all but the last step of an expression, and gives that step as a C
// expression. The caller must use it once, before emitting anything else.
func (f *function) expr(n node) string {
	if value := f.atom(n); value != "" {
		return value
	}
	switch n := n.(type) {
	case *stringLit:
		return fmt.Sprintf("rt_bytes_from(%s, %d)", cString(n.text), len(n.text))
	case *interpolation:
		return f.interpolate(n)
	case *arrayLit:
		if len(n.items) == 0 {
			return "rt_array_new(0)"
		}
		return fmt.Sprintf("rt_array_of(%d, %s)", len(n.items), cArray(f.operands(n.items)))
	case *dictLit:
		return f.dict(n)
	case *identifier:
		return f.bareMember(n)
	case *unary:
		return f.unary(n)
	case *binary:
		return f.binary(n)
	case *member:
		if s, _ := f.imported(n); s.namespace != "" {
			n.outsideDialect("the namespace " + s.namespace + " used as a value")
		}
		return f.get(f.operand(n.receiver), n.name, n)
	case *index:
		return fmt.Sprintf("rt_index(%s, %s, %s)", f.operand(n.receiver), f.operand(n.key), site(n))
	case *call:
		return f.call(n)
	case *lambda:
		return f.closure("lambda", n)
	}
	value := f.temp()
	f.statement(n, value)
	return value
}

// atom gives C that has no effect and that no call can change, or else "".
// Variables qualify because a function never assigns an outer name.
func (f *function) atom(n node) string {
	switch n := n.(type) {
	case *literal:
		return cLiteral(n.value)
	case *stringLit:
		if !n.bytes {
			return f.text(n.text)
		}
	}
	return f.fixed(n)
}

// operand evaluates an expression now. C leaves the order of arguments open, so
// this is what keeps evaluation from left to right.
func (f *function) operand(n node) string {
	if value := f.atom(n); value != "" {
		return value
	}
	inUse := f.temps
	value := f.expr(n)
	f.temps = inUse
	return f.hold(value)
}

func (f *function) operands(nodes []node) (values []string) {
	for _, n := range nodes {
		values = append(values, f.operand(n))
	}
	return values
}

func cLiteral(value any) string {
	switch value := value.(type) {
	case bool:
		if value {
			return "RT_TRUE"
		}
		return "RT_FALSE"
	case int64:
		if value > maxSmall {
			return fmt.Sprintf("rt_int(%d)", value)
		}
		return fmt.Sprintf("RT_SMALL(%d)", value)
	case float64:
		if math.IsInf(value, 0) {
			return "rt_float(__builtin_inf())"
		}
		return "rt_float(" + strconv.FormatFloat(value, 'x', -1, 64) + ")"
	}
	return "RT_NIL"
}

// interpolate displays each part before it evaluates the next, which might change it.
func (f *function) interpolate(n *interpolation) string {
	var parts []string
	for _, part := range n.parts {
		value := f.operand(part)
		if _, plain := part.(*stringLit); !plain {
			value = f.hold(fmt.Sprintf("rt_display(%s, %s)", value, site(part)))
		}
		parts = append(parts, value)
	}
	return fmt.Sprintf("rt_interpolate(%d, %s, %s)", len(parts), cArray(parts), site(n))
}

func (f *function) dict(n *dictLit) string {
	if len(n.keys) == 0 {
		return "rt_dict_new()"
	}
	var entries []string
	seen := map[string]bool{}
	for i, key := range n.keys {
		if seen[key] {
			n.values[i].at().refuse(codeInvalid, "the key %q is given twice; remove one", key)
		}
		seen[key] = true
		entries = append(entries, f.text(key), f.operand(n.values[i]))
	}
	return fmt.Sprintf("rt_dict_of(%d, %s)", len(n.keys), cArray(entries))
}

func (f *function) get(receiver, name string, at node) string {
	return fmt.Sprintf("rt_get(%s, %s, %s)", receiver, f.selector(name), site(at))
}

func (f *function) unary(n *unary) string {
	switch n.operator {
	case "-":
		return fmt.Sprintf("rt_negate(%s, %s)", f.operand(n.operand), site(n))
	case "~":
		return fmt.Sprintf("rt_bit_not(%s, %s)", f.operand(n.operand), site(n))
	}
	return cBoolean(f.condition(n))
}

func cBoolean(condition string) string { return "(" + condition + " ? RT_TRUE : RT_FALSE)" }

func (f *function) binary(n *binary) string {
	if helper := arithmetic[n.operator]; helper != "" {
		return f.apply(helper, n)
	}
	if n.operator != "??" {
		return cBoolean(f.condition(n))
	}
	value := f.hold(f.expr(n.left))
	f.emit("if (%s == RT_NIL) {", value)
	f.emit("%s = %s;", value, f.expr(n.right))
	f.emit("}")
	return value
}

func (f *function) apply(helper string, n *binary) string {
	left := f.operand(n.left)
	if n.endsInBlock {
		left = f.hold(left)
	}
	return fmt.Sprintf("%s(%s, %s, %s)", helper, left, f.operand(n.right), site(n))
}

// condition is like expr, but gives the truth of the value as a C condition.
func (f *function) condition(n node) string {
	switch n := n.(type) {
	case *unary:
		if n.operator == "not" {
			return "!" + f.condition(n.operand)
		}
	case *binary:
		if helper := comparisons[n.operator]; helper != "" {
			return f.apply(helper, n)
		}
		if n.operator == "and" || n.operator == "or" {
			truth := f.hold(f.condition(n.left))
			if n.operator == "and" {
				f.emit("if (%s) {", truth)
			} else {
				f.emit("if (!%s) {", truth)
			}
			f.emit("%s = %s;", truth, f.condition(n.right))
			f.emit("}")
			return truth
		}
	}
	return "rt_truthy(" + f.expr(n) + ")"
}
