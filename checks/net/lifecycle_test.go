//go:build unix

package net_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// A service is a running testdata/lifecycle.tya, with both its outputs in one stream.
type service struct {
	*testing.T
	command *exec.Cmd
	output  *bufio.Reader
	address string
}

func launch(t *testing.T, program tyatest.Program, arguments ...string) service {
	command := program.Command(t, arguments...)
	s := service{t, command, bufio.NewReader(must(command.StdoutPipe())), ""}
	command.Stderr = command.Stdout
	must(0, command.Start())
	t.Cleanup(func() { _ = command.Wait() }) // it was killed, unless it had ended
	s.address = "127.0.0.1:" + s.await(`listening on (\d+)`)
	return s
}

// await reads on to a line that matches, and gives the last group.
func (s service) await(pattern string) string {
	s.Helper()
	for read, wanted := "", regexp.MustCompile(pattern); ; {
		line, err := s.output.ReadString('\n')
		if groups := wanted.FindStringSubmatch(line); groups != nil {
			return groups[len(groups)-1]
		}
		if read += line; err != nil {
			s.Fatalf("no line matches %q in:\n%s", pattern, read)
		}
	}
}

func (s service) expect(sent, want string) {
	s.Helper()
	if got := undated(s.T, converse(s.T, s.address, sent)); got != want {
		s.Errorf("%q\n gave %q\nwant %q", sent, got, want)
	}
}

// ends expects the last line and status 0. The stream ends only once no worker holds it.
func (s service) ends(line string) {
	s.Helper()
	s.await(line)
	must(io.ReadAll(s.output))
	if err := s.command.Wait(); err != nil {
		s.Error(err)
	}
}

func (s service) hold() net.Conn {
	connection := dial(s.T, s.address)
	must(io.WriteString(connection, get("/held")))
	s.await("holding")
	return connection
}

func (s service) pid() int {
	_, body, _ := strings.Cut(converse(s.T, s.address, get("/pid")), "\r\n\r\n")
	return must(strconv.Atoi(body))
}

func TestLifecycle(t *testing.T) {
	inVariants(t, "testdata/lifecycle.tya", func(t *testing.T, program tyatest.Program) {
		for _, each := range []struct {
			name, options string
			test          func(service)
		}{
			{"drain", `{"drain": 600}`, service.testDrain},
			{"drain runs out", `{"drain": 0.05}`, service.testShortDrain},
			{"standards", `{}`, service.testStandards},
			{"crash", `{}`, service.testCrash},
			{"client leaves", `{}`, service.testClientLeaves},
			{"slow head", `{"head_timeout": 0.2, "timeout": 0}`, service.testSlowHead},
			{"workers", `{"workers": 2}`, service.testWorkers},
			{"workers drain", `{"workers": 2, "drain": 0.05}`, service.testShortDrain},
		} {
			t.Run(each.name, func(t *testing.T) { each.test(launch(t, program, each.options)) })
		}
		t.Run("descriptors", func(t *testing.T) {
			shell := tyatest.Program{Path: "sh", Env: program.Env}
			s := launch(t, shell, "-c", `ulimit -Sn 32; exec "$0" '{"timeout": 0}'`, program.Path)
			for range 64 {
				dial(t, s.address)
			}
			s.pid()
		})
	})
}

func (s service) testDrain() {
	idle, busy := dial(s.T, s.address), s.hold()
	must(0, s.command.Process.Signal(syscall.SIGTERM))
	if rest, err := io.ReadAll(idle); err != nil || len(rest) > 0 {
		s.Errorf("an idle connection got %q and %v, want to be closed", rest, err)
	}
	if late, err := net.Dial("tcp", s.address); err == nil {
		late.Close()
		s.Error("a stopping server still accepts")
	}
	must(0, s.command.Process.Signal(syscall.SIGUSR1))
	if got := undated(s.T, string(must(io.ReadAll(busy)))); got != reply("200 OK", plainText, closes, "USR1") {
		s.Errorf("the request that had begun got %q", got)
	}
	s.ends("drained: true")
}

