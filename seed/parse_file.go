package main

import (
	"slices"
	"strings"
)

// The parser descends recursively, with the grammar rule above each function.
// NL, IN and DE stand for the newline, indent and dedent tokens.
type parser struct {
	tokens   []token
	position int
	nesting  int
	tree     *syntaxTree
}

var reservedWords = strings.Fields(`and await break case catch class continue else elseif embed false finally for if
	import in interface match module nil not object or raise return scope self Self set spawn super true try while`)

// peek looks ahead; past the end it keeps giving the end token.
func (p *parser) peek(ahead int) token { return p.tokens[min(p.position+ahead, len(p.tokens)-1)] }
func (p *parser) here() place          { return p.peek(0).place }
func (p *parser) is(text string) bool  { return p.peek(0).text == text }

func (p *parser) next() token {
	p.position++
	return p.peek(-1)
}

func (p *parser) accept(text string) bool {
	found := p.is(text)
	if found {
		p.position++
	}
	return found
}

func (p *parser) expected(what string) {
	p.here().refuse(codeSyntax, "expected %s, found %v", what, p.peek(0))
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.expected("`" + text + "`")
	}
}

func isName(t token) bool { return t.kind == tokenWord && !slices.Contains(reservedWords, t.text) }

func isCapitalised(word string) bool { return word != "" && word[0] >= 'A' && word[0] <= 'Z' }

func (p *parser) name() string {
	if !isName(p.peek(0)) {
		p.expected("a name")
	}
	return p.next().text
}

// word takes reserved words too.
func (p *parser) word() string {
	if p.peek(0).kind != tokenWord {
		p.expected("a name")
	}
	return p.next().text
}

// nest counts one level of recursion, until the function it gives is called.
func (p *parser) nest() (leave func()) {
	if p.nesting++; p.nesting > maxNesting {
		p.here().refuse(codeLimit, "the code nests more than %d deep; move a part into a function", maxNesting)
	}
	return func() { p.nesting-- }
}

// afterBlock tells that a block has just ended, and with it the statement.
func (p *parser) afterBlock() bool { return p.peek(-1).kind == tokenDedent }

func (p *parser) beforeBlock() bool {
	return p.peek(0).kind == tokenNewline && p.peek(1).kind == tokenIndent
}

func (p *parser) endLine() {
	if p.afterBlock() {
		return
	}
	if p.peek(0).kind != tokenNewline {
		p.expected("the end of the line")
	}
	p.position++
}

// indented = NL IN line { line } DE
func (p *parser) indented(line func()) {
	defer p.nest()()
	if !p.beforeBlock() {
		p.expected("an indented block")
	}
	p.position += 2
	for p.peek(0).kind != tokenDedent {
		line()
		p.endLine()
	}
	p.position++
}

// file = { import | class | data | statement }
func parseFile(path, text string) *syntaxTree {
	tree := &syntaxTree{lineCount: strings.Count(text, "\n") + 1}
	p := &parser{tokens: tokenize(place{path, 1}, text), tree: tree}
	for p.peek(0).kind != tokenEnd {
		switch {
		case p.accept("import"):
			if p.beforeBlock() {
				p.indented(p.importEntry)
			} else {
				p.importEntry()
			}
		case p.is("class") || (p.is("abstract") || p.is("final")) && p.peek(1).text == "class":
			p.declare(p.class())
		case (p.is("struct") || p.is("record")) && isCapitalised(p.peek(1).text):
			p.declare(p.data())
		default:
			tree.statements = append(tree.statements, p.statement())
		}
		p.endLine()
	}
	return tree
}

func (p *parser) declare(t *typeDecl) {
	if slices.ContainsFunc(p.tree.types, func(other *typeDecl) bool { return other.name == t.name }) {
		t.refuse(codeInvalid, "%s is declared twice; rename one", t.name)
	}
	p.tree.types = append(p.tree.types, t)
	p.tree.statements = append(p.tree.statements, t)
}

// entry = NAME { "/" NAME } [ "/" "*" ] [ "as" ( NAME | "*" ) ]
func (p *parser) importEntry() {
	entry := importDecl{place: p.here(), segments: []string{p.word()}}
	for !entry.directory && p.accept("/") {
		if entry.directory = p.accept("*"); !entry.directory {
			entry.segments = append(entry.segments, p.word())
		}
	}
	if p.accept("as") {
		if entry.alias = "*"; !p.accept("*") {
			entry.alias = p.name()
		}
	}
	p.tree.imports = append(p.tree.imports, entry)
}

func (p *parser) typeName() string {
	if word := p.peek(0).text; !isCapitalised(word) || strings.ContainsAny(word, "_?!") {
		p.expected("a type name such as `Shape`")
	}
	return p.name()
}

// class = [ "abstract" | "final" ] "class" NAME [ ( "extends" | "<" ) NAME [ "." NAME ] ] NL IN { member } DE
func (p *parser) class() *typeDecl {
	t := &typeDecl{place: p.here(), keyword: "class", abstract: p.accept("abstract")}
	p.accept("final")
	p.expect("class")
	t.name = p.typeName()
	if p.accept("extends") || p.accept("<") {
		t.parentName = p.identifier()
		if p.accept(".") {
			t.parentName = &member{t.place, t.parentName, p.name()}
		}
	}
	if p.is("implements") {
		t.outsideDialect("an interface")
	}
	p.indented(func() { t.members = append(t.members, p.member()) })
	return t
}

// member = [ "private" | "protected" ] [ "static" ] ( "abstract" NAME ":" signature | [ "override" ] NAME ":" expr )
func (p *parser) member() *memberDecl {
	modifier := func(word string) bool { return p.peek(1).kind == tokenWord && p.accept(word) }
	m := &memberDecl{place: p.here(), private: modifier("private")}
	modifier("protected")
	static, abstract := modifier("static"), modifier("abstract")
	modifier("override")
	m.name = p.word()
	p.expect(":")
	if abstract {
		p.signature(false)
	} else {
		m.value = p.expression()
	}
	_, method := m.value.(*lambda)
	switch method = method || abstract; {
	case method && static:
		m.kind = memberStaticMethod
	case method:
		m.kind = memberMethod
	case static:
		m.kind = memberClassVariable
	case isCapitalised(m.name):
		m.kind = memberConstant
	}
	return m
}

// data = ( "struct" | "record" ) NAME NL IN { NAME [ ":" expr ] NL } DE
func (p *parser) data() *typeDecl {
	t := &typeDecl{place: p.here(), keyword: p.next().text, name: p.typeName()}
	p.indented(func() {
		field := &memberDecl{place: p.here(), name: p.word()}
		if p.accept(":") {
			field.value = p.expression()
		}
		t.members = append(t.members, field)
	})
	return t
}
