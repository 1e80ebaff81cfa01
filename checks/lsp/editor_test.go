// Package lsp talks to `tya lsp` as an editor would.
package lsp

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net/textproto"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

type object = map[string]any

type position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

type span struct {
	Start position `json:"start"`
	End   position `json:"end"`
}

func (s span) String() string {
	return fmt.Sprintf("%d:%d-%d:%d", s.Start.Line, s.Start.Character, s.End.Line, s.End.Character)
}

type textEdit struct {
	Range   span
	NewText string
}

type diagnostic struct {
	Range         span
	Severity      int
	Code, Message string
}

type rpcError struct {
	Code    int
	Message string
}

type message struct {
	Method string
	Result json.RawMessage
	Error  *rpcError
	Params struct {
		URI         string
		Diagnostics []diagnostic
	}
}

// An editor holds a project on disk, its buffers and a running server.
type editor struct {
	t      *testing.T
	dir    string
	texts  map[string]string
	shown  map[string][]diagnostic // the latest diagnostics of each file
	offers object                  // the capabilities of the server
	input  io.Writer
	output *textproto.Reader
}

const capable = `{
	"workspace": {"workspaceEdit": {"documentChanges": true, "resourceOperations": ["rename"]}},
	"textDocument": {
		"codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
		"documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
		"hover": {"contentFormat": ["markdown"]},
		"rename": {"prepareSupport": true}
	}
}`

func start(t *testing.T, files map[string]string) *editor {
	t.Helper()
	return startWith(t, capable, files)
}

func startWith(t *testing.T, capabilities string, files map[string]string) *editor {
	t.Helper()
	e := &editor{t: t, dir: tyatest.WriteFiles(t, files), texts: map[string]string{}, shown: map[string][]diagnostic{}}
	for name, text := range files {
		e.texts[name] = text
	}
	command := tyatest.Tya(t).Command(t, "lsp")
	command.Stderr = os.Stderr
	input, err := command.StdinPipe()
	e.must(err)
	output, err := command.StdoutPipe()
	e.must(err)
	e.must(command.Start())
	t.Cleanup(func() { _ = command.Wait() }) // the end of the test has killed it
	e.input, e.output = input, textproto.NewReader(bufio.NewReader(output))
	var result struct{ Capabilities object }
	e.ask("initialize", object{"capabilities": json.RawMessage(capabilities)}, &result)
	e.offers = result.Capabilities
	return e
}

func (e *editor) must(err error) {
	e.t.Helper()
	if err != nil {
		e.t.Fatal(err)
	}
}

func (e *editor) uri(name string) string {
	return (&url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(e.dir, name))}).String()
}

func (e *editor) name(uri string) string {
	address, err := url.Parse(uri)
	e.must(err)
	return strings.TrimPrefix(address.Path, filepath.ToSlash(e.dir)+"/")
}

func frame(body string) string {
	return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body)
}

func (e *editor) send(fields object) {
	e.t.Helper()
	fields["jsonrpc"] = "2.0"
	body, err := json.Marshal(fields)
	e.must(err)
	_, err = io.WriteString(e.input, frame(string(body)))
	e.must(err)
}

func (e *editor) receive() message {
	e.t.Helper()
	header, err := e.output.ReadMIMEHeader()
	e.must(err)
	length, err := strconv.Atoi(header.Get("Content-Length"))
	e.must(err)
	body := make([]byte, length)
	_, err = io.ReadFull(e.output.R, body)
	e.must(err)
	var reply message
	e.must(json.Unmarshal(body, &reply))
	if reply.Method == "window/logMessage" {
		e.t.Fatalf("%s", body)
	}
	return reply
}

// notify returns once the server has dealt with the notification.
func (e *editor) notify(method string, params object) {
	e.t.Helper()
	e.send(object{"method": method, "params": params})
	e.request("$/nothing", nil)
}

func (e *editor) request(method string, params object) message {
	e.t.Helper()
	e.send(object{"id": 1, "method": method, "params": params})
	for {
		reply := e.receive()
		if reply.Method == "" {
			return reply
		}
		e.shown[e.name(reply.Params.URI)] = reply.Params.Diagnostics
	}
}

// ask makes a request that must succeed.
func (e *editor) ask(method string, params object, result any) {
	e.t.Helper()
	reply := e.request(method, params)
	if reply.Error != nil {
		e.t.Fatalf("%s: %v", method, *reply.Error)
	}
	e.must(json.Unmarshal(reply.Result, result))
}

// edit opens a buffer with this text, and gives its diagnostics.
func (e *editor) edit(name, text string) []diagnostic {
	e.t.Helper()
	e.texts[name] = text
	document := object{"uri": e.uri(name), "version": 1, "text": text}
	e.notify("textDocument/didOpen", object{"textDocument": document})
	return e.shown[name]
}

func (e *editor) open(name string) []diagnostic { return e.edit(name, e.texts[name]) }

func (e *editor) document(name string) object {
	return object{"textDocument": object{"uri": e.uri(name)}}
}

// typing opens a buffer, and gives the parameters for the place of its ‸.
func (e *editor) typing(name, text string) object {
	e.t.Helper()
	before, after, _ := strings.Cut(text, "‸")
	e.edit(name, before+after)
	return with(e.document(name), "position", endOf(before))
}

// at gives the parameters for the place where `text` first stands.
func (e *editor) at(name, text string) object {
	e.t.Helper()
	before, _, found := strings.Cut(e.texts[name], text)
	if !found {
		e.t.Fatalf("%s has no %q", name, text)
	}
	return with(e.document(name), "position", endOf(before))
}

func with(params object, key string, value any) object {
	params[key] = value
	return params
}

func endOf(text string) position {
	line := text[strings.LastIndex(text, "\n")+1:]
	return position{strings.Count(text, "\n"), len(utf16.Encode([]rune(line)))}
}

// locations gives each as NAME:RANGE, joined by spaces.
func (e *editor) locations(method string, params object) string {
	e.t.Helper()
	var found []struct {
		URI   string
		Range span
	}
	e.ask(method, params, &found)
	var shown []string
	for _, each := range found {
		shown = append(shown, e.name(each.URI)+":"+each.Range.String())
	}
	return strings.Join(shown, " ")
}

func apply(text string, edits []textEdit) string {
	units := utf16.Encode([]rune(text))
	offset := func(p position) int {
		before := strings.Join(strings.SplitAfter(text, "\n")[:p.Line], "")
		return len(utf16.Encode([]rune(before))) + p.Character
	}
	slices.SortFunc(edits, func(a, b textEdit) int { return offset(b.Range.Start) - offset(a.Range.Start) })
	for _, edit := range edits {
		units = slices.Replace(units, offset(edit.Range.Start), offset(edit.Range.End), utf16.Encode([]rune(edit.NewText))...)
	}
	return string(utf16.Decode(units))
}

func expect[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}
