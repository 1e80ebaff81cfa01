package zig

import (
	"archive/tar"
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"aead.dev/minisign"
	"github.com/ulikunitz/xz"

	"github.com/tya-lang/tya/toolchain/archive"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/signature"
)

var testPublicKey, testPrivateKey, _ = minisign.GenerateKey(rand.NewChaCha8([32]byte{1}))

// TestMain lets a test run an install as a process of its own.
func TestMain(m *testing.M) {
	from := os.Getenv("TEST_INSTALL_FROM")
	if from == "" {
		os.Exit(m.Run())
	}
	installer, err := newInstaller(os.Getenv, Options{From: from, Log: os.Stdout})
	if err == nil {
		installer.publicKey = testPublicKey
		_, err = installer.install(context.Background())
	}
	if err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
}

// fixture is a made-up Zig, signed with the test key, and an empty home.
type fixture struct {
	*testing.T
	env     map[string]string
	content []byte
	signed  []byte
	log     bytes.Buffer
}

func madeUpZig(top string) []archive.File {
	noise := make([]byte, 20_000)
	rand.NewChaCha8([32]byte{2}).Read(noise)
	return []archive.File{
		{Name: top + "/zig", Data: []byte("#!/bin/sh\necho " + PinnedVersion() + "\n"), Executable: true},
		{Name: top + "/lib/noise", Data: noise},
	}
}

func newFixture(t *testing.T, files ...archive.File) *fixture {
	if files == nil {
		files = madeUpZig("zig-made-up")
	}
	var content bytes.Buffer
	compressor, _ := xz.NewWriter(&content)
	entries := tar.NewWriter(compressor)
	for _, file := range files {
		entries.WriteHeader(&tar.Header{Name: file.Name, Size: int64(len(file.Data)), Mode: 0o755})
		entries.Write(file.Data)
	}
	entries.Close()
	compressor.Close()

	f := &fixture{T: t, env: map[string]string{"TYA_ZIG_HOME": filepath.Join(t.TempDir(), "home")}}
	f.pin(content.Bytes())
	return f
}

func (f *fixture) pin(content []byte) {
	f.content = content
	f.env["TYA_ZIG_SHA256"] = fmt.Sprintf("%x", sha256.Sum256(content))
	f.signed = f.sign(testPrivateKey, f.name(), content)
}

func (f *fixture) getenv(name string) string { return f.env[name] }
func (f *fixture) home() Home                { return Home(f.env["TYA_ZIG_HOME"]) }
func (f *fixture) name() string {
	return build{version: PinnedVersion(), platform: Host()}.archiveName()
}

func (f *fixture) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) file(name string, content []byte) string {
	path := filepath.Join(f.TempDir(), name)
	f.must(os.WriteFile(path, content, 0o755))
	return path
}

func (f *fixture) sign(key minisign.PrivateKey, name string, content []byte) []byte {
	signed, err := signature.Sign(key, name, f.file(name, content), time.Unix(0, 0))
	f.must(err)
	return signed
}

// serve answers as an honest mirror does.
func (f *fixture) serve(w http.ResponseWriter, r *http.Request) {
	switch {
	case strings.HasSuffix(r.URL.Path, "/"+f.name()+signature.Suffix):
		w.Write(f.signed)
	case strings.HasSuffix(r.URL.Path, "/"+f.name()):
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(f.content))
	default:
		http.NotFound(w, r)
	}
}

func (f *fixture) server(handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	f.Cleanup(server.Close)
	return server.URL
}

// mirror serves the true signature, and leaves the archive to handler.
func (f *fixture) mirror(handler http.HandlerFunc) string {
	return f.server(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, signature.Suffix) {
			f.serve(w, r)
		} else {
			handler(w, r)
		}
	})
}

// installer has a loopback site in place of the real one, which must not be asked.
func (f *fixture) installer(options Options) *installer {
	options.Log = &f.log
	installer, err := newInstaller(f.getenv, options)
	f.must(err)
	installer.site = f.server(func(http.ResponseWriter, *http.Request) { f.Error("the site was asked") })
	installer.publicKey, installer.backoff = testPublicKey, time.Millisecond
	installer.build.Archive.Size = int64(len(f.content))
	return installer
}

func (f *fixture) process(from string) *exec.Cmd {
	command := exec.Command(os.Args[0])
	command.Env = []string{"TEST_INSTALL_FROM=" + from}
	for name, value := range f.env {
		command.Env = append(command.Env, name+"="+value)
	}
	return command
}

func (f *fixture) installs(installer *installer) {
	f.Helper()
	_, err := installer.install(f.Context())
	f.must(err)
	f.isSound()
}

func (f *fixture) isSound() {
	f.Helper()
	if _, ok := Managed(f.getenv); !ok {
		f.Fatal("Zig is not installed")
	}
	_, err := f.home().Verify(PinnedVersion())
	f.must(err)
	for _, leftover := range []string{f.home().scratch(), f.home().join(".downloads", f.name())} {
		if _, err := os.Stat(leftover); err == nil {
			f.Errorf("%s was left behind", leftover)
		}
	}
}

func (f *fixture) fails(installer *installer, code, text string) {
	f.Helper()
	_, err := installer.install(f.Context())
	if fault.Code(err) != code || !strings.Contains(err.Error(), text) {
		f.Fatalf("got %v, want %s with %q", err, code, text)
	}
	if path, ok := Managed(f.getenv); ok {
		f.Fatalf("%s was installed", path)
	}
}

// recovers checks that a failure left nothing in the way of the next run.
func (f *fixture) recovers() {
	f.Helper()
	f.pin(newFixture(f.T).content)
	f.installs(f.installer(Options{From: f.server(f.serve)}))
}
