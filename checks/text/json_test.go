package text

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"unicode/utf8"
)

func randomJSON(random *rand.Rand, depth int) any {
	switch random.IntN(min(7, 5+2*depth)) {
	case 0:
		return pick[any](random, nil, true, false)
	case 1:
		return random.Int64() >> random.IntN(64) * pick[int64](random, 1, -1)
	case 2:
		return pick(random, math.Float64frombits(random.Uint64()&^(1<<52)), float64(random.IntN(1e9))/1000)
	case 3:
		return awkwardText(random) + string(rune(random.IntN(128)))
	case 4:
		return json.RawMessage(pick(random, `"\ud83d\ude00\/\u00e9"`, `"\ud83dx"`, "1E+2", "-0.5e-3", "92233720368547758080", "[ ]"))
	case 5:
		return repeat(random.IntN(4), func() any { return randomJSON(random, depth-1) })
	}
	members := map[string]any{}
	for range random.IntN(4) {
		members[awkwardText(random)] = randomJSON(random, depth-1)
	}
	return members
}

func randomJSONText(random *rand.Rand) string {
	return string(must(json.MarshalIndent(randomJSON(random, 3), "", pick(random, "", "\t", "\r"))))
}

// Tya reads the text and writes it again; Go must read the same from both.
func jsonRoundTrip(random *rand.Rand, text string) trial {
	request := []any{"json", []byte(text), random.IntN(3)}
	var want any
	if json.Unmarshal([]byte(text), &want) != nil || !utf8.ValidString(text) {
		return trial{request, fails("json.parse: ")}
	}
	return trial{request, succeeds(func(dump string) error { return same(decode[any]([]byte(dump)), want) })}
}

func jsonTrial(random *rand.Rand) trial { return jsonRoundTrip(random, randomJSONText(random)) }

func damagedJSONTrial(random *rand.Rand) trial {
	return jsonRoundTrip(random, damage(random, randomJSONText(random), strings.Fields(`[ ] { } , : " \ \u \ud800 - 0 . e 1e999 true`)...))
}
