package main

import (
	"regexp"
	"strconv"
	"strings"
)

// A piece of a string literal is plain text, or the code between braces.
type piece struct {
	place
	text string
	code bool
}

// A stringReader decodes the inside of one string or bytes literal.
type stringReader struct {
	place
	closer       byte // 0 to read to the end of the text
	raw, bytes   bool
	interpolates bool
	depth        int // of literals within interpolations
}

var (
	escapes = map[byte]byte{'n': '\n', 't': '\t', 'r': '\r', '"': '"', '\\': '\\'}

	// Here `{{` is no escape, but interpolates a dictionary.
	dictionaryPattern = regexp.MustCompile(`^\{\{"[^"\n]*" *:`)
)

// readerFor takes the prefix and quotes that open a literal.
func readerFor(at place, opening string) stringReader {
	prefix := strings.TrimRight(opening, `"'`)
	r := stringReader{place: at, raw: prefix == "r", bytes: prefix == "b"}
	r.interpolates = !r.raw && !r.bytes && opening != "'"
	if !strings.HasSuffix(opening, `"""`) {
		r.closer = opening[len(opening)-1]
	}
	return r
}

func (l *lexer) quoted(opening string) {
	r := readerFor(l.place, opening)
	pieces, length := r.literal(l.rest[len(opening):])
	kind := tokenString
	if r.bytes {
		kind = tokenBytes
	}
	l.add(kind, len(opening)+length)
	l.last().pieces = pieces
}

// keyText is the text of a string used as a dictionary key, where braces are plain.
func keyText(t token) string {
	opening := openingPattern.FindString(t.text)
	r := readerFor(t.place, opening)
	r.interpolates = false
	pieces, _ := r.literal(t.text[len(opening):])
	return pieces[0].text
}

// literal reads from behind the opening quotes, and gives the length up to and
// including the closing ones.
func (r stringReader) literal(text string) ([]piece, int) {
	if r.closer != 0 {
		return r.read(text)
	}
	body, length := r.tripleQuotedBody(text)
	pieces, _ := r.read(body)
	return pieces, length
}

func (r *stringReader) tripleQuotedBody(text string) (body string, length int) {
	first, rest, _ := strings.Cut(text, "\n")
	if end := strings.Index(first, `"""`); end >= 0 {
		return first[:end], end + 3
	}
	length = len(first) + 1
	var lines []string
	for line := range strings.Lines(rest) {
		if code := strings.TrimLeft(line, " "); strings.HasPrefix(code, `"""`) {
			margin := len(line) - len(code)
			body = r.withoutMargin(lines, margin)
			if first == "" {
				r.line++
				return body, length + margin + 3
			}
			return first + "\n" + body, length + margin + 3
		}
		lines = append(lines, line)
		length += len(line)
	}
	r.refuse(codeSyntax, `the string is never closed; end it with a line that starts with """`)
	return "", 0
}

func (r *stringReader) withoutMargin(lines []string, margin int) string {
	var body strings.Builder
	for i, line := range lines {
		text, indented := strings.CutPrefix(line, strings.Repeat(" ", margin))
		if !indented {
			if text = strings.TrimLeft(line, " "); text != "\n" {
				place{r.path, r.line + 1 + i}.refuse(codeSyntax, "the line is indented less than the closing quotes")
			}
		}
		body.WriteString(text)
	}
	return body.String()
}

// read gives text and code by turns, with text first and last.
func (r stringReader) read(text string) (pieces []piece, length int) {
	var plain []byte
	for i := 0; ; {
		rest := text[i:]
		switch {
		case r.closer != 0 && (rest == "" || rest[0] == '\n'):
			r.refuse(codeSyntax, "the string is not closed on its line")
		case rest == "" || r.closer != 0 && rest[0] == r.closer:
			return append(pieces, piece{text: string(plain)}), i + 1
		case rest[0] == '\\' && !r.raw:
			c, width := r.escape(rest)
			plain = append(plain, c)
			i += width
		case !r.interpolates || rest[0] != '{' && rest[0] != '}':
			if rest[0] == '\n' {
				r.line++
			}
			plain = append(plain, rest[0])
			i++
		case strings.HasPrefix(rest, "}}") || strings.HasPrefix(rest, "{{") && !opensDictionary(rest):
			plain = append(plain, rest[0])
			i += 2
		case rest[0] == '}':
			r.refuse(codeSyntax, "a lone `}` in a string; write `}}`")
		default:
			code, width := r.interpolation(rest[1:])
			pieces = append(pieces, piece{text: string(plain)}, piece{r.place, code, true})
			plain = nil
			i += 1 + width
		}
	}
}

func opensDictionary(text string) bool { return dictionaryPattern.MatchString(text) }

func (r stringReader) escape(text string) (c byte, width int) {
	if len(text) >= 2 {
		if c, ok := escapes[text[1]]; ok {
			return c, 2
		}
		if text[1] == '\'' && r.closer == '\'' {
			return '\'', 2
		}
	}
	if r.bytes && len(text) >= 4 && text[1] == 'x' {
		if n, err := strconv.ParseUint(text[2:4], 16, 8); err == nil {
			return byte(n), 4
		}
	}
	r.refuse(codeSyntax, `unknown escape; write \\ for a backslash`)
	return 0, 0
}

// interpolation reads from behind `{` to the matching `}`. The formatter
// escapes the code like the text around it, so a backslash outside any inner
// string means that one level of escapes must come off first.
func (r stringReader) interpolation(text string) (code string, length int) {
	if r.depth++; r.depth > maxStringDepth {
		r.refuse(codeLimit, "strings nest more than %d deep; use a variable", maxStringDepth)
	}
	end := r.codeEnd(text)
	if text[end] == '}' {
		return text[:end], end + 1
	}
	line, _, _ := strings.Cut(text, "\n")
	var plain []byte
	var ends []int // in text, of each byte of plain
	for i := 0; i < len(line); i++ {
		c := line[i]
		if c == '\\' && i+1 < len(line) && (line[i+1] == '"' || line[i+1] == '\\') {
			i++
			c = line[i]
		}
		plain, ends = append(plain, c), append(ends, i+1)
	}
	if end = r.codeEnd(string(plain)); plain[end] != '}' {
		r.refuse(codeSyntax, "a stray backslash between `{` and `}`")
	}
	return string(plain[:end]), ends[end]
}

// codeEnd finds the `}` that ends an interpolation, or else the first backslash.
func (r stringReader) codeEnd(text string) int {
	braces := 0
	for i := 0; i < len(text) && text[i] != '\n'; i++ {
		switch c := text[i]; {
		case c == '\\' || c == '}' && braces == 0:
			return i
		case c == '{':
			braces++
		case c == '}':
			braces--
		case c == '"' || c == '\'':
			opening := text[i : i+1]
			if c == '"' && i > 0 && (text[i-1] == 'r' || text[i-1] == 'b') {
				opening = text[i-1 : i+1]
			}
			inner := readerFor(r.place, opening)
			inner.depth = r.depth
			_, length := inner.read(text[i+1:])
			i += length
		}
	}
	r.refuse(codeSyntax, "`{` is never closed in a string; write `{{` for a brace")
	return 0
}
