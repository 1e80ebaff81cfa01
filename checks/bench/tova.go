package main

import (
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// The most of hand-written JavaScript's time that a program may take.
const tovaTarget = 1.2

var tovaPrograms = []string{"recursion", "ranges", "objects", "matching", "pipelines"}

func tova(b *bench) error {
	compiler, err := tyatest.FindGuest("tova")
	if err != nil {
		return err
	}
	hosts := javaScriptHosts()
	if len(hosts) == 0 {
		return errors.New("needs node or bun on PATH")
	}
	for _, program := range tovaPrograms {
		stem, out := source("checks/bench/tova/"+program), filepath.Join(b.scratch, "tova-"+program)
		if _, err := measure(compiler, "build", stem+".tova", "-o", out); err != nil {
			return err
		}
		for _, host := range hosts {
			samples, err := b.best([]string{host, filepath.Join(out, program+".js")}, []string{host, stem + ".js"})
			if err != nil {
				return err
			}
			if samples[0].output != samples[1].output {
				return fmt.Errorf("%s prints %q in Tova but %q in JavaScript", program, samples[0].output, samples[1].output)
			}
			b.ratio(program+" over JavaScript on "+filepath.Base(host), samples[0].cpu, samples[1].cpu, tovaTarget, "s")
		}
	}
	return b.tovaBuilds(compiler)
}

func javaScriptHosts() (found []string) {
	for _, name := range []string{"node", "bun"} {
		for _, candidate := range []string{name, source("build/js/node_modules/.bin/" + name)} {
			if path, err := exec.LookPath(candidate); err == nil {
				found = append(found, path)
				break
			}
		}
	}
	return found
}

func (b *bench) tovaBuilds(compiler string) error {
	peer, err := b.write("beside_tova.tya", longProgram(10_000))
	if err != nil {
		return err
	}
	commands := [][]string{{b.tya, "emit-c", peer, "-o", peer + ".c"}}
	for _, lines := range []int{10_000, 100_000} {
		path, err := b.write(fmt.Sprintf("lines_%d.tova", lines), longTovaProgram(lines))
		if err != nil {
			return err
		}
		commands = append(commands, []string{compiler, "build", path, "--no-cache", "-o", path + ".out"})
	}
	samples, err := b.best(commands...)
	if err != nil {
		return err
	}
	b.ratio("build of 10,000 lines over tya emit-c", samples[1].cpu, samples[0].cpu, 1, "s")
	b.ratio("build of 100,000 lines over that emit-c", samples[2].cpu, samples[0].cpu, linearTarget, "s")
	b.ratio("build of 100,000 lines over 10,000", samples[2].cpu, samples[1].cpu, linearTarget, "s")
	return nil
}

// longTovaProgram does what longProgram does in Tya, in as many lines.
func longTovaProgram(lines int) string {
	const section = `type Meter%[1]d { total: Int }
impl Meter%[1]d {
  fn add(amount) {
    self.total += amount
    self.total
  }
}
fn step%[1]d(limit) {
  meter = Meter%[1]d(0)
  seen = { name: "step %[1]d", items: [] }
  for at in 0..limit {
    if at %% 3 == 0 {
      seen.items.push("{at}: {meter.add(at)}")
    } else {
      meter.add(step%[2]d(0))
    }
  }
  len(seen.items |> map(fn(item) len(item))) + meter.total
}
print(step%[1]d(4))
`
	var text strings.Builder
	text.WriteString("fn step0(limit) { limit }\n")
	for i := range lines / strings.Count(section, "\n") {
		fmt.Fprintf(&text, section, i+1, i)
	}
	return text.String()
}
