package lsp

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

func summary(diagnostics []diagnostic) string {
	var shown []string
	for _, each := range diagnostics {
		shown = append(shown, fmt.Sprintf("%v %d %s", each.Range, each.Severity, each.Code))
	}
	return strings.Join(shown, ", ")
}

// C11: undefined names and misplaced comments, in the words of `tya check`.
func TestDiagnosticsMatchCheck(t *testing.T) {
	e := start(t, map[string]string{"a.tya": "print(\"😀\" + missing)\n# stray\n"})
	found := e.open("a.tya")
	tya := tyatest.Tya(t)
	tya.Dir = e.dir
	lines := strings.Split(strings.TrimSpace(tya.Run(t, nil, "check", "--json", "a.tya").Stderr), "\n")
	if len(found) != 2 || len(lines) != 3 {
		t.Fatalf("got %v for %q", found, lines)
	}
	for index, got := range found {
		var want diagnostic
		e.must(json.Unmarshal([]byte(strings.Replace(lines[index], `"severity"`, `"level"`, 1)), &want))
		expect(t, "diagnostic", got.Code+got.Message, want.Code+want.Message)
	}
	expect(t, "range", found[0].Range.String(), "0:13-0:20")
}

func TestBuffersWinOverFiles(t *testing.T) {
	e := start(t, map[string]string{"a b/main.tya": "import pen\n\nprint(pen.Pen(1))\n", "a b/pen.tya": "class Pen\n  ink: 0\n"})
	expect(t, "errors with the file", len(e.open("a b/main.tya")), 1)
	e.edit("a b/pen.tya", "record Pen\n  ink\n")
	expect(t, "with the buffer", summary(e.open("a b/main.tya")), "")
}

func TestOtherOpenFilesAreCheckedAgain(t *testing.T) {
	e := start(t, map[string]string{"main.tya": "import pen\n\nprint(pen.Pen().ink)\n", "pen.tya": "class Pen\n  ink: 0\n"})
	expect(t, "at first", summary(e.open("main.tya")), "")
	e.edit("pen.tya", "class Pen\n  inks: 0\n")
	expect(t, "after a change", summary(e.shown["main.tya"]), "2:16-2:19 2 TYA-E1560")
	e.notify("textDocument/didClose", e.document("pen.tya"))
	expect(t, "after it is dropped", summary(e.shown["main.tya"]), "")
	e.must(os.Remove(filepath.Join(e.dir, "pen.tya")))
	e.notify("workspace/didChangeWatchedFiles", object{"changes": []object{{"uri": e.uri("pen.tya"), "type": 3}}})
	expect(t, "after it is deleted", len(e.shown["main.tya"]), 1)
}

// A document is checked without most of what it imports, and must not suffer.
func TestOurOwnSourcesHaveNoErrors(t *testing.T) {
	e := start(t, nil)
	e.dir = filepath.Join(tyatest.Root(), "selfhost", "src", "tya")
	paths, err := filepath.Glob(filepath.Join(e.dir, "[ft]*", "*", "[a-e]*.tya"))
	e.must(err)
	if len(paths) == 0 {
		t.Fatal("found no sources")
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		e.must(err)
		name := filepath.ToSlash(strings.TrimPrefix(path, e.dir)[1:])
		for _, found := range e.edit(name, string(text)) {
			if strings.HasPrefix(found.Code, "TYA-") {
				t.Errorf("%s: %v", name, found)
			}
		}
		e.notify("textDocument/didClose", e.document(name))
	}
}

func TestBadManifest(t *testing.T) {
	e := start(t, map[string]string{"tya.toml": "name = [", "a.tya": "print(1)\n"})
	expect(t, "diagnostics", summary(e.open("a.tya")), "0:0-0:0 1 TYA-E0980")
}

func (e *editor) edited(method, name string, params object) string {
	var edits []textEdit
	e.ask(method, params, &edits)
	return apply(e.texts[name], edits)
}

func TestIncrementalChange(t *testing.T) {
	e := start(t, nil)
	e.edit("a.tya", "print( \"😀é\" )\r\nprint(1)\r\n")
	changes := []object{
		{"range": span{position{0, 10}, position{0, 11}}, "text": "x"},
		{"range": span{position{0, 99}, position{1, 0}}, "text": "\nprint(2)\n"},
	}
	e.notify("textDocument/didChange", with(e.document("a.tya"), "contentChanges", changes))
	var edits []textEdit
	e.ask("textDocument/formatting", e.document("a.tya"), &edits)
	expect(t, "text", fmt.Sprint(edits), "[{0:0-3:0 print(\"😀x\")\nprint(2)\nprint(1)\n}]")
}

// C11: only the statements of the range change.
func TestRangeFormatting(t *testing.T) {
	e := start(t, nil)
	e.edit("a.tya", "a=1\n\n\n# Doubles.\nf = (n) ->\n  return n*2\nb=f( a )\n")
	params := with(e.document("a.tya"), "range", span{position{5, 2}, position{6, 0}})
	expect(t, "text", e.edited("textDocument/rangeFormatting", "a.tya", params), "a=1\n\n\n# Doubles.\nf = n -> n * 2\nb=f( a )\n")
}

