package lsp

import (
	"fmt"
	"strings"
	"testing"
)

const (
	mainFile = "src/main.tya"
	utilFile = "src/my_util.tya"
	penFile  = "src/pen.tya"
)

var project = map[string]string{
	"tya.toml": "name = \"desk\"\nversion = \"0.1.0\"\n",
	mainFile: `import
  json
  my_util
  pen

blue = pen.Pen(ink: 2)
print("😀é {my_util.twice(count: blue.left())}")
print(json.Json.dump(1))
`,
	utilFile: `# Small helpers.

# Doubles a **number**.
# @param count Number
twice = count -> count * 2

four = ->
  half = twice(1)
  twice(half)
`,
	penFile: `# Writes.
class Pen
  ink: 0

  initialize: ink ->
    self.ink = ink

  # What remains.
  left: -> ink
`,
	"tools/other.tya":          "twice = 2\nprint(twice)\n",
	"node_modules/x/stale.tya": "import my_util\n\nprint(my_util.twice(1))\n",
}

func openProject(t *testing.T) *editor {
	e := start(t, project)
	expect(t, "diagnostics", len(e.open(mainFile)), 0)
	return e
}

func TestDefinition(t *testing.T) {
	e := openProject(t)
	for text, want := range map[string]string{
		"twice":         utilFile + ":4:0-4:5",
		"count":         utilFile + ":4:8-4:13",
		"blue.left":     mainFile + ":5:0-5:4",
		"left":          penFile + ":8:2-8:6",
		"Pen(":          penFile + ":1:6-1:9",
		"pen.Pen":       penFile + ":1:6-1:9",
		"my_util\n":     utilFile + ":0:0-0:0",
		"my_util.twice": utilFile + ":0:0-0:0",
		"print":         "",
	} {
		expect(t, text, e.locations("textDocument/definition", e.at(mainFile, text)), want)
	}
}

func (e *editor) hover(name, text string) string {
	var result struct{ Contents struct{ Value string } }
	e.ask("textDocument/hover", e.at(name, text), &result)
	return strings.TrimPrefix(result.Contents.Value, "```tya\n")
}

func TestHover(t *testing.T) {
	e := openProject(t)
	for text, want := range map[string]string{
		"twice":         "twice(count)\n```\n\nDoubles a **number**.\n\n- param count: Number",
		"Pen(":          "class Pen\n```\n\nWrites.",
		"left":          "Pen.left()\n```\n\nWhat remains.",
		"my_util.twice": "import my_util\n```\n\nSmall helpers.",
		"pen\n":         "import pen\n```\n\nWrites.",
		"print":         "print(value)\n```\n\nWrites a value and a line end to the standard output.",
		"blue":          "",
	} {
		expect(t, text, e.hover(mainFile, text), want)
	}
	if text := e.hover(mainFile, "json\n"); !strings.Contains(text, "Reads and writes JSON") {
		t.Errorf("a library module has the hover %q", text)
	}
}

// C11: UTF-16 positions, includeDeclaration, and no unrelated name.
func TestReferences(t *testing.T) {
	e := openProject(t)
	uses := func(withDeclaration bool) string {
		context := object{"includeDeclaration": withDeclaration}
		return e.locations("textDocument/references", with(e.at(mainFile, "twice"), "context", context))
	}
	inMain, inUtil := mainFile+":6:20-6:25 ", utilFile+":7:9-7:14 "+utilFile+":8:2-8:7"
	expect(t, "uses", uses(false), inMain+inUtil)
	expect(t, "mentions", uses(true), inMain+utilFile+":4:0-4:5 "+inUtil)
	expect(t, "a local", e.locations("textDocument/references", e.at(utilFile, "half")), utilFile+":7:2-7:6 "+utilFile+":8:8-8:12")
}

func TestHalfTypedLine(t *testing.T) {
	e := start(t, nil)
	e.edit("a.tya", "# Lifts.\nlift = metres ->\n  metres +\n  print(metres)\nprint(lift(\n")
	expect(t, "a parameter", e.locations("textDocument/definition", e.at("a.tya", "metres)")), "a.tya:1:7-1:13")
	expect(t, "on the broken line", e.hover("a.tya", "lift(\n"), "lift(metres)\n```\n\nLifts.")
}

func TestBuffersNeedNoFiles(t *testing.T) {
	e := start(t, nil)
	e.edit("new/util.tya", "twice = n -> n * 2  # tya-lint-ignore\n")
	e.edit("new/shop/till.tya", "class Till\n  sum: 0\n")
	found := e.edit("new/main.tya", "import shop/*\nimport util\n\nprint(util.twice(shop.Till().sum))\n")
	expect(t, "diagnostics", summary(found), "")
	expect(t, "a function", e.locations("textDocument/definition", e.at("new/main.tya", "twice")), "new/util.tya:0:0-0:5")
	expect(t, "a type", e.locations("textDocument/definition", e.at("new/main.tya", "Till")), "new/shop/till.tya:0:6-0:10")
	expect(t, "an import", e.locations("textDocument/definition", e.at("new/main.tya", "util")), "new/util.tya:0:0-0:0")
}

func TestCallHierarchy(t *testing.T) {
	e := openProject(t)
	calls := func(direction, name, text string) string {
		var items []object
		e.ask("textDocument/prepareCallHierarchy", e.at(name, text), &items)
		var found []struct {
			From, To   struct{ Name string }
			FromRanges []span
		}
		e.ask("callHierarchy/"+direction+"Calls", object{"item": items[0]}, &found)
		return fmt.Sprint(found)
	}
	expect(t, "callers", calls("incoming", mainFile, "twice"), "[{{main.tya} {} [6:20-6:25]} {{four} {} [7:9-7:14 8:2-8:7]}]")
	expect(t, "of a method", calls("incoming", penFile, "left"), "[{{main.tya} {} [6:38-6:42]}]")
	expect(t, "of a constructor", calls("incoming", penFile, "initialize"), "[{{main.tya} {} [5:11-5:14]}]")
	expect(t, "callees", calls("outgoing", utilFile, "four"), "[{{} {twice} [7:9-7:14 8:2-8:7]}]")
	expect(t, "none", calls("outgoing", utilFile, "twice ="), "[]")
}

func TestInlayHints(t *testing.T) {
	e := start(t, project)
	e.edit("src/a.tya", "import my_util\n\ncount = 1\nprint(my_util.twice(count))\nprint([Pen(3), Pen(ink: 1), \"é\".slice(0, 1)])\nPen(4)\n")
	var hints []struct {
		Position position
		Label    string
	}
	e.ask("textDocument/inlayHint", with(e.document("src/a.tya"), "range", span{End: position{4, 99}}), &hints)
	expect(t, "hints", fmt.Sprint(hints), "[{{4 11} ink:} {{4 38} start:} {{4 41} end:}]")
}
