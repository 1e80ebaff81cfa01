package tau

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// The evaluator knows nothing of moves or memory. Its values are int32, int64,
// float32, float64, bool, string, nil for (), and data.
type data struct {
	variant *variant
	fields  []any
}

// A trap is a panic of the evaluated program.
type trap struct {
	cause string
	line  int
}

type frame struct {
	locals map[string]any
	line   int
}

func outcome(f *function) (result any, trapped *trap) {
	defer func() {
		if problem := recover(); problem != nil {
			trapped = problem.(*trap)
		}
	}()
	return call(f, nil), nil
}

func call(f *function, arguments []any) any {
	fr := &frame{locals: map[string]any{}}
	for i, parameter := range f.parameters {
		fr.locals[parameter.name] = arguments[i]
	}
	for _, s := range f.body {
		fr.line = s.line
		if result, returned := fr.run(s); returned {
			return result
		}
	}
	return nil
}

func (fr *frame) run(s *statement) (result any, returned bool) {
	value := fr.eval(s.value)
	switch s.kind {
	case "return":
		return value, true
	case "local", "assign":
		fr.locals[s.name] = value
	case "guard":
		if value.(bool) {
			return fr.run(s.action)
		}
	case "match":
		for _, arm := range s.arms {
			if fr.matches(arm.value, value) {
				fr.line = arm.line
				return fr.run(arm.action)
			}
		}
		panic("the generator wrote a match that is not exhaustive")
	}
	return nil, false
}

func (fr *frame) matches(pattern *expr, value any) bool {
	switch pattern.op {
	case "name":
		fr.locals[pattern.name] = value
		return true
	case "literal":
		return pattern.value == value
	}
	held := value.(data)
	matched := held.variant == pattern.variant
	for i, inner := range pattern.operands {
		matched = matched && fr.matches(inner, held.fields[i])
	}
	return matched
}

func (fr *frame) eval(e *expr) any {
	switch e.op {
	case "&&":
		return fr.eval(e.operands[0]).(bool) && fr.eval(e.operands[1]).(bool)
	case "||":
		return fr.eval(e.operands[0]).(bool) || fr.eval(e.operands[1]).(bool)
	}
	var values []any
	for _, operand := range e.operands {
		values = append(values, fr.eval(operand))
	}
	switch e.op {
	case "literal":
		return e.value
	case "name":
		return fr.locals[e.name]
	case "call":
		return call(e.callee, values)
	case "panic":
		panic(&trap{"explicit", fr.line})
	case "assert":
		if !values[0].(bool) {
			panic(&trap{"assertion", fr.line})
		}
		return nil
	case "not":
		return !values[0].(bool)
	case "field":
		return values[0].(data).fields[e.places[0]]
	case "construct":
		built := data{e.variant, make([]any, len(values))}
		for i, place := range e.places {
			built.fields[place] = values[i]
		}
		return built
	}
	return fr.operate(e.op, values[0], values[len(values)-1])
}

// operate takes the one operand of "neg" twice.
func (fr *frame) operate(op string, left, right any) any {
	switch a := left.(type) {
	case int32:
		return integerOperation(fr, op, a, right.(int32))
	case int64:
		return integerOperation(fr, op, a, right.(int64))
	case float32:
		return floatOperation(op, a, right.(float32))
	case float64:
		return floatOperation(op, a, right.(float64))
	}
	return (left == right) == (op == "==")
}

func integerOperation[T int32 | int64](fr *frame, op string, a, b T) any {
	x, y := big.NewInt(int64(a)), big.NewInt(int64(b))
	switch op {
	case "neg":
		x.Neg(x)
	case "+":
		x.Add(x, y)
	case "-":
		x.Sub(x, y)
	case "*":
		x.Mul(x, y)
	case "/":
		if b == 0 {
			panic(&trap{"division by zero", fr.line})
		}
		x.Quo(x, y)
	default:
		return compare(op, a, b)
	}
	if !x.IsInt64() || int64(T(x.Int64())) != x.Int64() {
		panic(&trap{"overflow", fr.line})
	}
	return T(x.Int64())
}

func floatOperation[T float32 | float64](op string, a, b T) any {
	switch op {
	case "neg":
		return -a
	case "+":
		return a + b
	case "-":
		return a - b
	case "*":
		return a * b
	case "/":
		return a / b
	}
	return compare(op, a, b)
}

func compare[T cmp.Ordered](op string, a, b T) bool {
	return map[string]bool{"==": a == b, "!=": a != b, "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b}[op]
}

// show gives a value as `tau run` prints it.
func show(value any) string {
	switch v := value.(type) {
	case nil:
		return "()"
	case string:
		return strconv.Quote(v)
	case float32:
		return showFloat(float64(v), 32)
	case float64:
		return showFloat(v, 64)
	case data:
		return showData(v)
	}
	return fmt.Sprint(value)
}

func showData(v data) string {
	if v.variant.labels != nil {
		var fields []string
		for i, label := range v.variant.labels {
			fields = append(fields, label+":"+show(v.fields[i]))
		}
		return v.variant.name + ".{ " + strings.Join(fields, ", ") + " }"
	}
	if len(v.fields) == 0 {
		return v.variant.name
	}
	if len(v.fields) == 1 && v.variant.fields[0] == str {
		return v.variant.name + "." + show(v.fields[0])
	}
	return v.variant.name + ".(" + joined(v.fields, show) + ")"
}

func showFloat(v float64, bits int) string {
	text := strconv.FormatFloat(v, 'f', -1, bits)
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return strings.ToLower(strings.TrimPrefix(text, "+"))
	}
	if !strings.Contains(text, ".") {
		return text + ".0"
	}
	return text
}