const sample = `import pen

# See [the manual](https://example.com/é).
MAX = 1
class PenTest
  private static of: a, b = 2 ->
    """
    😀 {a}
    """ + b
print(MAX)
`

func TestStructure(t *testing.T) {
	e := start(t, map[string]string{"a.tya": sample, "pen.tya": "class Pen\n  ink: 0\n"})
	var folds []struct{ StartLine, EndLine int }
	e.ask("textDocument/foldingRange", e.document("a.tya"), &folds)
	expect(t, "folds", fmt.Sprint(folds), "[{4 8} {5 8}]")

	type symbol struct {
		Name, Detail string
		Kind         int
		Children     []symbol
	}
	var symbols []symbol
	e.ask("textDocument/documentSymbol", e.document("a.tya"), &symbols)
	expect(t, "symbols", fmt.Sprint(symbols), "[{PenTest  5 [{of (a, b = 2) private static 6 []}]}]")
	e.open("a.tya")
	e.open("pen.tya")
	e.ask("workspace/symbol", object{"query": "pEN"}, &symbols)
	expect(t, "workspace symbols", symbols[0].Name+" "+symbols[1].Name, "Pen PenTest")

	var links []struct {
		Range  span
		Target string
	}
	e.ask("textDocument/documentLink", e.document("a.tya"), &links)
	expect(t, "links", fmt.Sprint(links), "[{0:7-0:10 "+e.uri("pen.tya")+"} {2:19-2:40 https://example.com/é}]")

	var selections []struct {
		Range  span
		Parent struct{ Range span }
	}
	e.ask("textDocument/selectionRange", with(e.document("a.tya"), "positions", []position{{9, 7}}), &selections)
	expect(t, "selections", fmt.Sprint(selections), "[{9:6-9:9 {9:0-9:10}}]")
}

func TestSemanticTokens(t *testing.T) {
	e := start(t, map[string]string{"a.tya": sample})
	var tokens struct{ Data []int }
	e.ask("textDocument/semanticTokens/full", e.document("a.tya"), &tokens)
	types := strings.Fields("keyword variable string number comment operator function class namespace")
	var got strings.Builder
	var line, column int
	for data := tokens.Data; len(data) > 0; data = data[5:] {
		if data[0] > 0 {
			got.WriteString("\n")
			column = 0
		}
		line, column = line+data[0], column+data[1]
		text := utf16.Decode(utf16.Encode([]rune(strings.Split(sample, "\n")[line]))[column : column+data[2]])
		fmt.Fprintf(&got, "<%s%.0d %s>", types[data[3]], data[4], string(text))
	}
	expect(t, "tokens", got.String(), `<keyword import><namespace pen>
<comment # See [the manual](https://example.com/é).>
<variable5 MAX><operator =><number 1>
<keyword class><class4 PenTest>
<keyword private><keyword static><variable of><variable a><variable b><operator =><number 2><operator ->>
<string """>
<string     😀 {a}>
<string     """><operator +><variable b>
<function8 print><variable1 MAX>`)
}

// C5 and C11: suppressions count, and a fix never changes what the program does.
func TestQuickFixes(t *testing.T) {
	const text = "idle = 1\nloud = args()\nquiet = 2  # tya-lint-ignore\nif false\n  print(1)\nelse\n  print(2)"
	e := start(t, map[string]string{"a.tya": text, "b.tya": "import util\n\nprint(util.rate)\n", "util.tya": "rate = 1\n"})
	expect(t, "findings", summary(e.open("a.tya")), "0:0-0:4 2 TYAL0001, 1:0-1:4 2 TYAL0001, 4:2-4:10 2 TYAL0003")
	fixes := func(name string, lines span, diagnostics ...object) string {
		var actions []struct {
			Title string
			Edit  struct{ Changes map[string][]textEdit }
		}
		params := with(with(e.document(name), "range", lines), "context", object{"diagnostics": diagnostics})
		e.ask("textDocument/codeAction", params, &actions)
		var shown string
		for _, action := range actions {
			shown += action.Title + ": " + apply(e.texts[name], action.Edit.Changes[e.uri(name)])
		}
		return shown
	}
	expect(t, "the first lines", fixes("a.tya", span{End: position{2, 0}}), `Remove unused "idle": `+text[len("idle = 1\n"):])
	expect(t, "one code", fixes("a.tya", span{End: position{6, 0}}, object{"code": "TYAL0003"}),
		"Unwrap `if true/false` block: "+text[:strings.Index(text, "if false")]+"print(2)\n")
	var actions []object
	only := object{"diagnostics": []object{}, "only": []string{"refactor", "quick"}}
	e.ask("textDocument/codeAction", with(with(e.document("a.tya"), "range", span{}), "context", only), &actions)
	expect(t, "other kinds", len(actions), 0)
	expect(t, "an export", fixes("util.tya", span{}), "")
}
