package main

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// What the seed's programs do is tested in checks/, against the cases and tya.

// seed runs the command on main.tya, in a directory that holds only these files.
func seed(t *testing.T, files map[string]string) (status int, stderr string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var messages strings.Builder
	return run([]string{"-o", "out", "-lib", "lib", "main.tya"}, &messages), messages.String()
}

// units gives the C of a program that the seed must accept.
func units(t *testing.T, files map[string]string) map[string]string {
	t.Helper()
	if status, stderr := seed(t, files); status != 0 {
		t.Fatalf("exit status %d: %s", status, stderr)
	}
	entries, err := os.ReadDir("out")
	if err != nil {
		t.Fatal(err)
	}
	texts := map[string]string{}
	for _, entry := range entries {
		text, err := os.ReadFile(filepath.Join("out", entry.Name()))
		if err != nil {
			t.Fatal(err)
		}
		texts[entry.Name()] = string(text)
	}
	return texts
}

func wantRefusal(t *testing.T, files map[string]string, start string) {
	t.Helper()
	status, stderr := seed(t, files)
	if status != 1 || !strings.HasPrefix(stderr, start) || strings.Count(stderr, "\n") != 1 {
		t.Errorf("exit status %d and %q, want 1 and one line that starts with %q", status, stderr, start)
	}
	if _, err := os.Stat("out"); err == nil {
		t.Error("a refused program left output")
	}
}

func TestRefusesWhatIsOutsideTheDialect(t *testing.T) {
	for name, c := range map[string]struct{ source, line, construct string }{
		"interface":  {"x = 1\ninterface Shape\n  area: ->\n", "2", "an interface"},
		"implements": {"\nclass Box implements Shape\n  side: 1\n", "2", "an interface"},
		"spawn":      {"f = -> 1\n\nt = spawn f()\n", "3", "`spawn`"},
		"await":      {"f = t ->\n  await t\n", "2", "`await`"},
		"scope":      {"scope\n  print(1)\n", "1", "`scope`"},
		"select":     {"select\n  default\n    print(1)\n", "1", "`select`"},
		"embed":      {"embed \"a.txt\" as a\n", "1", "`embed`"},
		"expansion":  {"f = a -> a\nf(\n  **{ a: 1 }\n)\n", "3", "a `**` argument"},
		"heredoc":    {"x = 1\ny = <<<END\n  a\n  END\n", "2", "a heredoc"},
		"namespace":  {"import util\nprint(util)\n", "2", "the namespace util used as a value"},
		"recursion":  {"f = ->\n  g = n -> g(n)\n  g(1)\n", "2", "a local function that mentions itself or a later one"},
		"in a hole":  {"t = 1\nprint(\"{await t}\")\n", "2", "`await`"},
	} {
		t.Run(name, func(t *testing.T) {
			files := map[string]string{"main.tya": c.source, "util.tya": "x = 1\n"}
			wantRefusal(t, files, "main.tya:"+c.line+": TYA-E1004: "+c.construct+" is outside the seed dialect")
		})
	}
}

func TestRefusesBadSource(t *testing.T) {
	for name, c := range map[string]struct{ source, want string }{
		"UTF-16":        {"\xff\xfex\x00", "1: TYA-E1002: the file is UTF-16"},
		"Latin-1":       {"x = 1\ny = \"\xe9\"\n", "2: TYA-E1002: the line is not valid UTF-8"},
		"indentation":   {"if true\n   print(1)\n", "2: TYA-E1003: bad indentation"},
		"open bracket":  {"x = 1\ny = [1,\n", "2: TYA-E1003"},
		"open string":   {"x = \"a\n", "1: TYA-E1003: the string is not closed"},
		"no block":      {"while true\n", "1: TYA-E1003: expected an indented block"},
		"undefined":     {"x = 1\nprint(y)\n", "2: TYA-E1005: undefined name y"},
		"no parent":     {"class A extends B\n  x: 1\n", "1: TYA-E1005: undefined class B"},
		"no import":     {"import absent\n", "1: TYA-E1006: cannot find absent.tya"},
		"outer name":    {"x = 1\nf = ->\n  x = 2\n", "3: TYA-E1007: a function cannot assign the outer name x"},
		"own ancestor":  {"class A extends A\n  x: 1\n", "1: TYA-E1007: A inherits from itself"},
		"stray break":   {"break\n", "1: TYA-E1007: `break` is only for code inside a loop"},
		"builtin arity": {"print(1, 2)\n", "1: TYA-E1007: print takes 1"},
		"deep nesting":  {"x = " + strings.Repeat("(", 5000) + "1" + strings.Repeat(")", 5000), "1: TYA-E1008"},
		"long chain":    {"x = 1" + strings.Repeat(" + 1", 5000), "1: TYA-E1008"},
		"large file":    {strings.Repeat("\n", maxFileSize+1), " TYA-E1008"},
	} {
		t.Run(name, func(t *testing.T) {
			wantRefusal(t, map[string]string{"main.tya": c.source}, "main.tya:"+c.want)
		})
	}
}

