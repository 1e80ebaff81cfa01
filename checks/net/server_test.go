package net_test

import (
	"bytes"
	"crypto/sha256"
	"crypto/tls"
	"fmt"
	"io"
	"math/rand/v2"
	"mime/multipart"
	"net/http"
	"net/http/httptrace"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

func TestServer(t *testing.T) {
	inVariants(t, "testdata/server.tya", func(t *testing.T, program tyatest.Program) {
		own := newIdentity(t, "127.0.0.1", tomorrow())
		plain, secure := serve(t, program, "0"), serve(t, program, "0", own.certFile, own.keyFile)
		t.Run("wire", func(t *testing.T) { testWire(t, plain) })
		t.Run("fuzz", func(t *testing.T) { fuzzServer(t, plain) })
		for scheme, address := range map[string]string{"http": plain, "https": secure} {
			site := site{scheme, address, own, &http.Client{
				Timeout:   patience,
				Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: own.trust}},
			}}
			t.Run(scheme+"/go", site.testGoClient)
			t.Run(scheme+"/curl", site.testCurl)
			t.Run(scheme+"/stalled", site.testStalledClients)
			t.Run(scheme+"/crowd", site.testCrowd)
		}
		t.Run("timeout", func(t *testing.T) {
			idle := dial(t, serve(t, program, "0.05"))
			if answer, err := io.ReadAll(idle); err != nil || len(answer) > 0 {
				t.Errorf("an idle connection got %q and %v, want to be closed", answer, err)
			}
		})
	})
}

// A site is a running testdata/server.tya.
type site struct {
	scheme, address string
	identity        identity
	client          *http.Client
}

func (s site) url(path string) string { return s.scheme + "://" + s.address + path }

// expect reports whether the request went over a connection that was used before.
func (s site) expect(t *testing.T, want, method, path, contentType string, body io.Reader) (reused bool) {
	t.Helper()
	trace := &httptrace.ClientTrace{GotConn: func(info httptrace.GotConnInfo) { reused = info.Reused }}
	request := must(http.NewRequestWithContext(httptrace.WithClientTrace(t.Context(), trace), method, s.url(path), body))
	request.Header.Set("Content-Type", contentType)
	response, err := s.client.Do(request)
	if err != nil {
		t.Error(err)
		return false
	}
	defer response.Body.Close()
	if got, err := io.ReadAll(response.Body); err != nil || !strings.Contains(string(got), want) {
		t.Errorf("%s %s gave %.300q and %v, want %.300q", method, path, got, err, want)
	}
	return reused
}

func cargo(length int) []byte {
	data := make([]byte, length)
	must(rand.NewChaCha8([32]byte{}).Read(data))
	return data
}

func described(name, contentType string, content []byte) string {
	return fmt.Sprintf(`"form":{"who":"é"},"files":["%s %s %d %x"]`, name, contentType, len(content), sha256.Sum256(content))
}

func (s site) testGoClient(t *testing.T) {
	large := cargo(10 << 20)
	var form bytes.Buffer
	parts := multipart.NewWriter(&form)
	must(0, parts.WriteField("who", "é"))
	must(must(parts.CreateFormFile("scan", `a;"b".bin`)).Write(large[:300000]))
	must(0, parts.Close())

	s.expect(t, "hello", "GET", "/hello", "", nil)
	for i, reused := range []bool{
		s.expect(t, `"path":"/describe","params":{"rest":""},"query":{"a":"%20+","b":""}`, "PUT", "/describe?a=1&b&a=%20+", "", nil),
		s.expect(t, string(large), "POST", "/echo", "", bytes.NewReader(large)),
		// A reader of unknown length is sent in chunks.
		s.expect(t, string(large[:1<<20]), "POST", "/echo", "", io.LimitReader(bytes.NewReader(large), 1<<20)),
		s.expect(t, "one two three", "GET", "/stream", "", nil),
		s.expect(t, described(`a;\"b\".bin`, "application/octet-stream", large[:300000]), "POST", "/describe", parts.FormDataContentType(), &form),
	} {
		if !reused {
			t.Errorf("request %d took a new connection", i)
		}
	}
}

func (s site) testCurl(t *testing.T) {
	curl, content := tyatest.Need(t, "curl"), cargo(2<<20)
	file := filepath.Join(tyatest.WriteFiles(t, map[string]string{"scan.bin": string(content)}), "scan.bin")
	for want, arguments := range map[string][]string{
		"hello 1 one two three 0 0123456789abc 0 ": {"-w", " %{num_connects} ", s.url("/hello"), s.url("/stream"), s.url("/chunks")},
		described("scan.bin", "x/y", content):      {"-F", "who=é", "-F", "scan=@" + file + ";type=x/y", s.url("/describe")},
		string(content):                            {"-H", "Transfer-Encoding: chunked", "--data-binary", "@" + file, s.url("/echo")},
		`"b":"2"`:                                  {"-b", "", s.url("/cookies"), s.url("/describe")},
	} {
		common := []string{"-q", "-sS", "--noproxy", "*", "--max-time", "60", "--cacert", s.identity.certFile}
		got, err := exec.CommandContext(t.Context(), curl, append(common, arguments...)...).CombinedOutput()
		if err != nil || !strings.Contains(string(got), want) {
			t.Errorf("curl %q gave %.300q and %v, want %.300q", arguments, got, err, want)
		}
	}
}

// The server has no timeout here, so it would wait for any of these for ever.
func (s site) testStalledClients(t *testing.T) {
	dial(t, s.address)
	must(io.WriteString(dial(t, s.address), "\x16\x03\x01"))
	for _, sent := range []string{
		"GET /hel",
		postEcho + "Content-Length: 9\r\n\r\nabc",
		// This one never reads its answer, which is more than the system buffers.
		postEcho + "Content-Length: 10485760\r\n\r\n" + strings.Repeat("x", 10<<20),
	} {
		raw := dial(t, s.address)
		var connection io.Writer = raw
		if s.scheme == "https" {
			connection = tls.Client(raw, &tls.Config{RootCAs: s.identity.trust, ServerName: "127.0.0.1"})
		}
		must(io.WriteString(connection, sent))
		s.expect(t, "hello", "GET", "/hello", "", nil)
	}
}

func (s site) testCrowd(t *testing.T) {
	var clients sync.WaitGroup
	for i := range 20 {
		clients.Go(func() {
			body := strings.Repeat(fmt.Sprint(i, " "), 40000)
			s.expect(t, body, "POST", "/echo", "", strings.NewReader(body))
		})
	}
	clients.Wait()
}
