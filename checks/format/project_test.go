package format

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

func TestProjectsPrintTheSame(t *testing.T) {
	tyatest.Rounds(t, 2, func(t *testing.T, random *rand.Rand) {
		sources := randomProject(random)
		tya := tyatest.Tya(t)
		tya.Dir = tyatest.WriteFiles(t, sources)
		text := func() (all string) {
			for _, name := range slices.Sorted(maps.Keys(sources)) {
				all += "-- " + name + " --\n" + read(t, filepath.Join(tya.Dir, name))
			}
			return all
		}
		original, want := text(), tya.Output(t, nil, "run", "main.tya")
		before := original
		for _, command := range [][]string{{"format", "-w"}, {"lint", "--all", "--fix"}} {
			if result := tya.Run(t, nil, command...); result.Status > 1 || result.Stderr != "" {
				t.Fatalf("%v: status %d\n%s\n%s", command, result.Status, result.Stderr, before)
			}
			after := text()
			if after == before {
				t.Fatalf("%v had nothing to do with\n%s", command, before)
			}
			if got := tya.Run(t, nil, "run", "main.tya"); got.Stdout != want || got.Status != 0 {
				t.Fatalf("%v changed the output from\n%s\nto\n%s%s\nThe files were\n%s\nand became\n%s", command, want, got.Stdout, got.Stderr, before, after)
			}
			if before == original {
				tya.Output(t, nil, "format", "--check")
			}
			before = after
		}
	})
}

// The names are few, so that members meet those of parents, subclasses, builtins,
// imports and other files. A method calls only those listed before it.
var (
	methodNames   = []string{"tally", "print", "step", "label", "call"}
	constantNames = []string{"ZONE", "URL", "MAX_SIZE", "BASE"}
	variableNames = []string{"total", "count"}
	fieldNames    = []string{"zeta", "config", "size", "alpha"}
	scriptNames   = []string{"setup", "config", "app"}
)

const probeSource = `class Probe
  static ticks: 0
  static note: text ->
    Probe.ticks = Probe.ticks + 1
    print("{Probe.ticks} {text}")
    Probe.ticks
  static attempt: action ->
    try
      return action()
    catch problem
      return problem.message
  to_string: -> "probe {Probe.note("shown")}"
`

// A projectWriter makes a program of several files in which every order and
// every receiver shows in the output.
type projectWriter struct {
	*rand.Rand
	class string
}

func randomProject(random *rand.Rand) map[string]string {
	w := projectWriter{Rand: random}
	sources := map[string]string{"probe.tya": probeSource, "url.tya": "class URL\n  kind: \"a type\"\n"}
	for _, name := range scriptNames {
		sources[name+".tya"] = fmt.Sprintf("print(%q)\ndebug = %[1]q\ncall = n -> [debug, n]\n", name)
	}
	var main strings.Builder
	for _, name := range w.shuffled(append([]string{"json", "math"}, scriptNames...)) {
		main.WriteString("import " + name + "\n")
	}
	var open, all []string
	for _, name := range []string{"Oven", "Kiln", "Forge", "Stove"} {
		w.class = name
		header := "class " + name
		if len(open) > 0 && w.IntN(4) > 0 {
			header += " extends " + w.pick(open...)
		}
		if w.IntN(4) == 0 {
			header = "final " + header
		} else {
			open = append(open, name)
		}
		all = append(all, name)
		if name == "Stove" {
			main.WriteString(header + "\n" + w.members())
		} else {
			sources[strings.ToLower(name)+".tya"] = w.pick("", "", "import config\n") + header + "\n" + w.members()
		}
	}
	main.WriteString("spare = 1\nprint(Probe.attempt(() -> app.call(1)))\n")
	for _, name := range all {
		object := strings.ToLower(name)
		fmt.Fprintf(&main, "%s = %s()\nprint(%[1]s)\n", object, name)
		fmt.Fprintf(&main, "print(Probe.attempt(() -> %s.call(1)))\n", object)
		fmt.Fprintf(&main, "for job in [%s, setup]\n  print(Probe.attempt(() -> job.call(2)))\n", name)
		for _, method := range methodNames {
			fmt.Fprintf(&main, "print([Probe.attempt(() -> %s.%s(3)), Probe.attempt(() -> %s.%[2]s(4))])\n", object, method, name)
		}
		for _, value := range slices.Concat(constantNames, variableNames) {
			fmt.Fprintf(&main, "print(Probe.attempt(() -> %s.%s))\n", name, value)
		}
	}
	sources["main.tya"] = main.String()
	return sources
}

