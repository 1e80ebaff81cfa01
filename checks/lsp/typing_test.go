package lsp

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

var shop = map[string]string{
	"tya.toml":            "name = \"shop\"\nversion = \"0.1.0\"\n",
	"src/util.tya":        "# Doubles.\n# @param count Number how many\ntwice = count, scale = 2 -> count * scale\n",
	"src/item.tya":        "record Item\n  title\n\n  price: 0\n",
	"src/stock/shelf.tya": "class Shelf\n  height: 0\n",
	"src/till.tya": `import stock/*

class Till
  LIMIT: 9

  private drawer: []

  shelf: nil

  static open: -> Till(1)

  initialize: float ->
    self.shelf = stock.Shelf()
    drawer.push(float)

  # @return Array<Item>
  sold: -> drawer

  ring: item, count -> [item, count]
`,
}

func TestCompletion(t *testing.T) {
	e := start(t, shop)
	for _, c := range []struct{ text, has, lacks string }{
		{`"a".‸`, "upper split to_string", "push print while"},
		{"s = \"a\"\nprint(s.up‸", "upper", "push"},
		{"print(\"é {[1].‸", "sort_by", "upper"},
		{"t = Till(1)\nif t.‸", "ring sold shelf", "drawer open initialize LIMIT"},
		{"t = Till(1)\nmatch t.‸\n", "ring", "open"},
		{"x = [\n  Till.‸\n", "open LIMIT", "ring"},
		{"Till.open().shelf.‸", "height", "ring"},
		{"for item in Till(1).sold()\n  print(item.‸)", "title price with", "ring"},
		{"Till(1).sold().map(each -> each.‸)", "title", "ring"},
		{"# @param till Till\nf = till ->\n  till\n    .‸", "ring", "upper"},
		{"import file\nfile.File().‸", "read write", "upper"},
		{"import channel\nchannel.Channel(1).‸", "receive", "upper"},
		{"import util\nutil.‸", "twice", "print to_string"},
		{"try\n  print(1)\ncatch problem\n  problem.‸", "message", "upper"},
		{"class A\n  private n: 0\n  go: ->\n    self.‸", "n go", "print"},
		{"class A\n  private n: 0\n  go: step ->\n    ‸", "n go step print", "upper"},
		{"import json\ntop = 1\nf = a ->\n  if a\n    gone = 1\n  here = 2\n  ‸\n  later = 3\n", "a here top f json Till while", "gone later file"},
		{"Till(1).ring(1, ‸", "count: print", "item:"},
		{"Item(price: 1, ‸)", "title:", "price:"},
		{"import ‸", "json util stock", "print main internal"},
		{"import\n  json\n  stock/‸", "shelf *", "json"},
		{"# a.‸", "", "upper print"},
		{"print(\"a.‸\")", "", "upper print"},
	} {
		var list struct{ Items []struct{ Label string } }
		e.ask("textDocument/completion", e.typing("src/main.tya", c.text), &list)
		var labels []string
		for _, item := range list.Items {
			labels = append(labels, item.Label)
		}
		for _, label := range strings.Fields(c.has + " " + c.lacks) {
			if slices.Contains(labels, label) != slices.Contains(strings.Fields(c.has), label) {
				t.Errorf("%q: wrong about %s in %.30q", c.text, label, labels)
			}
		}
	}
}

func TestSignatureHelp(t *testing.T) {
	e := start(t, shop)
	for text, want := range map[string]string{
		"import util\nutil.twice(‸":                "twice(count, scale = 2) 0 Doubles. Number how many",
		"import util\nutil.twice(scale: ‸)":        "twice(count, scale = 2) 1 Doubles. Number how many",
		"Till(1).ring(Item(1), ‸":                  "ring(item, count) 1",
		"Till(1).ring(Item(‸), 2)":                 "Item(title, price = 0) 0",
		"Till(1).ring([1, ‸], 2)":                  "ring(item, count) 0",
		"Till(1).ring(1,‸ 2)":                      "ring(item, count) 1",
		"Till(1).ring(\"a,‸":                       "ring(item, count) 0",
		"Till(1).ring(\n  1,\n  ‸\n)":              "ring(item, count) 1",
		"Till(12‸)":                                "Till(float) 0",
		"class A extends Till\n  ring: -> super(‸": "ring(item, count) 0",
		"[1].join(‸)":                              "join(separator) 0 The text of the items, with `separator` between them.",
		"Till(1)‸":                                 "",
	} {
		var help struct {
			ActiveParameter int
			Signatures      []struct {
				Label, Documentation string
				Parameters           []struct{ Documentation string }
			}
		}
		e.ask("textDocument/signatureHelp", e.typing("src/main.tya", text), &help)
		var got string
		for _, each := range help.Signatures {
			got = strings.TrimSpace(fmt.Sprintln(each.Label, help.ActiveParameter, each.Documentation, each.Parameters[0].Documentation))
		}
		expect(t, text, got, want)
	}
}
