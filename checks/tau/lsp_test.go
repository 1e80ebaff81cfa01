package tau

import (
	"encoding/json"
	"fmt"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// One session: each step is a message, and what the answer to it must hold.
func TestLanguageServer(t *testing.T) {
	tau := tauIn(t, map[string]string{"lib.tau": "type Point = { x:i32 }\n\nfn twice(n:i32): i32 =\n  ^n * 2\n"})
	folder := (&url.URL{Scheme: "file", Path: filepath.ToSlash(tau.Dir)}).String()
	text, _ := json.Marshal("use lib::twice\nuse lib::Point\nfn f(p:Point, n!:i32): i32 =\n  \"😀\"==\"\" ? ^n\n  ^twice(p.x)\n")
	const document = `"textDocument":{"uri":"@/main.tau"}`
	at := func(line, character int) string {
		return fmt.Sprintf(`%s,"position":{"line":%d,"character":%d}`, document, line, character)
	}
	const slip = `{"start":{"line":3,"character":14},"end":{"line":3,"character":15}}`
	steps := []struct{ method, params, answer string }{
		{"initialize", `"capabilities":{}`, `"hoverProvider":true`},
		{"textDocument/didOpen", `"textDocument":{"uri":"@/main.tau","version":1,"text":` + string(text) + `}`, `"range":` + slip + `,"severity":1,"code":"TAU-E101"`},
		{"textDocument/hover", at(4, 4), `fn twice(n:i32): i32\n`},
		{"textDocument/hover", at(4, 9), `p:Point`},
		{"textDocument/hover", at(2, 9), `type Point = { x:i32 }`},
		{"textDocument/hover", at(4, 0), `"result":null`},
		{"textDocument/definition", at(4, 4), `/lib.tau","range":{"start":{"line":2,"character":3}`},
		{"textDocument/definition", at(4, 11), `/lib.tau","range":{"start":{"line":0,"character":15}`},
		{"textDocument/definition", at(3, 14), `/main.tau","range":{"start":{"line":2,"character":14}`},
		{"textDocument/formatting", document, `"newText":"use lib::Point\nuse lib::twice\n\nfn f(`},
		{"textDocument/codeAction", document + `,"range":` + slip, `[{"range":` + slip + `,"newText":"n!"}]`},
		{"textDocument/didChange", `"textDocument":{"uri":"@/main.tau","version":2},"contentChanges":[{"range":` + slip + `,"text":"n!"}]`, `"diagnostics":[],"version":2`},
		{"textDocument/didChange", document + `,"contentChanges":[{"text":"fn ("}]`, `TAU-E010`},
		{"textDocument/formatting", document, `"result":null`},
		{"textDocument/didClose", document, `"diagnostics":[]`},
		{"textDocument/rename", document, `-32601`},
		{"shutdown", ``, `"result":null`},
	}
	var input strings.Builder
	for i, step := range steps {
		id := fmt.Sprintf(`"id":%d,`, i)
		if strings.Contains(step.method, "/did") {
			id = ""
		}
		body := fmt.Sprintf(`{"jsonrpc":"2.0",%s"method":%q,"params":{%s}}`, id, step.method, strings.ReplaceAll(step.params, "@", folder))
		fmt.Fprintf(&input, "Content-Length: %d\r\n\r\n%s", len(body), body)
	}
	answers := regexp.MustCompile(`Content-Length: \d+\r\n\r\n`).Split(tau.Output(t, []byte(input.String()), "lsp"), -1)[1:]
	if len(answers) != len(steps) {
		t.Fatalf("%d answers to %d messages:\n%s", len(answers), len(steps), strings.Join(answers, "\n"))
	}
	for i, step := range steps {
		if !strings.Contains(answers[i], step.answer) {
			t.Errorf("%s gave\n%s\nwhich lacks %s", step.method, answers[i], step.answer)
		}
	}
}
