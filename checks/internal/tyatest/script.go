package tyatest

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/rogpeppe/go-internal/txtar"
)

// The commands that scripts have besides testscript's own.
var commands = map[string]func(ts *testscript.TestScript, negated bool, args []string){
	"commit":   commit,
	"fails":    fails,
	"replace":  replace,
	"status":   status,
	"unescape": unescape,
}

// Scripts says how RunScripts runs its files.
type Scripts struct {
	Programs   []string          // Put on PATH under their own names, which tya always is.
	Variables  []string          // NAME=value.
	Conditions map[string]bool   // Besides those of docs/testing.md.
	Variant    Variant           // Normal if it is zero.
	Edit       *strings.Replacer // Applied to each script's commands; may be nil.
}

// RunScripts runs each testscript file as a subtest.
func RunScripts(t *testing.T, files []string, how Scripts) {
	if len(files) == 0 {
		t.Fatal("there are no scripts to run")
	}
	if how.Variant.Name == "" {
		how.Variant = Normal
	}
	bin := t.TempDir()
	links := map[string]string{"tya": Binary(t)}
	for _, program := range how.Programs {
		links[filepath.Base(program)] = program
	}
	for name, program := range links {
		if err := os.Symlink(program, filepath.Join(bin, name)); err != nil {
			t.Fatal(err)
		}
	}
	if how.Edit != nil {
		files = EditedCopies(t, files, how.Edit)
	}
	testscript.Run(t, testscript.Params{
		Files:              files,
		Cmds:               commands,
		RequireUniqueNames: true,
		Condition: func(name string) (bool, error) {
			if holds, known := how.Conditions[name]; known {
				return holds, nil
			}
			return condition(name, how.Variant)
		},
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, Variables()...)
			env.Vars = append(env.Vars, how.Variant.Variables()...)
			env.Setenv("PATH", bin+string(os.PathListSeparator)+env.Getenv("PATH"))
			env.Setenv("ROOT", Root())
			env.Setenv("GIT_CONFIG_NOSYSTEM", "1")
			for _, variable := range how.Variables {
				name, value, _ := strings.Cut(variable, "=")
				env.Setenv(name, value)
			}
			return nil
		},
	})
}

func condition(name string, variant Variant) (bool, error) {
	if library, ok := strings.CutPrefix(name, "pkg-config:"); ok {
		return exec.Command("pkg-config", "--exists", library).Run() == nil, nil
	}
	switch name {
	case "all":
		return All(), nil
	case "root":
		return os.Geteuid() == 0, nil
	case Normal.Name, Stress.Name, Sanitized.Name, Unoptimized.Name:
		return name == variant.Name, nil
	}
	return false, fmt.Errorf("unknown condition %q", name)
}

// Glob gives the files that match a pattern, of which there must be some.
func Glob(t testing.TB, pattern string) []string {
	t.Helper()
	files, err := filepath.Glob(pattern)
	if err != nil || len(files) == 0 {
		t.Fatalf("nothing matches %s", pattern)
	}
	return files
}

// EditedCopies gives copies of scripts whose commands are edited.
func EditedCopies(t *testing.T, files []string, edit *strings.Replacer) []string {
	dir := t.TempDir()
	var copies []string
	for _, file := range files {
		archive, err := txtar.ParseFile(file)
		if err != nil {
			t.Fatal(err)
		}
		archive.Comment = []byte(edit.Replace(string(archive.Comment)))
		path := filepath.Join(dir, filepath.Base(file))
		if err := os.WriteFile(path, txtar.Format(archive), 0o666); err != nil {
			t.Fatal(err)
		}
		copies = append(copies, path)
	}
	return copies
}

// status N PROGRAM ARGS... is `exec` for a program that must exit with N.
func status(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N PROGRAM [ARGUMENT...]")
	}
	if got := ExitStatus(ts, args[1], args[2:]); strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// commit DIR [TAG] commits all of a directory to the branch that its repository
// is on, which is `main` in a new one, and moves the tag there.
func commit(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) == 0 || len(args) > 2 {
		ts.Fatalf("usage: commit DIR [TAG]")
	}
	git := func(words ...string) {
		common := []string{"-C", args[0], "-c", "user.name=tester", "-c", "user.email=tester@example.invalid", "-c", "init.defaultBranch=main"}
		ts.Check(ts.Exec("git", append(common, words...)...))
	}
	git("init", "-q")
	git("add", "-A")
	git("commit", "-q", "--allow-empty", "-m", "change")
	if len(args) == 2 {
		git("tag", "-f", args[1])
	}
}

// replace FILE OLD NEW edits a file, which must hold the old text.
func replace(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 3 {
		ts.Fatalf("usage: replace FILE OLD NEW")
	}
	text := ts.ReadFile(args[0])
	if !strings.Contains(text, args[1]) {
		ts.Fatalf("%s does not hold %q", args[0], args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.ReplaceAll(text, args[1], args[2])), 0o666))
}

// fails PROGRAM ARGS... is `! exec`, except that a crash does not count.
func fails(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) == 0 {
		ts.Fatalf("usage: fails PROGRAM [ARGUMENT...]")
	}
	const firstSignalStatus = 128
	got := ExitStatus(ts, args[0], args[1:])
	if got == 0 || got >= firstSignalStatus || strconv.Itoa(got) == SanitizerStatus {
		ts.Fatalf("exit status %d, want an orderly failure", got)
	}
}

// ExitStatus runs a program, which must not end by a signal.
func ExitStatus(ts *testscript.TestScript, program string, args []string) int {
	err := ts.Exec(program, args...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
		return exit.ExitCode()
	}
	ts.Check(err)
	return 0
}

// unescape FILE... gives files the bytes that an archive cannot show. Line ends
// are dropped, and Go's escapes (\n, \r, \xff, \ufeff, \\) are replaced.
func unescape(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) == 0 {
		ts.Fatalf("usage: unescape FILE...")
	}
	for _, name := range args {
		quoted := strings.NewReplacer("\n", "", `"`, `\"`).Replace(ts.ReadFile(name))
		text, err := strconv.Unquote(`"` + quoted + `"`)
		if err != nil {
			ts.Fatalf("%s has a bad escape", name)
		}
		ts.Check(os.WriteFile(ts.MkAbs(name), []byte(text), 0o666))
	}
}
