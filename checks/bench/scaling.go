package main

import (
	"fmt"
	"strconv"
	"strings"
)

const (
	linearTarget = 12  // for ten times the work
	flatTarget   = 1.1 // likewise
)

func scaling(b *bench) error {
	tasks, err := b.tenfold("scaling/tasks", 10_000)
	if err != nil {
		return err
	}
	b.row("100,000 tasks alive at once, MiB", tasks[1].peak, 1024, "%.3f s", tasks[1].cpu)
	garbage, err := b.tenfold("scaling/garbage", 2_000_000)
	if err != nil {
		return err
	}
	b.ratio("memory under ten times the garbage", garbage[1].peak, garbage[0].peak, flatTarget, "MiB")
	for _, c := range []struct {
		program, label string
		size           int
	}{
		{"heap", "ten times the live heap", 1_000_000},
		{"string", "ten times the string length", 2_000_000},
		{"dict", "ten times the dictionary size", 300_000},
	} {
		samples, err := b.tenfold("scaling/"+c.program, c.size)
		if err != nil {
			return err
		}
		b.ratio(c.label, samples[1].cpu, samples[0].cpu, linearTarget, "s")
	}
	return b.compileScaling()
}

// tenfold runs a program at a size and at ten times that. Each of these
// programs prints its size, as it counted it from what it built.
func (b *bench) tenfold(program string, size int) ([]sample, error) {
	executable, err := b.build(source("checks/bench/" + program + ".tya"))
	if err != nil {
		return nil, err
	}
	sizes := []string{strconv.Itoa(size), strconv.Itoa(10 * size)}
	samples, err := b.best([]string{executable, sizes[0]}, []string{executable, sizes[1]})
	for i, s := range samples {
		if s.output != sizes[i]+"\n" {
			return nil, fmt.Errorf("%s printed %q, not %s", program, s.output, sizes[i])
		}
	}
	return samples, err
}

func (b *bench) compileScaling() error {
	var commands [][]string
	for _, lines := range []int{10_000, 100_000} {
		path, err := b.write(fmt.Sprintf("lines_%d.tya", lines), longProgram(lines))
		if err != nil {
			return err
		}
		commands = append(commands, []string{b.tya, "emit-c", path, "-o", path + ".c"})
	}
	samples, err := b.best(commands...)
	if err != nil {
		return err
	}
	b.ratio("emit-c of 100,000 lines over 10,000: time", samples[1].cpu, samples[0].cpu, linearTarget, "s")
	b.ratio("emit-c of 100,000 lines over 10,000: memory", samples[1].peak, samples[0].peak, linearTarget, "MiB")
	return nil
}

// longProgram is one file, in which each function calls the one before.
func longProgram(lines int) string {
	const section = `class Meter%[1]d
  total: 0
  add: amount ->
    self.total = total + amount
    total

step%[1]d = limit ->
  meter = Meter%[1]d()
  seen = { name: "step %[1]d", items: [] }
  at = 0
  while at < limit
    if at %% 3 == 0
      seen["items"].push("{at}: {meter.add(at)}")
    else
      meter.add(step%[2]d(0))
    at = at + 1
  seen["items"].map(item -> item.len()).len() + meter.total

print(step%[1]d(4))

`
	var text strings.Builder
	text.WriteString("step0 = limit -> limit\n")
	for i := range lines / strings.Count(section, "\n") {
		fmt.Fprintf(&text, section, i+1, i)
	}
	return text.String()
}
