package lsp

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/generate"
	"github.com/tya-lang/tya/checks/internal/tyatest"
)

func TestBadMessages(t *testing.T) {
	const shutdown, exit = `{"id":9,"method":"shutdown"}`, `{"method":"exit"}`
	begin := frame(`{"id":0,"method":"initialize"}`)
	for _, c := range []struct {
		input, output string
		status        int
	}{
		{frame("{oops") + frame(shutdown), `"code":-32700`, 0},
		{frame("[]"), `"code":-32600`, 0},
		{begin + frame(`{"id":"x","method":"textDocument/hover","params":{"textDocument":7}}`), `"id":"x","error":{"code":-32602`, 0},
		{begin + frame(`{"method":"textDocument/didOpen"}`) + frame(shutdown) + frame(exit), `"id":9,"result":null`, 0},
		{begin + frame(shutdown) + frame(shutdown), `"code":-32600`, 0},
		{frame(shutdown) + frame(exit), `"id":9,"error":{"code":-32002`, 1},
		{begin + begin, `"code":-32600`, 0},
		{begin + frame(`{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"untitled:1","text":"print(x)"}}}`), "undefined variable x", 0},
		{frame(exit), "", 1},
		{"hello\r\n\r\n", "", 1},
		{"Content-Length: -1\r\n\r\n", "", 1},
		{"Content-Length: 99999999999\r\n\r\n", "", 1},
		{"Content-Length: 9\r\n\r\n{}", "", 1},
	} {
		got := tyatest.Tya(t).Run(t, []byte(c.input), "lsp")
		if got.Status != c.status || !strings.Contains(got.Stdout, c.output) || got.Stderr != "" {
			t.Errorf("%q gave %+v, not %q and status %d", c.input, got, c.output, c.status)
		}
	}
}

// Whatever a buffer holds, no request meets an internal error.
func TestKeepsAnswering(t *testing.T) {
	methods := strings.Fields(`hover definition references prepareRename rename prepareCallHierarchy completion signatureHelp inlayHint formatting
		rangeFormatting codeAction documentSymbol foldingRange codeLens selectionRange semanticTokens/full documentLink`)
	tyatest.Rounds(t, 12, func(t *testing.T, random *rand.Rand) {
		e := start(t, project)
		sources := []string{generate.Program(random), project[mainFile], project[penFile], project[utilFile], sample}
		for _, source := range sources {
			text := strings.ToValidUTF8(generate.Mutate(random, source), "?")
			cut := []rune(text)[:random.IntN(len([]rune(text))+1)]
			if random.IntN(2) == 0 {
				text = string(cut)
			}
			e.edit(mainFile, text)
			place := endOf(string(cut))
			params := e.document(mainFile)
			params["position"], params["positions"] = place, []position{place}
			params["range"], params["newName"] = span{End: place}, "fresh"
			for _, method := range methods {
				if got := e.request("textDocument/"+method, params).Error; got != nil && !strings.Contains(got.Message, "TYA-E0933") {
					t.Fatalf("%s at %v: %v\n%s", method, place, *got, text)
				}
			}
		}
	})
}

func TestAClientThatCanDoLittle(t *testing.T) {
	e := startWith(t, `{"textDocument": {"hover": {"contentFormat": ["plaintext"]}}}`, project)
	expect(t, "rename", e.offers["renameProvider"], any(true))
	expect(t, "code actions", e.offers["codeActionProvider"], nil)
	e.refuse(mainFile, "Pen(", "FeltTip", "cannot rename files")
	var edit object
	e.ask("textDocument/rename", with(e.at(mainFile, "twice"), "newName", "double"), &edit)
	expect(t, "document changes", edit["documentChanges"], nil)
	expect(t, "hover", e.hover(mainFile, "left"), "Pen.left()\n\nWhat remains.")
	var symbols []struct{ Name, ContainerName string }
	e.ask("textDocument/documentSymbol", e.document(penFile), &symbols)
	expect(t, "symbols", fmt.Sprint(symbols), "[{Pen } {ink Pen} {initialize Pen} {left Pen}]")
}

func TestHostsInURIs(t *testing.T) {
	e := start(t, map[string]string{"util.tya": "rate = 1\n"})
	own, err := os.Hostname()
	e.must(err)
	for host, errors := range map[string]int{"": 0, "LocalHost": 0, own: 0, "elsewhere.invalid": 1} {
		uri := strings.Replace(e.uri("main.tya"), "file://", "file://"+host, 1)
		document := object{"textDocument": object{"uri": uri, "text": "import util\n\nprint(util.rate)\n"}}
		e.notify("textDocument/didOpen", document)
		expect(t, "errors on "+host, len(e.shown["main.tya"]), errors)
		e.notify("textDocument/didClose", document)
	}
}

func TestNeovim(t *testing.T) {
	script, err := filepath.Abs("testdata/session.lua")
	if err != nil {
		t.Fatal(err)
	}
	tya := tyatest.Tya(t)
	home := t.TempDir()
	nvim := tyatest.Program{
		Path: tyatest.Need(t, "nvim"),
		Dir:  tyatest.WriteFiles(t, map[string]string{"kite.tya": "lift=metres->metres*2\nprint( \"😀\"+lift(height) )\n"}),
		Env:  append(tya.Env, "TYA="+tya.Path, "HOME="+home, "SESSION="+script),
	}
	got := nvim.Output(t, nil, "--headless", "--clean", "-n", "kite.tya", "-c", "lua dofile(vim.env.SESSION)")
	expect(t, "session", got, `diagnostic 1:19 undefined variable height
definition 1:0
hoist = metres -> metres * 2
print("😀" + hoist(height))
`)
}
