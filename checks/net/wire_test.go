package net_test

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/tya-lang/tya/checks/internal/generate"
	"github.com/tya-lang/tya/checks/internal/tyatest"
)

const (
	plainText = "Content-Type: text/plain; charset=utf-8\r\n"
	stays     = "Connection: keep-alive\r\n\r\n"
	closes    = "Connection: close\r\n\r\n"
	chunked   = "Transfer-Encoding: chunked\r\n"
	postEcho  = "POST /echo HTTP/1.1\r\nHost: here\r\n"
)

func request(method, path string, headers ...string) string {
	return method + " " + path + " HTTP/1.1\r\nHost: here\r\n" + strings.Join(headers, "") + "\r\n"
}

func get(path string, headers ...string) string { return request("GET", path, headers...) }

func reply(status, headers, ending, body string) string {
	return fmt.Sprintf("HTTP/1.1 %s\r\n%sContent-Length: %d\r\n%s%s", status, headers, len(body), ending, body)
}

func ok(body string) string { return reply("200 OK", plainText, stays, body) }

func upload(body string) string {
	return request("POST", "/describe", "Content-Type: multipart/form-data; boundary=\"b\"\r\n", fmt.Sprintf("Content-Length: %d\r\n", len(body))) + body
}

var (
	hello      = ok("hello")
	badRequest = reply("400 Bad Request", plainText, closes, "Bad Request")
	failure    = reply("500 Internal Server Error", plainText, stays, "Internal Server Error")
	notFound   = reply("404 Not Found", plainText, stays, "second")
)

var conversations = []struct{ name, sent, want string }{
	{"pipelined", postEcho + "Content-Length: 2\r\n\r\nab" + get("/hello") + "\r\n" + get("/hello"), ok("ab") + hello + hello},
	{"hundredth request", strings.Repeat(get("/hello"), 101), strings.Repeat(hello, 99) + reply("200 OK", plainText, closes, "hello")},
	{"asked to close", get("/hello", "Connection: x, Close\r\n") + get("/hello"), reply("200 OK", plainText, closes, "hello")},
	{"HTTP/1.0", "GET /hello HTTP/1.0\r\nConnection: keep-alive\r\n\r\nGET /hello HTTP/1.0\n\n", hello + reply("200 OK", plainText, closes, "hello")},
	{"whole URL", get("http://127.0.0.1/hello?a"), hello},
	{"chunked request", postEcho + chunked + "\r\n2;x=y\r\na\x00\r\nA\r\n0123456789\r\n0\r\nEnd: 1\r\n\r\n" + get("/hello"), ok("a\x000123456789") + hello},
	{"continue", postEcho + "Expect: 100-continue\r\nContent-Length: 1\r\n\r\na", "HTTP/1.1 100 Continue\r\n\r\n" + ok("a")},
	{"chunks", get("/chunks"), "HTTP/1.1 200 OK\r\n" + plainText + chunked + stays + "c\r\n0123456789ab\r\n1\r\nc\r\n0\r\n\r\n"},
	{"chunks from a channel", get("/stream"), "HTTP/1.1 200 OK\r\n" + plainText + chunked + stays + "4\r\none \r\n4\r\ntwo \r\n5\r\nthree\r\n0\r\n\r\n"},
	{"chunks for HTTP/1.0", "GET /chunks HTTP/1.0\r\nConnection: keep-alive\r\n\r\n", "HTTP/1.1 200 OK\r\n" + plainText + closes + "0123456789abc"},
	{"middleware", get("/stamped"), reply("200 OK", "X-Stamp: yes\r\n"+plainText, stays, "")},
	{"strict paths", get("/hello/") + get("//hello") + get("/status/"), strings.Repeat(notFound, 3)},
	{"kept strings", get("/keep?word=a") + get("/keep?word=b"), ok("a") + ok("a b")},
	{"reason phrases", get("/status/503") + get("/status/299"), reply("503 Service Unavailable", plainText, stays, "text") + reply("299 ", plainText, stays, "text")},
	{"no content", get("/status/204") + get("/status/304"), "HTTP/1.1 204 No Content\r\n" + plainText + stays + "HTTP/1.1 304 Not Modified\r\n" + plainText + stays},
	{"HEAD through GET", request("HEAD", "/hello"), strings.TrimSuffix(hello, "hello")},
	{"HEAD route", request("HEAD", "/head"), strings.TrimSuffix(ok("unsent"), "unsent")},
	{"HEAD with a length", request("HEAD", "/sized"), "HTTP/1.1 200 OK\r\n" + plainText + "Content-Length: 99\r\n" + stays},
	{"OPTIONS", request("OPTIONS", "/describe"), "HTTP/1.1 204 No Content\r\nAllow: GET, POST, PUT, DELETE, PATCH, OPTIONS, HEAD\r\n" + plainText + stays},
	{"framing is the server's", get("/length"), ok("é")},
	{"repeated headers", get("/cookies"), reply("200 OK", "Set-Cookie: a=1\r\nSet-Cookie: b=2\r\n"+plainText, stays, "")},
	{"long and numeric values", get("/long"), reply("200 OK", "X-Long: "+strings.Repeat("x", 4096)+"\r\nX-Number: 7\r\n"+plainText, stays, "")},
	{"header injection", get("/injected") + get("/misnamed") + get("/status/42"), strings.Repeat(failure, 3)},
	{"failing handlers", get("/trip") + get("/trap") + get("/number"), failure + failure + reply("500 Internal Server Error", plainText, stays, "Handler returned non-dict")},
	{"static file", get("/assets/a.css"), reply("200 OK", "Content-Type: text/css; charset=utf-8\r\nCache-Control: no-cache\r\n", stays, "p")},
	{"embedded file", get("/assets/b.js"), reply("200 OK", "Content-Type: text/javascript\r\nCache-Control: no-cache\r\nETag: 1f\r\n", stays, "plain")},
	{"hashed and packed", get("/assets/b.1f.js", "Accept-Encoding: br, gzip\r\n"), reply("200 OK",
		"Content-Type: text/javascript\r\nCache-Control: public, max-age=31536000, immutable\r\nETag: 1f\r\nContent-Encoding: gzip\r\n", stays, "packed")},
	{"largest head", get("/hello", "X: "+strings.Repeat("x", 16384-len(get("/hello", "X: \r\n")))+"\r\n"), hello},
}

