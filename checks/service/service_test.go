// Package service runs the example service of docs/examples/notes, on 127.0.0.1.
package service

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

type note struct {
	ID   int
	Text string
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// start gives the service's URL, and a function that sends SIGTERM and expects a clean end.
func start(t *testing.T, service tyatest.Program) (url string, stop func()) {
	command := service.Command(t, "--config", "notes.toml", "--port", "0")
	pipe, err := command.StderrPipe()
	check(t, err)
	command.Stdout = command.Stderr
	check(t, command.Start())
	log := bufio.NewReader(pipe)
	banner, _ := log.ReadString('\n')
	port, listening := strings.CutPrefix(strings.TrimSpace(banner), "listening on ")
	if !listening {
		t.Fatalf("the service wrote: %s", banner)
	}
	return "http://127.0.0.1:" + port, func() {
		check(t, command.Process.Signal(syscall.SIGTERM))
		rest, _ := io.ReadAll(log)
		if err := command.Wait(); err != nil || !strings.Contains(string(rest), "drained=true") || strings.Contains(string(rest), "failed") {
			t.Errorf("the service ended with %v after: %s", err, rest)
		}
	}
}

func ask(t *testing.T, method, url, body string) (int, string) {
	request, err := http.NewRequest(method, url, strings.NewReader(body))
	check(t, err)
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	check(t, err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	check(t, err)
	return response.StatusCode, string(answer)
}

func TestNotes(t *testing.T) {
	built := tyatest.Build(t, filepath.Join(tyatest.Root(), "docs", "examples", "notes", "src", "main.tya"), tyatest.Normal)
	inNewDirectory := func(t *testing.T, journal string) tyatest.Program {
		service := built
		service.Dir = tyatest.WriteFiles(t, map[string]string{"notes.toml": "journal = \"kept.jsonl\"\r\ndrain = 60\r\nreport_every = 0.02\r\n", "kept.jsonl": journal})
		return service
	}
	t.Run("routes", func(t *testing.T) {
		url, stop := start(t, inNewDirectory(t, "{\"id\":7,\"text\":\"Éclair au café\"}\n{\"id\":8,\"te"))
		defer stop()
		for _, each := range []struct{ method, path, body, want string }{
			{"POST", "/notes", `{"text":"new"}`, `201 {"id":8,"text":"new"`},
			{"GET", "/notes/8", "", `200 {"id":8,"text":"new"`},
			{"GET", "/notes?text=%C3%A9clair+au", "", `200 [{"id":7,"text":"Éclair au café"}]`},
			{"GET", "/notes/9", "", "404 "},
			{"POST", "/notes", "{", "400 "},
			{"POST", "/notes", "[]", "422 "},
			{"DELETE", "/notes", "", "405 "},
		} {
			status, body := ask(t, each.method, url+each.path, each.body)
			if got := fmt.Sprint(status, " ", body); !strings.HasPrefix(got, each.want) {
				t.Errorf("%s %s gave %s, want %s", each.method, each.path, got, each.want)
			}
		}
	})
	t.Run("stopped under load", func(t *testing.T) {
		wrk, total := tyatest.Program{Path: tyatest.Need(t, "wrk")}, 0
		tyatest.Rounds(t, 20, func(t *testing.T, random *rand.Rand) {
			service := inNewDirectory(t, "")
			acknowledged := load(t, wrk, service, time.Duration(random.IntN(60_000))*time.Microsecond)
			expectKept(t, service, acknowledged)
			total += len(acknowledged)
		})
		t.Logf("%d notes acknowledged", total)
	})
}

// load stops the service that long after its first answer, and gives the notes that it acknowledged.
func load(t *testing.T, wrk, service tyatest.Program, moment time.Duration) (acknowledged []note) {
	url, stop := start(t, service)
	command := wrk.Command(t, "-t1", "-c16", "-d60s", "--timeout", "60s", "-s", "testdata/post.lua", url, "--", "note")
	pipe, err := command.StdoutPipe()
	check(t, err)
	check(t, command.Start())
	answered, ended := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(ended)
		for lines := bufio.NewScanner(pipe); lines.Scan(); {
			answer, isAnswer := strings.CutPrefix(lines.Text(), "answer ")
			if !isAnswer {
				continue
			}
			var taken note
			if body, created := strings.CutPrefix(answer, "201 "); !created || json.Unmarshal([]byte(body), &taken) != nil {
				t.Errorf("wrk got %s", answer)
			}
			if acknowledged = append(acknowledged, taken); len(acknowledged) == 1 {
				close(answered)
			}
		}
	}()
	select {
	case <-answered:
	case <-ended:
		t.Error("wrk got no answer")
	}
	time.Sleep(moment)
	stop()
	_ = command.Process.Signal(os.Interrupt) // it may have ended by itself
	<-ended
	check(t, command.Wait())
	return acknowledged
}

func expectKept(t *testing.T, service tyatest.Program, acknowledged []note) {
	url, stop := start(t, service)
	defer stop()
	var notes []note
	_, body := ask(t, "GET", url+"/notes", "")
	check(t, json.Unmarshal([]byte(body), &notes))
	kept := map[note]bool{}
	for _, each := range notes {
		kept[each] = true
	}
	for _, each := range acknowledged {
		if !kept[each] {
			t.Fatalf("%v is lost: %d were acknowledged, and %d kept", each, len(acknowledged), len(kept))
		}
	}
}
