// Command seed compiles the seed dialect of Tya to C. It exists to build the
// first Tya compiler, and is small so that one person can audit it.
//
// The phases, in order:
//
//	lexer.go, quoted.go      text to tokens
//	parse_*.go               tokens to the tree of ast.go
//	loader.go                imports to a list of files
//	scope.go                 names to C variables, during emission
//	unit.go, emit_*.go       each file to one C unit
//
// docs/seed.md defines the dialect, and docs/stages.md the output.
package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

const usage = "usage: seed -o DIR [-lib DIR] ENTRY.tya"

func main() {
	os.Exit(run(os.Args[1:], os.Stderr))
}

// run is the whole command, and gives its exit status.
func run(args []string, stderr io.Writer) int {
	flags := flag.NewFlagSet("seed", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	outDir := flags.String("o", "", "")
	libDir := flags.String("lib", "", "")
	if err := flags.Parse(args); err != nil || *outDir == "" || flags.NArg() != 1 {
		fmt.Fprintf(stderr, "seed: %s: %s\n", codeUsage, usage)
		return 2
	}
	units, err := compile(flags.Arg(0), *libDir)
	if err == nil {
		err = writeUnits(*outDir, units)
	}
	if err != nil {
		fmt.Fprintln(stderr, err)
		return 1
	}
	return 0
}

// compile gives the text of each unit, by file name.
func compile(entry, libDir string) (units map[string]string, err error) {
	defer recoverRefusal(&err)
	files := loadProgram(entry, libDir)
	units = map[string]string{}
	for _, f := range files {
		units[f.unitName] = emitUnit(f)
	}
	units[files[len(files)-1].unitName] += emitMain(files)
	return units, nil
}

func writeUnits(dir string, units map[string]string) error {
	failed := func(err error) error {
		return &refusal{place{path: dir}, codeOutput, fmt.Sprintf("cannot write the output: %v; choose another directory with -o", err)}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return failed(err)
	}
	for name, text := range units {
		if err := replaceFile(filepath.Join(dir, name), text); err != nil {
			return failed(err)
		}
	}
	return nil
}

// replaceFile never leaves half a unit under a unit's name.
func replaceFile(path, text string) error {
	temporary := path + ".tmp"
	defer os.Remove(temporary)
	if err := os.WriteFile(temporary, []byte(text), 0o666); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}
