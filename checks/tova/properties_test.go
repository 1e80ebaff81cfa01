package tova

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// Each round makes this many programs, and gives them to one run of each tool.
const batchSize = 60

var (
	tokenPattern  = regexp.MustCompile(`(?s)"[^"\n{}\\]*"|[\pL_][\pL\d_]*|\d+|\.\.[.=]?|[-=|]>|[-+*/=!<>]=|\?[?.]|\s+|.`)
	remarkPattern = regexp.MustCompile(`remark\d+x`)
	scopePattern  = regexp.MustCompile(`(data-tova-|")[0-9a-f]{8}\b`)
)

// What a mutation may put in, besides the program's own tokens.
var extraTokens = strings.Fields(`await yield return break continue defer async fn match if else elif var let pub import
	self it _ nil new class this eval arguments null undefined __proto__ constructor ? ?. ?? ! ... .. ** - not in is |> => -> ::
	( ) [ ] { } , ; : = += *= . .a " ' """ \ / /a/ < > </ /> <> 0 007 1e 1.5 é $ @ ` + "` ${ \u2028 \x01")

// corpus gives the sources of the cases that import no other file.
func corpus(t *testing.T) (sources []string) {
	for _, path := range slices.Concat(tyatest.Glob(t, "cases/*.txtar"), tyatest.Glob(t, "tools/*.txtar"), tyatest.Glob(t, "../tovaweb/cases/*.txtar")) {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.Files {
			if strings.HasSuffix(file.Name, ".tova") && len(file.Data) > 200 {
				sources = append(sources, strings.ReplaceAll(string(file.Data), `.tova"`, `.js"`))
			}
		}
	}
	return sources
}

func pick[T any](random *rand.Rand, items []T) T { return items[random.IntN(len(items))] }

func mutate(random *rand.Rand, source string) string {
	tokens := tokenPattern.FindAllString(source, -1)
	for range 1 + random.IntN(2) {
		at := random.IntN(len(tokens))
		switch random.IntN(6) {
		case 0:
			tokens[at] = ""
		case 1:
			tokens[at] = pick(random, tokens)
		case 2:
			tokens[at] = pick(random, extraTokens)
		case 3:
			tokens[at] += " " + pick(random, extraTokens) + " "
		default:
			tokens[at] = transplant(random, tokens[at], source)
		}
	}
	return strings.Join(tokens, "")
}

// transplant puts a line where a line ends, or an expression in place of an operand,
// which far more often leaves a program that compiles.
func transplant(random *rand.Rand, token, source string) string {
	if strings.Contains(token, "\n") {
		return "\n" + pick(random, strings.Split(source, "\n")) + "\n"
	}
	if !regexp.MustCompile(`^[\w"]`).MatchString(token) {
		return token
	}
	return strings.ReplaceAll(pick(random, []string{
		"(match @ { 1 => 2, _ => @ })", "(@)?", "(await @)", "(yield @)", "(if @ { return @ } else { 1 })", "[@ for _n in @]",
		"{a: @}", "(fn() @)", "(@ |> f(_, _))", "(@ ?? @ or @)", "(try { @ } catch { break })", "@?.a[@]", "(-@ ** @)", "it.a", ".a", "(@ is Int)",
	}), "@", token)
}

// scramble adds blanks, line breaks and numbered comments between tokens.
func scramble(random *rand.Rand, source string) string {
	tokens := tokenPattern.FindAllString(source, -1)
	for i := range 1 + random.IntN(12) {
		at := random.IntN(len(tokens))
		extra := pick(random, []string{"  ", "\n", "\n\n\n", " /* remark%dx */ ", " // remark%dx\n", "\n// remark%dx\n"})
		if strings.Contains(tokens[at], "\n") || strings.Contains("([{,", tokens[at]) || random.IntN(3) == 0 {
			tokens[at] += strings.ReplaceAll(extra, "%d", fmt.Sprint(i))
		}
	}
	return strings.Join(tokens, "")
}

func writeBatch(t *testing.T, random *rand.Rand, sources []string, change func(*rand.Rand, string) string) (string, map[string]string) {
	files := map[string]string{}
	for i := range batchSize {
		files[fmt.Sprintf("src/p%02d/main.tova", i)] = change(random, pick(random, sources))
	}
	return tyatest.WriteFiles(t, files), files
}

