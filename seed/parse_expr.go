package main

import (
	"strconv"
	"strings"
)

// precedence ranks the binary operators, which all group to the left.
var precedence = map[string]int{
	"??": 1, "or": 2, "and": 3, "==": 4, "!=": 4, "<": 5, "<=": 5, ">": 5, ">=": 5,
	"|": 6, "^": 7, "&": 8, "+": 9, "-": 9, "*": 10, "/": 10, "%": 10, "<<": 10, ">>": 10,
}

func (p *parser) expression() node { return p.lambdaOrBinary(false) }

// expr = lambda | binary
//
// Among a call's arguments a comma ends the argument, where elsewhere it may
// separate a lambda's parameters.
func (p *parser) lambdaOrBinary(inArguments bool) node {
	if p.startsLambda(inArguments) {
		return p.lambda(inArguments)
	}
	return p.binary(1)
}

func (p *parser) startsLambda(inArguments bool) bool {
	if p.is("(") {
		return p.peek(p.pastBracket(0)).text == "->"
	}
	i := 0
	for ; isName(p.peek(i)); i += 2 {
		if after := p.peek(i + 1).text; after != "," || inArguments {
			return after == "->" || after == "="
		}
	}
	return p.peek(i).text == "->"
}

// lambda = signature ( expr | functionblock )
func (p *parser) lambda(inArguments bool) node {
	defer p.nest()()
	n := &lambda{place: p.here(), parameters: p.signature(inArguments)}
	if p.beforeBlock() {
		n.body = p.functionBlock()
	} else {
		n.body = []node{p.lambdaOrBinary(inArguments)}
	}
	last := -1
	for p.peek(last).kind == tokenDedent {
		last--
	}
	n.lastLine = p.peek(last).line
	return n
}

// signature = [ params | "(" [ params ] ")" ] "->"
// params    = NAME [ "=" binary ] { "," NAME [ "=" binary ] } [ "," ]
func (p *parser) signature(inArguments bool) (parameters []parameter) {
	parenthesised := p.accept("(")
	for !p.is("->") && !p.is(")") {
		param := parameter{name: p.name()}
		if p.accept("=") {
			param.fallback = p.binary(1)
		}
		parameters = append(parameters, param)
		if inArguments && !parenthesised || !p.accept(",") {
			break
		}
	}
	if parenthesised {
		p.expect(")")
	}
	p.expect("->")
	return parameters
}

func (p *parser) checkChain(length int) {
	if length > maxChain {
		p.here().refuse(codeLimit, "more than %d operations in a row; split the expression", maxChain)
	}
}

// binary = unary { OPERATOR unary }
func (p *parser) binary(weakest int) node {
	left := p.unary()
	for length := 1; !p.afterBlock() && precedence[p.peek(0).text] >= weakest; length++ {
		p.checkChain(length)
		operator := p.next()
		right := p.binary(precedence[operator.text] + 1)
		left = &binary{operator.place, operator.text, left, right, p.afterBlock()}
	}
	return left
}

// unary = ( "not" | "-" | "~" ) unary | postfix
func (p *parser) unary() node {
	defer p.nest()()
	switch t := p.peek(0); t.text {
	case "spawn", "await":
		t.outsideDialect(t.String())
	case "not", "-", "~":
		p.next()
		return &unary{t.place, t.text, p.unary()}
	}
	return p.postfix()
}

// postfix = primary { "." WORD | "(" arguments ")" | "[" expr "]" | dictblock }
func (p *parser) postfix() node {
	n := p.primary()
	for length := 0; !p.afterBlock(); length++ {
		p.checkChain(length)
		switch at := p.here(); {
		case p.accept("."):
			n = &member{at, n, p.word()}
		case p.accept("("):
			n = p.call(at, n)
		case p.accept("["):
			n = &index{at, n, p.expression()}
			p.expect("]")
		case p.beforeBlock() && p.startsEntry(2):
			n = &call{place: at, callee: n, keywords: p.dictBlock()}
		default:
			return n
		}
	}
	return n
}

