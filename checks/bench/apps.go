package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var appPeers = []peer{
	{command: "node", title: "Node", suffix: ".js", mean: 0.35},
	{command: "bun", title: "Bun", suffix: ".js", mean: 0.42},
	{command: "go", title: "Go", suffix: ".go", each: 1.8, eachOnly: []string{"raytracer"}},
}

func apps(b *bench) error {
	races, err := b.raceAll("apps", appPeers)
	if err != nil {
		return err
	}
	worst, name := 0.0, ""
	for _, r := range races {
		fastest := math.Inf(1)
		for _, title := range []string{"Node", "Bun"} {
			if theirs, ran := r.samples[title]; ran {
				fastest = min(fastest, theirs.cpu)
			}
		}
		if ratio := r.samples[tyaTitle].cpu / fastest; ratio > worst {
			worst, name = ratio, r.program
		}
	}
	if name != "" {
		b.row("the worst, over the faster of Node and Bun", worst, 1, "%s\n", name)
	}
	for _, r := range races {
		if err := b.againstOneFile(r); err != nil {
			return err
		}
	}
	return nil
}

// againstOneFile races a project with its files joined into one script.
func (b *bench) againstOneFile(r race) error {
	paths, _ := filepath.Glob(source("checks/bench/apps/" + r.program + "/[a-z]*.tya"))
	if len(paths) == 0 {
		return nil
	}
	text, err := joined(paths)
	if err != nil {
		return err
	}
	script, err := b.write(r.program+"_joined.tya", text)
	if err != nil {
		return err
	}
	whole, err := b.build(script)
	if err != nil {
		return err
	}
	samples, err := b.best(r.command, []string{whole, r.command[1]})
	if err != nil {
		return err
	}
	if samples[0].output != samples[1].output {
		return fmt.Errorf("%s prints %q, but %q as one file", r.program, samples[0].output, samples[1].output)
	}
	b.ratio(r.program+" over the same in one file", samples[0].cpu, samples[1].cpu, 1.1, "s")
	return nil
}

var importStatement = regexp.MustCompile(`(?m)^import(?: (.+)\n|\n((?:  .+\n)+))`)

// joined has the imports first, then the types, and last the code of main.tya.
func joined(paths []string) (string, error) {
	var imports []string
	var types, main string
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			return "", err
		}
		for _, found := range importStatement.FindAllStringSubmatch(string(content), -1) {
			for line := range strings.Lines(found[1] + found[2]) {
				imports = append(imports, "import "+strings.TrimSpace(line)+"\n")
			}
		}
		text := importStatement.ReplaceAllString(string(content), "")
		if filepath.Base(path) == "main.tya" {
			main = text
		} else {
			types += text + "\n"
		}
	}
	slices.Sort(imports)
	return strings.Join(slices.Compact(imports), "") + "\n" + types + main, nil
}
