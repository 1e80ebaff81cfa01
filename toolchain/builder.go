package toolchain

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tya-lang/tya/toolchain/tree"
)

// Config says how a Builder works.
type Config struct {
	Compiler  *Compiler
	Runtime   *Runtime
	Cache     *Cache   // May be nil.
	Scratch   string   // An absolute path, below which the builder makes a directory of its own.
	System    string   // "linux", "macos" or "windows"; this machine's if empty.
	Flags     []string // The user's, for objects and links. A cross build gives -target here.
	LinkFlags []string // The user's, for links alone.
	Launcher  []string // Such as ccache. It is no part of any key.
	Jobs      int      // The number of processors if zero.
	Timeout   time.Duration
	Progress  func(done, total int) // Told of each object of a program; may be nil.
}

// Builder compiles and links, doing each piece of work at most once.
type Builder struct {
	config    Config
	ctx       context.Context
	cancel    context.CancelFunc
	slots     chan struct{}
	workspace func() (string, error)
	runs      atomic.Int64

	background sync.WaitGroup
	objects    sync.Map // From a key to its func() ([]byte, error).
	inUse      sync.Map // From a path in the workspace to its *sync.Mutex.
	dir        string
}

// compilation is one C file on its way to an object.
type compilation struct {
	key, path string // The path is relative to the workspace.
	text      []byte
	flags     []string
}

// NewBuilder returns a Builder, which works until ctx ends or Close is called.
func NewBuilder(ctx context.Context, config Config) *Builder {
	config.System = cmp.Or(config.System, HostSystem())
	config.Jobs = cmp.Or(config.Jobs, runtime.GOMAXPROCS(0))
	b := &Builder{config: config, slots: make(chan struct{}, config.Jobs)}
	b.ctx, b.cancel = context.WithCancel(ctx)
	b.workspace = sync.OnceValues(b.makeWorkspace)
	return b
}

// Close stops all work and removes the builder's files.
func (b *Builder) Close() {
	b.cancel()
	b.background.Wait()
	if b.dir != "" {
		os.RemoveAll(b.dir)
	}
}

// Runs is the number of times that the C compiler has been started.
func (b *Builder) Runs() int { return int(b.runs.Load()) }

// Program links the units with the runtime parts that they call, and returns
// the executable. When the C compiler fails, the error is a *BuildError.
func (b *Builder) Program(units tree.Tree, level Level) ([]byte, error) {
	parts, err := b.config.Runtime.Parts(units)
	if err != nil {
		return nil, err
	}
	plan := append(b.unitPlan(units, level), b.runtimePlan(parts)...)
	var names []string
	for _, c := range plan {
		names = append(names, c.key+".o")
	}
	flags := slices.Concat(b.config.LinkFlags, b.config.Runtime.LinkFlags(b.config.System, level, parts), b.config.Flags)
	key := tree.Key(slices.Concat([]string{"tyaboot-program-1"}, flags, names)...)
	return b.config.Cache.Through(key, func() ([]byte, error) {
		objects, err := b.compileAll(plan, b.config.Progress)
		if err != nil {
			return nil, err
		}
		return b.link(plan, objects, flags)
	})
}

// RuntimeObjects returns the objects of every part, each named KEY.o.
func (b *Builder) RuntimeObjects() (tree.Tree, error) {
	return b.compileAll(b.runtimePlan(b.config.Runtime.allParts()), nil)
}

// Meanwhile compiles the runtime on all processors but one, until stop is
// called. It fills the time in which the caller runs something that uses one.
// A failure shows when the object is asked for.
func (b *Builder) Meanwhile() (stop func()) {
	var stopped atomic.Bool
	var next atomic.Int64
	plan := b.runtimePlan(append([]string{corePart}, b.config.Runtime.allParts()...))
	for range b.config.Jobs - 1 {
		b.background.Go(func() {
			for i := next.Add(1); i <= int64(len(plan)) && !stopped.Load(); i = next.Add(1) {
				if _, err := b.object(plan[i-1]); err != nil {
					return
				}
			}
		})
	}
	return func() { stopped.Store(true) }
}

// UnitObjects compiles units without linking them, each under its key.
func (b *Builder) UnitObjects(units tree.Tree, level Level) (tree.Tree, error) {
	return b.compileAll(b.unitPlan(units, level), nil)
}

func (b *Builder) unitPlan(units tree.Tree, level Level) (plan []compilation) {
	userFlags := b.config.Flags
	if level == LevelStage1 {
		userFlags = without(userFlags, slowsStage1)
	}
	flags := slices.Concat(b.config.Runtime.CompileFlags(b.config.System, level), userFlags)
	for _, name := range units.Names() {
		plan = append(plan, b.compilation(unitsDir+name, units[name], flags))
	}
	return plan
}

func (b *Builder) runtimePlan(parts []string) []compilation {
	return b.runtimePlanWith(parts, b.config.Flags)
}

func (b *Builder) runtimePlanWith(parts, userFlags []string) (plan []compilation) {
	r := b.config.Runtime
	for _, name := range r.Sources(parts) {
		flags := slices.Concat(r.CompileFlags(b.config.System, LevelRuntime), userFlags, r.LastFlags(name))
		plan = append(plan, b.compilation(runtimeDir+name, r.files[name], flags))
	}
	return plan
}

func (b *Builder) compilation(path string, text []byte, flags []string) compilation {
	c := b.config
	key := tree.Key([]byte("tya-object-1"), []byte(c.Compiler.String()), []byte(c.Compiler.Version),
		[]byte(strings.Join(flags, " ")), []byte(c.Runtime.headersDigest), text)
	return compilation{key, path, text, flags}
}

// compileAll starts the largest files first, so that the processors finish together.
func (b *Builder) compileAll(plan []compilation, progress func(done, total int)) (tree.Tree, error) {
	queue := slices.SortedStableFunc(slices.Values(plan), func(x, y compilation) int { return len(y.text) - len(x.text) })
	objects := tree.Tree{}
	var mutex sync.Mutex
	group, failed := errgroup.WithContext(b.ctx)
	group.SetLimit(b.config.Jobs)
	for _, c := range queue {
		group.Go(func() error {
			if failed.Err() != nil {
				return failed.Err()
			}
			object, err := b.object(c)
			mutex.Lock()
			defer mutex.Unlock()
			objects[c.key+".o"] = object
			if progress != nil {
				progress(len(objects), len(plan))
			}
			return err
		})
	}
	return objects, group.Wait()
}

func (b *Builder) object(c compilation) ([]byte, error) {
	once, _ := b.objects.LoadOrStore(c.key, sync.OnceValues(func() ([]byte, error) {
		return b.config.Cache.Through(c.key, func() ([]byte, error) { return b.compile(c) })
	}))
	return once.(func() ([]byte, error))()
}

// Environment returns the changes under which a tya builds as this Builder
// does, and so finds its objects.
func (b *Builder) Environment() []string {
	return slices.Concat(b.config.Compiler.Environment(), b.zigCaches(), []string{"TYA_CFLAGS=" + strings.Join(b.config.Flags, " ")})
}

func (b *Builder) zigCaches() []string {
	if !strings.Contains(b.config.Compiler.String(), "zig") && !b.config.Compiler.zig {
		return nil
	}
	if b.config.Cache == nil {
		return zigCaches(filepath.Join(b.config.Scratch, "zig"))
	}
	return zigCaches(filepath.Join(b.config.Cache.Dir, "zig"))
}

// Jobs is the number of C compilers that may run at once.
func (b *Builder) Jobs() int { return b.config.Jobs }
