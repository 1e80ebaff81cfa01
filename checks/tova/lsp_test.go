package tova

import (
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

type object = map[string]any

const shapesModule = `/// The area of a square.
pub fn area(side: Int, scale = 1) -> Int { side * side * scale }
pub type Light { Red, Green }
pub type Point { x: Int, y: Int }
impl Point { fn norm() -> Int { self.x } }
`

// ask opens a document, in which ‸ marks the cursor, and gives the server's last two messages.
func ask(t *testing.T, text, method string, more object) string {
	before, after, _ := strings.Cut(text, "‸")
	dir := tyatest.WriteFiles(t, map[string]string{"lib/shapes.tova": shapesModule})
	root := "file://" + filepath.ToSlash(dir)
	lines := strings.Split(before, "\n")
	document := object{"uri": root + "/main.tova"}
	params := object{
		"textDocument": document,
		"position":     object{"line": len(lines) - 1, "character": len(lines[len(lines)-1])},
		"range":        object{"start": object{"line": 0, "character": 0}, "end": object{"line": 99, "character": 0}},
	}
	maps.Copy(params, more)
	var input []byte
	for _, message := range []object{
		{"id": 1, "method": "initialize", "params": object{"rootUri": root}},
		{"method": "textDocument/didOpen", "params": object{"textDocument": object{"uri": document["uri"], "text": before + after}}},
		{"id": 2, "method": method, "params": params},
	} {
		body, err := json.Marshal(message)
		if err != nil {
			t.Fatal(err)
		}
		input = fmt.Appendf(input, "Content-Length: %d\r\n\r\n%s", len(body), body)
	}
	messages := regexp.MustCompile(`Content-Length: \d+\r\n\r\n`).Split(compiler(t, dir).Output(t, input, "lsp"), -1)
	places := regexp.MustCompile(`\{"line":(\d+),"character":(\d+)\}`)
	return strings.NewReplacer(root, "", `\u003e`, ">", `"`, "").Replace(places.ReplaceAllString(strings.Join(messages[2:], "\n"), "$1:$2"))
}

func TestLanguageServer(t *testing.T) {
	const imports = "import { area, Light, Point } from \"./lib/shapes.tova\"\n"
	rename := object{"newName": "fresh"}
	for name, c := range map[string]struct {
		text, method string
		more         object
		want, not    string
	}{
		"diagnostics":       {"x = 1\nx = 2", "hover", nil, `start:1:0,end:1:1\},severity:1,code:E202,source:tova`, ""},
		"hover":             {imports + "ar‸ea(1)", "hover", nil, `pub fn area\(side: Int, scale = 1\) -> Int.*The area of a square`, ""},
		"hover a binding":   {"x‸s = [1.5]", "hover", nil, `xs: \[Float\]`, ""},
		"hover the library": {"sor‸ted([])", "hover", nil, `sorted\(xs`, ""},
		"definition":        {imports + "ar‸ea(1)", "definition", nil, `/lib/shapes.tova,range:\{start:1:7`, ""},
		"of a method":       {imports + "Point(1, 2).no‸rm()", "definition", nil, `/lib/shapes.tova,range:\{start:4:16`, ""},
		"references":        {"fn f(n‸) { n }\nfn g(n) { n }", "references", nil, `result:.*start:0:5.*start:0:10`, `result:.*start:1:`},
		"rename":            {imports + "ar‸ea(1)", "rename", rename, `shapes.tova:\[\{range:\{start:1:7.*main.tova:.*start:0:9.*start:1:0`, ""},
		"rename a key":      {"a‸ge = 1\nprint({age}, \"{age}\")", "rename", rename, `start:1:7.*age: fresh.*start:1:15`, ""},
		"rename a label":    {"fn f(si‸ze) { size }\nf(size: 1)", "rename", rename, `start:1:2`, ""},
		"rename a tag":      {"browser {\ncomponent Ca‸rd { <p/> }\ncomponent App { <Card></Card> }\n}", "rename", object{"newName": "Tile"}, `start:2:17.*start:2:24`, ""},
		"rename captures":   {"fresh = 1\nfn f(n‸) { n + fresh }", "rename", rename, `already in use`, ""},
		"rename a field": {imports + "x = 1\np = Point(x: 1, y: 2)\nq = Point { x, y: p.x‸ }\nfn f(v) { let { x } = v\nx + v.x }", "rename", rename,
			`shapes.tova:\[\{range:\{start:3:17.*start:4:37.*main.tova:.*start:2:10`, `start:1:0|start:5:0`},
		"and its shorthand":   {"type P { si‸de: Int, n: Int }\nside = 1\nprint(P { side, n: 1 })\nfn f({ side }) { side }", "rename", rename, `start:2:10,end:2:14\},newText:fresh: side.*start:3:7`, `start:3:17`},
		"and untyped uses":    {"type P { si‸de: Int }\nfn f(v) { v.side }\nf({ side: 1 })", "rename", rename, `start:0:9.*start:1:12.*start:2:4`, "error"},
		"and not a namesake":  {"type P { side: Int }\ntype Q { side: Int }\nprint(P(1).si‸de, Q(1).side, { side: 1, other: 2 })", "rename", rename, `start:0:9.*start:2:11`, `result.*(start:1:9|start:2:2|start:2:3)`},
		"a doubtful use":      {"type P { si‸de: Int }\ntype Q { side: Int }\nfn f(v) { v.side }", "rename", rename, `at main.tova:3 it may mean something else`, "newText"},
		"a field of the host": {"type P { va‸lue: Int }\nfn f(e) { e.target.value }", "rename", rename, `at main.tova:2 it may mean`, "newText"},
		"a field as a string": {"type P { si‸de: Int }\nprint(P(1)[\"side\"])", "rename", rename, `at main.tova:2 it may mean`, "newText"},
		"a field that exists": {"type P { si‸de: Int }\nimpl P { fn fresh() { 1 } }", "rename", rename, `already in use`, "newText"},
		"a variant's field":   {"type S { A(si‸de: Int), B(side: Int) }\nprint(A(side: 1).side)", "rename", rename, `start:0:11.*start:0:25.*start:1:17`, "error"},
		"in a broken file":    {"to‸tal = 1\nprint(total +)", "rename", rename, `until the syntax error in main.tova`, "newText"},
		"rename a method":     {imports + "Point(1, 2).no‸rm()\nfn f(p) { p.norm() }", "rename", rename, `shapes.tova:\[\{range:\{start:4:16.*start:1:12.*start:2:12`, ""},
		"and a trait's": {"trait T { fn legs() -> Int }\ntype A { n: Int }\ntype B { n: Int }\nimpl T for A { fn le‸gs() { 1 } }\nimpl T for B { fn legs() { 2 } }\nfn f(t: T) { t.legs() }", "rename", rename,
			`start:0:13.*start:3:18.*start:4:18.*start:5:15`, ""},
		"uses of a field": {"type P { si‸de: Int }\nprint(P(side: 1).side)", "references", nil, `start:0:9.*start:1:17`, ""},
		"names":           {"fn f(depth) {\n  print(‸\n  later = 1\n}", "completion", nil, `label:depth.*label:sorted.*label:while`, `label:later`},
		"fields":          {imports + "p = Point(1, 2)\np.‸", "completion", nil, `label:x.*label:y.*label:norm`, `label:while`},
		"methods":         {"\"a\".‸", "completion", nil, `label:upper`, `label:push`},
		"namespace":       {"math.‸", "completion", nil, `label:sqrt`, ""},
		"types":           {imports + "fn f(a: ‸) { a }", "completion", nil, `label:Int.*label:Point`, `label:area`},
		"variants":        {imports + "fn f(l: Light) {\n  match l {\n    ‸\n  }\n}", "completion", nil, `label:Red.*label:Green`, `label:Ok`},
		"paths":           {"import { area } from \"./lib/‸\"", "completion", nil, `label:shapes.tova`, ""},
		"signature":       {imports + "area(1, ‸", "signatureHelp", nil, `label:scale = 1.*activeParameter:1`, ""},
		"piped signature": {"[1] |> take(‸)", "signatureHelp", nil, `label:take\(.*activeParameter:1`, ""},
		"formatting":      {"x=1", "formatting", nil, `newText:x = 1\\n`, ""},
		"hints":           {imports + "n = area(2)", "inlayHint", nil, `1:1,label:: Int.*1:9,label:side:`, ""},
		"symbols":         {"", "workspace/symbol", object{"query": "gre"}, `name:Green`, `name:Red`},
		"fix unused":      {"pub fn f() {\n  spare = 1\n}", "codeAction", nil, `newText:_\}.*newText:  // tova-ignore W001`, ""},
		"fix spelling":    {"total = 1\nprint(totl)", "codeAction", nil, `newText:total`, ""},
		"fix convention":  {"myName = 1\nprint(myName)", "codeAction", nil, `newText:my_name.*newText:my_name`, ""},
		"fix result":      {"pub fn f() -> Result { 1 }", "codeAction", nil, `newText:Ok\(`, ""},
		"fix var":         {"x = 1\nx = 2", "codeAction", nil, `start:0:0,end:0:0\},newText:var `, ""},
		"fix async":       {"pub fn f() { await 1 }", "codeAction", nil, `start:0:4,end:0:4\},newText:async `, ""},
		"fix match":       {"print(match Some(1) { None => 0 })", "codeAction", nil, `newText:, _ => nil`, ""},
		"fix throw":       {"pub fn f() { throw \"a\" }", "codeAction", nil, `newText:return Err\(`, ""},
		"fix mut":         {"mut x = 1", "codeAction", nil, `end:0:3\},newText:var`, ""},
	} {
		t.Run(name, func(t *testing.T) {
			if !strings.Contains(c.method, "/") {
				c.method = "textDocument/" + c.method
			}
			got := ask(t, c.text, c.method, c.more)
			if !regexp.MustCompile(c.want).MatchString(got) || c.not != "" && regexp.MustCompile(c.not).MatchString(got) {
				t.Errorf("want %s and not %s, got %.1500s", c.want, c.not, got)
			}
		})
	}
}

func TestNeovim(t *testing.T) {
	script, err := filepath.Abs("testdata/neovim.lua")
	if err != nil {
		t.Fatal(err)
	}
	dir := tyatest.WriteFiles(t, map[string]string{"main.tova": "total=1\nprint( total,totl )\n"})
	variables := []string{"TOVA=" + tyatest.Guest(t, "tova"), "XDG_CACHE_HOME=" + dir, "XDG_STATE_HOME=" + dir}
	neovim := tyatest.Program{Path: tyatest.Require(t, "nvim"), Dir: dir, Env: variables}
	got := neovim.Output(t, nil, "--headless", "-n", "-u", "NONE", "-i", "NONE", "main.tova", "-c", "luafile "+script, "-c", "cquit")
	if want := "E200 on line 2\ncompletes total\namount = 1\nprint(amount, totl)\n"; got != want {
		t.Errorf("Neovim saw\n%s\nnot\n%s", got, want)
	}
}
