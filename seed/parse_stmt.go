package main

// block = NL IN statement { statement } DE
func (p *parser) block() (body []node) {
	p.indented(func() { body = append(body, p.statement()) })
	return body
}

// statement = assignment | expr | try | "return" [ exprs ] | "raise" expr | "break" | "continue"
func (p *parser) statement() node {
	at := p.here()
	switch {
	case p.is("interface"):
		at.outsideDialect("an interface")
	case p.is("embed") || p.is("scope") || p.is("select") && p.peek(1).kind == tokenNewline && p.startsSelectArm(2):
		at.outsideDialect("`" + p.next().text + "`")
	case p.is("break") || p.is("continue"):
		return &jump{at, p.next().text, nil}
	case p.accept("raise"):
		return &jump{at, "raise", p.expression()}
	case p.accept("return"):
		return &jump{at, "return", p.returnValue()}
	case p.accept("try"):
		return p.try(at)
	case p.startsAssignment():
		return p.assignment()
	}
	return p.expression()
}

func (p *parser) startsSelectArm(ahead int) bool {
	t := p.peek(ahead)
	return t.kind == tokenIndent || t.text == "case" || t.text == "timeout" || t.text == "default"
}

func (p *parser) returnValue() node {
	if p.peek(0).kind == tokenNewline {
		return nil
	}
	values := p.expressions()
	if len(values) == 1 {
		return values[0]
	}
	return &arrayLit{values[0].at(), values}
}

// exprs = expr { "," expr }
func (p *parser) expressions() []node {
	list := []node{p.expression()}
	for p.accept(",") {
		list = append(list, p.expression())
	}
	return list
}

// try = "try" block ( "catch" NAME block [ "finally" block ] | "finally" block )
func (p *parser) try(at place) node {
	t := &tryStmt{place: at, body: p.block()}
	if p.accept("catch") {
		t.caught = p.name()
		t.catch = p.block()
	}
	if p.accept("finally") {
		t.finally = p.block()
	} else if t.catch == nil {
		p.expected("`catch` or `finally`")
	}
	return t
}

// startsAssignment looks ahead for: target { "," target } ( "=" | "??=" )
//
//	target = WORD { "." WORD | "[" expr "]" }
func (p *parser) startsAssignment() bool {
	for i := 0; p.peek(i).kind == tokenWord; i++ {
		for i++; p.peek(i).text == "." || p.peek(i).text == "["; {
			if p.peek(i).text == "." {
				i += 2
			} else {
				i = p.pastBracket(i)
			}
		}
		if after := p.peek(i).text; after != "," {
			return after == "=" || after == "??="
		}
	}
	return false
}

// pastBracket gives the distance to the token behind the bracket that closes
// the one ahead. The lexer has seen to it that there is one.
func (p *parser) pastBracket(ahead int) int {
	for depth := 0; ; ahead++ {
		switch p.peek(ahead).text {
		case "(", "[":
			depth++
		case ")", "]":
			if depth--; depth == 0 {
				return ahead + 1
			}
		}
	}
}

// assignment = target { "," target } "=" rhs | target "??=" rhs
// rhs        = exprs | NL IN ( dictlines | expr { NL expr } ) DE
func (p *parser) assignment() node {
	a := &assignment{place: p.here(), targets: []node{p.postfix()}}
	for p.accept(",") {
		a.targets = append(a.targets, p.postfix())
	}
	if a.onlyIfNil = len(a.targets) == 1 && p.accept("??="); !a.onlyIfNil {
		p.expect("=")
	}
	switch {
	case !p.beforeBlock():
		a.values = p.expressions()
	case p.startsEntry(2):
		a.values = []node{p.dictBlock()}
	default:
		array := &arrayLit{place: a.place}
		p.indented(func() { array.items = append(array.items, p.expression()) })
		a.values = []node{array}
	}
	if len(a.values) > 1 && len(a.values) != len(a.targets) {
		a.refuse(codeInvalid, "the assignment has %d targets but %d values", len(a.targets), len(a.values))
	}
	return a
}

func (p *parser) startsEntry(ahead int) bool {
	kind := p.peek(ahead).kind
	return (kind == tokenWord || kind == tokenString) && p.peek(ahead+1).text == ":"
}

// dictblock = NL IN dictline { dictline } DE
func (p *parser) dictBlock() *dictLit {
	dict := &dictLit{place: p.here()}
	p.indented(func() { p.dictLine(dict) })
	return dict
}

// dictline = key ":" ( expr | dictblock )
func (p *parser) dictLine(dict *dictLit) {
	p.key(dict)
	if p.beforeBlock() {
		dict.values = append(dict.values, p.dictBlock())
	} else {
		dict.values = append(dict.values, p.expression())
	}
}

// key = ( WORD | STRING ) ":"
func (p *parser) key(dict *dictLit) {
	if !p.startsEntry(0) {
		p.expected("`key:`")
	}
	t := p.next()
	if t.kind == tokenString {
		t.text = keyText(t)
	}
	dict.keys = append(dict.keys, t.text)
	p.expect(":")
}

// functionblock = NL IN { statement } { dictline } DE
func (p *parser) functionBlock() (body []node) {
	var result *dictLit
	p.indented(func() {
		if result == nil && p.startsEntry(0) {
			result = &dictLit{place: p.here()}
			body = append(body, result)
		}
		if result != nil {
			p.dictLine(result)
		} else {
			body = append(body, p.statement())
		}
	})
	return body
}

// if = "if" expr block { "elseif" expr block } [ "else" block ]
func (p *parser) ifExpr(at place) node {
	n := &ifExpr{place: at}
	for more := true; more; more = p.accept("elseif") {
		n.branches = append(n.branches, branch{p.expression(), p.block()})
	}
	if p.accept("else") {
		n.otherwise = p.block()
	}
	return n
}

// for = "for" NAME [ "," NAME ] "in" expr block
func (p *parser) forLoop(at place) node {
	n := &forLoop{place: at, item: p.name()}
	if p.accept(",") {
		n.position = p.name()
	}
	p.expect("in")
	n.iterable = p.expression()
	n.body = p.block()
	return n
}

// match = "match" expr NL IN { "case" pattern block } DE
func (p *parser) matchExpr(at place) node {
	n := &matchExpr{place: at, subject: p.expression()}
	p.indented(func() {
		p.expect("case")
		n.cases = append(n.cases, branch{p.primary(), p.block()})
	})
	return n
}