// list = [ item { "," item } [ "," ] ] closer
func (p *parser) list(closer string, item func()) {
	defer p.nest()()
	for !p.is(closer) {
		if item(); !p.accept(",") {
			break
		}
	}
	p.expect(closer)
}

// arguments = { expr "," } { WORD ":" expr "," }
func (p *parser) call(at place, callee node) node {
	n := &call{place: at, callee: callee}
	p.list(")", func() {
		if p.is("*") && p.peek(1).text == "*" {
			p.here().outsideDialect("a `**` argument")
		}
		if n.keywords == nil && !p.startsEntry(0) {
			n.arguments = append(n.arguments, p.lambdaOrBinary(true))
			return
		}
		if n.keywords == nil {
			n.keywords = &dictLit{place: at}
		}
		p.key(n.keywords)
		n.keywords.values = append(n.keywords.values, p.lambdaOrBinary(true))
	})
	return n
}

// primary = NUMBER | STRING | BYTES | NAME | "nil" | "true" | "false" | "self" | "Self" | "super"
//
//	| "(" expr ")" | "[" exprs "]" | "{" entries "}" | lambda | if | while | for | match
func (p *parser) primary() node {
	switch at, kind := p.here(), p.peek(0).kind; {
	case kind == tokenNumber:
		return numberLiteral(p.next())
	case kind == tokenString || kind == tokenBytes:
		return p.stringLiteral(p.next())
	case p.accept("nil"):
		return &literal{at, nil}
	case p.is("true") || p.is("false"):
		return &literal{at, p.next().text == "true"}
	case p.is("self") || p.is("Self") || p.is("super"):
		return &identifier{at, p.next().text}
	case p.is("->") || p.is("(") && p.peek(1).text == ")":
		return p.lambda(false)
	case p.accept("("):
		inner := p.expression()
		p.expect(")")
		return inner
	case p.accept("["):
		array := &arrayLit{place: at}
		p.list("]", func() { array.items = append(array.items, p.expression()) })
		return array
	case p.accept("{"):
		dict := &dictLit{place: at}
		p.list("}", func() {
			p.key(dict)
			dict.values = append(dict.values, p.expression())
		})
		return dict
	case p.accept("if"):
		return p.ifExpr(at)
	case p.accept("while"):
		return &whileLoop{at, p.expression(), p.block()}
	case p.accept("for"):
		return p.forLoop(at)
	case p.accept("match"):
		return p.matchExpr(at)
	case !isName(p.peek(0)):
		p.expected("an expression")
	}
	return p.identifier()
}

func (p *parser) identifier() node {
	n := &identifier{p.here(), p.name()}
	if isCapitalised(n.name) {
		p.tree.mentions = append(p.tree.mentions, n.name)
	}
	return n
}

func numberLiteral(t token) node {
	digits := strings.ToLower(strings.ReplaceAll(t.text, "_", ""))
	if strings.HasPrefix(digits, "0x") || strings.HasPrefix(digits, "0b") {
		value, err := strconv.ParseInt(digits, 0, 64)
		if err != nil {
			t.refuse(codeSyntax, "%v is not an integer of 64 bits", t)
		}
		return &literal{t.place, value}
	}
	if value, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return &literal{t.place, value}
	}
	// The only possible error is overflow, and then the value is infinity.
	value, _ := strconv.ParseFloat(digits, 64)
	return &literal{t.place, value}
}

func (p *parser) stringLiteral(t token) node {
	if len(t.pieces) == 1 {
		return &stringLit{t.place, t.pieces[0].text, t.kind == tokenBytes}
	}
	n := &interpolation{place: t.place}
	for _, piece := range t.pieces {
		if piece.code {
			inner := &parser{tokens: tokenize(piece.place, strings.TrimSpace(piece.text)), nesting: p.nesting, tree: p.tree}
			n.parts = append(n.parts, inner.expression())
			inner.endLine()
		} else if piece.text != "" {
			n.parts = append(n.parts, &stringLit{place: t.place, text: piece.text})
		}
	}
	return n
}
