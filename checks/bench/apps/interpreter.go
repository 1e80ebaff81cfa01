//go:build ignore

// Tokenizes, parses and walks a small program, once for each round.
package main

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

var keywords = []string{"fn", "if", "else", "while", "let"}
var powers = map[string]int{"<": 1, ">": 1, "+": 2, "-": 2, "*": 3, "%": 3}

type token struct{ kind, text string }

func isDigit(c byte) bool  { return c >= '0' && c <= '9' }
func isLetter(c byte) bool { return c >= 'a' && c <= 'z' }

func tokenize(source string) (found []token) {
	at := 0
	takeWhile := func(fits func(byte) bool) string {
		start := at
		for at < len(source) && fits(source[at]) {
			at++
		}
		return source[start:at]
	}
	for at < len(source) {
		switch c := source[at]; {
		case c == ' ' || c == '\n':
			at++
		case isDigit(c):
			found = append(found, token{"number", takeWhile(isDigit)})
		case isLetter(c):
			word, kind := takeWhile(func(c byte) bool { return isLetter(c) || isDigit(c) }), "name"
			if slices.Contains(keywords, word) {
				kind = "keyword"
			}
			found = append(found, token{kind, word})
		default:
			found = append(found, token{"symbol", source[at : at+1]})
			at++
		}
	}
	return append(found, token{"end", ""})
}

type scope struct {
	parent    *scope
	variables map[string]any
}

func (s *scope) holder(name string) *scope {
	if _, ok := s.variables[name]; ok {
		return s
	}
	return s.parent.holder(name)
}

type node interface{ evaluate(*scope) any }
type routine struct {
	parameters []string
	body       node
}
type literal struct{ value any }
type name struct{ name string }
type let struct {
	name  string
	value node
}
type assign struct {
	name  string
	value node
}
type block struct{ statements []node }
type branch struct{ test, yes, no node }
type loop struct{ test, body node }
type call struct {
	name      string
	arguments []node
}
type binary struct {
	operator    string
	left, right node
}

func (n *literal) evaluate(*scope) any  { return n.value }
func (n *name) evaluate(env *scope) any { return env.holder(n.name).variables[n.name] }
func (n *let) evaluate(env *scope) any  { env.variables[n.name] = n.value.evaluate(env); return nil }
func (n *assign) evaluate(env *scope) any {
	env.holder(n.name).variables[n.name] = n.value.evaluate(env)
	return nil
}
func (n *block) evaluate(env *scope) any {
	for _, statement := range n.statements {
		statement.evaluate(env)
	}
	return nil
}
func (n *branch) evaluate(env *scope) any {
	if n.test.evaluate(env).(bool) {
		n.yes.evaluate(env)
	} else if n.no != nil {
		n.no.evaluate(env)
	}
	return nil
}
func (n *loop) evaluate(env *scope) any {
	for n.test.evaluate(env).(bool) {
		n.body.evaluate(env)
	}
	return nil
}
func (n *call) evaluate(env *scope) any {
	home := env.holder(n.name)
	callee, inner := home.variables[n.name].(*routine), &scope{home, map[string]any{}}
	for index, parameter := range callee.parameters {
		inner.variables[parameter] = n.arguments[index].evaluate(env)
	}
	callee.body.evaluate(inner)
	return inner.variables["result"]
}
func (n *binary) evaluate(env *scope) any {
	a, b := n.left.evaluate(env).(int), n.right.evaluate(env).(int)
	switch n.operator {
	case "+":
		return a + b
	case "-":
		return a - b
	case "*":
		return a * b
	case "%":
		return a % b
	case "<":
		return a < b
	}
	return a > b
}

type parser struct {
	tokens []token
	at     int
}

func (p *parser) advance() token { p.at++; return p.tokens[p.at-1] }
func (p *parser) accept(text string) bool {
	found := p.tokens[p.at].text == text
	if found {
		p.at++
	}
	return found
}
func (p *parser) block() node {
	var statements []node
	for p.advance(); !p.accept("}"); {
		statements = append(statements, p.statement())
	}
	return &block{statements}
}
func (p *parser) expression(floor int) node {
	left := p.primary()
	for powers[p.tokens[p.at].text] > floor {
		operator := p.advance().text
		left = &binary{operator, left, p.expression(powers[operator])}
	}
	return left
}
func (p *parser) primary() node {
	t := p.advance()
	if t.kind == "number" {
		value, _ := strconv.Atoi(t.text)
		return &literal{value}
	}
	if t.text == "(" {
		inner := p.expression(0)
		p.advance()
		return inner
	}
	if !p.accept("(") {
		return &name{t.text}
	}
	var arguments []node
	for !p.accept(")") {
		arguments = append(arguments, p.expression(0))
		p.accept(",")
	}
	return &call{t.text, arguments}
}
func (p *parser) statement() node {
	switch t := p.advance(); t.text {
	case "fn":
		name := p.advance().text
		var parameters []string
		for p.advance().text != ")" {
			parameters = append(parameters, p.advance().text)
		}
		return &let{name, &literal{&routine{parameters, p.block()}}}
	case "if":
		n := &branch{test: p.expression(0), yes: p.block()}
		if p.accept("else") {
			n.no = p.block()
		}
		return n
	case "while":
		return &loop{p.expression(0), p.block()}
	case "let":
		name := p.advance().text
		p.advance()
		return &let{name, p.expression(0)}
	default:
		p.advance()
		return &assign{t.text, p.expression(0)}
	}
}

func main() {
	source := strings.Join([]string{
		"{ fn fib(n) { if n < 2 { let result = n } else { let result = fib(n - 1) + fib(n - 2) } }",
		"fn gcd(a, b) { while b > 0 { let rest = a % b a = b b = rest } let result = a }",
		"fn mix(sum, value) { let result = (sum * 31 + value) % 1000003 }",
		"let total = fib(9 + seed % 3) let step = 1",
		"while step < 40 { total = mix(total, gcd(step * 91 + seed, 360 + step)) step = step + 1 } }",
	}, "\n")
	rounds, _ := strconv.Atoi(os.Args[1])
	checksum := 0
	for round := range rounds {
		globals := &scope{nil, map[string]any{"seed": round}}
		(&parser{tokens: tokenize(source)}).block().evaluate(globals)
		checksum = (checksum*31 + globals.variables["total"].(int)) % 1000003
	}
	fmt.Println(checksum)
}
