package main

import "slices"

// A guard is a handler that is installed around the current statement.
type guard struct {
	handler string

	// With a `finally`, every way out sets `state` to 1 + its index in `exits`,
	// keeps the result or the error in `pending`, and goes to `label`. Behind the
	// block the way out is taken up again.
	label, state, pending string
	exits                 []string
}

func (f *function) jump(n *jump) {
	switch {
	case n.keyword == "raise":
		f.emit("rt_raise(%s, %s);", f.expr(n.value), site(n))
		return
	case n.keyword != "return":
		if len(f.loopGuards) == 0 {
			n.refuse(codeInvalid, "`%s` is only for code inside a loop", n.keyword)
		}
	case f.returnless:
		n.refuse(codeInvalid, "`return` is only for code inside a function")
	case n.value == nil:
		f.store("result", "RT_NIL")
	default:
		f.store("result", f.expr(n.value))
	}
	f.leave(n.keyword)
}

// leave emits `return`, `break` or `continue`, as far as the first `finally` on its way.
func (f *function) leave(keyword string) {
	crossed := f.guards
	if keyword != "return" {
		crossed = f.guards[f.loopGuards[len(f.loopGuards)-1]:]
	}
	for _, g := range slices.Backward(crossed) {
		f.emit("rt_end_try(&%s);", g.handler)
		if g.label != "" {
			if !slices.Contains(g.exits, keyword) {
				g.exits = append(g.exits, keyword)
			}
			f.emit("%s = %d;", g.state, 1+slices.Index(g.exits, keyword))
			f.store(g.pending, "result")
			f.emit("goto %s;", g.label)
			return
		}
	}
	if keyword == "return" {
		f.emit("return %s;", f.result())
	} else {
		f.emit("%s;", keyword)
	}
}

// guarded emits the body under a handler, and what follows an error in it.
func (f *function) guarded(g *guard, body, failed func()) {
	f.tries = true
	g.handler = f.cName("handler", "try")
	f.emit("rt_handler %s;", g.handler)
	f.emit("if (RT_TRY(%s)) {", g.handler)
	f.guards = append(f.guards, g)
	body()
	f.guards = f.guards[:len(f.guards)-1]
	f.emit("rt_end_try(&%s);", g.handler)
	f.emit("} else {")
	failed()
	f.emit("}")
}

func (f *function) try(n *tryStmt) {
	if n.finally == nil {
		f.tryCatch(n)
		return
	}
	g := &guard{label: f.cName("finally", "try"), state: f.hold("0"), pending: f.temp(), exits: []string{"raise"}}
	f.guarded(g, func() { f.tryCatch(n) }, func() {
		f.store(g.state, "1")
		f.store(g.pending, "rt_caught")
	})
	if len(g.exits) > 1 {
		f.emit("%s:;", g.label)
	}
	f.block(n.finally, discard)
	for i, keyword := range g.exits {
		f.emit("if (%s == %d) {", g.state, i+1)
		if keyword == "raise" {
			f.emit("rt_raise(%s, %s);", g.pending, site(n))
		} else {
			f.store("result", g.pending)
			f.leave(keyword)
		}
		f.emit("}")
	}
}

func (f *function) tryCatch(n *tryStmt) {
	if n.catch == nil {
		f.block(n.body, discard)
		return
	}
	f.guarded(&guard{}, func() { f.block(n.body, discard) }, func() {
		defer f.enter()()
		f.store(f.declare(n.caught).cName, "rt_caught")
		f.block(n.catch, discard)
	})
}
