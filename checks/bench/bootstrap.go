package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// A report is what we read of `tyaboot bootstrap --json`.
type report struct {
	CC    string
	Steps []struct {
		Name, Title string
		Seconds     float64
	}
}

func (r report) seconds(name string) float64 {
	for _, step := range r.Steps {
		if step.Name == name {
			return step.Seconds
		}
	}
	return 0
}

// bootstrap works on a copy of the sources, with a cache of its own.
func bootstrap(b *bench) error {
	root := filepath.Join(b.scratch, "sources")
	if err := copySources(root); err != nil {
		return err
	}
	// `make bootstrap` finds Go's library compiled, since it has just built tyaboot.
	goCache, err := exec.Command("go", "env", "GOCACHE").Output()
	if err != nil {
		return err
	}
	os.Setenv("GOCACHE", strings.TrimSpace(string(goCache)))
	command := bootstrapCommand(source("build/bin/tyaboot"), root)
	cold, err := measure(command...)
	if err != nil {
		return err
	}
	var r report
	if err := json.Unmarshal([]byte(cold.output), &r); err != nil {
		return err
	}
	b.row("cold bootstrap, s", cold.elapsed, noTarget, "%.1f s of CPU time, with %s", cold.cpu, r.CC)
	for _, step := range r.Steps {
		b.row("  "+step.Title, step.Seconds/cold.elapsed, noTarget, "%.2f s", step.Seconds)
	}
	b.ratio("Tya to C over compiling that C", r.seconds("stage3-c"), r.seconds("stage2"), 0.2, "s")
	unchanged, err := b.best(command)
	if err != nil {
		return err
	}
	b.ratio("nothing changed, over cold", unchanged[0].elapsed, cold.elapsed, 0.01, "s")
	if err := editTool(root); err != nil {
		return err
	}
	edited, err := measure(command...)
	if err != nil {
		return err
	}
	b.ratio("one function of a tool edited, over cold", edited.elapsed, cold.elapsed, 0.2, "s")
	if err := b.againstNoGate(cold); err != nil {
		return err
	}
	if err := b.againstBaseline(cold); err != nil {
		return err
	}
	return b.oneLine()
}

// editTool adds a statement to a function, which moves the lines below it too.
func editTool(root string) error {
	const statement = "    invocation.limit_operands(0)\n"
	path := filepath.Join(root, "selfhost", "src", "tya", "tools", "packages", "outdated_command.tya")
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if !strings.Contains(string(text), statement) {
		return fmt.Errorf("%s no longer has the statement that the benchmark edits", path)
	}
	return os.WriteFile(path, []byte(strings.Replace(string(text), statement, statement+"    print(\"edited\")\n", 1)), 0o666)
}

// oneLine times a program that tya has not seen, so only the runtime is cached.
func (b *bench) oneLine() error {
	var first, again, native sample
	for run := range 3 * b.runs {
		text := fmt.Sprintf("%q", fmt.Sprint(filepath.Base(b.scratch), run))
		script, err := b.write("one.tya", "print("+text+")\n")
		if err != nil {
			return err
		}
		program, err := b.write("one.c", "#include <stdio.h>\nint main(void) { puts("+text+"); }\n")
		if err != nil {
			return err
		}
		commands := [][]string{
			{b.tya, "run", script}, {b.tya, "run", script},
			{"sh", "-c", `${CC:-cc} "$0" -o "$0.exe" && "$0.exe"`, program},
		}
		for i, least := range []*sample{&first, &again, &native} {
			s, err := measure(commands[i]...)
			if err != nil {
				return err
			}
			if run > 0 {
				s = s.least(*least)
			}
			*least = s
		}
	}
	b.ratio("tya run of a new line, over cc and run", first.elapsed, native.elapsed, 2, "s")
	b.ratio("tya run of the same line again", again.elapsed, native.elapsed, 2, "s")
	return nil
}
