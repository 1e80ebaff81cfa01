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
	options.Compiler, options.Flags, options.LinkFlags, options.Cross = b.compiler, hostFlags(), nil, nil
	options.Stage0, options.CompareBinaries = "", b.imitated == nil
	report, err := bootstrap.VerifyWithGuests(ctx, options)
	if err != nil {
		return err
	}
	if b.units, err = tree.Read(report.UnitsDir); err != nil {
		return err
	}
	b.guests, b.documents = map[string]tree.Tree{}, legalFiles(b.root)
	executables := []string{b.workPath("proof", "stage2", toolchain.Executable("tya", toolchain.HostSystem()))}
	for _, guest := range report.Guests {
		executables = append(executables, guest.Path)
		if b.guests[guest.Name], err = tree.Read(guest.UnitsDir); err != nil {
			return err
		}
	}
	if exists(filepath.Join(b.root, bootstrap.ManualSource)) {
		tyaboot := b.workPath("scratch", toolchain.Executable("tyaboot", toolchain.HostSystem()))
		if _, err := run(b.goCommand(ctx, b.root, "build", "-trimpath", "-buildvcs=false", "-o", tyaboot, tyabootPackage)); err != nil {
			return fault.New(codeBuild, "mend what Go reports", "cannot build tyaboot: %w", err)
		}
		if err := bootstrap.AddManuals(ctx, b.documents, append(executables, tyaboot)...); err != nil {
			return err
		}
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

// compile returns bin/ and the compiled runtime for a target.
func (b *builder) compile(ctx context.Context, t target) (programs, objects tree.Tree, err error) {
	compiler := toolchain.NewBuilder(ctx, toolchain.Config{
		Compiler: b.compiler, Runtime: b.runtime, Cache: b.cache, Scratch: b.workPath("scratch"),
		System: t.system, Flags: t.flags(),
		Launcher: b.Bootstrap.Launcher, Jobs: b.Bootstrap.Jobs, Timeout: b.Bootstrap.Timeout,
	})
	defer compiler.Close()
	programs = tree.Tree{}
	programs[t.executable("tya")], err = compiler.Program(b.units, toolchain.LevelCompiler)
	for name, units := range b.guests {
		if err == nil {
			programs[t.executable(name)], err = compiler.Program(units, toolchain.LevelCompiler)
		}
	}
	if err == nil {
		objects, err = compiler.ShippedObjects()
	}
	if err != nil && ctx.Err() == nil {
		err = fault.New(codeBuild, "mend the runtime for this target, or choose other targets with --target",
			"cannot build tya for %s: %w", t, err)
	}
	return programs, objects, err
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
	lastFlags := map[string][]string{}
	for i := range sources {
		if flags := b.runtime.LastFlags(sources[i]); flags != nil {
			lastFlags["runtime/"+sources[i]] = flags
		}
		sources[i] = "runtime/" + sources[i]
	}
	return render(buildScriptName, map[string]any{
		"Version": b.source.version, "Systems": systems, "RuntimeSources": sources, "SharedDirs": sharedDirs, "LastFlags": lastFlags,
	})
}
