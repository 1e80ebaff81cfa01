package tau

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// A generator writes well-typed programs. Any function may call any other, and a
// first parameter, `fuel`, ends the recursion.
type generator struct {
	random       *rand.Rand
	types        []*typ
	declarations []string
	functions    []*function
	names        int

	// Within one function.
	current *function
	scope   []local
	moved   map[string]bool
	risky   bool // Whether it invites panics. Few do, or little would run to its end.
	calls   int  // How many more it may make.
}

const genericTypes = `type List<T> = Nil | Cons(T, List<T>)
type Either<A,B> = Left(A) | Right(B)
type Pair<A,B> = { first:A, second:B }`

func newGenerator(random *rand.Rand, functions int) *generator {
	g := &generator{random: random, types: append(slices.Clone(equatable), unit), declarations: strings.Split(genericTypes, "\n")}
	for range 8 {
		g.types = append(g.types, g.newType())
	}
	results := []*typ{g.anyType(), g.anyType(), g.anyType(), pick(random, numbers), boolean}
	for range functions {
		f := &function{name: g.name("f"), parameters: []local{{"fuel", i32}}, result: pick(random, results)}
		for range random.IntN(5) {
			f.parameters = append(f.parameters, local{g.localName(), g.anyType()})
		}
		g.functions = append(g.functions, f)
	}
	for _, f := range g.functions {
		g.fill(f)
	}
	return g
}

func (g *generator) chance(in int) bool { return g.random.IntN(in) == 0 }

