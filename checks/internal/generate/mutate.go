package generate

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

var (
	token = regexp.MustCompile(`\w+[?!]?|\s+|(?s:.)`)
	word  = regexp.MustCompile(`^\w`)
)

var insertions = strings.Fields(`( ) [ ] { } , . : = -> ??= ?? ** " ' """ # \ - not and or
	if elseif else while for in match case try catch finally raise return break continue
	class interface struct record extends implements static abstract override private protected final
	self Self super import embed as spawn await scope select nil true _ main int print
	0 0x 1.5 99999999999999999999 b" r" <<<END é ` + "\x00 \xff")

// Mutate makes one to three slips in a source, as an editing hand would. Many
// results are still programs.
func Mutate(random *rand.Rand, source string) string {
	g := &generator{random: random}
	for range pick(g, 1, 1, 1, 2, 3) {
		if source != "" {
			source = pick(g, g.mutateLines, g.mutateTokens, g.exchangeWord)(source)
		}
	}
	return source
}

func (g *generator) mutateLines(source string) string {
	lines := strings.SplitAfter(source, "\n")
	at, other := g.random.IntN(len(lines)), g.random.IntN(len(lines))
	indent := lines[at][:len(lines[at])-len(strings.TrimLeft(lines[at], " "))]
	switch g.random.IntN(6) {
	case 0:
		lines = slices.Delete(lines, at, at+1)
	case 1:
		lines[at], lines[other] = lines[other], lines[at]
	case 2:
		lines[at] = pick(g, "  "+lines[at], strings.TrimPrefix(lines[at], "  "))
	default:
		lines = slices.Insert(lines, at, indent+strings.TrimLeft(lines[other], " "))
	}
	return strings.Join(lines, "")
}

func (g *generator) mutateTokens(source string) string {
	tokens := token.FindAllString(source, -1)
	at := g.random.IntN(len(tokens))
	switch g.random.IntN(7) {
	case 0:
		tokens = tokens[:at]
	case 1, 2:
		tokens[at] = ""
	case 3, 4:
		tokens[at] = pick(g, insertions...)
	default:
		tokens[at] += pick(g, "", " ") + pick(g, insertions...) + " "
	}
	return strings.Join(tokens, "")
}

// exchangeWord mostly keeps the syntax, and so reaches the later phases.
func (g *generator) exchangeWord(source string) string {
	tokens := token.FindAllString(source, -1)
	var words []int
	for i, each := range tokens {
		if word.MatchString(each) {
			words = append(words, i)
		}
	}
	if len(words) > 0 {
		tokens[pick(g, words...)] = tokens[pick(g, words...)]
	}
	return strings.Join(tokens, "")
}
