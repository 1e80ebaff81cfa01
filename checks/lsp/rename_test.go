package lsp

import (
	"maps"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

func (e *editor) refuse(file, text, newName, reason string) {
	e.t.Helper()
	got := e.request("textDocument/rename", with(e.at(file, text), "newName", newName)).Error
	if got == nil || got.Code != -32600 || !strings.HasPrefix(got.Message, "[TYA-E0933]") || !strings.Contains(got.Message, reason) {
		e.t.Errorf("renaming %s to %q gave %v, not %q, in\n%s", text, newName, got, reason, e.texts[file])
	}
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
		{mainFile, "left", "rest"},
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
	refuse := e.refuse
	for _, name := range []string{"", "while", "a b", "a-b", "Blue", "blue?", "_"} {
		refuse(mainFile, "blue", name, "not a valid name")
	}
	refuse(mainFile, "twice", "four", "already a name")
	refuse(mainFile, "blue", "json", "already a name")
	refuse(utilFile, "half", "twice", "already a name")
	refuse(mainFile, "left", "ink", "already a name")
	refuse(penFile, "initialize", "begin", "Tya itself calls")
	refuse(mainFile, "print", "say", "is a builtin")
	refuse(mainFile, "Json", "Jason", "outside the workspace")
	e.edit("src/nest.tya", "f = a ->\n  g = ->\n    b = 1\n    b\n  g() + a\n")
	refuse("src/nest.tya", "b = 1", "a", "already a name")
	e.edit(utilFile, project[utilFile]+"twice(\n")
	refuse(mainFile, "twice", "double", "syntax errors")
}

// Each OLD is to change and each KEEP is to stay. Both are spelled `old`.
func TestRenameIsWhole(t *testing.T) {
	for _, text := range []string{
		"interface Shape\n  OLD: ->\nclass Dot implements Shape\n  OLD: -> 0\nclass Big extends Dot\n  override OLD: -> super() + 1\n  both: -> OLD() + self.OLD()\nf = shape -> shape.OLD()\n",
		"class A\n  OLD: -> 1\nclass B\n  KEEP: -> 2\na = A()\nprint([a.OLD(), B().KEEP(), { KEEP: 1 }[\"KEEP\"]])\n",
		"record P\n  OLD\np = P(OLD: 1)\nprint(p.with(OLD: 2).OLD)\n",
		"class A\n  static OLD: 0\n  static bump: ->\n    Self.OLD = Self.OLD + 1\nprint(\"{A.OLD}\")\n",
		"class A\n  OLD: 0\n  initialize: KEEP ->\n    self.OLD = KEEP\nprint(A(KEEP: 1).OLD)\n",
		"class A\n  initialize: OLD -> print(OLD)\nclass B extends A\n  id: 0\nB(OLD: 1)\n",
	} {
		e := start(t, nil)
		before, after, _ := strings.Cut(text, "OLD")
		params := e.typing("a.tya", strings.NewReplacer("OLD", "old", "KEEP", "old").Replace(before+"‸OLD"+after))
		var result struct{ Changes map[string][]textEdit }
		e.ask("textDocument/rename", with(params, "newName", "fresh"), &result)
		expect(t, "text", apply(e.texts["a.tya"], result.Changes[e.uri("a.tya")]), strings.NewReplacer("OLD", "fresh", "KEEP", "old").Replace(text))
	}
}

func TestRenameIsRefusedInDoubt(t *testing.T) {
	for _, c := range []struct{ text, at, reason string }{
		{"class A\n  old: 1\nclass B\n  old: 2\nf = x -> x.old\n", "old", "a.tya:5:12 the type of this receiver"},
		{"class A\n  len: -> 1\nf = x -> x.len()\n", "len", "other things have that name"},
		{"class A\n  old: 1\nprint(A()[\"old\"])\n", "old", "a string may name it"},
		{"record P\n  old\nprint(P(**{ old: 1 }))\n", "old", "`**` may pass it"},
		{"f = old -> old\ng = [f][0]\ng(old: 1)\n", "old", "may reach its function"},
		{"class A\n  go: old -> old\nf = x -> x.go(old: 1)\n", "old", "may reach its function"},
		{"class A\n  go: old -> old\n  run: -> go(old: 1)\nclass B extends A\n  override go: old -> old\n", "old", "overrides"},
		{"import unittest/* as *\nclass A extends TestCase\n  assert_nil: _v -> 1\n", "assert_nil", "outside the workspace"},
	} {
		e := start(t, nil)
		e.edit("a.tya", c.text)
		e.refuse("a.tya", c.at, "fresh", c.reason)
	}
	for use, reason := range map[string]string{"print(util[\"old\"])": "a string names it", "f = m -> m.old\nf(util)": "passed as a value"} {
		e := start(t, map[string]string{"util.tya": "old = 1\n", "main.tya": "import util\n" + use + "\n"})
		e.refuse("util.tya", "old", "fresh", reason)
	}
}

func TestRenameReachesClosedFilesWithoutAProject(t *testing.T) {
	e := start(t, map[string]string{"util.tya": "old = 1\n", "main.tya": "import util\nutil.old = util.old + 1\n"})
	expect(t, "the importer", e.rename("util.tya", "old", "fresh")["main.tya"], "import util\nutil.fresh = util.fresh + 1\n")
}