// orderly runs a command that may refuse its input, but must not go wrong itself.
func orderly(t *testing.T, dir string, files map[string]string, arguments ...string) tyatest.Result {
	t.Helper()
	result := compiler(t, dir).Run(t, nil, arguments...)
	if result.Status <= 1 && !strings.Contains(result.Stderr, "[E903]") {
		return result
	}
	for name, source := range files {
		alone := compiler(t, tyatest.WriteFiles(t, map[string]string{name: source})).Run(t, nil, arguments...)
		if alone.Status > 1 || strings.Contains(alone.Stderr, "[E903]") {
			t.Fatalf("tova %v: %s\n%s", arguments, alone.Stderr[max(0, len(alone.Stderr)-300):], source)
		}
	}
	t.Fatalf("tova %v: status %d\n%s", arguments, result.Status, result.Stderr)
	return result
}

// scripts gives the JavaScript below a directory, by path within it.
func scripts(t *testing.T, dir string) map[string]string {
	found := map[string]string{}
	err := filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".js" {
			return err
		}
		data, err := os.ReadFile(path)
		found[filepath.ToSlash(strings.TrimPrefix(path, dir))[1:]] = string(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// A mutated source gets an error, or JavaScript that Node can parse.
func TestMutatedSources(t *testing.T) {
	node, sources := tyatest.Require(t, "node"), corpus(t)
	parser, err := filepath.Abs("testdata/parse.mjs")
	if err != nil {
		t.Fatal(err)
	}
	tyatest.Rounds(t, 4, func(t *testing.T, random *rand.Rand) {
		dir, files := writeBatch(t, random, sources, mutate)
		result := orderly(t, dir, files, "build", "src", "-o", "out", "--quiet")
		outputs := scripts(t, filepath.Join(dir, "out"))
		words := []string{"--experimental-vm-modules", "--no-warnings", parser}
		for name := range outputs {
			words = append(words, name)
		}
		for name := range files {
			unit := strings.Split(name, "/")[1]
			built := slices.ContainsFunc(words, func(output string) bool { return strings.HasPrefix(output, unit+"/") })
			if !built && !regexp.MustCompile(`error: .*\n *--> `+name).MatchString(result.Stderr) {
				t.Errorf("neither an error nor an output for:\n%s", files[name])
			}
		}
		if refused := (tyatest.Program{Path: node, Dir: filepath.Join(dir, "out")}).Output(t, nil, words...); refused != "" {
			t.Fatalf("invalid JavaScript: %s\n%s", refused, files["src/"+refused[:3]+"/main.tova"])
		}
	})
}

// Formatting keeps the comments and the generated code, and a second pass changes nothing.
func TestFormattingKeepsTheProgram(t *testing.T) {
	sources := corpus(t)
	tyatest.Rounds(t, 3, func(t *testing.T, random *rand.Rand) {
		dir, files := writeBatch(t, random, sources, func(random *rand.Rand, source string) string {
			if random.IntN(3) == 0 {
				source = mutate(random, source)
			}
			return scramble(random, source)
		})
		orderly(t, dir, files, "build", "src", "-o", "before", "--quiet")
		if first := orderly(t, dir, files, "fmt", "src"); !strings.Contains(first.Stdout, "Formatted: ") {
			t.Fatalf("nothing was formatted:\n%s", first.Stderr)
		}
		if second := orderly(t, dir, files, "fmt", "src"); strings.Contains(second.Stdout, "Formatted: ") {
			t.Fatalf("a second pass changed something:\n%s", second.Stdout)
		}
		orderly(t, dir, files, "build", "src", "-o", "after", "--quiet")
		after := scripts(t, filepath.Join(dir, "after"))
		for name, code := range scripts(t, filepath.Join(dir, "before")) {
			if was, is := difference(withoutScopes(name, code), withoutScopes(name, after[name])); was != is {
				t.Fatalf("formatting turned %q into %q in:\n%s", was, is, files["src/"+name[:3]+"/main.tova"])
			}
		}
		for name, source := range files {
			formatted, err := os.ReadFile(filepath.Join(dir, name))
			if err != nil {
				t.Fatal(err)
			}
			if !slices.Equal(remarks(source), remarks(string(formatted))) {
				t.Errorf("a comment is lost from:\n%s", source)
			}
		}
	})
}

// The CSS of a component may be indented anew, which changes the name of its scope.
func withoutScopes(name, code string) string {
	if !strings.Contains(name, ".client.") || !scopePattern.MatchString(code) {
		return code
	}
	return strings.NewReplacer(" ", "", `\n`, "").Replace(scopePattern.ReplaceAllString(code, ""))
}

// difference gives the first lines that differ.
func difference(first, second string) (string, string) {
	others := append(strings.Split(second, "\n"), "the end")
	for i, line := range append(strings.Split(first, "\n"), "the end") {
		if line != others[i] {
			return line, others[i]
		}
	}
	return "", ""
}

func remarks(text string) []string {
	return slices.Sorted(slices.Values(remarkPattern.FindAllString(text, -1)))
}
