package tau

import (
	"cmp"
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

type place struct{ Line, Col int }

type diagnostic struct {
	Code, Message string
	Primary       struct {
		File  string
		Start place
	}
	Labels []struct{ Start place }
	Edits  []edit
}

type edit struct {
	Start, End place
	Text       string
}

func check(t *testing.T, tau tyatest.Program, path string) (found []diagnostic) {
	t.Helper()
	result := tau.Run(t, nil, "check", "--json", path)
	for line := range strings.Lines(result.Stderr) {
		var d diagnostic
		if err := json.Unmarshal([]byte(line), &d); err != nil {
			t.Fatalf("%v in %s", err, line)
		}
		if d.Code != "" {
			found = append(found, d)
		}
	}
	hasError := slices.ContainsFunc(found, func(d diagnostic) bool { return strings.HasPrefix(d.Code, "TAU-E") })
	if result.Status > 1 || hasError != (result.Status == 1) {
		t.Fatalf("exit status %d\n%s", result.Status, result.Stderr)
	}
	return found
}

func archiveFiles(t *testing.T, name string) map[string]string {
	archive, err := txtar.ParseFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for _, file := range archive.Files {
		files[file.Name] = string(file.Data)
	}
	return files
}

var mark = regexp.MustCompile(`#! ([EW]\d+) ?([^#]*)`)

// In rules.txtar `#! E201 phrase` marks a line with that diagnostic, and no other
// line may have one. Each rule has a file that it refuses and one that it accepts.
func TestStaticRules(t *testing.T) {
	files := archiveFiles(t, "rules.txtar")
	tau := tauIn(t, files)
	for name, source := range files {
		rule, isRefused := strings.CutSuffix(name, ".refused.tau")
		if !isRefused {
			continue
		}
		t.Run(rule, func(t *testing.T) {
			expectMarked(t, source, check(t, tau, name))
			if found := check(t, tau, rule+".accepted.tau"); len(found) > 0 {
				t.Errorf("the accepted file has %+v", found)
			}
			tau.Output(t, nil, "emit-c", rule+".accepted.tau")
		})
	}
}

func expectMarked(t *testing.T, source string, found []diagnostic) {
	for i, line := range strings.Split(source, "\n") {
		for _, wanted := range mark.FindAllStringSubmatch(line, -1) {
			at := slices.IndexFunc(found, func(d diagnostic) bool {
				return d.Primary.Start.Line == i+1 && d.Code == "TAU-"+wanted[1] && strings.Contains(d.Message, strings.TrimSpace(wanted[2]))
			})
			if at < 0 {
				t.Errorf("line %d lacks its diagnostic: %s", i+1, line)
				continue
			}
			found = slices.Delete(found, at, at+1)
		}
	}
	for _, d := range found {
		t.Errorf("unexpected at %s:%d: %s %s", d.Primary.File, d.Primary.Start.Line, d.Code, d.Message)
	}
}

func TestAUseAfterAMoveMarksTheMove(t *testing.T) {
	tau := tauIn(t, map[string]string{"a.tau": "fn f(s:str): str =\n  t:str = s\n  ^s\n"})
	found := check(t, tau, "a.tau")
	if len(found) != 1 || found[0].Primary.Start != (place{3, 4}) || len(found[0].Labels) != 1 || found[0].Labels[0].Start != (place{2, 11}) {
		t.Errorf("got %+v", found)
	}
}

func TestEditsMendTheirErrors(t *testing.T) {
	files := archiveFiles(t, "edits.txtar")
	var edits []edit
	for _, d := range check(t, tauIn(t, files), "before.tau") {
		edits = append(edits, d.Edits...)
	}
	source := files["before.tau"]
	offset := func(p place) int {
		return len(strings.Join(strings.SplitAfter(files["before.tau"], "\n")[:p.Line-1], "")) + p.Col - 1
	}
	slices.SortFunc(edits, func(a, b edit) int { return cmp.Or(offset(b.Start)-offset(a.Start), offset(b.End)-offset(a.End)) })
	for _, e := range edits {
		source = source[:offset(e.Start)] + e.Text + source[offset(e.End):]
	}
	tau := tauIn(t, map[string]string{"mended.tau": source})
	if found := check(t, tau, "mended.tau"); len(found) > 0 {
		t.Fatalf("%s\nstill has %+v", source, found)
	}
	if got := tau.Output(t, []byte(source), "fmt", "-"); got != files["after.tau"] {
		t.Errorf("the edits give\n%s", got)
	}
}

func numbered(count int, format, separator string) string {
	items := make([]string, count)
	for i := range items {
		items[i] = strings.NewReplacer("@+", fmt.Sprint(i+1), "@", fmt.Sprint(i)).Replace(format)
	}
	return strings.Join(items, separator)
}

func nested(depth int, open, inner, end string) string {
	return strings.Repeat(open, depth) + inner + strings.Repeat(end, depth)
}

// pigeonholes is a match that is exhaustive because that many pigeons do not fit
// into one hole fewer, which no search by cases finds quickly.
func pigeonholes(pigeons int) string {
	holes := pigeons - 1
	text := "type W = W(" + numbered(pigeons*holes, "bool", ", ") + ")\nfn f(w:W): () =\n  w\n"
	arm := func(value string, places ...int) {
		row := slices.Repeat([]string{"_"}, pigeons*holes)
		for _, place := range places {
			row[place] = value
		}
		text += "| W(" + strings.Join(row, ", ") + ") -> ^()\n"
	}
	for pigeon := range pigeons {
		var own []int
		for hole := range holes {
			own = append(own, pigeon*holes+hole)
			for other := range pigeon {
				arm("true", pigeon*holes+hole, other*holes+hole)
			}
		}
		arm("false", own...)
	}
	return text
}

// What is within a limit compiles, and what is past it gets the limit's code.
func TestLimits(t *testing.T) {
	const list, main = "type L = E | C(L)\ntype B<T> = B(T)\ntype P<A,B> = P(A, B)\n", "fn main(): i32 =\n  "
	for name, c := range map[string]struct{ code, source string }{
		"parentheses":      {"", main + "^" + nested(1900, "(", "1", ")")},
		"chain":            {"", main + "^1" + strings.Repeat(" + 1", 1900)},
		"right logic":      {"", "fn f(b:bool): bool =\n  ^" + nested(1900, "b && (", "b", ")")},
		"constructors":     {"", list + main + nested(1900, "C.(", "E", ")") + "\n  | " + nested(1900, "C(", "E", ")") + " -> ^1\n  | _ -> ^0"},
		"doubling records": {"", numbered(200, "type R@ = { a:R@+, b:R@+ }", "\n") + "\ntype R200 = { x:i32 }\nfn f(r:R0): R0 =\n  ^r"},
		"many arms":        {"", "fn f(n:i32): i32 =\n  n" + numbered(5000, "| @ -> ^@", "\n") + "\n| _ -> ^0"},
		"small puzzle":     {"", pigeonholes(3)},
		"deep parentheses": {"E020", main + "^" + nested(100_000, "(", "1", ")")},
		"long chain":       {"E020", main + "^1" + strings.Repeat(" + 1", 100_000)},
		"chains in chains": {"E020", main + "^" + nested(100, "(", "1", strings.Repeat(" + 1", 100)+")")},
		"deep prefixes":    {"E020", main + "^" + strings.Repeat("-", 100_000) + "1"},
		"deep pattern":     {"E020", list + main + "E | " + nested(100_000, "C(", "E", ")") + " -> ^1"},
		"deep type":        {"E020", list + "type D = D(" + nested(100_000, "B<", "L", ">") + ")"},
		"long list":        {"E020", "type W = W(" + numbered(1001, "i32", ", ") + ")"},
		"long number":      {"E020", main + "^" + strings.Repeat("0", 1001)},
		"large file":       {"E020", strings.Repeat("\n", 16<<20+1)},
		"many errors":      {"E020", main + strings.Repeat("$\n", 5000)},
		"growing type":     {"E205", list + "type N<T> = Z | S(N<B<T>>)\nfn f(n:N<i32>): () =\n  ^()"},
		"doubling type":    {"E205", list + "type N<T> = Z | S(N<P<T,T>>)\ntype U = U(N<i32>)"},
		"branching type":   {"E205", list + "type N<T> = Z | S(N<B<T>>, N<P<T,L>>, N<P<L,T>>)\ntype U = U(N<i32>)"},
		"hard puzzle":      {"E404", pigeonholes(10)},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tau := tauIn(t, map[string]string{"a.tau": c.source + "\n"})
			if c.code == "" {
				tau.Output(t, nil, "emit-c", "a.tau")
				tau.Output(t, nil, "ast", "a.tau")
				tau.Output(t, nil, "fmt", "a.tau")
			} else if found := check(t, tau, "a.tau"); len(found) == 0 || found[len(found)-1].Code != "TAU-"+c.code {
				t.Errorf("got %.500v, want %s", fmt.Sprint(found), c.code)
			}
		})
	}
}