func (w projectWriter) pick(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w projectWriter) shuffled(items []string) []string {
	items = slices.Clone(items)
	w.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

func (w projectWriter) some(items []string) []string {
	return w.shuffled(items)[:1+w.IntN(len(items))]
}

// members keeps each group of values in the order made, and mixes the groups.
func (w projectWriter) members() string {
	groups := [][]string{w.values("", constantNames), w.values("static ", variableNames), w.fields(), nil}
	for rank, name := range methodNames {
		for _, side := range []string{"", "static "} {
			if w.IntN(2) == 0 {
				groups[3] = append(groups[3], side+name+": n ->\n"+w.body(name, rank, side == ""))
			}
		}
	}
	groups[3] = w.shuffled(groups[3])
	var text string
	for {
		if groups = slices.DeleteFunc(groups, func(group []string) bool { return len(group) == 0 }); len(groups) == 0 {
			return text
		}
		group := &groups[w.IntN(len(groups))]
		text += "  " + (*group)[0] + "\n"
		*group = (*group)[1:]
	}
}

func (w projectWriter) values(prefix string, pool []string) (lines []string) {
	names, hasEffects := w.some(pool), w.IntN(2) == 0
	for index, name := range names {
		choices := []string{fmt.Sprint(w.IntN(100)), "0x1F"}
		if index > 0 {
			choices = append(choices, "[Self."+w.pick(names[:index]...)+"]")
		}
		if hasEffects {
			choices = append(choices, w.effect(name), "Probe.ticks", "Probe.attempt(() -> "+w.class+"."+w.pick(names...)+")")
		}
		lines = append(lines, prefix+name+": "+w.pick(choices...))
	}
	return lines
}

func (w projectWriter) effect(name string) string {
	return fmt.Sprintf(`Probe.note("%s.%s")`, w.class, name)
}

func (w projectWriter) fields() (lines []string) {
	for _, name := range w.some(fieldNames) {
		lines = append(lines, name+": "+w.pick("1", `"text"`, "Probe.ticks", w.effect(name)))
	}
	return append(lines, "private hidden_"+strings.ToLower(w.class)+": "+w.effect("hidden"))
}

func (w projectWriter) body(name string, rank int, hasSelf bool) string {
	var uses []string
	for range 3 {
		uses = append(uses, "Probe.attempt(() -> "+w.use(rank, hasSelf)+")")
	}
	// The only use of the parameter is in something that a fix might remove.
	statements := slices.Concat(
		[]string{w.effect(name), "loud = Probe()"},
		w.some([]string{"unread = [n]", "if false\n      print(n)", "if true\n      inner = n\n      print(inner)"}),
		w.some([]string{`shown = "{loud}"`, "spare_sum = 1 + 2", "if true\n      -Probe.note(\"minus\")", "size = 7"}),
		[]string{w.pick("", "return ") + "[" + strings.Join(uses, ", ") + "]"},
	)
	return "    " + strings.Join(statements, "\n    ")
}

func (w projectWriter) use(rank int, hasSelf bool) string {
	class := w.pick("Self", w.class)
	choices := []string{class + "." + w.pick(constantNames...), class + "." + w.pick(variableNames...)}
	if hasSelf {
		choices = append(choices, "self."+w.pick(fieldNames...), "self.config.debug", "self.to_string()")
	}
	if rank > 0 {
		call := "." + w.pick(methodNames[:rank]...) + w.pick("(1)", "(1)", "(n: 1)", "()")
		choices = append(choices, class+call, class+call)
		if hasSelf {
			choices = append(choices, "self"+call, "self"+call)
		}
	}
	return w.pick(choices...)
}
