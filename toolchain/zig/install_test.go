package zig

import (
	"bytes"
	"crypto/ed25519"
	"encoding/base64"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"aead.dev/minisign"

	"github.com/tya-lang/tya/toolchain/archive"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/signature"
)

func TestPins(t *testing.T) {
	for _, system := range []string{"linux", "macos", "windows"} {
		for _, arch := range []string{"x86_64", "aarch64"} {
			want := arch + "-" + system
			if system == "windows" {
				want = "x86_64-windows"
			}
			if got, err := selectBuild(func(string) string { return "" }, arch+"-"+system); err != nil || got.platform != want {
				t.Errorf("%s-%s gets the Zig of %q (%v)", arch, system, got.platform, err)
			}
		}
	}
	for name, host := range pins().Hosts {
		for _, file := range []pin{host.Archive, host.Wheel} {
			if file.Size < 1e7 || !digestPattern.MatchString(file.SHA256) || host.WheelPlatform == "" {
				t.Errorf("%s: bad pin %v", name, host)
			}
		}
	}
	for want, b := range map[string]build{
		"zig-aarch64-macos-0.14.1.tar.xz": {version: "0.14.1", platform: "aarch64-macos"},
		"zig-windows-x86_64-0.9.1.zip":    {version: "0.9.1", platform: "x86_64-windows"},
	} {
		if b.archiveName() != want {
			t.Errorf("got %s, want %s", b.archiveName(), want)
		}
	}
}

func TestPinnedKeySignedTheRealRelease(t *testing.T) {
	text := []byte("untrusted comment: signature from minisign secret key\n" +
		"RUSGOq2NVecA2YgO2yM1ni51DC/wp3MuUk5nX9mRT+i07G0aLo26+XusTZAn5zOewoAiWLoo/N73C9+jlA3Y9LFDZz7AnxOfFQc=\n" +
		"trusted comment: timestamp:1776173777\tfile:zig-x86_64-linux-0.16.0.tar.xz\thashed\n" +
		"E8nJ7jSGa4zwOaGg1cn+gbKJK73F0aRyCCObkifI1f7ZF61MAVnb8HdsEZsJQTSUbierXPeDdj/q5gYcQbpsCQ==\n")
	name := build{version: "0.16.0", platform: "x86_64-linux"}.archiveName()
	if err := signature.Check(pins().PublicKey, text, name); err != nil {
		t.Fatal(err)
	}
	var parsed minisign.Signature
	parsed.UnmarshalText(text)
	key, _ := base64.StdEncoding.DecodeString(pins().PublicKey.String())
	if !ed25519.Verify(key[10:], append(parsed.Signature[:], parsed.TrustedComment...), parsed.CommentSignature[:]) {
		t.Error("the pinned key did not sign the trusted comment")
	}
}

func TestBadSettings(t *testing.T) {
	for text, env := range map[string]map[string]string{
		"not a Zig version": {"HOME": "/h", "TYA_ZIG_VERSION": "../0.16.0"},
		"not pinned":        {"HOME": "/h", "TYA_ZIG_VERSION": "0.15.1"},
		"not a SHA-256":     {"HOME": "/h", "TYA_ZIG_SHA256": "abc"},
		"HOME is not set":   {},
	} {
		_, err := newInstaller(func(name string) string { return env[name] }, Options{})
		if fault.Code(err) == "" || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want %q", err, text)
		}
	}
	f := newFixture(t)
	f.fails(f.installer(Options{From: "file:///zig"}), codeSetting, "not a mirror's URL")
	f.fails(f.installer(Options{From: t.TempDir()}), codeSetting, "not a file")
	f.env["TYA_ZIG_HOME"] = f.file("a-file", nil)
	f.fails(f.installer(Options{Offline: true}), codeUnwritable, "TYA_ZIG_HOME")
}

func TestBadArchives(t *testing.T) {
	good := madeUpZig("top")
	for _, test := range []struct {
		code, text string
		files      []archive.File
	}{
		{"TYA-E1261", "outside the directory", append(good, archive.File{Name: "../../../escaped"})},
		{"TYA-E1262", "more than the limit", append(good, archive.File{Name: "top/big", Data: make([]byte, 200_000)})},
		{codeNotZig, "has no zig", good[1:]},
		{codeNotZig, "has no top/lib", good[:1]},
		{codeNotZig, `version "0.1.0"`, []archive.File{good[1], {Name: "top/zig", Data: []byte("#!/bin/sh\necho 0.1.0")}}},
	} {
		f := newFixture(t, test.files...)
		installer := f.installer(Options{From: f.server(f.serve)})
		installer.limits.Bytes = 100_000
		f.fails(installer, test.code, test.text)
		if _, err := os.Stat(f.home().join("..", "escaped")); err == nil {
			t.Error("a file escaped")
		}
		f.recovers()
	}
}

