package release

import (
	"context"
	"crypto/rand"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"aead.dev/minisign"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tya-lang/tya/toolchain/archive"
	"github.com/tya-lang/tya/toolchain/zig"
)

// TestScripts runs the real tyaboot on the harness's toy sources, with stand-ins
// for Zig and for cross-compiling Go. Each script finds the toy committed in
// src/, a signed release of it for all targets in dist/, and two pairs of keys.
func TestScripts(t *testing.T) {
	for _, program := range []string{"cc", "git", "sh"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skipf("needs %s on PATH", program)
		}
	}
	bin, fixture := t.TempDir(), t.TempDir()
	execute(t, ".", nil, "go", "build", "-o", bin, "../bootstrap/cmd/tyaboot")
	must(t, os.CopyFS(bin, os.DirFS("testdata/bin")))
	goCache, goRoot, _ := strings.Cut(execute(t, ".", nil, "go", "env", "GOCACHE", "GOROOT"), "\n")
	variables := []string{
		"PATH=" + bin + string(os.PathListSeparator) + os.Getenv("PATH"), "HOST=" + zig.Host(),
		"TYA_ZIG=" + filepath.Join(bin, "zig"), "REAL_GO=" + filepath.Join(goRoot, "bin", "go"), "GOCACHE=" + goCache,
		"TYABOOT_CACHE=" + t.TempDir(), "XDG_CACHE_HOME=" + t.TempDir(), "GIT_CONFIG_NOSYSTEM=1",
		"TYA_ZIG_FROM=" + os.DevNull, // No mistake may lead to a download.
		"GIT_AUTHOR_NAME=test", "GIT_AUTHOR_EMAIL=test@example.com", "GIT_AUTHOR_DATE=1700000000 +0000",
		"GIT_COMMITTER_NAME=test", "GIT_COMMITTER_EMAIL=test@example.com", "GIT_COMMITTER_DATE=1700000000 +0000",
	}
	makeFixture(t, fixture, variables)
	execute(t, fixture, variables, filepath.Join(bin, "tyaboot"), "-C", "src", "release", "--build-dir", t.TempDir(), "-o", "dist", "--key", "ours.key")
	server := httptest.NewServer(http.FileServer(http.Dir(fixture)))
	t.Cleanup(server.Close)

	testscript.Run(t, testscript.Params{
		Dir:  "testdata/scripts",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"unpack": unpack},
		Setup: func(env *testscript.Env) error {
			env.Vars = append(append(env.Vars, variables...), "SERVER="+server.URL)
			return os.CopyFS(env.WorkDir, os.DirFS(fixture))
		},
	})
}

func makeFixture(t *testing.T, dir string, variables []string) {
	source := filepath.Join(dir, "src")
	must(t, os.CopyFS(source, os.DirFS("../bootstrap/cmd/tyaboot/testdata/toy")))
	files := map[string]string{
		"src/go.mod": "module toy\n\ngo 1.21\n", "src/.gitignore": "/build/\n", "src/" + versionFile: "version = \"1.2.3\"\n",
		"src/selfhost/src/tau.tya": "int main(void) { return 0; }\n", "src/bootstrap/guests/tau/quiet.tau": "", "src/bootstrap/guests/tau/quiet.out": "",
	}
	for _, name := range []string{"ours", "theirs"} {
		public, secret, err := minisign.GenerateKey(rand.Reader)
		must(t, err)
		publicText, _ := public.MarshalText()
		secretText, _ := secret.MarshalText()
		files[name+".pub"], files[name+".key"] = string(publicText)+"\n", string(secretText)+"\n"
	}
	for name, text := range files {
		must(t, createFile(filepath.Join(dir, name), false, writing([]byte(text))))
	}
	execute(t, source, variables, "sh", "-c", "git init -q && git add . && git -c commit.gpgsign=false commit -q -m toy")
}

// unpack ARCHIVE DIR reads the formats for which a machine may have no program.
func unpack(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(archive.Unpack(context.Background(), ts.MkAbs(args[0]), ts.MkAbs(args[1]), archive.DefaultLimits))
}

func execute(t *testing.T, dir string, variables []string, words ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), words[0], words[1:]...)
	command.Dir, command.Env = dir, variables
	output, err := run(command)
	must(t, err)
	return output
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
