// Package toolchain turns C into programs: it chooses the C compiler, reads
// runtime.toml, compiles units in parallel, caches objects by content and links.
// docs/stages.md defines what it shares with tya.
package toolchain

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
	"github.com/tya-lang/tya/toolchain/zig"
)

// The codes of this package's errors.
const (
	CodeNoCompiler  = "TYA-E1280" // Nothing names a C compiler, and there is no cc.
	CodeBadCompiler = "TYA-E1281" // The chosen C compiler does not run.
	CodeRuntime     = "TYA-E1282" // runtime.toml is missing or wrong.
)

// Compiler is a C compiler that has told its version.
type Compiler struct {
	Words   []string // The command.
	Version string   // What it prints for --version.
	Origin  string   // What chose it, such as "CC".
	zig     bool
}

// Choose returns the compiler that the environment selects: CC, TYA_ZIG, the
// managed Zig, or cc. CC_FOR_BUILD comes before them all.
func Choose(ctx context.Context) (*Compiler, error) {
	for _, variable := range []string{"CC_FOR_BUILD", "CC"} {
		if len(commandWords(os.Getenv(variable))) > 0 {
			return Named(ctx, os.Getenv(variable), variable)
		}
	}
	if path := os.Getenv("TYA_ZIG"); path != "" {
		return Zig(ctx, path, "TYA_ZIG")
	}
	if dir := os.Getenv("TYA_ZIG_DIR"); dir != "" {
		return Zig(ctx, filepath.Join(dir, "zig"), "TYA_ZIG_DIR")
	}
	if path, installed := zig.Managed(os.Getenv); installed {
		return Zig(ctx, path, "the managed Zig")
	}
	if _, err := exec.LookPath("cc"); err != nil {
		return nil, fault.New(CodeNoCompiler, "install gcc or clang, set CC, or run `tyaboot toolchain install`",
			"no C compiler found: there is no cc on PATH")
	}
	return identify(ctx, &Compiler{Words: []string{"cc"}, Origin: "PATH"})
}

// Named returns the compiler of a command, written as for CC. Origin says who chose it.
func Named(ctx context.Context, command, origin string) (*Compiler, error) {
	words := commandWords(command)
	if len(words) == 0 {
		return nil, fault.New(CodeBadCompiler, "name a C compiler, such as tcc", "%s is blank", origin)
	}
	return identify(ctx, &Compiler{Words: words, Origin: origin})
}

// Zig returns the C compiler of a Zig executable. Origin says who chose it.
func Zig(ctx context.Context, executable, origin string) (*Compiler, error) {
	if found, err := exec.LookPath(executable); err == nil {
		executable = found
	}
	// Left alone, Zig tunes code to this very processor and adds traps to it.
	words := []string{executable, "cc", "-mcpu=baseline", "-fno-sanitize=undefined"}
	return identify(ctx, &Compiler{Words: words, Origin: origin, zig: true})
}

// Go returns the command that runs Go: that of GO, or `go`.
func Go() []string {
	words := commandWords(cmp.Or(strings.TrimSpace(os.Getenv("GO")), "go"))
	if filepath.Base(words[0]) != words[0] { // It runs in other directories.
		words[0], _ = filepath.Abs(words[0])
	}
	return words
}

// commandWords splits CC, unless all of it is the path of a program.
func commandWords(text string) []string {
	if _, err := exec.LookPath(text); err == nil {
		return []string{text}
	}
	return SplitCommand(text)
}

func identify(ctx context.Context, c *Compiler) (*Compiler, error) {
	// The compiler runs in other directories.
	if program := c.Words[0]; filepath.Base(program) != program {
		if absolute, err := filepath.Abs(program); err == nil {
			c.Words[0] = absolute
		}
	}
	command := child.Command{Words: c.command("--version"), Timeout: time.Minute}
	if c.zig {
		command.Env = zigCaches(filepath.Join(os.TempDir(), "tyaboot-zig"))
	}
	version, err := command.Run(ctx)
	if err != nil {
		return nil, cmp.Or[error](ctx.Err(), fault.New(CodeBadCompiler, "install gcc or clang, or set CC or TYA_ZIG to a compiler that works",
			"the C compiler %s, chosen by %s, %w", c, c.Origin, err))
	}
	c.Version = string(version)
	return c, nil
}

func (c *Compiler) String() string { return strings.Join(c.Words, " ") }

// Name is the first line of the version.
func (c *Compiler) Name() string {
	line, _, _ := strings.Cut(c.Version, "\n")
	return strings.TrimSpace(line)
}

// Banner is Name without the command, which gcc repeats: cc and gcc have the same.
func (c *Compiler) Banner() string {
	return strings.TrimPrefix(c.Name(), filepath.Base(c.Words[0])+" ")
}

// System is the key in runtime.toml of the system that it builds for.
func (c *Compiler) System(ctx context.Context) string {
	triple, _ := child.Command{Words: c.command("-dumpmachine"), Timeout: time.Minute}.Run(ctx)
	for word, system := range map[string]string{"linux": "linux", "mingw": "windows", "windows": "windows", "darwin": "macos", "macos": "macos", "freebsd": "freebsd"} {
		if strings.Contains(string(triple), word) {
			return system
		}
	}
	return HostSystem()
}

// Environment returns the changes under which tya chooses this compiler.
func (c *Compiler) Environment() []string {
	if c.zig {
		return []string{"CC=", "TYA_ZIG=" + c.Words[0]}
	}
	return []string{"CC=" + joinCommand(c.Words)}
}

func (c *Compiler) command(arguments ...string) []string {
	return append(c.Words[:len(c.Words):len(c.Words)], arguments...)
}

// zigCaches names a cache for Zig, which stops without one that it can write.
func zigCaches(spare string) []string {
	dir := os.Getenv("ZIG_GLOBAL_CACHE_DIR")
	if dir == "" {
		dir = cmp.Or(UserCache("zig"), spare)
	}
	return []string{"ZIG_GLOBAL_CACHE_DIR=" + dir, "ZIG_LOCAL_CACHE_DIR=" + dir}
}

// UserCache returns a directory below the user's cache, or "" if it cannot be
// written. A home that does not exist is not made.
func UserCache(name string) string {
	dir := os.Getenv("XDG_CACHE_HOME")
	if !filepath.IsAbs(dir) {
		home, _ := os.UserHomeDir()
		if _, err := os.Stat(home); err != nil {
			return ""
		}
		dir, _ = os.UserCacheDir()
	}
	if !filepath.IsAbs(dir) || tree.Writable(filepath.Join(dir, name)) != nil {
		return ""
	}
	return filepath.Join(dir, name)
}
