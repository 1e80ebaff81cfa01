//go:build unix

package structure

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/checks/internal/tyatest"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/zig"
)

func stated(t *testing.T, file, pattern string) string {
	text, err := os.ReadFile(filepath.Join(tyatest.Root(), file))
	match := regexp.MustCompile(pattern).FindSubmatch(text)
	if match == nil {
		t.Fatalf("%s has no %s (%v)", file, pattern, err)
	}
	return string(match[1])
}

func TestVersionsAgree(t *testing.T) {
	version := stated(t, "selfhost/tya.toml", `version = "(.*)"`)
	for source, other := range map[string]string{
		"tya version":      tyatest.Tya(t).Output(t, nil, "version"),
		"tyaboot":          bootstrap.Version,
		"Debian's package": stated(t, "release/debian/changelog", `^tya \((.*)-\d+\)`),
	} {
		if strings.TrimSpace(other) != version {
			t.Errorf("%s has %q, and tya.toml %s", source, other, version)
		}
	}
	for _, name := range bootstrap.GuestNames() {
		if output := (tyatest.Program{Path: tyatest.Guest(t, name)}).Output(t, nil, "--version"); !strings.Contains(output, version) {
			t.Errorf("%s has %q, and tya.toml %s", name, output, version)
		}
	}
	if ours := stated(t, "selfhost/src/kit/cc/zig.tya", `VERSION: "(.*)"`); ours != zig.PinnedVersion() {
		t.Errorf("tya looks for Zig %s, and tyaboot installs %s", ours, zig.PinnedVersion())
	}
}

// Each made-up compiler prints its own path as its version.
func TestGoAndTyaChooseTheSameCompiler(t *testing.T) {
	managed := "/zig/" + zig.PinnedVersion() + "/zig"
	dir, tya := t.TempDir(), tyatest.Tya(t)
	for _, name := range []string{"path/cc", "my tools/gcc", "named/zig", "kept" + managed, "data/tya" + managed, "home/.local/share/tya" + managed, "kept/zig/9.9.9/zig"} {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		script := "#!/bin/sh\necho '" + name + "' >'" + dir + "/chosen'\n[ \"$#\" -lt 6 ]\n"
		if err := os.WriteFile(path, []byte(script), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	script := tyatest.WriteScript(t, "print(1)\n")
	t.Chdir(dir)
	for settings, want := range map[string]string{
		"":                                     "path/cc",
		"HOME=@/home":                          "home/.local/share/tya" + managed,
		"HOME=@/home;XDG_DATA_HOME=@/data":     "data/tya" + managed,
		"HOME=@/home;XDG_DATA_HOME=data":       "home/.local/share/tya" + managed,
		"HOME=@/home;XDG_DATA_HOME=@/nothing":  "path/cc",
		"HOME=@/home;TYA_ZIG_HOME=@/kept/zig":  "kept" + managed,
		"HOME=@/home;TYA_ZIG_HOME=@/nothing":   "path/cc",
		"TYA_ZIG_HOME=kept/zig":                "kept" + managed,
		"HOME=@/home;TYA_ZIG_DIR=@/named":      "named/zig",
		"TYA_ZIG_DIR=@/no;TYA_ZIG=@/named/zig": "named/zig",
		"TYA_ZIG=@/named/zig;CC=cc -O1":        "path/cc",
		"CC=@/my tools/gcc":                    "my tools/gcc",
		`CC="@/my tools/gcc" -O1`:              "my tools/gcc",
		`CC=@/my\ tools/gcc -O1`:               "my tools/gcc",

		"TYA_ZIG_HOME=@/kept/zig;TYA_ZIG_VERSION=9.9.9": "kept/zig/9.9.9/zig",
	} {
		for _, name := range strings.Fields("HOME XDG_DATA_HOME CC CC_FOR_BUILD TYA_ZIG TYA_ZIG_DIR TYA_ZIG_HOME TYA_ZIG_VERSION") {
			t.Setenv(name, "")
		}
		t.Setenv("PATH", filepath.Join(dir, "path"))
		t.Setenv("XDG_CACHE_HOME", filepath.Join(dir, "cache"))
		for setting := range strings.SplitSeq(strings.ReplaceAll(settings, "@", dir), ";") {
			if name, value, found := strings.Cut(setting, "="); found {
				t.Setenv(name, value)
			}
		}
		for who, choose := range map[string]func(){
			"tyaboot": func() { toolchain.Choose(t.Context()) },
			"tya":     func() { tyatest.Program{Path: tya.Path}.Run(t, nil, "run", script) },
		} {
			os.Remove("chosen")
			choose()
			if got, _ := os.ReadFile("chosen"); strings.TrimSpace(string(got)) != want {
				t.Errorf("with %q, %s chose %q, want %s", settings, who, got, want)
			}
		}
	}
}
