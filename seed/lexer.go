package main

import (
	"regexp"
	"strings"
	"unicode/utf8"
)

type tokenKind int

const (
	tokenEnd tokenKind = iota
	tokenNewline
	tokenIndent
	tokenDedent
	tokenWord
	tokenPunct
	tokenNumber
	tokenString
	tokenBytes
)

type token struct {
	place
	kind   tokenKind
	text   string  // as written; for a string or bytes, with the quotes
	pieces []piece // of a string or bytes
}

func (t token) String() string {
	switch t.kind {
	case tokenEnd:
		return "the end of the input"
	case tokenNewline:
		return "the end of the line"
	case tokenIndent:
		return "an indented line"
	case tokenDedent:
		return "the end of the block"
	case tokenString, tokenBytes:
		return "a string"
	}
	return "`" + t.text + "`"
}

var (
	numberPattern      = regexp.MustCompile(`^(0[xX][0-9a-fA-F_]+|0[bB][01_]+|\d+(_\d+)*(\.\d+(_\d+)*)?)`)
	punctuationPattern = regexp.MustCompile(`^(\?\?=?|->|<<|>>|[=!<>]=|[-+*/%&|^~<>=.,:()\[\]{}])`)
	openingPattern     = regexp.MustCompile(`^(([a-z][a-z0-9_]*)?"""|[rb]?"|')`)

	// A line that starts like this carries on the line before.
	continuationPattern = regexp.MustCompile(`^([+*/%<>&|^.]|-[^>]|[=!]=|(and|or)[ (])`)
)

type lexer struct {
	place
	rest     string  // the text not yet read
	indent   int     // of the current block
	brackets []token // the open ( and [, inside which lines do not matter
	tokens   []token
}

// decode checks a file's encoding, and drops what editors add.
func decode(path string, data []byte) string {
	text := strings.TrimPrefix(string(data), "\uFEFF")
	text = strings.ReplaceAll(text, "\r\n", "\n")
	if strings.HasPrefix(text, "\xff\xfe") || strings.HasPrefix(text, "\xfe\xff") {
		place{path, 1}.refuse(codeEncoding, "the file is UTF-16; save it as UTF-8")
	}
	for i, line := range strings.Split(text, "\n") {
		if !utf8.ValidString(line) {
			place{path, i + 1}.refuse(codeEncoding, "the line is not valid UTF-8; save the file as UTF-8")
		}
	}
	return text
}

// tokenize reads a whole file, or the code of one interpolation.
func tokenize(start place, text string) []token {
	l := &lexer{place: start, rest: text + "\n"}
	for l.rest != "" {
		l.physicalLine()
	}
	if n := len(l.brackets); n > 0 {
		l.brackets[n-1].refuse(codeSyntax, "%v is never closed", l.brackets[n-1])
	}
	l.startLine(0)
	l.line--
	l.add(tokenEnd, 0)
	return l.tokens
}

// add makes a token of the next length bytes.
func (l *lexer) add(kind tokenKind, length int) {
	text := l.rest[:length]
	l.tokens = append(l.tokens, token{place: l.place, kind: kind, text: text})
	l.line += strings.Count(text, "\n")
	l.rest = l.rest[length:]
}

func (l *lexer) last() *token { return &l.tokens[len(l.tokens)-1] }

func (l *lexer) physicalLine() {
	if code := strings.TrimLeft(l.rest, " "); code[0] != '\n' && code[0] != '#' {
		if indent := len(l.rest) - len(code); len(l.brackets) == 0 && !l.continues(code, indent) {
			l.startLine(indent)
		}
	}
	for l.rest[0] != '\n' {
		l.token()
	}
	l.rest = l.rest[1:]
	l.line++
}

func (l *lexer) continues(code string, indent int) bool {
	if len(l.tokens) == 0 || indent != l.indent && indent != l.indent+2 {
		return false
	}
	switch l.last().text {
	case "->", "=", "??=", ":", "else", "try", "finally":
		return false
	}
	isNegation := code[0] == '-' && code[1] != ' ' && (indent == l.indent || l.headsBlock())
	return !isNegation && continuationPattern.MatchString(code)
}

// headsBlock tells whether the logical line so far is a header that a block must follow.
func (l *lexer) headsBlock() bool {
	for i := len(l.tokens) - 1; i >= 0 && l.tokens[i].kind != tokenNewline; i-- {
		switch l.tokens[i].text {
		case "if", "elseif", "while", "for", "case", "catch":
			if (i == 0 || l.tokens[i-1].text != ".") && (i == len(l.tokens)-1 || l.tokens[i+1].text != ":") {
				return true
			}
		}
	}
	return false
}

// startLine ends the logical line before, and opens or closes blocks.
func (l *lexer) startLine(indent int) {
	if len(l.tokens) > 0 {
		l.tokens = append(l.tokens, token{place: l.last().place, kind: tokenNewline})
	}
	if indent%2 != 0 || indent > l.indent+2 {
		l.refuse(codeSyntax, "bad indentation; indent each block by two spaces")
	}
	if indent > l.indent {
		l.add(tokenIndent, 0)
	}
	for ; l.indent > indent; l.indent -= 2 {
		l.add(tokenDedent, 0)
	}
	l.indent = indent
}

func (l *lexer) token() {
	switch c := l.rest[0]; {
	case c == ' ':
		l.rest = l.rest[1:]
	case c == '#':
		l.rest = l.rest[strings.IndexByte(l.rest, '\n'):]
	case c >= '0' && c <= '9':
		l.add(tokenNumber, len(numberPattern.FindString(l.rest)))
	case strings.HasPrefix(l.rest, "<<<"):
		l.outsideDialect("a heredoc")
	case openingPattern.MatchString(l.rest):
		l.quoted(openingPattern.FindString(l.rest))
	case isWordByte(c):
		l.word()
	default:
		l.punctuation()
	}
}

func isWordByte(c byte) bool {
	return c == '_' || c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c >= '0' && c <= '9'
}

// word takes a final ? or ! too, unless that starts `??` or `!=`.
func (l *lexer) word() {
	n := 0
	for isWordByte(l.rest[n]) {
		n++
	}
	if c := l.rest[n]; c == '?' && l.rest[n+1] != '?' || c == '!' && l.rest[n+1] != '=' {
		n++
	}
	l.add(tokenWord, n)
}

func (l *lexer) punctuation() {
	text := punctuationPattern.FindString(l.rest)
	if text == "" {
		c, _ := utf8.DecodeRuneInString(l.rest)
		l.refuse(codeSyntax, "unexpected character %q", c)
	}
	l.add(tokenPunct, len(text))
	switch text {
	case "(", "[":
		l.brackets = append(l.brackets, *l.last())
	case ")", "]":
		if len(l.brackets) == 0 {
			l.refuse(codeSyntax, "`%s` closes nothing", text)
		}
		l.brackets = l.brackets[:len(l.brackets)-1]
	}
}
