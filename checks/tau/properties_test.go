package tau

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/generate"
	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// A sample is a generated program, and what the evaluator says of it. Its main
// gathers the results of the entries that end well, and each other is a test.
type sample struct {
	source, result string
	panics         []string
}

func newSample(random *rand.Rand, functions int) sample {
	g, p := newGenerator(random, functions), &printer{random: random}
	for _, declaration := range g.declarations {
		p.add("%s", declaration)
	}
	for _, f := range g.functions {
		p.function(f)
	}
	var s sample
	all, calls := data{&variant{name: "All", fields: []*typ{unit}}, []any{nil}}, []string{"()"}
	for range 3 * functions {
		entry := g.entry()
		p.function(entry)
		if result, trapped := outcome(entry); trapped == nil {
			all.variant.fields, all.fields = append(all.variant.fields, entry.result), append(all.fields, result)
			calls = append(calls, entry.name+"()")
		} else {
			p.lines = append(p.lines, "test "+entry.name+" =", entry.name+"()")
			s.panics = append(s.panics, fmt.Sprintf("%d %s", trapped.line, trapped.cause))
		}
	}
	p.add("type All = All(%s)", joined(all.variant.fields, func(t *typ) string { return t.name }))
	p.add("fn main(): All =")
	p.add("^All.(%s)", strings.Join(calls, ", "))
	s.source, s.result = strings.Join(p.lines, "\n")+"\n", show(all)+"\n"
	return s
}

// tauOn is tau beside a main.tau, which stays in build/failures if the test fails.
func tauOn(t *testing.T, source string) tyatest.Program {
	t.Cleanup(func() {
		path := filepath.Join(tyatest.Root(), "build", "failures", strings.ReplaceAll(t.Name(), "/", "_")+".tau")
		if t.Failed() && os.MkdirAll(filepath.Dir(path), 0o777) == nil && os.WriteFile(path, []byte(source), 0o666) == nil {
			t.Log("the source is in", path)
		}
	})
	return tauIn(t, map[string]string{"main.tau": source})
}

var panicLine = regexp.MustCompile(`(?m)^main\.tau:(\d+):\d+: panic: (.*)$`)

func (s sample) try(t *testing.T, variables ...string) {
	tau := tauOn(t, s.source)
	tau.Env = append(tau.Env, variables...)
	if got := tau.Output(t, nil, "run", "main.tau"); got != s.result {
		t.Errorf("tau printed\n%sbut the evaluator\n%s", got, s.result)
	}
	tested := tau.Run(t, nil, "test", "main.tau")
	var panics []string
	for _, found := range panicLine.FindAllStringSubmatch(tested.Stderr, -1) {
		panics = append(panics, found[1]+" "+found[2])
	}
	if !slices.Equal(panics, s.panics) || !strings.HasSuffix(tested.Stdout, fmt.Sprintf("0 passed, %d failed\n", len(s.panics))) {
		t.Errorf("the panics are %q, but the evaluator's %q\n%s", panics, s.panics, tested.Stdout)
	}
}

func TestGeneratedProgramsAgree(t *testing.T) {
	t.Parallel()
	tyatest.Rounds(t, 4, func(t *testing.T, random *rand.Rand) { newSample(random, 10).try(t) })
}

// tcc has no overflow builtins, so this tries the runtime's portable arithmetic.
func TestGeneratedProgramsAgreeUnderTcc(t *testing.T) {
	t.Parallel()
	tcc := tyatest.Need(t, "tcc")
	tyatest.Rounds(t, 10, func(t *testing.T, random *rand.Rand) { newSample(random, 15).try(t, "CC="+tcc) })
}

func TestGeneratedProgramsAreClean(t *testing.T) {
	t.Parallel()
	if !hasSanitizers(t) {
		t.Skip("needs a C compiler with AddressSanitizer and UndefinedBehaviorSanitizer")
	}
	tyatest.Rounds(t, 4, func(t *testing.T, random *rand.Rand) {
		newSample(random, 12).try(t, "TAU_CFLAGS="+sanitizeFlags, "ASAN_OPTIONS=detect_leaks=1")
	})
}

