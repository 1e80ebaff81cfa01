package text

import (
	"encoding/base64"
	"encoding/hex"
	"math/rand/v2"
	"net/url"
	"strings"
)

func randomURL(random *rand.Rand) string {
	segment := func() string { return pick(random, "a", "b;c", ".", "..", "..", "...", "%2F") }
	return pick(random, "", "", "/", "//u:p@[::1]:8/") + strings.Join(repeat(random.IntN(5), segment), "/") +
		pick(random, "", "", "?q=/../1") + pick(random, "", "#f")
}

func resolveTrial(random *rand.Rand) trial {
	base := "http://h" + pick(random, "", "/", "/x/y/z", "/x/y/") + pick(random, "", "?old")
	reference := randomURL(random)
	want := must(url.Parse(base)).ResolveReference(must(url.Parse(reference))).String()
	return trial{[]any{"resolve", base, reference}, gives(want)}
}

func percentTrial(random *rand.Rand) trial {
	text := awkwardText(random) + string(rune(random.IntN(256)))
	want := []string{strings.ReplaceAll(url.QueryEscape(text), "+", "%20"), text}
	return trial{[]any{"percent", text, url.PathEscape(text)}, gives(want)}
}

func codecTrial(random *rand.Rand) trial {
	data := repeat(random.IntN(200), func() byte { return byte(random.Uint32()) })
	inHex := hex.EncodeToString(data)
	if random.IntN(2) == 0 {
		return trial{[]any{"hex", pick(random, inHex, strings.ToUpper(inHex))}, gives(base64.StdEncoding.EncodeToString(data))}
	}
	return trial{[]any{"base64", pick(random, base64.StdEncoding, base64.RawStdEncoding).EncodeToString(data)}, gives(inHex)}
}

func smallParserTrial(random *rand.Rand) trial {
	parser := pick(random, "url", "url", "color", "base64", "hex")
	sample := map[string]string{
		"url":    pick(random, "", "http:") + randomURL(random),
		"color":  pick(random, "#1a2b3c", "fff8", "rgb(1, 2, 3)", "rgba(1, 2, 3, 0.5)"),
		"base64": "aGVsbG8gd29ybGQ=",
		"hex":    "00ff7fA0",
	}[parser]
	text := damage(random, sample, strings.Fields(`: / // @ [ ] % %4 ? # & = , . - é`)...)
	return trial{[]any{parser, text}, mayFail(parser+".", anyValue)}
}
