package tyatest

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"testing"

	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/tree"
)

// A Seed builds programs as the bootstrap builds stage 1.
type Seed struct {
	command, scratch string
	turn             sync.Mutex // the builder links one program at a time
	builder          *toolchain.Builder
}

// NewSeed builds the work tree's seed, which lasts until t ends.
func NewSeed(t testing.TB) *Seed {
	t.Helper()
	scratch := t.TempDir()
	seed := &Seed{command: filepath.Join(scratch, "seed"), scratch: scratch}
	Program{Path: "go", Dir: Root()}.Output(t, nil, "build", "-o", seed.command, "./seed")
	compiler, err := toolchain.Choose(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	files, err := tree.Read(filepath.Join(Root(), "runtime"))
	if err != nil {
		t.Fatal(err)
	}
	runtime, err := toolchain.NewRuntime(files)
	if err != nil {
		t.Fatal(err)
	}
	cache := &toolchain.Cache{Dir: filepath.Join(CacheHome(), "tya-seed-tests")}
	seed.builder = toolchain.NewBuilder(context.Background(), toolchain.Config{
		Compiler: compiler, Runtime: runtime, Cache: cache, Scratch: scratch, Timeout: hangLimit,
	})
	t.Cleanup(func() {
		seed.builder.Close()
		cache.Prune()
	})
	return seed
}

// Build compiles a script. A refusal is an error that holds the seed's message.
func (s *Seed) Build(script string) (Program, error) {
	dir, err := os.MkdirTemp(s.scratch, "")
	if err != nil {
		return Program{}, err
	}
	if output, err := exec.Command(s.command, "-o", dir, "-lib", filepath.Join(Root(), "lib"), script).CombinedOutput(); err != nil {
		return Program{}, fmt.Errorf("the seed refused: %s (%w)", output, err)
	}
	units, err := tree.Read(dir)
	if err != nil {
		return Program{}, err
	}
	s.turn.Lock()
	executable, err := s.builder.Program(units, toolchain.LevelStage1)
	s.turn.Unlock()
	if err != nil {
		return Program{}, err
	}
	program := Program{Path: filepath.Join(dir, "program")}
	// A process forked meanwhile would hold the file open, and so keep it from running.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	return program, os.WriteFile(program.Path, executable, 0o777)
}
