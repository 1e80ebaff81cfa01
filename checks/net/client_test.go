package net_test

import (
	"bufio"
	"bytes"
	"crypto/tls"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/tya-lang/tya/checks/internal/generate"
	"github.com/tya-lang/tya/checks/internal/tyatest"
)

type options = map[string]any

// An order is a request for testdata/client.tya.
type order struct {
	Method  string  `json:"method"`
	URL     string  `json:"url"`
	Options options `json:"options"`
}

type outcome struct {
	Status            int
	Headers           map[string]string
	Body, Error, Kind string
	Binary            bool
	Cookies           []string `json:"set_cookies"`
}

func (o outcome) String() string {
	if o.Error != "" {
		return o.Error
	}
	return fmt.Sprintf("%d %s", o.Status, must(hex.DecodeString(o.Body)))
}

type client struct{ tyatest.Program }

func (c client) all(t *testing.T, orders ...order) []outcome {
	t.Helper()
	lines, outcomes := make([]string, len(orders)), make([]outcome, len(orders))
	for i, each := range orders {
		lines[i] = string(must(json.Marshal(each)))
	}
	for i, line := range c.Answers(t, lines) {
		must(0, json.Unmarshal([]byte(line), &outcomes[i]))
	}
	return outcomes
}

// expect takes the start of the status and body, or of the error's message.
func (c client) expect(t *testing.T, want string, request order) outcome {
	t.Helper()
	got := c.all(t, request)[0]
	if !strings.HasPrefix(got.String(), want) {
		t.Errorf("%s %q gave %.300q, want %.300q", request.Method, request.URL, got, want)
	}
	return got
}

func TestClient(t *testing.T) {
	inVariants(t, "testdata/client.tya", func(t *testing.T, program tyatest.Program) {
		c := client{program}
		t.Run("go", c.testGoServer)
		t.Run("certificates", c.testCertificates)
		t.Run("requests", c.testRequests)
		t.Run("responses", c.testResponses)
		t.Run("standards", c.testStandards)
		t.Run("truncation", c.testTruncation)
		t.Run("fuzz", c.fuzz)
	})
}

// goServer speaks HTTPS if it has an identity.
func goServer(t *testing.T, identities ...identity) string {
	routes := http.NewServeMux()
	routes.HandleFunc("/name", func(w http.ResponseWriter, r *http.Request) { fmt.Fprintf(w, "%q", r.TLS.ServerName) })
	routes.HandleFunc("/chunks", func(w http.ResponseWriter, r *http.Request) { must(w.Write(must(io.ReadAll(r.Body)))) })
	routes.HandleFunc("/sized", func(w http.ResponseWriter, r *http.Request) {
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(must(io.ReadAll(r.Body))))
	})
	routes.HandleFunc("/form", func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, r.FormValue("who")) })
	server := httptest.NewUnstartedServer(routes)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	t.Cleanup(server.Close)
	if len(identities) == 0 {
		server.Start()
	} else {
		server.TLS = &tls.Config{Certificates: []tls.Certificate{identities[0].pair}}
		server.StartTLS()
	}
	return server.URL
}

func (c client) testGoServer(t *testing.T) {
	own, large := newIdentity(t, "127.0.0.1", tomorrow()), cargo(2<<20)
	for _, url := range []string{goServer(t), goServer(t, own)} {
		post := func(path, contentType string, body []byte) order {
			headers := options{"Content-Type": contentType}
			return order{"POST", url + path, options{"body": hex.EncodeToString(body), "headers": headers, "ca_file": own.certFile}}
		}
		if got := c.expect(t, "200 "+string(large), post("/chunks", "x/y", large)); !got.Binary || got.Headers["transfer-encoding"] != "chunked" {
			t.Errorf("want bytes in chunks, got headers %v", got.Headers)
		}
		text := strings.Repeat("é\x00", 100000)
		if got := c.expect(t, "200 "+text, post("/sized", "x/y", []byte(text))); got.Binary || got.Headers["content-length"] != "300000" {
			t.Errorf("want text with a length, got headers %v", got.Headers)
		}
		form := "--b\r\nContent-Disposition: form-data; name=who\r\n\r\né\r\n--b--\r\n"
		c.expect(t, "200 é", post("/form", "multipart/form-data; boundary=b", []byte(form)))
	}
}

