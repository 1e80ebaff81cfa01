package release

import (
	"context"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// prove bootstraps with Zig, and keeps the C of the fixed point.
func (b *builder) prove(ctx context.Context) error {
	options := b.Bootstrap
	options.Dir, options.BuildDir, options.CacheDir = b.root, b.workPath("proof"), b.cache.Dir
	options.Compiler, options.Flags = b.compiler, hostFlags()
	options.Stage0, options.CompareBinaries = "", b.imitated == nil
	report, err := bootstrap.Verify(ctx, options)
	if err != nil {
		return err
	}
	if b.units, err = tree.Read(report.UnitsDir); err != nil {
		return err
	}
	files, err := tree.Read(filepath.Join(b.root, "runtime"))
	if err == nil {
		b.runtime, err = toolchain.NewRuntime(files)
	}
	return err
}

// hostFlags makes the proven compiler the very one that is released for this
// machine, unless that could not run here for want of glibc.
func hostFlags() []string {
	loaders, _ := filepath.Glob("/lib*/ld-linux-*")
	host := slices.IndexFunc(allTargets, func(t target) bool { return t.isCalled("host") })
	if host < 0 || runtime.GOOS == "linux" && len(loaders) == 0 {
		return []string{"-s"}
	}
	return allTargets[host].flags()
}

func (b *builder) compileTya(ctx context.Context, t target) ([]byte, error) {
	compiler := toolchain.NewBuilder(ctx, toolchain.Config{
		Compiler: b.compiler, Runtime: b.runtime, Cache: b.cache, Scratch: b.workPath("scratch"),
		System: t.system, Flags: t.flags(),
		Launcher: b.Bootstrap.Launcher, Jobs: b.Bootstrap.Jobs, Timeout: b.Bootstrap.Timeout,
	})
	defer compiler.Close()
	program, err := compiler.Program(b.units, toolchain.LevelCompiler)
	if err != nil && ctx.Err() == nil {
		err = fault.New(codeBuild, "mend the runtime for this target, or choose other targets with --target",
			"cannot build tya for %s: %w", t, err)
	}
	return program, err
}

// buildScript is how the source archive builds its C, with runtime.toml's flags.
func (b *builder) buildScript() ([]byte, error) {
	parts, err := b.runtime.Parts(b.units)
	if err != nil {
		return nil, err
	}
	type system struct {
		Pattern, Program                   string
		UnitFlags, RuntimeFlags, LinkFlags []string
	}
	var systems []system
	for _, known := range []struct{ pattern, name string }{{"Darwin", "macos"}, {"MINGW* | MSYS*", "windows"}, {"*", "linux"}} {
		systems = append(systems, system{
			known.pattern, toolchain.Executable("tya", known.name),
			b.runtime.CompileFlags(known.name, toolchain.LevelCompiler),
			b.runtime.CompileFlags(known.name, toolchain.LevelRuntime),
			b.runtime.LinkFlags(known.name, toolchain.LevelCompiler, parts),
		})
	}
	sources := b.runtime.Sources(parts)
	for i := range sources {
		sources[i] = "runtime/" + sources[i]
	}
	return render(buildScriptName, map[string]any{
		"Version": b.source.version, "Systems": systems, "RuntimeSources": sources, "SharedDirs": sharedDirs,
	})
}
