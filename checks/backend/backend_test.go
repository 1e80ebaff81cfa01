package backend

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// hasty is a tya whose C compiler does not optimise.
func hasty(t *testing.T) tyatest.Program {
	tya := tyatest.Tya(t)
	tya.Env = append(tya.Env, "TYA_CFLAGS=-O0")
	return tya
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestUnitTests(t *testing.T) {
	command := hasty(t).Command(t, "test", "--no-optimize", "tests/back")
	command.Dir = filepath.Join(tyatest.Root(), "selfhost")
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

// Each fault is one changed line of a pass, and its program shows only that one.
var faults = []struct{ pass, file, right, wrong, function, program string }{
	{"constants", "constant_folding.tya", "a * b", "a * b + 1", "area at main.tya:2",
		"side = -> 4\narea = -> 6 * 7\nprint([side(), area()])\n"},
	{"callbacks", "callback_loops.tya", `code.branch(answer, name == "all", again)`, "code.branch(answer, true, again)", "mixed? at main.tya:2",
		"doubled = items -> items.map(item -> item + item)\nmixed? = items -> items.any(item -> item < 0)\nfor n in [1, 2]\n  print([doubled([n]), mixed?([n, 5])])\n"},
	{"speculation", "guess_chooser.tya", `Guess("{shared}_{name}", numbers)`, `Guess("{shared}_min", numbers)`, "highest at main.tya:3",
		"import math as *\n\nhighest = items ->\n  most = 0\n  for item in items\n    most = Math().max(most, item)\n  most\nprint(highest([3, 8, 5]))\n"},
}

const onlyRun = `import
  kit/command/* as *
  tya/driver/compile/* as *
  tya/tools/run/run_command as *

exit(Dispatcher(Identity.product(), [RunCommand.command()]).run(args()))
`

func TestBisectionFindsPlantedFaults(t *testing.T) {
	root := t.TempDir()
	if err := os.CopyFS(root, os.DirFS(filepath.Join(tyatest.Root(), "selfhost"))); err != nil {
		t.Fatal(err)
	}
	for _, fault := range faults {
		path := filepath.Join(root, "src", "tya", "back", "optimize", fault.file)
		source := read(t, path)
		if strings.Count(source, fault.right) != 1 {
			t.Fatalf("%s no longer has %q just once", fault.file, fault.right)
		}
		write(t, path, strings.Replace(source, fault.right, fault.wrong, 1))
	}
	entry := filepath.Join(root, "src", "only_run.tya")
	write(t, entry, onlyRun)
	faulty := hasty(t)
	built := filepath.Join(root, "faulty")
	faulty.Output(t, nil, "build", "--no-optimize", entry, "-o", built)
	faulty.Path = built
	faulty.Env = append(faulty.Env, "TYA_LIB_DIR="+filepath.Join(tyatest.Root(), "lib"), "TYA_RUNTIME_DIR="+filepath.Join(tyatest.Root(), "runtime"))
	for _, fault := range faults {
		t.Run(fault.pass, func(t *testing.T) {
			script := filepath.Join(tyatest.WriteFiles(t, map[string]string{"main.tya": fault.program}), "main.tya")
			found := faulty.Run(t, nil, "run", "--bisect-optimizer", script)
			want := fmt.Sprintf("The pass %s changes what the program does, in %s.\n", fault.pass, fault.function)
			if found.Status != 1 || !strings.HasPrefix(found.Stdout, want) {
				t.Fatalf("status %d, and %q where %q was due\n%s", found.Status, found.Stdout, want, found.Stderr)
			}
			_, advice, _ := strings.Cut(found.Stdout, "--no-pass ")
			step, _, _ := strings.Cut(advice, ",")
			right := faulty.Output(t, nil, "run", "--no-optimize", script)
			if got := faulty.Output(t, nil, "run", "--no-pass", step, script); got != right {
				t.Errorf("without %s it prints %q, not %q", step, got, right)
			}
		})
	}
}

// libraryUnits gives the library's C in a program, by file name.
func libraryUnits(t *testing.T, source string) map[string]string {
	dir := t.TempDir()
	tyatest.Tya(t).Output(t, nil, "emit-c", "--units", dir, tyatest.WriteScript(t, source))
	paths, _ := filepath.Glob(filepath.Join(dir, "lib.*.c"))
	units := map[string]string{}
	for _, path := range paths {
		units[filepath.Base(path)] = read(t, path)
	}
	return units
}

// Otherwise the installed objects would never be found.
func TestLibraryIsTheSameInEveryProgram(t *testing.T) {
	ready := libraryUnits(t, read(t, filepath.Join(tyatest.Root(), "selfhost", "src", "ready.tya")))
	used := libraryUnits(t, `import
  net/http/* as web
  math as *
  collections/* as *

class Line extends Deque
  override len: -> 3

queue = PriorityQueue()
for n in [1.5, 2.5]
  queue.push(Line([n]), Math().max(n, 2))
print([queue.pop().len(), web.Server()])
`)
	if len(used) < 10 {
		t.Fatalf("only %d units of the library", len(used))
	}
	for name, text := range used {
		if ready[name] != text {
			t.Errorf("%s depends on the program that imports it", name)
		}
	}
}