var badRequests = map[string]string{
	"request line":          "GET /hello\r\n\r\n",
	"version":               "GET /hello HTTP/2.0\r\n\r\n",
	"no host":               "GET /hello HTTP/1.1\r\n\r\n",
	"two hosts":             get("/hello", "Host: here\r\n"),
	"two hosts in HTTP/1.0": "GET /hello HTTP/1.0\r\nHost: a\r\nHost:\r\n\r\n",
	"path in host":          "GET /hello HTTP/1.1\r\nHost: a/b\r\n\r\n",
	"chunked twice":         postEcho + chunked + chunked + "\r\n0\r\n\r\n",
	"target":                get("hello"),
	"control in target":     get("/a\x01"),
	"space before colon":    get("/hello", "Host : a\r\n"),
	"folded header":         get("/hello", "A: b\r\n c\r\n"),
	"return in value":       get("/hello", "A: b\rc\r\n"),
	"unfinished head":       "GET /hello HTTP/1.1\r\nA: b",
	"head too large":        get("/hello", "X: "+strings.Repeat("x", 16385-len(get("/hello", "X: \r\n")))+"\r\n"),
	"body too large":        postEcho + "Content-Length: 10485761\r\n\r\n" + strings.Repeat("x", 10485761),
	"chunk too large":       postEcho + chunked + "\r\n1\r\na\r\nA00000\r\n",
	"enormous length":       postEcho + "Content-Length: 18446744073709551617\r\n\r\na",
	"signed length":         postEcho + "Content-Length: +1\r\n\r\na",
	"two lengths":           postEcho + "Content-Length: 1\r\nContent-Length: 2\r\n\r\nab",
	"length and chunks":     postEcho + "Content-Length: 5\r\n" + chunked + "\r\n0\r\n\r\n",
	"unknown coding":        postEcho + "Transfer-Encoding: gzip\r\n\r\n",
	"chunk size":            postEcho + chunked + "\r\n0x1\r\na\r\n0\r\n\r\n",
	"chunk without CR":      postEcho + chunked + "\r\n1\na\r\n0\r\n\r\n",
	"unfinished body":       postEcho + "Content-Length: 2\r\n\r\na",
	"unfinished trailers":   postEcho + chunked + "\r\n0\r\n",
	"unfinished parts":      upload("--b\r\nContent-Disposition: form-data; name=a\r\n\r\n1"),
	"part without a name":   upload("--b\r\nContent-Disposition: form-data\r\n\r\n1\r\n--b--"),
}

