package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

const (
	loopHead = "count = items ->\n  total = 0\n  for item in items\n"
	loopPart = "    if item != %d\n      total = total + 1\n"
	loopTail = "  total\n\nprint(count([-1]))\n"
)

// longSources are shapes of source that a compiler, ours or C's, easily makes quadratic.
var longSources = []struct {
	label            string
	size             int
	head, part, tail string // The part is repeated, with its number. The program prints how many there are.
}{
	{"a literal of floats", 2_000, "table = [\n", "  %d.25,\n", "]\nprint(table.len())\n"},
	{"a literal of dictionaries", 1_000, "table = [\n", "  { id: %[1]d, name: \"row %[1]d\" },\n", "]\nprint(table.len())\n"},
	{"a loop of up to 1,000 lines", 50, loopHead, loopPart, loopTail}, // Short enough for every pass.
	{"a loop of up to 10,000 lines", 500, loopHead, loopPart, loopTail},
}

// compileLongSources times `tya build`, the C compiler included, with only the runtime ready.
func (b *bench) compileLongSources() error {
	for _, shape := range longSources {
		var least [2]sample
		for i, size := range []int{shape.size, 10 * shape.size} {
			var text strings.Builder
			for number := range size {
				fmt.Fprintf(&text, shape.part, number)
			}
			script, err := b.write("long.tya", shape.head+text.String()+shape.tail)
			if err != nil {
				return err
			}
			for run := range b.runs {
				s, err := b.buildAfresh(script, fmt.Sprintln(size))
				if err != nil {
					return fmt.Errorf("%s: %w", shape.label, err)
				}
				if run > 0 {
					s = s.least(least[i])
				}
				least[i] = s
			}
		}
		b.ratio("compiling "+shape.label, least[1].cpu, least[0].cpu, idiomTarget, "s")
	}
	return nil
}

func (b *bench) buildAfresh(script, expected string) (sample, error) {
	cache := filepath.Join(b.scratch, "empty-cache")
	defer os.RemoveAll(cache)
	built, err := measure("env", "XDG_CACHE_HOME="+cache, b.tya, "build", script, "-o", script+".exe")
	if err != nil {
		return built, err
	}
	ran, err := measure(script + ".exe")
	if err == nil && ran.output != expected {
		err = fmt.Errorf("it printed %q, not %q", ran.output, expected)
	}
	return built, err
}
