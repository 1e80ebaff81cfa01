package toml_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func repeated(random *rand.Rand, most int, piece func() string) []string {
	pieces := make([]string, random.IntN(most+1))
	for i := range pieces {
		pieces[i] = piece()
	}
	return pieces
}

func randomText(random *rand.Rand) string {
	return strings.Join(repeated(random, 5, func() string {
		return pick(random, "a", "Z", "7", "-", " ", ".", "#", "=", "[", "\"", "'", "\\", "\n", "\r", "\t", "\x01", "\x7f", "é", "語", "🙂")
	}), "")
}

// randomTable is data for the other implementation to write.
func randomTable(random *rand.Rand, depth int) map[string]any {
	table := map[string]any{}
	for range random.IntN(5) {
		table["k"+randomText(random)] = randomValue(random, depth)
	}
	return table
}

func randomValue(random *rand.Rand, depth int) any {
	switch kind := random.IntN(8); {
	case kind == 0:
		return random.IntN(2) == 0
	case kind == 1:
		return pick(random, int64(random.Uint64())>>random.IntN(64), math.MinInt64, math.MaxInt64)
	case kind == 2:
		return pick(random, random.NormFloat64()*math.Pow10(random.IntN(600)-300), 4, 1e19, math.Inf(-1))
	case kind == 3 || depth == 0:
		return randomText(random)
	case kind == 4:
		return []map[string]any{randomTable(random, depth-1), randomTable(random, depth-1)}
	case kind == 5:
		return randomTable(random, depth-1)
	}
	items := make([]any, random.IntN(4))
	for i := range items {
		items[i] = randomValue(random, depth-1)
	}
	return items
}

// An author writes valid documents in the spellings that encoders never use.
type author struct {
	random *rand.Rand
	keys   int
}

func (a *author) space() string { return pick(a.random, "", " ", " \t") }

func (a *author) lineEnd() string {
	return a.space() + pick(a.random, "\n", "\r\n", "\n\n", "# \"note' [é]\n")
}

// key is always a new one, so that nothing is defined twice.
func (a *author) key() string {
	a.keys++
	name := fmt.Sprintf(pick(a.random, "k%d", "%d", "_-%d", `"a.\u00e9 %d"`, `'\%d'`), a.keys)
	if a.random.IntN(4) == 0 {
		return name + a.space() + "." + a.space() + a.key()
	}
	return name
}

func (a *author) text(quote string, pieces ...string) string {
	return quote + strings.Join(repeated(a.random, 4, func() string { return pick(a.random, pieces...) }), "") + quote
}

func (a *author) pair(depth int) string {
	return a.key() + a.space() + "=" + a.space() + a.value(depth)
}

func (a *author) value(depth int) string {
	switch kind := a.random.IntN(9); {
	case kind == 0:
		return a.text(`"`, "x", "'", "#", `\"`, `\\`, `\b\t\n\f\r`, `\u0000`, `\U0001F642`, "\t", "語")
	case kind == 1:
		return a.text(`'`, "x", `"`, `\`, "#", "\t")
	case kind == 2:
		return a.text(`"""`, "x", "\n", `"x`, `""x`, "\\\n  \n y", "\\ \t\nz", `\"`)
	case kind == 3:
		return a.text(`'''`, "x", "\n", "'x", "''x", `\`)
	case kind == 4:
		return pick(a.random, "1979-05-27", "07:32:00.5", "1979-05-27 07:32:00", "2000-02-29t00:00:00.999z", "1979-05-27T00:32:00-07:00")
	case kind < 7 || depth == 0:
		return pick(a.random, "true", "+0", "-0", "1_000", "0xDead_beef", "0o755", "0b1_0", "-9223372036854775808",
			"-0.0", "+1.5e-3", "1E+0_2", "6.626e-34", "9_9.0_1", "inf", "-inf", "+nan")
	case kind == 7:
		return "{" + a.space() + strings.Join(repeated(a.random, 3, func() string { return a.pair(depth - 1) }), ",") + "}"
	}
	items := repeated(a.random, 3, func() string { return a.value(depth-1) + a.space() + "," + pick(a.random, "", a.lineEnd()) })
	return "[" + strings.Join(items, "") + pick(a.random, "", a.value(0)) + "]"
}

func (a *author) document() string {
	pairs := func() string {
		return strings.Join(repeated(a.random, 3, func() string { return a.space() + a.pair(2) + a.lineEnd() }), "")
	}
	text := pairs()
	for range a.random.IntN(3) {
		name := a.key()
		for _, header := range pick(a.random, []string{"[ %s ]"}, []string{"[%s.a]", "[%s]"}, []string{"[[%s]]", "[%s.a]", "[[%s]]", "[[%s.a]]"}) {
			text += fmt.Sprintf(header, name) + a.lineEnd() + pairs()
		}
	}
	return text
}

// damaged makes a few small edits, and keeps the text UTF-8.
func damaged(random *rand.Rand, document string) string {
	text := []rune(document)
	for range 1 + random.IntN(3) {
		from := random.IntN(len(text) + 1)
		to := min(len(text), from+random.IntN(3))
		start := random.IntN(len(text) + 1)
		echo := string(text[start:min(len(text), start+random.IntN(30))])
		insert := pick(random, "", echo, "\"", "'", "[", "]", "{", "}", ",", ".", "=", "\\", "\n", "\r", "_", "0", "e", "-", ":", "\x00")
		text = []rune(string(text[:from]) + insert + string(text[to:]))
	}
	return string(text)
}