func (g *generator) name(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

func (g *generator) localName() string { return g.name("v") + pick(g.random, []string{"", "!"}) }

// anyType prefers the declared types, which come last.
func (g *generator) anyType() *typ {
	return g.types[max(g.random.IntN(len(g.types)), g.random.IntN(len(g.types)))]
}

func (g *generator) newType() *typ {
	t, a, b := &typ{}, g.anyType(), g.anyType()
	switch g.random.IntN(7) {
	case 0:
		t.name, t.variants = "List<"+a.name+">", []*variant{{name: "Nil"}, {name: "Cons", fields: []*typ{a, t}}}
	case 1:
		t.name = "Either<" + a.name + ", " + b.name + ">"
		t.variants = []*variant{{name: "Left", fields: []*typ{a}}, {name: "Right", fields: []*typ{b}}}
	case 2:
		t.name, t.variants = "Pair<"+a.name+","+b.name+">", []*variant{{"Pair", []*typ{a, b}, []string{"first", "second"}}}
	case 3:
		g.declareRecord(t)
	default:
		g.declareSum(t)
	}
	// Two types of one name would have variants that the evaluator tells apart.
	if i := slices.IndexFunc(g.types, func(other *typ) bool { return other.name == t.name }); i >= 0 {
		return g.types[i]
	}
	return t
}

func (g *generator) declareRecord(t *typ) {
	t.name = g.name("R")
	v := &variant{name: t.name}
	var fields []string
	for i := range pick(g.random, []int{1, 2, 3, 20}) {
		field := pick(g.random, equatable)
		if i%7 == 1 {
			field = g.anyType()
		}
		v.fields, v.labels = append(v.fields, field), append(v.labels, g.name("x"))
		fields = append(fields, v.labels[i]+":"+field.name)
	}
	t.variants = []*variant{v}
	g.declarations = append(g.declarations, "type "+t.name+" = {"+strings.Join(fields, ",")+"}")
}

func (g *generator) declareSum(t *typ) {
	t.name = g.name("S")
	var texts []string
	for i := range 1 + g.random.IntN(5) {
		v := &variant{name: g.name("V")}
		for range g.random.IntN(4) {
			field := pick(g.random, g.types)
			if i > 0 && g.chance(2) {
				field = t
			}
			v.fields = append(v.fields, field)
		}
		t.variants = append(t.variants, v)
		texts = append(texts, strings.TrimSuffix(v.name+"("+joined(v.fields, func(f *typ) string { return f.name })+")", "()"))
	}
	g.declarations = append(g.declarations, "type "+t.name+" = "+strings.Join(texts, "|"))
}

func (g *generator) begin(f *function) {
	g.current, g.scope, g.moved, g.calls = f, slices.Clone(f.parameters), map[string]bool{}, 0
	g.risky = g.chance(4)
}

func (g *generator) fill(f *function) {
	g.begin(f)
	empty := &expr{op: "<=", operands: []*expr{{op: "name", name: "fuel"}, literal(int32(0))}}
	f.body = []*statement{{kind: "guard", value: empty, action: &statement{kind: "return", value: g.expr(f.result, 2)}}}
	g.begin(f)
	g.calls = 5
	for range g.random.IntN(8) {
		f.body = append(f.body, g.statement())
	}
	f.body = append(f.body, &statement{kind: "return", value: g.expr(f.result, 3)})
}

// entry is a function without parameters that calls another.
func (g *generator) entry() *function {
	callee := pick(g.random, g.functions)
	f := &function{name: g.name("entry"), result: callee.result}
	g.begin(f)
	f.body = []*statement{{kind: "return", value: g.call(callee, literal(int32(1+g.random.IntN(4))), 4)}}
	return f
}

func (g *generator) statement() *statement {
	switch g.random.IntN(7) {
	case 0, 1:
		s := &statement{kind: "local", name: g.localName(), typ: g.anyType()}
		s.value = g.expr(s.typ, 3)
		g.scope = append(g.scope, local{s.name, s.typ})
		return s
	case 2:
		return g.action(false)
	case 3:
		s := &statement{kind: "guard", value: g.expr(boolean, 3)}
		g.branches(2, func(i int) bool {
			if i == 0 {
				s.action = g.action(true)
			}
			return i == 1 || s.action.kind != "return"
		})
		return s
	}
	return g.match()
}

// branches writes alternatives. What moves on one that goes on has moved after them.
func (g *generator) branches(count int, write func(i int) (goesOn bool)) {
	before, scope, after := g.moved, g.scope, map[string]bool{}
	for i := range count {
		g.moved, g.scope = maps.Clone(before), slices.Clone(scope)
		if write(i) {
			maps.Copy(after, g.moved)
		}
	}
	g.moved, g.scope = after, scope
}

func (g *generator) action(mayReturn bool) *statement {
	if mayReturn && g.chance(3) {
		return &statement{kind: "return", value: g.expr(g.current.result, 3)}
	}
	for _, i := range g.random.Perm(len(g.scope)) {
		if target := g.scope[i]; strings.HasSuffix(target.name, "!") && !g.chance(4) {
			s := &statement{kind: "assign", name: target.name, value: g.expr(target.typ, 3)}
			delete(g.moved, target.name)
			return s
		}
	}
	if g.risky && g.chance(6) {
		return &statement{kind: "evaluate", value: &expr{op: "assert", name: "assert", operands: []*expr{g.expr(boolean, 2)}}}
	}
	value, _ := g.typed(2)
	return &statement{kind: "evaluate", value: value}
}

func (g *generator) match() *statement {
	subject, t := g.typed(2)
	s := &statement{kind: "match", value: subject}
	// The last arms cover everything: one for each variant, or one for all.
	covering := []*variant{nil}
	if t.variants != nil && !t.isRecord() && g.chance(2) {
		covering = t.variants
	}
	extra := g.random.IntN(3)
	g.branches(extra+len(covering), func(i int) bool {
		arm := &statement{kind: "arm"}
		switch {
		case i < extra:
			arm.value = g.pattern(t, 3)
		case covering[i-extra] == nil:
			arm.value = g.pattern(t, 0)
		default:
			arm.value = g.variantPattern(covering[i-extra], 0)
		}
		arm.action = g.action(true)
		s.arms = append(s.arms, arm)
		return arm.action.kind != "return"
	})
	return s
}

func (g *generator) pattern(t *typ, depth int) *expr {
	switch {
	case depth > 0 && t.variants != nil && !t.isRecord():
		return g.variantPattern(pick(g.random, t.variants), g.random.IntN(depth))
	case depth > 0 && slices.Contains([]*typ{i32, i64, boolean, str}, t):
		return g.literal(t)
	case g.chance(4):
		return &expr{op: "name", name: "_"}
	}
	name := g.localName()
	g.scope = append(g.scope, local{name, t})
	return &expr{op: "name", name: name}
}

func (g *generator) variantPattern(v *variant, depth int) *expr {
	e := &expr{op: "construct", variant: v}
	for _, field := range v.fields {
		e.operands = append(e.operands, g.pattern(field, depth))
	}
	return e
}

// typed gives an expression whose type needs no place.
func (g *generator) typed(depth int) (*expr, *typ) {
	for range 6 {
		t := g.anyType()
		if e := g.anchored(t, depth, true); e != nil {
			return e, t
		}
	}
	return g.expr(i32, depth), i32
}

// anchored gives a local or a call of that type, or nil.
func (g *generator) anchored(t *typ, depth int, moves bool) *expr {
	if depth <= 0 || !g.chance(3) {
		for _, i := range g.random.Perm(len(g.scope)) {
			if l := g.scope[i]; l.typ == t && !g.moved[l.name] {
				if moves && t.moves() {
					g.moved[l.name] = true
				}
				return &expr{op: "name", name: l.name}
			}
		}
	}
	for _, i := range g.random.Perm(len(g.functions)) {
		if callee := g.functions[i]; callee.result == t && g.calls > 0 && depth > 0 {
			g.calls--
			return g.call(callee, &expr{op: "-", operands: []*expr{{op: "name", name: "fuel"}, literal(int32(1))}}, depth)
		}
	}
	return nil
}

func (g *generator) call(callee *function, fuel *expr, depth int) *expr {
	e := &expr{op: "call", name: callee.name, callee: callee, operands: []*expr{fuel}}
	for _, parameter := range callee.parameters[1:] {
		e.operands = append(e.operands, g.expr(parameter.typ, depth-1))
	}
	return e
}

func (g *generator) expr(t *typ, depth int) *expr {
	if depth <= 0 || g.chance(2) {
		if e := g.anchored(t, depth, true); e != nil {
			return e
		}
	}
	if t.variants != nil {
		return g.construct(t, depth)
	}
	if e := g.field(t, depth); e != nil {
		return e
	}
	switch {
	case depth <= 0 || t == str || t == unit || g.chance(4):
		return g.literal(t)
	case t == boolean:
		return g.condition(depth - 1)
	case g.chance(8):
		// A sign before a number would be part of the literal.
		if operand := g.expr(t, depth-1); operand.op != "literal" {
			return &expr{op: "neg", operands: []*expr{operand}}
		}
	}
	op := pick(g.random, strings.Fields("+ + + - - - * * /"))
	if op == "/" && !g.risky && (t == i32 || t == i64) {
		return &expr{op: op, operands: []*expr{g.expr(t, depth-1), literal(map[*typ]any{i32: int32(-2), i64: int64(3)}[t])}}
	}
	return &expr{op: op, operands: []*expr{g.expr(t, depth-1), g.expr(t, depth-1)}}
}

func (g *generator) field(t *typ, depth int) *expr {
	holder := g.anyType()
	if t.moves() || !holder.isRecord() || !slices.Contains(holder.variants[0].fields, t) {
		return nil
	}
	record := g.anchored(holder, depth, false)
	if record == nil {
		return nil
	}
	place := slices.Index(holder.variants[0].fields, t)
	return &expr{op: "field", name: holder.variants[0].labels[place], operands: []*expr{record}, places: []int{place}}
}

func (g *generator) construct(t *typ, depth int) *expr {
	e := &expr{op: "construct", variant: t.variants[0]}
	if depth > 0 {
		e.variant = pick(g.random, t.variants)
	}
	e.places = g.random.Perm(len(e.variant.fields))
	if !t.isRecord() {
		slices.Sort(e.places)
	}
	for _, place := range e.places {
		e.operands = append(e.operands, g.expr(e.variant.fields[place], depth-1))
	}
	return e
}

func (g *generator) condition(depth int) *expr {
	if g.chance(6) {
		return &expr{op: "not", operands: []*expr{g.expr(boolean, depth)}}
	}
	t := pick(g.random, equatable)
	if left := g.anchored(t, depth, false); left != nil {
		operators := strings.Fields("== != < <= > >=")
		if !slices.Contains(numbers, t) {
			operators = operators[:2]
		}
		return &expr{op: pick(g.random, operators), operands: []*expr{left, g.expr(t, depth)}}
	}
	e := &expr{op: pick(g.random, []string{"&&", "||"}), operands: []*expr{g.expr(boolean, depth), {op: "panic"}}}
	if !g.risky || !g.chance(15) {
		e.operands[1] = g.expr(boolean, depth)
	}
	return e
}

func literal(value any) *expr { return &expr{op: "literal", value: value} }

func (g *generator) literal(t *typ) *expr {
	small, extreme := g.random.IntN(9)-3, g.risky && g.chance(8)
	switch {
	case t == i32 && extreme:
		return literal(pick(g.random, []int32{math.MinInt32, math.MaxInt32, 46341}))
	case t == i64 && extreme:
		return literal(pick(g.random, []int64{math.MinInt64, math.MaxInt64, 3037000500}))
	case t == f32 && g.chance(4):
		return literal(math.Float32frombits(g.random.Uint32N(0x7f800000)))
	case t == f64 && g.chance(4):
		return literal(math.Float64frombits(g.random.Uint64N(0x7ff0 << 48)))
	}
	return literal(map[*typ]any{
		i32: int32(small), i64: int64(small), f32: float32(small) / 10, f64: float64(small) / 10,
		boolean: g.chance(2), str: pick(g.random, []string{"", "a", "é\n", `"??/\`}),
	}[t])
}
