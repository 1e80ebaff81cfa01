package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

func web(b *bench) error {
	compiler, err := tyatest.FindGuest("tova")
	if err != nil {
		return err
	}
	output := filepath.Join(b.scratch, "web")
	if _, err := measure(compiler, "build", source("checks/bench/web"), "--output", output); err != nil {
		return err
	}
	for _, part := range []struct {
		needs []string
		run   func(output string) error
	}{{[]string{"bun", "wrk"}, b.jsonRoute}, {[]string{"chromium"}, b.tableRows}} {
		if lacking := firstLacking(part.needs); lacking != "" {
			fmt.Printf("skipped: needs %s on PATH\n", lacking)
		} else if err := part.run(output); err != nil {
			return err
		}
	}
	return nil
}

func firstLacking(programs []string) string {
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			return program
		}
	}
	return ""
}

// A bunServer answers on loopback, and writes its log to a file.
type bunServer struct {
	process *exec.Cmd
	url     string
	// The most requests a second in any round, and the resident MiB after each.
	rate     float64
	resident []float64
}

func (b *bench) startBun(script string) (*bunServer, error) {
	log, err := os.CreateTemp(b.scratch, "log")
	if err != nil {
		return nil, err
	}
	defer log.Close()
	process := exec.Command("bun", script)
	process.Env = append(os.Environ(), "HOST=127.0.0.1", "PORT=0")
	process.Stdout, process.Stderr = log, log
	if err := process.Start(); err != nil {
		return nil, err
	}
	server := &bunServer{process: process}
	for range 600 {
		text, _ := os.ReadFile(log.Name())
		if port := regexp.MustCompile(`localhost:(\d+)/`).FindSubmatch(text); port != nil {
			server.url = fmt.Sprintf("http://127.0.0.1:%s/users/7", port[1])
			return server, nil
		}
		time.Sleep(50 * time.Millisecond)
	}
	server.stop()
	return nil, fmt.Errorf("%s did not start", script)
}

func (s *bunServer) stop() {
	s.process.Process.Kill()
	s.process.Wait()
}

func (s *bunServer) answer() (string, error) {
	response, err := http.Get(s.url)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return string(body), err
}

func (s *bunServer) load() error {
	report, err := measure("wrk", "-t1", "-c32", "-d2s", s.url)
	if err != nil {
		return err
	}
	var rate float64
	_, after, _ := strings.Cut(report.output, "Requests/sec:")
	if _, err := fmt.Sscan(after, &rate); err != nil || strings.Contains(report.output, "Non-2xx") {
		return fmt.Errorf("wrk reports:\n%s", report.output)
	}
	memory, err := measure("ps", "-o", "rss=", "-p", strconv.Itoa(s.process.Process.Pid))
	if err != nil {
		return err
	}
	kib, err := strconv.ParseFloat(strings.TrimSpace(memory.output), 64)
	s.rate, s.resident = max(s.rate, rate), append(s.resident, kib/1024)
	return err
}

// The Tova server has its defaults: it logs each request, and sends CORS headers.
func (b *bench) jsonRoute(output string) error {
	var servers []*bunServer
	var answers []string
	for _, script := range []string{filepath.Join(output, "route", "app.server.js"), source("checks/bench/web/route.js")} {
		server, err := b.startBun(script)
		if err != nil {
			return err
		}
		defer server.stop()
		answer, err := server.answer()
		if err != nil {
			return err
		}
		servers, answers = append(servers, server), append(answers, answer)
	}
	if answers[0] != answers[1] {
		return fmt.Errorf("the servers answer %s and %s", answers[0], answers[1])
	}
	for range b.runs + 2 {
		for _, server := range servers {
			if err := server.load(); err != nil {
				return err
			}
		}
	}
	ours := servers[0]
	b.ratio("JSON route: Bun.serve's requests over Tova's", servers[1].rate, ours.rate, 1.428, "a second")
	b.ratio("JSON route: last round's memory over second's", ours.resident[b.runs+1], ours.resident[1], 1.2, "MiB")
	return nil
}

const tablePage = `<!DOCTYPE html><div id="app"></div><table id="by-hand"><tbody></tbody></table>
<script type="module" src="/table/app.client.js"></script><script type="module" src="/table.js"></script>`

func (b *bench) tableRows(output string) error {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// An isolated page gets a finer clock.
		w.Header().Set("Cross-Origin-Opener-Policy", "same-origin")
		w.Header().Set("Cross-Origin-Embedder-Policy", "require-corp")
		switch r.URL.Path {
		case "/":
			io.WriteString(w, tablePage)
		case "/table.js":
			http.ServeFile(w, r, source("checks/bench/web/table.js"))
		default:
			http.FileServer(http.Dir(output)).ServeHTTP(w, r)
		}
	}))
	defer server.Close()
	page, err := measure("chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--no-proxy-server",
		"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--user-data-dir="+filepath.Join(b.scratch, "chromium"), "--dump-dom", server.URL)
	if err != nil {
		return err
	}
	var times map[string][2]float64
	title := regexp.MustCompile(`<title>(.*)</title>`).FindStringSubmatch(page.output)
	if title == nil || json.Unmarshal([]byte(title[1]), &times) != nil {
		return fmt.Errorf("the page gave no times:\n%.2000s", page.output)
	}
	for _, step := range []string{"create", "update", "swap"} {
		b.ratio("1,000 rows: "+step+" over hand-written DOM", times[step][0], times[step][1], 1.5, "ms")
	}
	return nil
}
