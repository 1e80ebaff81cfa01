package text

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"unicode/utf8"
)

type match struct {
	Text       string
	Start, End int
	Groups     []any
}

type matches struct {
	All      []match
	First    *match
	Any      bool
	Replaced string
	Pieces   []string
}

func randomPattern(random *rand.Rand, depth int) string {
	piece := func() string {
		atom := pick(random, "a", "a", "b", "b", "é", "K", ".", `\.`, "[ab]", "[^a\n]", "[b-é]", "[[:digit:].]", "^", "$")
		if depth > 0 && random.IntN(3) == 0 {
			atom = "(" + randomPattern(random, depth-1) + ")"
		}
		if atom == "^" || atom == "$" {
			return atom
		}
		return atom + pick(random, "", "", "", "", "*", "+", "?", "{2}", "{0,2}", "{2,}")
	}
	sequence := func() string { return strings.Join(repeat(random.IntN(4), piece), "") }
	return strings.Join(repeat(pick(random, 1, 1, 2, 3), sequence), "|")
}

func randomSubject(random *rand.Rand) string {
	return jumble(random, 12, "a", "a", "aa", "b", "b", "é", "É", "k", "\u212A", "7", ".", "\n")
}

var lazyRepeat = regexp.MustCompile(`[*+?}]\?`)

// perlTrial has the escapes and lazy repeats that POSIX lacks. Go's \w and \b
// know only ASCII, so the subject keeps to it.
func perlTrial(random *rand.Rand) trial {
	pattern := regexp.MustCompile(`[*+?}]|K|é`).ReplaceAllStringFunc(strings.ReplaceAll(randomPattern(random, 2), "b-é", `\d\n-`), func(mark string) string {
		if mark == "K" || mark == "é" {
			return pick(random, `\d`, `\D`, `\w`, `\W`, `\s`, `\S`, `\n`, `\t`, `[\s\d]`, `[^\w\t]`, `[\S\-]`)
		}
		return mark + pick(random, "", "?")
	})
	text := jumble(random, 12, "a", "a", "aa", "b", "b", "7", ".", "\n", "\t", " ", "-", "\\")
	compiled := regexp.MustCompile(pattern)
	if !lazyRepeat.MatchString(pattern) {
		compiled.Longest()
	}
	return trial{[]any{"regex", pattern, map[string]bool{}, text}, gives(goMatches(compiled, text))}
}

func goMatches(compiled *regexp.Regexp, text string) matches {
	want := matches{All: []match{}, Any: compiled.MatchString(text), Replaced: compiled.ReplaceAllString(text, "<$$>")}
	done := 0
	for _, spans := range compiled.FindAllStringSubmatchIndex(text, -1) {
		found := match{text[spans[0]:spans[1]], utf8.RuneCountInString(text[:spans[0]]), utf8.RuneCountInString(text[:spans[1]]), []any{}}
		for i := 2; i < len(spans); i += 2 {
			var group any
			if spans[i] >= 0 {
				group = text[spans[i]:spans[i+1]]
			}
			found.Groups = append(found.Groups, group)
		}
		want.All = append(want.All, found)
		if text != "" {
			want.Pieces, done = append(want.Pieces, text[done:spans[0]]), spans[1]
		}
	}
	want.Pieces = append(want.Pieces, text[done:])
	if want.Any {
		want.First = &want.All[0]
	}
	return want
}

// CompilePOSIX is multi_line alone. The other options need flags, which only
// Compile takes.
func regexTrial(random *rand.Rand) trial {
	pattern, text := randomPattern(random, 2), randomSubject(random)
	options := map[string]bool{"multi_line": true}
	compiled := regexp.MustCompilePOSIX(pattern)
	if random.IntN(2) == 0 {
		flags := ""
		for _, option := range [][2]string{{"multi_line", "m"}, {"ignore_case", "i"}, {"dot_all", "s"}} {
			if options[option[0]] = random.IntN(2) == 0; options[option[0]] {
				flags += option[1]
			}
		}
		compiled = regexp.MustCompile("(?" + flags + ":" + pattern + ")")
		compiled.Longest()
	}
	return trial{[]any{"regex", pattern, options, text}, gives(goMatches(compiled, text))}
}

func damagedRegexTrial(random *rand.Rand) trial {
	pattern := damage(random, randomPattern(random, 2), strings.Fields(`( ) [ ] [^ [: :] [. [= { } , - \ \1 \1 \2 \b \w \< * | 99`)...)
	options := map[string]bool{"ignore_case": random.IntN(2) == 0}
	return trial{[]any{"regex", pattern, options, randomSubject(random)}, mayFail("regex", succeeds(func(got matches) error {
		return same(got.Any, len(got.All) > 0)
	}))}
}