var dateLine = regexp.MustCompile(`Date: (.*)\r\n`)

// undated expects the present as the date of each final response, and takes those lines out.
func undated(t *testing.T, answer string) string {
	t.Helper()
	dates := dateLine.FindAllStringSubmatch(answer, -1)
	if len(dates) != strings.Count(answer, "HTTP/1.1 ")-strings.Count(answer, "HTTP/1.1 100 ") {
		t.Errorf("%d dates in %.600q", len(dates), answer)
	}
	for _, date := range dates {
		if moment, err := time.Parse(http.TimeFormat, date[1]); err != nil || time.Since(moment).Abs() > time.Hour {
			t.Errorf("the date is %q: %v", date[1], err)
		}
	}
	return dateLine.ReplaceAllString(answer, "")
}

func testWire(t *testing.T, address string) {
	compare := func(name, sent, want string) {
		if got := undated(t, converse(t, address, sent)); got != want {
			t.Errorf("%s:\n got %.600q\nwant %.600q", name, got, want)
		}
	}
	for _, each := range conversations {
		compare(each.name, each.sent, each.want)
	}
	for name, sent := range badRequests {
		compare(name, sent, badRequest)
	}
}

// Whatever comes in, what goes out is whole responses, none of them a failure.
func fuzzServer(t *testing.T, address string) {
	samples := []string{
		request("POST", "/describe/a/b?c=d&e", "Cookie: a=b; c\r\n", "Content-Length: 3\r\n") + "abc" + get("/hello"),
		postEcho + chunked + "\r\n2;x=y\r\nab\r\n1\r\nc\r\n0\r\nEnd: 1\r\n\r\n",
	}
	parts := "x\r\n--b\r\nContent-Disposition: form-data; name=\"a\\\"\"; filename=f\r\nContent-Type: x/y\r\n\r\n--bb\r\n--b \r\nContent-Disposition: form-data; name=c\r\n\r\n--b--\r\n"
	inputs := 0
	tyatest.Rounds(t, 3, func(t *testing.T, random *rand.Rand) {
		for range 100 {
			sent := upload(string(generate.Damage(random, []byte(parts))))
			if choice := random.IntN(len(samples) + 2); choice <= len(samples) {
				sent = string(generate.Damage(random, []byte(append(samples, upload(parts))[choice])))
			}
			answer := converse(t, address, sent)
			if answer == "" && strings.Trim(sent, "\r\n") != "" {
				t.Fatalf("no answer to %q", sent)
			}
			for rest := bufio.NewReader(strings.NewReader(answer)); !exhausted(rest); {
				response, err := http.ReadResponse(rest, nil)
				if err == nil {
					_, err = io.Copy(io.Discard, response.Body)
				}
				if err != nil || response.StatusCode >= 500 {
					t.Fatalf("%q\nis answered with %q: %v", sent, answer, err)
				}
			}
			inputs++
		}
	})
	t.Logf("%d inputs", inputs)
}

func exhausted(reader *bufio.Reader) bool {
	_, err := reader.Peek(1)
	return err != nil
}
