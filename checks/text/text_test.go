package text

import (
	"encoding/json"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// trialsPerRound is how many inputs one run of the program gets.
const trialsPerRound = 500

// An answer is what testdata/answer.tya made of one request.
type answer struct {
	Value json.RawMessage
	Error string
}

// A trial is a request, and the judge of its answer.
type trial struct {
	request []any
	judge   func(got answer) error
}

var generators = map[string]func(*rand.Rand) trial{
	"json":          jsonTrial,
	"csv":           csvTrial,
	"xml":           xmlTrial,
	"regex":         regexTrial,
	"regex_perl":    perlTrial,
	"resolve":       resolveTrial,
	"percent":       percentTrial,
	"codecs":        codecTrial,
	"fuzz_json":     damagedJSONTrial,
	"fuzz_csv":      damagedCSVTrial,
	"fuzz_xml":      damagedXMLTrial,
	"fuzz_regex":    damagedRegexTrial,
	"fuzz_markdown": markdownTrial,
	"fuzz_template": templateTrial,
	"fuzz_small":    smallParserTrial,
}

func TestText(t *testing.T) {
	variant := tyatest.Normal
	if tyatest.All() {
		variant = tyatest.Sanitized
	}
	// The library must keep to the rules that a program can ask for.
	variant.Options = []string{"--strict"}
	program := tyatest.Build(t, "testdata/answer.tya", variant)
	for name, generate := range generators {
		t.Run(name, func(t *testing.T) {
			tyatest.Rounds(t, 4, func(t *testing.T, random *rand.Rand) {
				run(t, program, repeat(trialsPerRound, func() trial { return generate(random) }))
			})
		})
	}
	t.Run("oversized", func(t *testing.T) { run(t, program, oversizedTrials()) })
}

func run(t *testing.T, program tyatest.Program, trials []trial) {
	var requests []string
	for _, each := range trials {
		requests = append(requests, string(must(json.Marshal(each.request))))
	}
	for i, line := range program.Answers(t, requests) {
		if err := trials[i].judge(decode[answer]([]byte(line))); err != nil {
			t.Fatalf("%.600q\ngave %.600s\n%.600v", trials[i].request, line, err)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func decode[T any](data []byte) (value T) {
	must(0, json.Unmarshal(data, &value))
	return value
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func repeat[T any](count int, next func() T) []T {
	items := make([]T, count)
	for i := range items {
		items[i] = next()
	}
	return items
}

// jumble joins up to most of the pieces, in any order.
func jumble(random *rand.Rand, most int, pieces ...string) string {
	return strings.Join(repeat(random.IntN(most+1), func() string { return pick(random, pieces...) }), "")
}

// awkwardText is valid in every format, once escaped.
func awkwardText(random *rand.Rand) string {
	return jumble(random, 6, "a", "word", " ", "\t", "\n", `"`, "'", `\`, "/", ",", ";", "<", ">", "&", "]]>", "%", "+", "é", "→", "\u2028", "😀")
}

// damage deletes, repeats or inserts a few bytes.
func damage(random *rand.Rand, text string, insertions ...string) string {
	for range 1 + random.IntN(3) {
		from := random.IntN(len(text) + 1)
		to := min(len(text), from+random.IntN(4))
		middle := pick(random, "", text[from:to]+text[from:to], pick(random, insertions...), string([]byte{byte(random.Uint32())}))
		text = text[:from] + middle + text[to:]
	}
	return text
}
