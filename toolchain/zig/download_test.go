package zig

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"aead.dev/minisign"
)

const page = "<!DOCTYPE html><html><body>Please log in to use this network</body></html>"

func TestBadMirrors(t *testing.T) {
	_, strangersKey, _ := minisign.GenerateKey(rand.NewChaCha8([32]byte{3}))
	sending := func(f *fixture, content []byte) string {
		return f.mirror(func(w http.ResponseWriter, _ *http.Request) { w.Write(content) })
	}
	signing := func(f *fixture, signed []byte) string {
		return f.server(func(w http.ResponseWriter, r *http.Request) {
			if strings.HasSuffix(r.URL.Path, ".minisig") {
				w.Write(signed)
			} else {
				f.serve(w, r)
			}
		})
	}
	for text, mirror := range map[string]func(*fixture) string{
		"ended early, after 5000": func(f *fixture) string { return sending(f, f.content[:5000]) },
		"the download ended early\n": func(f *fixture) string {
			return f.mirror(func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Content-Length", fmt.Sprint(len(f.content)))
				w.Write(f.content[:5000])
			})
		},
		"an HTML page instead":  func(f *fixture) string { return sending(f, []byte(page)) },
		"a login page":          func(f *fixture) string { return signing(f, []byte(page)) },
		"the SHA-256 of":        func(f *fixture) string { return sending(f, make([]byte, len(f.content))) },
		"past the limit":        func(f *fixture) string { return sending(f, bytes.Repeat(f.content, 3)) },
		"status 404":            func(f *fixture) string { return f.server(http.NotFound) },
		"minisign's format":     func(f *fixture) string { return signing(f, []byte("junk")) },
		"made with the key":     func(f *fixture) string { return signing(f, f.sign(strangersKey, f.name(), f.content)) },
		"for another file":      func(f *fixture) string { return signing(f, f.sign(testPrivateKey, f.name()+".old", f.content)) },
		"not match the content": func(f *fixture) string { return signing(f, f.sign(testPrivateKey, f.name(), nil)) },
		"signature does not match": func(f *fixture) string {
			return signing(f, bytes.Replace(f.sign(testPrivateKey, "old", f.content), []byte("file:old"), []byte("file:"+f.name()), 1))
		},
	} {
		t.Run(text, func(t *testing.T) {
			f := newFixture(t)
			f.fails(f.installer(Options{From: mirror(f)}), codeDownload, text)
			f.recovers()
		})
	}
}

func TestStallTimesOut(t *testing.T) {
	f := newFixture(t)
	installer := f.installer(Options{From: f.mirror(func(w http.ResponseWriter, r *http.Request) {
		w.Write(f.content[:5000])
		w.(http.Flusher).Flush()
		<-r.Context().Done()
	})})
	installer.stall = 50 * time.Millisecond
	f.fails(installer, codeDownload, "sent nothing for 50ms")
	f.recovers()
}

func TestRetriesAndResumes(t *testing.T) {
	f := newFixture(t)
	var requests atomic.Int32
	f.installs(f.installer(Options{From: f.mirror(func(w http.ResponseWriter, r *http.Request) {
		switch requests.Add(1) {
		case 1:
			w.WriteHeader(http.StatusServiceUnavailable)
		case 2:
			w.Write(f.content[:5000])
		default:
			if r.Header.Get("Range") != "bytes=5000-" || r.URL.Query().Get("source") != "tyaboot" {
				t.Errorf("asked for %s with the range %q", r.URL, r.Header.Get("Range"))
			}
			f.serve(w, r)
		}
	})}))
	for _, want := range []string{"again in 1ms", "again in 2ms", "resuming after 5000 bytes", "100% of"} {
		if !strings.Contains(f.log.String(), want) {
			t.Errorf("the log lacks %q:\n%s", want, &f.log)
		}
	}
}

func TestLeftoverDownloads(t *testing.T) {
	whole := newFixture(t).content
	for _, leftover := range [][]byte{[]byte("junk"), whole, bytes.Repeat(whole, 2)} {
		f := newFixture(t)
		installer := f.installer(Options{From: f.server(f.serve) + "/" + f.name()})
		f.must(os.MkdirAll(f.home().join(".downloads"), 0o755))
		f.must(os.WriteFile(installer.downloadPath(), leftover, 0o644))
		f.installs(installer)
	}
}

func TestMirrorsComeBeforeTheSite(t *testing.T) {
	f := newFixture(t)
	var mutex sync.Mutex
	var asked []string
	site := f.server(func(w http.ResponseWriter, r *http.Request) {
		mutex.Lock()
		defer mutex.Unlock()
		top := strings.Split(r.URL.Path, "/")[1]
		asked = append(asked, top)
		switch top {
		case "community-mirrors.txt":
			fmt.Fprintf(w, "http://%s/mirror\nnonsense\nhttp://%[1]s/mirror/second\n", r.Host)
		case "mirror":
			w.WriteHeader(http.StatusTooManyRequests)
		default:
			f.serve(w, r)
		}
	})
	tried := []string{"mirror", "mirror", PinnedVersion(), PinnedVersion()}
	for _, want := range [][]string{append([]string{"community-mirrors.txt"}, tried...), tried} {
		installer := f.installer(Options{Force: true})
		installer.site = site
		f.installs(installer)
		mutex.Lock()
		if !slices.Equal(asked, want) {
			t.Errorf("asked for %v, want %v", asked, want)
		}
		asked = nil
		mutex.Unlock()
	}
}

func TestSiteWithoutAListOfMirrors(t *testing.T) {
	f := newFixture(t)
	installer := f.installer(Options{})
	installer.site = f.server(f.serve)
	f.installs(installer)
}

func TestOffline(t *testing.T) {
	f := newFixture(t)
	f.fails(f.installer(Options{Offline: true}), codeOffline, "would have to be downloaded")
	f.installs(f.installer(Options{Offline: true, From: f.file("zig.tar.xz", f.content)}))
	f.installs(f.installer(Options{Offline: true}))
}

func TestProxyVariables(t *testing.T) {
	f := newFixture(t)
	f.env["HTTP_PROXY"] = f.server(f.serve)
	// Go sends "localhost" and loopback addresses past a proxy, but not this name.
	if output, err := f.process("http://mirror.localhost:1").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	f.isSound()
}
