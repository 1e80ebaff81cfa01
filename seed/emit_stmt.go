package main

import "fmt"

// discard is the destination of a value that nobody wants.
const discard = ""

// block emits statements in a scope of their own, and stores the value of the
// last in the C variable `into`.
func (f *function) block(body []node, into string) {
	defer f.enter()()
	f.declareFunctions(body)
	for i, statement := range body {
		if i == len(body)-1 {
			f.statement(statement, into)
		} else {
			f.statement(statement, discard)
		}
	}
}

func (f *function) store(into, value string) {
	switch {
	case into == value: // C compilers warn of it
	case into != discard:
		f.emit("%s = %s;", into, value)
	case value != "RT_NIL":
		f.emit("(void)%s;", value)
	}
}

func (f *function) statement(n node, into string) {
	inUse := f.temps
	switch n := n.(type) {
	case *ifExpr:
		f.ifExpr(n, into)
	case *matchExpr:
		f.matchExpr(n, into)
	case *whileLoop:
		f.whileLoop(n, into)
	case *forLoop:
		f.forLoop(n, into)
	case *jump:
		f.jump(n)
	case *typeDecl:
		f.typeDecl(n)
	case *assignment:
		f.assignment(n)
		f.store(into, "RT_NIL")
	case *tryStmt:
		f.try(n)
		f.store(into, "RT_NIL")
	default:
		f.store(into, f.expr(n))
	}
	f.temps = inUse
}

// ifExpr jumps to its end rather than nest, since C compilers limit nesting.
func (f *function) ifExpr(n *ifExpr, into string) {
	end := f.cName("end", "if")
	for _, b := range n.branches {
		inUse := f.temps
		f.emit("if (%s) {", f.condition(b.test))
		f.temps = inUse
		f.block(b.body, into)
		f.emit("goto %s;", end)
		f.emit("}")
	}
	if n.otherwise == nil {
		f.store(into, "RT_NIL")
	}
	f.block(n.otherwise, into)
	f.emit("%s:;", end)
}

func (f *function) matchExpr(n *matchExpr, into string) {
	subject, end := f.hold(f.expr(n.subject)), f.cName("end", "match")
	for _, c := range n.cases {
		next, inUse := f.cName("next", "case"), f.temps
		f.pattern(c.test, subject, next)
		f.temps = inUse
		f.block(c.body, into)
		f.emit("goto %s;", end)
		if !isWildcard(c.test) {
			f.emit("%s:;", next)
		}
	}
	f.store(into, "RT_NIL")
	f.emit("%s:;", end)
}

func isWildcard(pattern node) bool {
	id, ok := pattern.(*identifier)
	return ok && id.name == "_"
}

// pattern jumps to the label unless the subject fits.
func (f *function) pattern(n node, subject, label string) {
	switch n := n.(type) {
	case *literal, *stringLit, *interpolation:
		f.emit("if (!rt_equal(%s, %s, %s)) goto %s;", subject, f.operand(n), site(n), label)
	case *arrayLit:
		f.emit("if (!rt_is_array(%[1]s) || rt_as_array(%[1]s)->length != %d) goto %s;", subject, len(n.items), label)
		for i, item := range n.items {
			f.pattern(item, f.hold(fmt.Sprintf("rt_index(%s, RT_SMALL(%d), %s)", subject, i, site(n))), label)
		}
	case *dictLit:
		f.emit("if (!rt_is_dict(%s)) goto %s;", subject, label)
		for i, key := range n.keys {
			value := f.hold(fmt.Sprintf("rt_dict_get(%s, %s)", subject, f.text(key)))
			f.emit("if (%s == RT_MISSING) goto %s;", value, label)
			f.pattern(n.values[i], value, label)
		}
	default:
		if !isWildcard(n) {
			n.at().refuse(codeSyntax, "expected a pattern: a literal, an array, a dictionary or `_`")
		}
	}
}

// loop emits a C loop, which `break` and `continue` act on directly. Only a
// round that reaches its end stores a value.
func (f *function) loop(header string, startRound func(), body []node, into string) {
	defer f.enter()()
	f.store(into, "RT_NIL")
	f.emit("for (%s) {", header)
	f.loopGuards = append(f.loopGuards, len(f.guards))
	startRound()
	f.block(body, into)
	f.loopGuards = f.loopGuards[:len(f.loopGuards)-1]
	f.emit("}")
}

func (f *function) whileLoop(n *whileLoop, into string) {
	f.loop(";;", func() { f.emit("if (!%s) break;", f.condition(n.condition)) }, n.body, into)
}

func (f *function) forLoop(n *forLoop, into string) {
	source := f.hold(fmt.Sprintf("rt_iterate(%s, %s)", f.expr(n.iterable), site(n)))
	position := f.temp()
	f.loop(fmt.Sprintf("%[1]s = 0;; %[1]s++", position), func() {
		item := f.hold(fmt.Sprintf("rt_next(%s, %s, %s)", source, position, site(n)))
		f.emit("if (%s == RT_MISSING) break;", item)
		f.store(f.declare(n.item).cName, item)
		if n.position != "" {
			f.store(f.declare(n.position).cName, "RT_SMALL("+position+")")
		}
	}, n.body, into)
}

// assignment evaluates all the values, and then each target in turn.
func (f *function) assignment(n *assignment) {
	name, function := namedFunction(n)
	var values []string
	switch {
	case n.onlyIfNil:
		f.assignIfNil(n.targets[0], n.values[0])
		return
	case function != nil:
		values = []string{f.closure(name, function)}
	case len(n.targets) == 1:
		values = []string{f.operand(n.values[0])}
	case len(n.values) == 1:
		array := f.operand(n.values[0])
		for i := range n.targets {
			values = append(values, f.hold(fmt.Sprintf("rt_unpack(%s, %d, %s)[%d]", array, len(n.targets), site(n), i)))
		}
	default:
		for _, value := range n.values {
			values = append(values, f.hold(f.expr(value)))
		}
	}
	for i, target := range n.targets {
		_, write := f.target(target)
		write(values[i])
	}
}

func (f *function) assignIfNil(target, value node) {
	read, write := f.target(target)
	f.emit("if (%s == RT_NIL) {", read())
	write(f.operand(value))
	f.emit("}")
}

// target evaluates the parts of an assignment's target, and gives the ways to read and write it.
func (f *function) target(n node) (read func() string, write func(value string)) {
	switch n := n.(type) {
	case *member:
		receiver := f.operand(n.receiver)
		read = func() string { return f.get(receiver, n.name, n) }
		write = func(value string) {
			f.emit("rt_set(%s, %s, %s, %s);", receiver, f.selector(n.name+"="), value, site(n))
		}
	case *index:
		receiver, key := f.operand(n.receiver), f.operand(n.key)
		read = func() string { return fmt.Sprintf("rt_index(%s, %s, %s)", receiver, key, site(n)) }
		write = func(value string) { f.emit("rt_set_index(%s, %s, %s, %s);", receiver, key, value, site(n)) }
	case *identifier:
		read = func() string {
			if v := f.own(n.name); v != nil && !v.pending {
				return v.cName
			}
			return f.hold("RT_NIL")
		}
		write = func(value string) { f.store(f.assignable(n), value) }
	default:
		n.at().refuse(codeSyntax, "only a variable, a member or an element can be assigned")
	}
	return read, write
}