func (s service) testShortDrain() {
	busy := s.hold()
	must(0, s.command.Process.Signal(syscall.SIGINT))
	s.ends("drained: false")
	if got, _ := io.ReadAll(busy); len(got) > 0 {
		s.Errorf("a request that was cut off got %q", got)
	}
}

func (s service) testStandards() {
	s.expect(get("/headers", "X-A: 1\r\nCookie: a=1\r\nx-a: 2\r\nCookie: b=2\r\n"), ok(`["1, 2",{"a":"1","b":"2"}]`))
	s.expect(request("PUT", "/pid"), reply("405 Method Not Allowed", "Allow: GET, HEAD\r\n"+plainText, stays, "Method Not Allowed"))
	s.expect(get("/absent"), reply("404 Not Found", plainText, stays, "Not Found"))
	s.expect(request("POST", "/decoded/a+%2F%C3%A9?q=1&q=a+b%26&%41", "Content-Type: application/x-www-form-urlencoded\r\nContent-Length: 7\r\n")+"f=%2B+1",
		ok(`[{"name":"a+/é"},{"q":"a b&","A":""},{"q":["1","a b&"],"A":[""]},{"f":"+ 1"}]`))
	for _, target := range []string{"/decoded/%zz", "/decoded/a?b=%", "/decoded/a?b=%ff"} {
		s.expect(request("POST", target), reply("400 Bad Request", plainText, stays, "Bad Request"))
	}
	if got := converse(s.T, s.address, get("/dated")); got != reply("200 OK", "date: own\r\n"+plainText, stays, "") {
		s.Errorf("a response with its own date is %q", got)
	}
}

func (s service) testCrash() {
	s.expect(get("/crash"), failure)
	for _, line := range []string{`^http: GET /crash failed: outer\n`, `^ +at .*lifecycle.tya:\d+ in crash`, `^ +caused by: inner`, `^ +http: forged`} {
		s.await(line)
	}
}

func (s service) testClientLeaves() {
	client := dial(s.T, s.address)
	must(io.WriteString(client, get("/endless")))
	must(client.Read(make([]byte, 1)))
	client.Close()
	s.expect(get("/left"), ok("channel.send: channel is closed"))
	converse(s.T, s.address, request("HEAD", "/endless"))
	s.expect(get("/left"), ok("channel.send: channel is closed"))
}

// The client never pauses for long, and would take a quarter of an hour to reach the head's limit.
func (s service) testSlowHead() {
	client := dial(s.T, s.address)
	must(io.WriteString(client, "GET /pid HTTP/1.1\r\nX: "))
	go func() {
		for _, err := client.Write(nil); err == nil; _, err = client.Write([]byte("x")) {
			time.Sleep(50 * time.Millisecond)
		}
	}()
	if line, err := bufio.NewReader(client).ReadString('\n'); line != "HTTP/1.1 408 Request Timeout\r\n" {
		s.Errorf("got %q and %v", line, err)
	}
}

// With one worker stopped, the other must answer; and so must the one that replaces it.
func (s service) testWorkers() {
	first := s.pid()
	must(0, syscall.Kill(first, syscall.SIGSTOP))
	second := s.pid()
	if first == s.command.Process.Pid || second == first {
		s.Fatalf("the server is %d, and %d and %d answered", s.command.Process.Pid, first, second)
	}
	converse(s.T, s.address, get("/exit"))
	s.await(fmt.Sprintf("http: a worker failed: worker: process %d exited with status 7", second))
	if third := s.pid(); third == first || third == second {
		s.Errorf("%d answered again", third)
	}
	must(0, syscall.Kill(first, syscall.SIGCONT))
	converse(s.T, s.address, get("/stop"))
	s.ends("drained: true")
}
