package text

import (
	"encoding/xml"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"unicode/utf8"
)

type document struct {
	Tokens [][]any
	Dump   string
}

func escapedXML(random *rand.Rand) string {
	var out strings.Builder
	must(0, xml.EscapeText(&out, []byte(awkwardText(random)+pick(random, "", "\r"))))
	return out.String()
}

func randomElement(random *rand.Rand, depth int) string {
	name := pick(random, "a", "x:b", "test-case.1", "é_")
	tag := "<" + name + pick(random, "", ` id="`+escapedXML(random)+`"`) + pick(random, "", "\r\n n:o = '"+escapedXML(random)+"'")
	if depth == 0 || random.IntN(5) == 0 {
		return tag + "/>"
	}
	content := jumble(random, 4, randomElement(random, depth-1), randomElement(random, depth-1), escapedXML(random),
		"<![CDATA[<&]]]>", "<!-- a-<b -->", "<?go on?>", "\r\n ", "&#x1F600;&apos;")
	return tag + ">" + content + "</" + name + pick(random, ">", " >")
}

func randomXML(random *rand.Rand) string {
	return pick(random, "", xml.Header, "<!--c-->\n") + randomElement(random, 3) + pick(random, "", "\n")
}

// merged joins neighbouring texts, and drops empty ones.
func merged(tokens [][]any) (result [][]any) {
	for _, token := range tokens {
		last := len(result) - 1
		if token[0] == "text" && last >= 0 && result[last][0] == "text" {
			result[last] = []any{"text", result[last][1].(string) + token[1].(string)}
		} else if token[0] != "text" || token[1] != "" {
			result = append(result, token)
		}
	}
	return result
}

func qualified(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}

// xmlTokens reads a document with Go, into the form that answer.tya prints.
func xmlTokens(text string) (tokens [][]any, err error) {
	decoder := xml.NewDecoder(strings.NewReader(text))
	for depth := 0; ; {
		next, err := decoder.RawToken()
		if err == io.EOF {
			return merged(tokens), nil
		}
		switch token := next.(type) {
		case nil:
			return nil, err
		case xml.StartElement:
			attributes := map[string]any{}
			for _, attribute := range token.Attr {
				attributes[qualified(attribute.Name)] = attribute.Value
			}
			tokens, depth = append(tokens, []any{"start", qualified(token.Name), attributes}), depth+1
		case xml.EndElement:
			tokens, depth = append(tokens, []any{"end"}), depth-1
		case xml.Comment:
			tokens = append(tokens, []any{"comment", string(token)})
		case xml.CharData:
			if depth > 0 {
				tokens = append(tokens, []any{"text", string(token)})
			}
		}
	}
}

func xmlTrial(random *rand.Rand) trial {
	text := randomXML(random)
	want := must(xmlTokens(text))
	return trial{[]any{"xml", []byte(pick(random, "", "\uFEFF") + text)}, succeeds(func(got document) error {
		again, err := xmlTokens(got.Dump)
		return errors.Join(err, same(merged(got.Tokens), want), same(again, want))
	})}
}

// Go is the more lenient, so only what Tya accepts is compared: Go must read
// the same from Tya's dump. Go knows fewer letters in names, and at most one colon.
func damagedXMLTrial(random *rand.Rand) trial {
	text := damage(random, randomXML(random), strings.Fields(`< > </ /> & ; &# &#x " ' = <!-- --> <? ?> <![CDATA[ ]]> <!DOCTYPE`)...)
	if !utf8.ValidString(text) {
		return trial{[]any{"xml", []byte(text)}, fails("xml.parse: ")}
	}
	return trial{[]any{"xml", []byte(text)}, mayFail("xml.parse: ", succeeds(func(got document) error {
		again, err := xmlTokens(got.Dump)
		if err != nil && strings.Contains(err.Error(), " name") {
			return nil
		}
		return errors.Join(err, same(again, merged(got.Tokens)))
	}))}
}
