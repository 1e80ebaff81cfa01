package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// A peer is another language's implementation, with the targets against it.
type peer struct {
	command, title, suffix string
	mean, memory           float64
	each                   float64
	eachOnly               []string // the programs that `each` is for; all if nil
}

var peers = []peer{
	{command: "lua5.4", title: "Lua 5.4", suffix: ".lua", mean: 1, each: 0.5},
	{command: "luajit", title: "LuaJIT", suffix: ".lua", mean: 0.8},
	{command: "node", title: "Node", suffix: ".js", mean: 0.42, memory: 1},
	{command: "bun", title: "Bun", suffix: ".js", mean: 0.52},
	{command: "cc", title: "C", suffix: ".c", each: 1.5, eachOnly: []string{"floats", "arrays"}},
}

// A race is one program's samples, by the title of the language.
type race struct {
	program string
	command []string // Tya's
	samples map[string]sample
}

const tyaTitle = "Tya"

func programs(b *bench) error {
	races, err := b.raceAll("programs", peers)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(b.chart), 0o777); err != nil {
		return err
	}
	fmt.Println("the chart is in", b.chart)
	return os.WriteFile(b.chart, []byte(chart(races)), 0o666)
}

func more(b *bench) error {
	_, err := b.raceAll("more", []peer{{command: "node", title: "Node", suffix: ".js"}})
	return err
}

// raceAll runs the programs that a directory's sizes.txt lists, each with its
// size as the argument.
func (b *bench) raceAll(directory string, wanted []peer) (races []race, err error) {
	present := slices.DeleteFunc(slices.Clone(wanted), func(p peer) bool {
		_, err := exec.LookPath(p.command)
		if err != nil {
			fmt.Printf("%s is left out: there is no %s on PATH\n", p.title, p.command)
		}
		return err != nil
	})
	directory = source("checks/bench/" + directory)
	sizes, err := os.ReadFile(filepath.Join(directory, "sizes.txt"))
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(string(sizes)) {
		if fields := strings.Fields(line); len(fields) >= 2 && fields[0] != "#" {
			r, err := b.race(filepath.Join(directory, fields[0]), fields[1], present)
			if err != nil {
				return nil, err
			}
			races = append(races, r)
		}
	}
	for _, p := range present {
		b.compare(races, p)
	}
	return races, nil
}

func (b *bench) race(stem, size string, present []peer) (race, error) {
	program := filepath.Base(stem)
	script := stem + ".tya"
	if _, err := os.Stat(script); err != nil {
		script = filepath.Join(stem, "main.tya")
	}
	executable, err := b.build(script)
	if err != nil {
		return race{}, err
	}
	titles, commands := []string{tyaTitle}, [][]string{{executable, size}}
	for _, p := range present {
		if _, err := os.Stat(stem + p.suffix); err != nil {
			continue
		}
		words := []string{p.command, stem + p.suffix, size}
		if compile, compiled := map[string]string{".c": "-O2", ".go": "build"}[p.suffix]; compiled {
			words = []string{filepath.Join(b.scratch, program+p.suffix+".exe"), size}
			if _, err := measure(p.command, compile, "-o", words[0], stem+p.suffix); err != nil {
				return race{}, err
			}
		}
		titles, commands = append(titles, p.title), append(commands, words)
	}
	samples, err := b.best(commands...)
	r := race{program, commands[0], map[string]sample{}}
	for i, s := range samples {
		if s.output != samples[0].output {
			return r, fmt.Errorf("%s prints %q in Tya but %q in %s", program, samples[0].output, s.output, titles[i])
		}
		r.samples[titles[i]] = s
	}
	return r, err
}

func (b *bench) compare(races []race, p peer) {
	logs, count := 0.0, 0
	for _, r := range races {
		theirs, ran := r.samples[p.title]
		if !ran {
			continue
		}
		target := p.each
		if p.eachOnly != nil && !slices.Contains(p.eachOnly, r.program) {
			target = noTarget
		}
		b.ratio(r.program+" over "+p.title, r.samples[tyaTitle].cpu, theirs.cpu, target, "s")
		logs += math.Log(r.samples[tyaTitle].cpu / theirs.cpu)
		count++
	}
	b.row("geometric mean over "+p.title, math.Exp(logs/float64(count)), p.mean, "%d programs\n", count)
	if p.memory == noTarget {
		return
	}
	for _, r := range races {
		b.ratio(r.program+": memory over "+p.title, r.samples[tyaTitle].peak, r.samples[p.title].peak, p.memory, "MiB")
	}
	fmt.Println()
}