func TestRefusalNamesTheFileAtFault(t *testing.T) {
	wantRefusal(t, nil, "main.tya: TYA-E1001: cannot read the file")
	wantRefusal(t, map[string]string{
		"main.tya":       "import shapes/*\n",
		"shapes/box.tya": "class Box\n  open: ->\n    spawn open()\n",
	}, filepath.Join("shapes", "box.tya")+":3: TYA-E1004: `spawn`")
	wantRefusal(t, map[string]string{
		"main.tya": "import a\n", "a.tya": "import b\n", "b.tya": "\nimport a\n",
	}, "b.tya:2: TYA-E1006: import cycle")
}

func TestUsage(t *testing.T) {
	var stderr strings.Builder
	if status := run([]string{"main.tya"}, &stderr); status != 2 || !strings.Contains(stderr.String(), usage) {
		t.Errorf("exit status %d and %q, want 2 and the usage", status, stderr.String())
	}
}

var twoFiles = map[string]string{
	"main.tya":      "import notes\n\nprint(\"\"\"\n  a\n  \"\"\" + notes.read(\"x\"))\n",
	"lib/notes.tya": "# Reads.\nread = path -> _rt_file_read(path)\n",
}

func TestUnitsKeepTheContract(t *testing.T) {
	got := units(t, twoFiles)
	if names := slices.Sorted(maps.Keys(got)); !slices.Equal(names, []string{"lib.notes.c", "main.c"}) {
		t.Fatalf("the units are %q", names)
	}
	if !strings.HasPrefix(got["lib.notes.c"], "// tya-unit parts=file\n") || !strings.HasPrefix(got["main.c"], "// tya-unit parts=\n") {
		t.Errorf("the first lines do not list the parts: %q", got)
	}
	if !strings.Contains(got["lib.notes.c"], "\n// tya-function read lib/notes.tya:2\n") {
		t.Errorf("no tya-function line for read in\n%s", got["lib.notes.c"])
	}
}

func TestUnitsDependOnlyOnTheirSources(t *testing.T) {
	want := units(t, twoFiles)
	saved := map[string]string{}
	for name, text := range twoFiles {
		saved[name] = "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n")
	}
	if !maps.Equal(units(t, saved), want) {
		t.Error("another directory, a byte-order mark or CRLF changed the C")
	}
	saved["main.tya"] += "more = n -> \"{n}\"\n"
	if units(t, saved)["lib.notes.c"] != want["lib.notes.c"] {
		t.Error("an edit of the importer changed the imported unit")
	}
}

// The seed is what a person reads in order to trust the rest.
func TestStaysSmall(t *testing.T) {
	const maxLines, maxWidth = 3500, 160
	paths, _ := filepath.Glob("*.go")
	total := 0
	for _, path := range slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") }) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(string(text)) {
			total++
			if len(line) > maxWidth {
				t.Errorf("%s has a line of %d bytes", path, len(line))
			}
			if strings.HasPrefix(line, "\t\"") && strings.HasSuffix(line, "\"\n") && strings.Contains(strings.Split(line, "/")[0], ".") {
				t.Errorf("%s imports %s, which is not in the standard library", path, strings.TrimSpace(line))
			}
		}
	}
	if total == 0 || total > maxLines {
		t.Errorf("the seed has %d lines; the limit is %d", total, maxLines)
	}
}
