// Package editors tries the files of release/editors in the editors' own engines.
package editors

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// A probe is where some text first stands in a sample, and what it is to Vim and to TextMate.
type probe struct{ text, group, scope string }

var probes = map[string][]probe{
	"tya": {
		{"import", "Include", "keyword.control"}, {"Counts", "Comment", "comment"}, {"class T", "Structure", "storage.type"},
		{"Tally", "Type", "entity.name.type"}, {"0xff", "Number", "constant.numeric"}, {"add:", "Function", "entity.name.function"},
		{"if amount", "Keyword", "keyword.control"}, {"class !=", "", "source"}, {"sum", "String", "string"},
		{"2}", "Number", "constant.numeric"}, {`\n`, "SpecialChar", "constant.character"}, {`end"`, "String", "string"},
		{"bare", "String", "string"}, {"single", "String", "string"}, {"if\n  END", "String", "string"}, {"after", "", "source"},
		{"deep", "String", "string"}, {"tail", "String", "string"}, {"true", "Boolean", "constant.language"},
	},
	"tau": {
		{"use", "Keyword", "keyword"}, {"comment", "Comment", "comment.block"}, {"pick", "Function", "entity.name.function"},
		{"Maybe", "Type", "entity.name.type"}, {"f64", "Type", "support.type"}, {"2.5", "Number", "constant.numeric"},
		{"none", "String", "string"}, {"A line", "Comment", "comment.line"}, {"true", "Boolean", "constant.language"},
	},
	"tova": {
		{"still", "Comment", "comment.block"}, {"fn", "Keyword", "keyword"}, {"greet", "Function", "entity.name.function"},
		{"String", "Type", "entity.name.type"}, {"state", "", "source"}, {"0o17", "Number", "constant.numeric"},
		{"d+", "String", "string.regexp"}, {"Hello", "String", "string"}, {"else", "Keyword", "keyword"}, {"tail", "String", "string"},
		{"done", "", "source"}, {"component", "Keyword", "keyword"}, {"div", "Tag", "entity.name.tag"},
	},
}

func inRoot(path string) string { return filepath.Join(tyatest.Root(), filepath.FromSlash(path)) }

func testdata(name string) string { return inRoot("checks/editors/testdata/" + name) }

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// places gives each probe of a language as `LINE COLUMN`.
func places(t *testing.T, language string) (found []string) {
	for _, each := range probes[language] {
		before, _, _ := strings.Cut(read(t, testdata("sample."+language)), each.text)
		found = append(found, fmt.Sprint(strings.Count(before, "\n")+1, len(before)-strings.LastIndex(before, "\n")))
	}
	return found
}

// vim runs commands on a file, with the plug-in and nothing else.
func vim(t *testing.T, name, file string, env []string, commands ...string) string {
	t.Helper()
	unattended := map[string]string{"nvim": "--headless", "vim": "--not-a-term"}[name]
	arguments := []string{unattended, "--clean", "-n", "--cmd", "set runtimepath^=" + inRoot("release/editors/vim"), file}
	for _, command := range commands {
		arguments = append(arguments, "-c", command)
	}
	program := tyatest.Program{Path: tyatest.Need(t, name), Dir: filepath.Dir(file), Env: append(env, "HOME="+t.TempDir())}
	return program.Output(t, nil, append(arguments, "-c", "qall!")...)
}

func inBothVims(t *testing.T, test func(t *testing.T, name, language string)) {
	for _, name := range []string{"nvim", "vim"} {
		for language := range probes {
			t.Run(name+"/"+language, func(t *testing.T) { test(t, name, language) })
		}
	}
}

func TestVimHighlights(t *testing.T) {
	inBothVims(t, func(t *testing.T, name, language string) {
		answer := filepath.Join(t.TempDir(), "answer")
		env := []string{"PROBES=" + strings.Join(places(t, language), ","), "ANSWER=" + answer}
		vim(t, name, testdata("sample."+language), env, "source "+testdata("groups.vim"))
		got := strings.Split(read(t, answer), "\n")
		for index, each := range probes[language] {
			if got[index] != each.group {
				t.Errorf("%q is %q, not %q", each.text, got[index], each.group)
			}
		}
	})
}