var (
	commentText = regexp.MustCompile(`(beside|above|block) \d+`)
	astPlaces   = regexp.MustCompile(`"span":\{[^}]*\},|,"comments":.*`)
)

func TestFormattingKeepsMeaningAndComments(t *testing.T) {
	t.Parallel()
	tyatest.Rounds(t, 10, func(t *testing.T, random *rand.Rand) {
		source := newSample(random, 4).source
		tau := tauOn(t, source)
		tree := func(text string) string {
			return astPlaces.ReplaceAllString(tau.Output(t, []byte(text), "ast", "-"), "")
		}
		formatted := expectStableFormat(t, tau, source)
		if tree(source) != tree(formatted) {
			t.Error("formatting changed the syntax tree")
		}
		if before, after := commentText.FindAllString(source, -1), commentText.FindAllString(formatted, -1); !slices.Equal(before, after) {
			t.Errorf("the comments %q became %q", before, after)
		}
	})
}

func expectStableFormat(t *testing.T, tau tyatest.Program, source string) string {
	t.Helper()
	formatted := tau.Output(t, []byte(source), "fmt", "-")
	if again := tau.Output(t, []byte(formatted), "fmt", "-"); again != formatted {
		t.Errorf("a second formatting changed\n%s\nto\n%s", formatted, again)
	}
	return formatted
}

var sourceToken = regexp.MustCompile(`"(\\.|[^"\n])*"|[\w.]*\d\.\d+|\w+!?|[-=!<>]=|->|&&|\|\||\s+|.`)

var insertions = strings.Fields(`panic! () _ ! - ^ ? | -> ( ) { } < > , . : = ### # " \ // ; fn test type use mod true 0 1.5
	2147483648 "s" Nil Cons Left Pair List i32 str assert main é ::`)

// mutate makes a slip or two. Most put one word for another of its kind, which
// gets past the parser.
func mutate(random *rand.Rand, source string) string {
	if random.IntN(12) == 0 {
		return string(generate.Damage(random, []byte(source)))
	}
	tokens := sourceToken.FindAllString(source, -1)
	for range 1 + random.IntN(2) {
		at := random.IntN(len(tokens))
		switch random.IntN(6) {
		case 0:
			tokens[at] = ""
		case 1:
			tokens[at] += pick(random, append(insertions, "\n", "\n|", "###\n###"))
		case 2:
			tokens[at] = pick(random, insertions)
		default:
			words := regexp.MustCompile(pick(random, []string{`^v\d`, `^[A-Z]`, `^[a-z0-9]`}))
			for range 200 {
				if at, other := random.IntN(len(tokens)), pick(random, tokens); words.MatchString(tokens[at]) && words.MatchString(other) {
					tokens[at] = pick(random, []string{other, other, "panic!"})
					break
				}
			}
		}
	}
	return strings.Join(tokens, "")
}

func TestMutatedSourcesGetAnAnswer(t *testing.T) {
	t.Parallel()
	tyatest.Rounds(t, 150, func(t *testing.T, random *rand.Rand) {
		source := mutate(random, newSample(random, 1).source)
		tau := tauOn(t, source)
		emitted := tau.Run(t, nil, "emit-c", "main.tau", "-o", "main.c")
		// check finds the bodies in a way of its own.
		if checked := tau.Run(t, nil, "check", "main.tau"); checked.Stderr != emitted.Stderr {
			t.Fatalf("check reports\n%s\nbut emit-c\n%s", checked.Stderr, emitted.Stderr)
		}
		if emitted.Status == 1 && regexp.MustCompile(`\(TAU-E[0-4]\d\d\)`).MatchString(emitted.Stderr) {
			if !strings.Contains(emitted.Stderr, "(TAU-E0") {
				expectStableFormat(t, tau, source)
			}
			return
		}
		if emitted.Status != 0 {
			t.Fatalf("exit status %d\n%s", emitted.Status, emitted.Stderr)
		}
		compiler := exec.Command("sh", "-c", "${CC:-cc} -std=c11 -Wall -Wextra -Werror -fsyntax-only main.c")
		compiler.Dir = tau.Dir
		if output, err := compiler.CombinedOutput(); err != nil {
			t.Fatalf("the C compiler refuses the program: %v\n%s", err, output)
		}
	})
}