func TestLocalArchive(t *testing.T) {
	f := newFixture(t)
	f.fails(f.installer(Options{From: f.file("short.tar.xz", f.content[:100])}), codeDigest, "the SHA-256 of short.tar.xz")
	f.fails(f.installer(Options{From: f.file("long.tar.xz", bytes.Repeat(f.content, 2))}), codeDigest, "past the limit")
	file := f.file("zig.tar.xz", f.content)
	f.must(os.WriteFile(file+".minisig", f.sign(testPrivateKey, f.name(), nil), 0o644))
	f.fails(f.installer(Options{From: file}), codeSignature, "does not match")
	f.must(os.WriteFile(file+".minisig", f.signed, 0o644))
	f.installs(f.installer(Options{From: file}))
}

func TestPip(t *testing.T) {
	f := newFixture(t)
	var wheel bytes.Buffer
	f.must(archive.Write(&wheel, ".zip", append(madeUpZig("ziglang"), archive.File{Name: "ziglang-1.dist-info/WHEEL"}), time.Unix(0, 0)))
	file := f.file("ziglang.whl", wheel.Bytes())
	usePip := func(script string) { t.Setenv("PATH", filepath.Dir(f.file("pip3", []byte("#!/bin/sh\n"+script)))) }

	t.Setenv("PATH", t.TempDir())
	f.fails(f.installer(Options{From: "pip"}), codePip, "neither pip nor Python")
	usePip("exit 1")
	f.fails(f.installer(Options{From: "pip"}), codePip, "could not get ziglang=="+PinnedVersion())
	usePip(`echo "$@"; while [ "$1" != --dest ]; do shift; done; /bin/mkdir "$2"; /bin/cp '` + file + `' "$2"`)
	f.fails(f.installer(Options{From: "pip"}), codeDigest, "the SHA-256 of ziglang.whl")
	f.pin(wheel.Bytes())
	f.installs(f.installer(Options{From: "pip", Offline: true}))
	if !strings.Contains(f.log.String(), "--no-index ziglang==") {
		t.Errorf("pip was not told to stay offline:\n%s", &f.log)
	}
	f.installs(f.installer(Options{From: file, Force: true}))
}

func TestKilledWhileUnpacking(t *testing.T) {
	files := madeUpZig("top")
	for n := range 2000 {
		files = append(files, archive.File{Name: fmt.Sprintf("top/lib/%d", n)})
	}
	// If the kill is late, it finds the install waiting for this `zig version`.
	files[0].Data = []byte("#!/bin/sh\nwhile kill -0 $PPID; do /bin/sleep 0.1; done\n")
	f := newFixture(t, files...)
	process := f.process(f.server(f.serve))
	f.must(process.Start())
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(time.Millisecond) {
		if _, err := os.Stat(f.home().scratch("unpacked", "top", "lib", "0")); err == nil {
			break
		} else if time.Now().After(deadline) {
			t.Error("unpacking never began")
			break
		}
	}
	f.must(process.Process.Kill())
	process.Wait()
	if list, _ := f.home().List(); len(list) > 0 {
		t.Fatalf("%v is taken for an install", list)
	}
	f.recovers()
}

func TestSeveralInstallsAtOnce(t *testing.T) {
	f := newFixture(t)
	var downloads atomic.Int32
	mirror := f.mirror(func(w http.ResponseWriter, r *http.Request) {
		downloads.Add(1)
		time.Sleep(200 * time.Millisecond) // Lets the others reach the lock.
		f.serve(w, r)
	})
	var processes []*exec.Cmd
	for range 6 {
		process := f.process(mirror)
		process.Stdout = new(bytes.Buffer)
		f.must(process.Start())
		processes = append(processes, process)
	}
	for _, process := range processes {
		if err := process.Wait(); err != nil {
			t.Errorf("%v: %s", err, process.Stdout)
		}
	}
	if downloads.Load() != 1 {
		t.Errorf("%d downloads", downloads.Load())
	}
	f.isSound()
}

func TestListVerifyRemove(t *testing.T) {
	f := newFixture(t)
	home, version, file := f.home(), PinnedVersion(), f.file("zig.tar.xz", f.content)
	f.installs(f.installer(Options{From: file}))
	want := Installed{version, home.join(version, "zig"), f.env["TYA_ZIG_SHA256"]}
	if list, err := home.List(); err != nil || len(list) != 1 || list[0] != want {
		t.Errorf("listed %v, %v", list, err)
	}

	f.must(os.Rename(home.join(version, "lib", "noise"), home.join(version, "lib", "moved")))
	f.must(os.WriteFile(home.join(version, "zig"), nil, 0o755))
	_, err := home.Verify(version)
	if fault.Code(err) != codeDamaged || !strings.Contains(err.Error(), "lib/moved was added\n  lib/noise is missing\n  zig has changed") {
		t.Errorf("got %v", err)
	}
	if _, err := f.installer(Options{From: f.file("bad", nil), Force: true}).install(t.Context()); err == nil {
		t.Error("an empty file was installed")
	} else if _, ok := Managed(f.getenv); !ok {
		t.Error("a failed replacement lost the old install")
	}
	f.installs(f.installer(Options{From: file, Force: true}))

	f.must(home.Remove(t.Context(), version, &f.log))
	if _, err := Path(f.getenv); fault.Code(err) != codeNotInstalled {
		t.Errorf("after removal: %v", err)
	}
	if err := home.Remove(t.Context(), "..", &f.log); fault.Code(err) != codeSetting {
		t.Errorf("removing the parent: %v", err)
	}
}
