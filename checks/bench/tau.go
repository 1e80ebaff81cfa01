package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// The most of C's time that each program may take.
var tauTargets = []struct {
	program string
	target  float64
}{{"recursion", 1.1}, {"records", 1.1}, {"lists", 1}, {"tree", 1}}

func tau(b *bench) error {
	compiler, err := tyatest.FindGuest("tau")
	if err != nil {
		return err
	}
	for _, t := range tauTargets {
		samples, err := b.tauBesideC(compiler, t.program)
		if err != nil {
			return err
		}
		b.ratio(t.program+" over C", samples[0].cpu, samples[1].cpu, t.target, "s")
	}
	var commands [][]string
	for _, lines := range []int{10_000, 100_000} {
		path, err := b.write(fmt.Sprintf("lines_%d.tau", lines), longTauProgram(lines))
		if err != nil {
			return err
		}
		commands = append(commands, []string{compiler, "check", path})
	}
	samples, err := b.best(commands...)
	if err != nil {
		return err
	}
	b.ratio("check of 100,000 lines over 10,000: time", samples[1].cpu, samples[0].cpu, linearTarget, "s")
	b.ratio("check of 100,000 lines over 10,000: memory", samples[1].peak, samples[0].peak, linearTarget, "MiB")
	return nil
}

// tauBesideC builds a program and its peer with the same C compiler, and runs both.
func (b *bench) tauBesideC(compiler, program string) ([]sample, error) {
	stem := source("checks/bench/tau/" + program)
	ours, theirs := filepath.Join(b.scratch, program+".tau.exe"), filepath.Join(b.scratch, program+".tau.c.exe")
	cc := cmp.Or(os.Getenv("CC"), "cc")
	if _, err := measure("env", "CC="+cc, compiler, "build", stem+".tau", "-o", ours); err != nil {
		return nil, err
	}
	if _, err := measure(append(strings.Fields(cc), "-O2", "-ffp-contract=off", stem+".c", "-o", theirs)...); err != nil {
		return nil, err
	}
	samples, err := b.best([]string{ours}, []string{theirs})
	if err == nil && samples[0].output != samples[1].output {
		err = fmt.Errorf("%s prints %q in tau but %q in C", program, samples[0].output, samples[1].output)
	}
	return samples, err
}

// longTauProgram is one file, in which each section uses the one before.
func longTauProgram(lines int) string {
	const section = `type Shape%[1]d = Dot%[1]d | Line%[1]d(i64, List<Shape%[1]d>)

fn step%[1]d(shape:Shape%[1]d, label:str, n!:i64): i64 =
  n! > 100 && label == "stop" ? ^n!
  shape | Line%[1]d(0, Nil)        -> n! = n! + 1
        | Line%[1]d(k, Cons(_, _)) -> n! = n! * k
        | _                        -> assert(n! != 7)
  next:Shape%[2]d = Line%[2]d.(n! - 1, Cons.(Dot%[2]d, Nil))
  ^step%[2]d(next, label, n! / 2)

`
	var text strings.Builder
	text.WriteString("type List<T> = Nil | Cons(T, List<T>)\n\n")
	for i := range lines / strings.Count(section, "\n") {
		fmt.Fprintf(&text, section, i, max(i-1, 0))
	}
	return text.String()
}
