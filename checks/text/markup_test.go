package text

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

var (
	ownTag = regexp.MustCompile(`<(/?)(p|h[1-6]|em|strong|del|code|pre|a|blockquote|ul|ol|li|table|thead|tbody|tr|th|td|img|hr|br|input)` +
		`(?: (?:href|title|src|alt|class|start|type)="[^"<>]*"| disabled| checked)*(/?)>`)
	markdownPieces = strings.Split("a|é| |  |    |\t|\n|\n|\n|\n\n|\r\n|*|**|_|~~|`|```|[|]|](|)|![|[a]: |\"|'|<|>|> |- |1. |- [x] |# |===|---|\\|&|&amp;|&#0;|<div>|<script>|<http://a>|\x00", "|")
)

// wellFormed wants only the renderer's own tags, properly nested.
func wellFormed(html string) error {
	if strings.ContainsAny(ownTag.ReplaceAllString(html, ""), `<>"`) {
		return errors.New("text was not escaped")
	}
	var open []string
	for _, tag := range ownTag.FindAllStringSubmatch(html, -1) {
		switch last := len(open) - 1; {
		case tag[3] == "/":
		case tag[1] == "":
			open = append(open, tag[2])
		case last >= 0 && open[last] == tag[2]:
			open = open[:last]
		default:
			return fmt.Errorf("%s closes %v", tag[0], open)
		}
	}
	return same(len(open), 0)
}

func markdownTrial(random *rand.Rand) trial {
	text := jumble(random, 40, slices.Concat(markdownPieces, []string{"|", "\n-|-\n"})...)
	return trial{[]any{"markdown", text}, succeeds(wellFormed)}
}

func templateTrial(random *rand.Rand) trial {
	block := func(inner string) string {
		return jumble(random, 3, "é\n", "{{ a[1].b }}", "{{{ x }}}", `{{ partial "p" p }}`, "{{ if b }}"+inner+"{{ else }}{{ end }}", "{{ for x in a }}"+inner+"{{ end }}")
	}
	text := damage(random, block(block("{{ x.0 }}")), "{{", "}}", "{{ end }}", "{{ else }}", "()", "[", ".", `"`, `{{ partial "self" }}`)
	return trial{[]any{"template", text}, mayFail("template.render:", mayFail("for: value is not iterable", anyValue))}
}
