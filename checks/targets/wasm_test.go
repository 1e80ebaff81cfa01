// Package targets tests what is built for other machines than this one.
package targets

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

const tourOutput = "384\n[1é0.5, 2é1, 3é1.5]\n[1, [2.5, x]]\ncaught\n9007199254740995\n"

const systemOutput = "kept\ntrue\nspawn: WebAssembly cannot switch between tasks\n2000\n"

func testdata(name string) string {
	return filepath.Join(tyatest.Root(), "checks", "targets", "testdata", name)
}

// build runs `tya build` in a new directory, and gives that directory.
func build(t *testing.T, variant tyatest.Variant, script string, options ...string) string {
	t.Helper()
	if !tyatest.InSlice(t.Name(), 3) {
		t.Skip("not in this commit's slice: runs with TYA_TEST_ALL=1")
	}
	zig, cache := tyatest.Zig(t)
	source, err := os.ReadFile(testdata(script))
	if err != nil {
		t.Fatal(err)
	}
	tya := tyatest.Tya(t)
	tya.Dir = tyatest.WriteFiles(t, map[string]string{script: string(source), "package.json": `{"type": "module"}`})
	tya.Env = append(tya.Env, variant.Variables()...)
	tya.Env = append(tya.Env, "CC=false", "TYA_ZIG="+zig)
	tya.Env = append(tya.Env, tyatest.ZigVariables(cache)...)
	tya.Output(t, nil, append([]string{"build", script}, options...)...)
	return tya.Dir
}

func node(t *testing.T, dir, script string, arguments ...string) tyatest.Result {
	t.Helper()
	program := tyatest.Program{Path: tyatest.Need(t, "node"), Dir: dir}
	return program.Run(t, nil, append([]string{"--no-warnings", "--no-turbo-fast-api-calls", testdata(script)}, arguments...)...)
}

func expect(t *testing.T, got tyatest.Result, stdout string, status int) {
	t.Helper()
	if got.Stdout != stdout || got.Status != status {
		t.Errorf("got status %d and\n%s%s\nwant status %d and\n%s", got.Status, got.Stdout, got.Stderr, status, stdout)
	}
}

func TestCollectorSeesLocals(t *testing.T) {
	dir := build(t, tyatest.Stress, "tour.tya", "--target", "wasm32-wasi")
	expect(t, node(t, dir, "wasi.mjs", "tour.wasm", "a", "é"), tourOutput+"[a, é]\n", 2)
}

func TestWASI(t *testing.T) {
	dir := build(t, tyatest.Normal, "system.tya", "--target=wasm32-wasi", "-o", "out/a.wasm")
	expect(t, node(t, dir, "wasi.mjs", "out/a.wasm"), systemOutput, 0)
}

func TestLoader(t *testing.T) {
	dir := build(t, tyatest.Normal, "tour.tya", "--target", "wasm32-browser")
	drive := func(runs ...string) tyatest.Result {
		return node(t, dir, "drive.mjs", append([]string{"tour-browser/tour.js", "tour-browser/tour.wasm"}, runs...)...)
	}
	expect(t, drive("", "a,é"), tourOutput+"[]\nstatus 0\n"+tourOutput+"[a, é]\nstatus 2\n", 0)
	got := drive("long,fail").Stdout
	if !strings.Contains(got, "line 999 of output that passes any small buffer\nerror: TYA-E0900: uncaught raised value: asked to fail\n") ||
		!strings.HasSuffix(got, "status 1\n") {
		t.Errorf("a long run that fails gave:\n%s", got)
	}
}

// Past 64 MiB Node collects its own garbage, which in a WASI call can crash it.
func TestMemoryGrowsOnDemand(t *testing.T) {
	dir := build(t, tyatest.Normal, "growing.tya", "--target", "wasm32-browser", "-o", "site")
	for _, count := range []int{10, 2_000_000} {
		got := node(t, dir, "memory.mjs", "site/app.js", strconv.Itoa(count))
		var total, mebibytes int
		if _, err := fmt.Sscan(got.Stdout, &total, &mebibytes); err != nil || total != count*count {
			t.Fatalf("for %d it printed:\n%s%s", count, got.Stdout, got.Stderr)
		}
		if isSmall := mebibytes < 64; isSmall != (count == 10) {
			t.Errorf("for %d it had %d MiB", count, mebibytes)
		}
	}
}

func TestBrowserHasNoClock(t *testing.T) {
	dir := build(t, tyatest.Normal, "clock.tya", "--target", "wasm32-browser", "-o", `a "#1".wasm`)
	expect(t, node(t, dir, "drive.mjs", `a "#1".js`, `a "#1".wasm`, ""), "a wasm32-browser program has no clock\nstatus 0\n", 0)
}

func TestChromium(t *testing.T) {
	const page = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><pre></pre>
<script type="module">
import { instantiateTya } from "./app.js";
const tya = await instantiateTya({ output: (text) => document.querySelector("pre").append(text) });
tya.run(["in a page"]);
await fetch("/done");
</script><img src="/wait">`
	chromium := tyatest.Program{Path: tyatest.Need(t, "chromium")}
	dir := build(t, tyatest.Normal, "tour.tya", "--target", "wasm32-browser", "-o", "site")

	// The image holds the page's load event back until the program has run.
	done := make(chan struct{})
	site := http.NewServeMux()
	site.Handle("/", http.FileServer(http.Dir(filepath.Join(dir, "site"))))
	site.HandleFunc("/{$}", func(w http.ResponseWriter, _ *http.Request) { w.Write([]byte(page)) })
	site.HandleFunc("/done", func(http.ResponseWriter, *http.Request) { close(done) })
	site.HandleFunc("/wait", func(_ http.ResponseWriter, r *http.Request) {
		select {
		case <-done:
		case <-r.Context().Done():
		}
	})
	server := httptest.NewServer(site)
	defer server.Close()

	arguments := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
		"--no-proxy-server", "--user-data-dir=" + t.TempDir(), "--timeout=120000", "--dump-dom", server.URL,
	}
	if os.Geteuid() == 0 {
		arguments = append(arguments, "--no-sandbox")
	}
	if got := chromium.Output(t, nil, arguments...); !strings.Contains(got, "<pre>"+tourOutput+"[in a page]\n</pre>") {
		t.Errorf("the page became:\n%s", got)
	}
}
