package bootstrap

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/lock"
	"github.com/tya-lang/tya/toolchain/zig"
)

// DefaultTimeout is how long any one program may run, unless Options says otherwise.
const DefaultTimeout = 5 * time.Minute

// Options says what to build, where and how. The zero value builds the
// checkout around the current directory, with no extra flags.
type Options struct {
	Dir      string // In or below the source root.
	BuildDir string // build/ in the source root if empty.
	CacheDir string // cache/ in BuildDir if empty.
	NoCache  bool   // Use no earlier result.

	Compiler  *toolchain.Compiler // The environment's choice if nil.
	Flags     []string            // For the C compiler and the linker.
	LinkFlags []string            // For the linker alone.
	Cross     *Cross              // Builds the result for another machine; may be nil.
	Launcher  []string            // Such as ccache.
	Offline   bool                // Do not download Zig for want of a C compiler.
	Jobs      int
	Timeout   time.Duration

	Stage0          string // A tya to start from, instead of the seed.
	CompareBinaries bool   // Compile stage 3 afresh, and compare it with stage 2.
	OtherCC         string // A second C compiler, with which the sources must reach the same C.

	Log io.Writer // For progress and warnings; may be nil.
}

// session is one command's use of a build directory.
type session struct {
	Options
	ctx      context.Context
	root     string
	scratch  string // Set while the build directory is locked.
	cache    *toolchain.Cache
	progress *progress
	warnings []string
}

// newSession settles the options, and touches nothing.
func newSession(ctx context.Context, options Options) (s *session, err error) {
	s = &session{Options: options, ctx: ctx}
	if s.root, err = FindRoot(s.Dir); err != nil {
		return nil, err
	}
	if s.BuildDir, err = filepath.Abs(cmp.Or(s.BuildDir, filepath.Join(s.root, "build"))); err != nil {
		return nil, err
	}
	if s.CacheDir, err = filepath.Abs(cmp.Or(s.CacheDir, s.path("cache"))); err != nil {
		return nil, err
	}
	s.Timeout, s.Log = cmp.Or(s.Timeout, DefaultTimeout), cmp.Or(s.Log, io.Discard)
	s.cache = &toolchain.Cache{Dir: s.CacheDir, WriteOnly: s.NoCache}
	return s, nil
}

// locked runs work with the build directory to itself, and collects its warnings.
func locked(ctx context.Context, options Options, warnings *[]string, work func(*session) error) error {
	s, err := newSession(ctx, options)
	if err != nil {
		return coded(err)
	}
	s.progress = newProgress(s.Log)
	defer s.progress.close()
	err = s.whileLocked(work)
	*warnings = s.warnings
	if err != nil && ctx.Err() != nil {
		err = ctx.Err()
	}
	return coded(err)
}

func (s *session) whileLocked(work func(*session) error) error {
	if os.Getenv(bisectingVariable) == s.BuildDir {
		return fault.New(CodeUsage, "have the command use $TYA, which is the compiler on trial, and not bootstrap",
			"this was started by `tyaboot bisect`, `blame` or `recover`, which is using %s", s.BuildDir)
	}
	if err := os.MkdirAll(s.BuildDir, 0o777); err != nil {
		return err
	}
	unlock, err := lock.Take(s.ctx, s.path("lock"), func() {
		s.progress.say("Waiting for another tyaboot that is using %s", s.BuildDir)
	})
	if err != nil {
		return err
	}
	defer unlock()

	// All that a killed run leaves behind is here. Its children may still be
	// writing, so each run has a directory of its own.
	install.Tidy(s.BuildDir)
	temporary := s.path("scratch")
	os.RemoveAll(temporary)
	defer os.RemoveAll(temporary)
	if err := os.MkdirAll(temporary, 0o777); err != nil {
		return err
	}
	if s.scratch, err = os.MkdirTemp(temporary, ""); err != nil {
		return err
	}

	err = work(s)
	if damaged := s.cache.Damaged(); damaged > 0 {
		s.warn("%d damaged entries of the cache were discarded and rebuilt", damaged)
	}
	s.cache.Prune()
	return err
}

// chooseCompiler downloads Zig only for a machine with no C compiler at all.
func (s *session) chooseCompiler() (err error) {
	if s.Compiler != nil {
		return nil
	}
	s.Compiler, err = toolchain.Choose(s.ctx)
	if fault.Code(err) != toolchain.CodeNoCompiler || s.Offline {
		return err
	}
	s.progress.say("There is no C compiler, so Zig is installed as one")
	executable, err := zig.Install(s.ctx, os.Getenv, zig.Options{Log: s.Log})
	if err != nil {
		return fault.New(toolchain.CodeNoCompiler, "install gcc or clang, set CC, or see `tyaboot toolchain install --help`",
			"no C compiler found, and Zig could not be installed: %s", ProblemOf(err).Message)
	}
	s.Compiler, err = toolchain.Zig(s.ctx, executable, "the managed Zig")
	return err
}

func (s *session) path(names ...string) string {
	return filepath.Join(s.BuildDir, filepath.Join(names...))
}

func (s *session) installedBinary() string { return s.path(install.BinaryPath) }

func (s *session) newScratchDir() (string, error) { return os.MkdirTemp(s.scratch, "") }

func (s *session) warn(format string, args ...any) {
	s.warnings = append(s.warnings, fmt.Sprintf(format, args...))
	s.progress.say("warning: "+format, args...)
}
