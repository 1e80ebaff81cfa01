package toolchain

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/tree"
)

// The C compiler runs in a workspace with these directories and sees only
// relative paths, so no trace of this machine's paths gets into its output.
const (
	runtimeDir = "runtime/"
	unitsDir   = "c/"
)

// BuildError is a failure of the C compiler.
type BuildError struct {
	Source string // "c/UNIT" or "runtime/FILE"; empty if the link failed.
	Cause  *child.Error

	words   []string
	sources []string
	flags   []string // Those that follow the sources.
}

func (e *BuildError) Error() string {
	if e.Source == "" {
		return fmt.Sprintf("the linker %v: %s", e.Cause, e.Complaint())
	}
	return fmt.Sprintf("the C compiler %v on %s: %s", e.Cause, e.Source, e.Complaint())
}

func (e *BuildError) Unwrap() error { return e.Cause }

var (
	tellingLine = regexp.MustCompile(`error|[Uu]ndefined|cannot find|multiple definition`)
	summaryLine = regexp.MustCompile(`collect2|linker command failed`) // It follows the linker's reason.
)

// Complaint is the most telling line of the C compiler's output.
func (e *BuildError) Complaint() string {
	lines := strings.Split(strings.TrimSpace(e.Cause.Output), "\n")
	telling := slices.IndexFunc(lines, func(line string) bool {
		return tellingLine.MatchString(line) && !summaryLine.MatchString(line)
	})
	return lines[max(telling, 0)]
}

// Repeat returns a command that fails in the same way, given where the units
// and the runtime are kept.
func (e *BuildError) Repeat(units, runtime, output string) []string {
	words := append(slices.Clone(e.words), "-I", runtime)
	for _, source := range e.sources {
		if name, isUnit := strings.CutPrefix(source, unitsDir); isUnit {
			words = append(words, filepath.Join(units, name))
		} else {
			words = append(words, filepath.Join(runtime, strings.TrimPrefix(source, runtimeDir)))
		}
	}
	return slices.Concat(words, []string{"-o", output}, e.flags)
}

func (b *Builder) makeWorkspace() (dir string, err error) {
	if err := os.MkdirAll(b.config.Scratch, 0o777); err != nil {
		return "", err
	}
	if b.dir, err = os.MkdirTemp(b.config.Scratch, "cc-"); err != nil {
		return "", err
	}
	return b.dir, b.config.Runtime.files.Write(filepath.Join(b.dir, runtimeDir))
}

func (b *Builder) compile(c compilation) ([]byte, error) {
	dir, err := b.workspace()
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(c.path, unitsDir) {
		defer b.reserve(c.path)()
		if err := (tree.Tree{c.path: c.text}).Write(dir); err != nil {
			return nil, err
		}
	}
	output := c.key + ".o"
	files := []string{"-ffile-prefix-map=" + dir + "=.", "-I", strings.TrimSuffix(runtimeDir, "/"), "-c", c.path, "-o", output}
	if slices.ContainsFunc(c.flags, isLinkTimeFlag) { // gcc would name its sections at random.
		files = append(files, "-frandom-seed="+c.path)
	}
	object, err := b.invoke(slices.Concat(b.config.Launcher, b.config.Compiler.Words, c.flags, files), output)
	if cause, failed := errors.AsType[*child.Error](err); failed {
		return nil, &BuildError{c.path, cause, b.config.Compiler.command(c.flags...), []string{c.path}, []string{"-c"}}
	}
	return object, err
}

func (b *Builder) link(plan []compilation, objects tree.Tree, flags []string) ([]byte, error) {
	defer b.reserve("o")()
	dir, err := b.workspace()
	if err != nil {
		return nil, err
	}
	// A response file keeps the command within what Windows allows.
	var list strings.Builder
	var sources []string
	listed, numbered := map[string]bool{}, tree.Tree{}
	for _, c := range plan {
		if !listed[c.key] {
			// Its name may get into the program, and its key tells of the flags' paths.
			name := fmt.Sprintf("o/%d.o", len(sources))
			listed[c.key], numbered[name] = true, objects[c.key+".o"]
			fmt.Fprintln(&list, name)
			sources = append(sources, c.path)
		}
	}
	if err := numbered.Write(dir); err != nil {
		return nil, err
	}
	if err := os.WriteFile(filepath.Join(dir, "objects"), []byte(list.String()), 0o666); err != nil {
		return nil, err
	}
	output := Executable("tya", b.config.System)
	words := slices.Concat(b.config.Compiler.command("@objects", "-o", output), flags)
	if slices.ContainsFunc(flags, isLinkTimeFlag) { // Then the link compiles, and records where.
		words = append(words, "-ffile-prefix-map="+dir+"=.", "-frandom-seed=tya")
	}
	program, err := b.invoke(words, output)
	if cause, failed := errors.AsType[*child.Error](err); failed {
		return nil, &BuildError{"", cause, b.config.Compiler.command(plan[0].flags...), sources, flags}
	}
	return program, err
}

// reserve keeps programs that are built at once from using one path together.
func (b *Builder) reserve(path string) (release func()) {
	mutex, _ := b.inUse.LoadOrStore(path, &sync.Mutex{})
	mutex.(*sync.Mutex).Lock()
	return mutex.(*sync.Mutex).Unlock
}

// invoke runs the C compiler in the workspace, and takes the file that it writes.
func (b *Builder) invoke(words []string, output string) ([]byte, error) {
	b.slots <- struct{}{}
	defer func() { <-b.slots }()
	b.runs.Add(1)
	// Its temporary files go with the workspace, even if it is killed, and its
	// messages are in the language that we search for causes.
	environment := append(b.zigCaches(), "TMPDIR="+b.dir, "LC_ALL=C", "ZIG_LOCAL_CACHE_DIR="+filepath.Join(b.dir, "zig"))
	if _, err := (child.Command{Words: words, Dir: b.dir, Env: environment, Timeout: b.config.Timeout}).Run(b.ctx); err != nil {
		return nil, err
	}
	path := filepath.Join(b.dir, output)
	defer os.Remove(path)
	content, err := os.ReadFile(path)
	if os.IsNotExist(err) {
		return nil, &child.Error{Outcome: "succeeded without writing anything", Started: true}
	}
	return content, err
}

// Executable is the file name of a program on a system.
func Executable(name, system string) string {
	if system == "windows" {
		return name + ".exe"
	}
	return name
}