func (c client) testCertificates(t *testing.T) {
	const refused = "http.tls: certificate verify failed: "
	own, named := newIdentity(t, "127.0.0.1", tomorrow()), newIdentity(t, "localhost", tomorrow())
	expired := newIdentity(t, "127.0.0.1", time.Now().Add(-time.Hour))
	ownURL, namedURL := goServer(t, own)+"/name", goServer(t, named)+"/name"
	byName := strings.NewReplacer("127.0.0.1", "localhost").Replace
	trusting := func(url string, trusted identity) order {
		return order{"GET", url, options{"ca_file": trusted.certFile}}
	}

	c.expect(t, refused+"self", order{"GET", ownURL, nil})
	c.expect(t, refused+"self", trusting(ownURL, named))
	c.expect(t, refused+"IP address mismatch", trusting(namedURL, named))
	c.expect(t, refused+"hostname mismatch", trusting(byName(ownURL), own))
	c.expect(t, refused+"certificate has expired", trusting(goServer(t, expired), expired))
	c.expect(t, "http.tls: failed to load ca_file", order{"GET", ownURL, options{"ca_file": "absent.pem"}})
	c.expect(t, "http.tls: handshake failed", order{"GET", "https" + strings.TrimPrefix(goServer(t), "http"), nil})
	c.expect(t, `200 "localhost"`, trusting(byName(namedURL), named))
	c.expect(t, `200 ""`, order{"GET", ownURL, options{"insecure_skip_verify": true}})
	c.Env = append(c.Env, "SSL_CERT_FILE="+own.certFile)
	c.expect(t, `200 ""`, order{"GET", ownURL, nil})
}

// canned answers each request with what `answer` makes of its head, and closes.
func canned(t *testing.T, listener net.Listener, answer func(head string) string) string {
	t.Cleanup(func() { listener.Close() })
	go func() {
		for {
			connection, err := listener.Accept()
			if err != nil {
				return
			}
			head, lines := "", bufio.NewReader(connection)
			for line := ""; err == nil && line != "\r\n"; head += line {
				line, err = lines.ReadString('\n')
			}
			// A client that refuses the answer may hang up at any point.
			_, _ = io.WriteString(connection, answer(head))
			_ = connection.(*net.TCPConn).CloseWrite()
			_, _ = io.Copy(io.Discard, lines)
			connection.Close()
		}
	}()
	return listener.Addr().String()
}

func loopback() net.Listener { return must(net.Listen("tcp", "127.0.0.1:0")) }

func (c client) testRequests(t *testing.T) {
	mirror := func(head string) string { return "HTTP/1.0 200 OK\r\n\r\n" + head }
	host := canned(t, loopback(), mirror)
	url, common := "http://"+host, " HTTP/1.1\r\nHost: "+host+"\r\nConnection: close\r\n"
	with := func(headers options) order { return order{"GET", url, options{"headers": headers}} }

	c.expect(t, "200 GET /a/b?c=/%20"+common+"\r\n", order{"get", url + "/a/b?c=/%20#part", nil})
	c.expect(t, "200 PUT /"+common+"Content-Length: 2\r\nX-Count: 7\r\n\r\n",
		order{"PUT", url + "#part", options{"body": "c3a9", "headers": options{"X-Count": 7, "content-length": 1}}})
	c.expect(t, "200 GET / HTTP/1.1\r\nHost: other\r\nConnection: close\r\n\r\n", with(options{"host": "other"}))
	c.expect(t, "http.request: invalid header", with(options{"A": "b\r\nC: d"}))
	c.expect(t, "http.request: invalid header", with(options{"A: b\r\nC": "d"}))
	c.expect(t, "http.request: invalid method", order{"GET /a", url, nil})
	c.expect(t, "http.request: URL must not hold", order{"GET", url + "/a\r\nB:c", nil})
	c.expect(t, "http.request: invalid port", order{"GET", url + "x", nil})
	if listener, err := net.Listen("tcp", "[::1]:0"); err == nil {
		host := canned(t, listener, mirror)
		c.expect(t, "200 GET / HTTP/1.1\r\nHost: "+host+"\r\n", order{"GET", "http://" + host, nil})
	}
	// Go's server hangs up on a large body that its handler has not read.
	c.expect(t, "404 ", order{"POST", goServer(t) + "/absent", options{"body": strings.Repeat("00", 12<<20)}})
	silent := loopback()
	defer silent.Close()
	c.expect(t, "socket.read_line: timeout", order{"GET", "http://" + silent.Addr().String(), options{"timeout": 0.2}})
}

