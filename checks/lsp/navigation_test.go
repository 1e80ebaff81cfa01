package lsp

import (
	"maps"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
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

// rename gives the project after the edit.
func (e *editor) rename(name, text, newName string) map[string]string {
	var result struct {
		Changes         map[string][]textEdit
		DocumentChanges []struct{ Kind, OldURI, NewURI string }
	}
	e.ask("textDocument/rename", with(e.at(name, text), "newName", newName), &result)
	files := maps.Clone(e.texts)
	for uri, edits := range result.Changes {
		files[e.name(uri)] = apply(files[e.name(uri)], edits)
	}
	for _, step := range result.DocumentChanges {
		if step.Kind == "rename" {
			files[e.name(step.NewURI)] = files[e.name(step.OldURI)]
			delete(files, e.name(step.OldURI))
		}
	}
	return files
}

func TestRename(t *testing.T) {
	e := openProject(t)
	for _, c := range []struct{ file, old, new string }{
		{mainFile, "twice", "double"},
		{mainFile, "blue", "red"},
		{mainFile, "count", "amount"},
	} {
		got := e.rename(c.file, c.old, c.new)
		for name, text := range project {
			if strings.HasPrefix(name, "src/") {
				text = strings.ReplaceAll(strings.ReplaceAll(text, c.old, c.new), "@param "+c.new, "@param "+c.old)
			}
			expect(t, name, got[name], text)
		}
	}

	got := e.rename(mainFile, "Pen(", "FeltTip")
	expect(t, "the moved file", got["src/felt_tip.tya"], strings.Replace(project[penFile], "Pen", "FeltTip", 1))
	tya := tyatest.Tya(t)
	tya.Dir = tyatest.WriteFiles(t, got)
	tya.Output(t, nil, "check", "src")
}

func TestRenameRefusals(t *testing.T) {
	e := openProject(t)
	refuse := func(file, text, newName, reason string) {
		t.Helper()
		got := e.request("textDocument/rename", with(e.at(file, text), "newName", newName)).Error
		if got == nil || got.Code != -32600 || !strings.HasPrefix(got.Message, "[TYA-E0933]") || !strings.Contains(got.Message, reason) {
			t.Errorf("renaming %s to %q gave %v, not %q", text, newName, got, reason)
		}
	}
	for _, name := range []string{"", "while", "a b", "a-b", "Blue", "blue?", "_"} {
		refuse(mainFile, "blue", name, "not a valid name")
	}
	refuse(mainFile, "twice", "four", "already a name")
	refuse(mainFile, "blue", "json", "already a name")
	refuse(utilFile, "half", "twice", "already a name")
	refuse(mainFile, "left", "rest", "is a member")
	refuse(mainFile, "print", "say", "is a builtin")
	refuse(mainFile, "Json", "Jason", "outside the workspace")
	e.edit("src/nest.tya", "f = a ->\n  g = ->\n    b = 1\n    b\n  g() + a\n")
	refuse("src/nest.tya", "b = 1", "a", "already a name")
	e.edit(utilFile, project[utilFile]+"twice(\n")
	refuse(mainFile, "twice", "double", "syntax errors")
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
