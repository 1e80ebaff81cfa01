package main

import (
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

type object = map[string]any

// repeats is how often one session does the measured thing.
const repeats = 20

// editor types in the first method of some files that import or hold much. The
// cost of an answer is what a session with it takes beyond one without.
func editor(b *bench) error {
	whole, err := b.best([]string{b.tya, "check", source("selfhost")})
	if err != nil {
		return err
	}
	for _, name := range []string{"tools/cli/commands.tya", "driver/compile/pipeline.tya", "front/check/resolver.tya"} {
		path := source("selfhost/src/tya/" + name)
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		head, tail, _ := strings.Cut(string(text), "->\n")
		head += "->\n    "
		place := object{"line": strings.Count(head, "\n"), "character": 4}
		document := object{"uri": (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()}
		opening := message("initialize", true, object{}) +
			message("textDocument/didOpen", false, object{"textDocument": object{"uri": document["uri"], "text": head + "args().len()\n" + tail}})
		keystroke := object{"range": object{"start": place, "end": place}, "text": "x"}
		idle, err := b.session(opening, "publishDiagnostics", 1)
		if err != nil {
			return err
		}
		for _, c := range []struct{ label, message, answer string }{
			{"completion", message("textDocument/completion", true, object{"textDocument": document, "position": place}), `"label":"print"`},
			{"diagnostics", message("textDocument/didChange", false, object{"textDocument": document, "contentChanges": []object{keystroke}}), "TYA-E0310"},
		} {
			busy, err := b.session(opening+strings.Repeat(c.message, repeats), c.answer, repeats)
			if err != nil {
				return err
			}
			b.ratio(c.label+" in "+filepath.Base(name), (busy-idle)/repeats, whole[0].cpu, 0.1, "s")
		}
	}
	return nil
}

func message(method string, isRequest bool, params object) string {
	fields := object{"jsonrpc": "2.0", "method": method, "params": params}
	if isRequest {
		fields["id"] = 1
	}
	body, _ := json.Marshal(fields) // maps of strings and numbers cannot fail
	return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body)
}

// session gives the least CPU time of a server whose output holds `answer` so often.
func (b *bench) session(input, answer string, count int) (float64, error) {
	var least float64
	for run := range b.runs {
		server := exec.Command(b.tya, "lsp")
		server.Stdin = strings.NewReader(input)
		output, err := server.Output()
		if err != nil {
			return 0, err
		}
		if got := strings.Count(string(output), answer); got != count {
			return 0, fmt.Errorf("tya lsp answered %s %d times, not %d", answer, got, count)
		}
		if cpu := (server.ProcessState.UserTime() + server.ProcessState.SystemTime()).Seconds(); run == 0 || cpu < least {
			least = cpu
		}
	}
	return least, nil
}
