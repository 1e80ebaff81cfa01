// Command bench measures tya against its targets. Every figure is a ratio of
// two measurements from the same run, or an amount of memory.
//
//	go run ./checks/bench [flags] [SUITE...]
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

type suite struct {
	name, about string
	run         func(*bench) error
}

// A child's peak memory starts at ours, so the suite that holds most comes last.
var suites = []suite{
	{"programs", "CPU time and peak memory over those of Lua, LuaJIT, Node, Bun and C", programs},
	{"apps", "CPU time of programs shaped like applications over that of Node, Bun and Go", apps},
	{"edits", "elapsed time of tya run after an edit, over that of a new one-line program", edits},
	{"more", "CPU time of further programs over that of Node", more},
	{"scaling", "ten times the work over once the work", scaling},
	{"idioms", "ten times the size over once, for idioms that could be quadratic", idioms},
	{"services", "workers against one core, and the memory of streams", services},
	{"tools", "CPU time on selfhost/ over that of emit-c", tools},
	{"editor", "CPU time of one answer of tya lsp over that of tya check, on selfhost/", editor},
	{"bootstrap", "elapsed time of the bootstrap and of tya run", bootstrap},
	{"tau", "CPU time of tau programs over that of C, and of checking ten times the source", tau},
	{"web", "a Tova server over Bun.serve under wrk, and a Tova table over hand-written DOM code", web},
	{"tova", "CPU time of Tova programs over that of JavaScript, and of tova build over that of emit-c", tova},
	{"library", "CPU time over that of Go's standard library", library},
}

// A bench is one run of the command.
type bench struct {
	tya, scratch, chart string
	runs                int
	missed              int
}

func main() {
	if len(os.Args) == 5 && os.Args[1] == goSideWord {
		goSide(os.Args[2], os.Args[3], os.Args[4])
		return
	}
	b := &bench{}
	flag.IntVar(&b.runs, "runs", 3, "take the best of `N` runs")
	flag.StringVar(&b.chart, "chart", filepath.Join("build", "bench.svg"), "draw the programs' chart in `FILE`")
	strict := flag.Bool("strict", false, "fail when a target is missed")
	flag.Usage = usage
	flag.Parse()
	known := func(name string) bool {
		return slices.ContainsFunc(suites, func(s suite) bool { return s.name == name })
	}
	if b.runs < 1 || slices.ContainsFunc(flag.Args(), func(name string) bool { return !known(name) }) {
		usage()
		os.Exit(2)
	}
	if err := b.run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
	fmt.Printf("\n%d targets missed\n", b.missed)
	if *strict && b.missed > 0 {
		os.Exit(1)
	}
}

func usage() {
	fmt.Fprintln(os.Stderr, "usage: bench [flags] [SUITE...]")
	for _, s := range suites {
		fmt.Fprintf(os.Stderr, "  %-10s %s\n", s.name, s.about)
	}
	flag.PrintDefaults()
}

func (b *bench) run(names []string) (err error) {
	if b.tya, err = tyatest.FindBinary(); err != nil {
		return err
	}
	if b.scratch, err = os.MkdirTemp("", "tya-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	// Node would read these certificates at every start.
	os.Unsetenv("NODE_EXTRA_CA_CERTS")
	// `make js-tools` installs Bun here.
	os.Setenv("PATH", os.Getenv("PATH")+string(os.PathListSeparator)+source("build/js/node_modules/.bin"))
	fmt.Printf("%s/%s, %d processors, best of %d runs\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), b.runs)
	for _, s := range suites {
		if len(names) > 0 && !slices.Contains(names, s.name) {
			continue
		}
		fmt.Printf("\n== %s: %s\n", s.name, s.about)
		start := time.Now()
		if err := s.run(b); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		fmt.Printf("(%.0f s)\n", time.Since(start).Seconds())
	}
	return nil
}

const noTarget = 0

// row prints a figure, the most that it should be, and what it came from.
func (b *bench) row(label string, value, target float64, detail string, args ...any) {
	verdict := ""
	if target != noTarget {
		verdict = fmt.Sprintf("<= %-5g ok", target)
		if !(value > 0 && value <= target) {
			verdict = fmt.Sprintf("<= %-5g MISSED", target)
			b.missed++
		}
	}
	fmt.Printf("%-46s %8.3f  %-16s %s\n", label, value, verdict, fmt.Sprintf(detail, args...))
}

// ratio is a row for one measurement over another.
func (b *bench) ratio(label string, ours, theirs, target float64, unit string) {
	b.row(label, ours/theirs, target, "%.3f / %.3f %s", ours, theirs, unit)
}

func source(path string) string { return filepath.Join(tyatest.Root(), filepath.FromSlash(path)) }