func TestVimIndents(t *testing.T) {
	typed := map[string][2]string{
		"tya":  {`class A\rf: x ->\rif x\r1\relse\rreturn 2\r3`, "class A\n  f: x ->\n    if x\n      1\n    else\n      return 2\n    3\n"},
		"tau":  {`fn f(m:M): i32 =\rm | A -> ^1\r| B -> ^2\r^3`, "fn f(m:M): i32 =\n  m | A -> ^1\n    | B -> ^2\n  ^3\n"},
		"tova": {`fn f() {\rif a {\rb\r|> c()\r}\r}`, "fn f() {\n  if a {\n    b\n      |> c()\n  }\n}\n"},
	}
	inBothVims(t, func(t *testing.T, name, language string) {
		file := filepath.Join(t.TempDir(), "typed."+language)
		vim(t, name, file, nil, `execute "normal i`+typed[language][0]+`"`, "write")
		if got := read(t, file); got != typed[language][1] {
			t.Errorf("typing gives\n%s", got)
		}
		vim(t, name, testdata("sample."+language), nil, "normal gg=G", "write! "+file)
		if got := read(t, file); got != read(t, testdata("sample."+language)) {
			t.Errorf("indenting again gives\n%s", got)
		}
	})
}

func TestNeovimCompletes(t *testing.T) {
	tya := tyatest.Tya(t)
	file := tyatest.WriteScript(t, "import file\n\nclass Pen\n  write: text, times -> [text, times]\n\nnil\n")
	env := append(tya.Env, "PATH="+filepath.Dir(tya.Path)+string(filepath.ListSeparator)+os.Getenv("PATH"))
	got := vim(t, "nvim", file, env, "luafile "+testdata("typing.lua"))
	if want := "write(text, times)\nread_bytes(file_path = nil)\nupper()\nwrite(text, times) 1\n"; got != want {
		t.Errorf("got\n%s", got)
	}
}

// tools gives the directory into which `make js-tools` has installed a package.
func tools(t *testing.T, name string) string {
	t.Helper()
	if _, err := os.Stat(inRoot("build/js/node_modules/" + name)); err != nil {
		t.Skipf("needs %s: run `make js-tools`", name)
	}
	return inRoot("build/js")
}

func node(t *testing.T) tyatest.Program { return tyatest.Program{Path: tyatest.Need(t, "node")} }

func TestTextMateGrammars(t *testing.T) {
	for language, wanted := range probes {
		arguments := []string{testdata("scopes.mjs"), tools(t, "vscode-textmate"), inRoot("release/editors/vscode/syntaxes/" + language + ".json"), testdata("sample." + language)}
		got := strings.Split(node(t).Output(t, nil, append(arguments, places(t, language)...)...), "\n")
		for index, each := range wanted {
			if !strings.HasPrefix(got[index], each.scope+".") {
				t.Errorf("%s: %q is %s, not %s", language, each.text, got[index], each.scope)
			}
		}
	}
}

func TestTheExtensionStartsTheServers(t *testing.T) {
	got := node(t).Output(t, nil, testdata("activate.cjs"), inRoot("release/editors/vscode/extension.cjs"))
	if got != "command tya.test\nstart tya lsp\nstart /opt/tau lsp\nstart tova lsp\n" {
		t.Errorf("got\n%s", got)
	}
}

// It packs the extension's own files; its dependency would need the network.
func TestTheExtensionPacks(t *testing.T) {
	packer, output := node(t), filepath.Join(t.TempDir(), "tya.vsix")
	packer.Dir = inRoot("release/editors/vscode")
	packer.Output(t, nil, tools(t, "@vscode/vsce")+"/node_modules/@vscode/vsce/vsce", "package", "--no-dependencies", "--skip-license", "-o", output)
	archive, err := zip.OpenReader(output)
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	for _, name := range []string{"extension.cjs", "syntaxes/tya.json", "syntaxes/tau.json", "syntaxes/tova.json", "languages/tya.json"} {
		if _, err := fs.Stat(archive, "extension/"+name); err != nil {
			t.Error(err)
		}
	}
}