func (c client) testStandards(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header()["Set-Cookie"] = []string{"a=1; Expires=Sun, 06 Nov 1994 08:49:37 GMT", "b=2"}
		w.Header()["Vary"] = []string{"Accept", "Cookie"}
		fmt.Fprintf(w, "%q %v %q", r.Header["Content-Length"], r.TransferEncoding, must(io.ReadAll(r.Body)))
	}))
	defer server.Close()
	coded := func(coding, body string) order {
		return order{"POST", server.URL, options{"body": hex.EncodeToString([]byte(body)), "headers": options{"Transfer-Encoding": coding, "Content-Length": 1}}}
	}
	got := c.expect(t, `200 [] [] ""`, order{"GET", server.URL, nil})
	if got.Headers["vary"] != "Accept, Cookie" || got.Headers["set-cookie"] != "b=2" || len(got.Cookies) != 2 || !strings.HasSuffix(got.Cookies[0], "GMT") {
		t.Errorf("got the headers %v and the cookies %q", got.Headers, got.Cookies)
	}
	for _, method := range []string{"POST", "PUT", "PATCH"} {
		c.expect(t, `200 ["0"] [] ""`, order{method, server.URL, nil})
	}
	c.expect(t, `200 [] [chunked] "seventeen letters"`, coded("Chunked", "seventeen letters"))
	c.expect(t, `200 [] [chunked] ""`, coded("chunked", ""))
	c.expect(t, "http.request: Transfer-Encoding can only be chunked", coded("gzip, chunked", "a"))
}

// A body that is framed is whole without the closing alert. One that is not, is not.
func (c client) testTruncation(t *testing.T) {
	own := newIdentity(t, "127.0.0.1", tomorrow())
	for _, each := range []struct {
		sent   string
		alerts bool
		want   string
	}{
		{okHead + "\r\nab", true, "200 ab"},
		{okHead + "\r\nab", false, "http.tls: the connection ended without TLS's closing alert"},
		{ok("ab"), false, "200 ab"},
	} {
		listener := loopback()
		go func() {
			raw := must(listener.Accept())
			defer raw.Close()
			secured := tls.Server(raw, &tls.Config{Certificates: []tls.Certificate{own.pair}})
			must(http.ReadRequest(bufio.NewReader(secured)))
			must(io.WriteString(secured, each.sent))
			if each.alerts {
				secured.Close()
			}
		}()
		c.expect(t, each.want, order{"GET", "https://" + listener.Addr().String(), options{"ca_file": own.certFile}})
		listener.Close()
	}
}

const okHead = "HTTP/1.1 200 OK\r\n"

var responses = []struct{ method, sent, want string }{
	{"GET", "HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 Early Hints\r\nLink: a\r\n\r\n" + ok("ab") + "more", "200 ab"},
	{"GET", okHead + "A: b\r\n c\r\n" + chunked + "Content-Length: 1\r\n\r\n2;x\r\nab\r\n0\r\nEnd: 1\r\n\r\n", "200 ab"},
	{"GET", "HTTP/1.0 404\nA: \xe9\n\nto the end", "404 to the end"},
	{"HEAD", okHead + "Content-Length: 5\r\n\r\n", "200 "},
	{"GET", "HTTP/1.1 304 Not Modified\r\n" + chunked + "\r\n", "304 "},
	{"GET", "", "http.response: empty response"},
	{"GET", "SSH-2.0\r\n", "http.response: invalid status line"},
	{"GET", okHead + chunked + "\r\nzz\r\n", "http.response: invalid chunk size"},
	{"GET", okHead + "Content-Length: 5\r\n\r\nab", "http.response: unexpected end of body"},
	{"GET", okHead + "Content-Length: 536870913\r\n\r\n", "http.response: body is larger than 536870912 bytes"},
	{"GET", okHead + "A: " + strings.Repeat("b", 256<<10), "http.response: head is too large"},
}

// replay has a server send each text in turn, and gives what the client made of them.
func (c client) replay(t *testing.T, method string, texts ...string) []outcome {
	queue, orders := make(chan string, len(texts)), make([]order, len(texts))
	url := "http://" + canned(t, loopback(), func(string) string { return <-queue })
	for i, text := range texts {
		queue <- text
		orders[i] = order{method, url, nil}
	}
	return c.all(t, orders...)
}

func (c client) testResponses(t *testing.T) {
	for _, each := range responses {
		if got := c.replay(t, each.method, each.sent)[0].String(); got != each.want {
			t.Errorf("%.200q gave %q, want %q", each.sent, got, each.want)
		}
	}
}

func (c client) fuzz(t *testing.T) {
	inputs := 0
	tyatest.Rounds(t, 2, func(t *testing.T, random *rand.Rand) {
		texts := make([]string, 100)
		for i := range texts {
			texts[i] = string(generate.Damage(random, []byte(responses[random.IntN(5)].sent)))
		}
		for i, got := range c.replay(t, "GET", texts...) {
			if got.Error != "" && got.Kind != "http" {
				t.Fatalf("%q gave an error of the kind %q: %s", texts[i], got.Kind, got)
			}
		}
		inputs += len(texts)
	})
	t.Logf("%d inputs", inputs)
}
