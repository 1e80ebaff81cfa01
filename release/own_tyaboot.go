package release

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/fault"
)

//go:embed NOTICES*.txt compile.go dist.go files.go install.go manifest.go pack.go provenance.go release.go source.go sums.go target.go tools.go templates
var recipe embed.FS

// recipes is how this tyaboot makes a release, which is one of the release's inputs.
var recipes = map[string]embed.FS{"bootstrap": bootstrap.Recipe, "release": recipe, "toolchain": toolchain.Recipe}

const tyabootPackage = "./bootstrap/cmd/tyaboot"

// hasOtherRecipe reports whether the sources hold a tyaboot that may make their release differently.
func hasOtherRecipe(root string) (other bool) {
	if !exists(filepath.Join(root, tyabootPackage, "main.go")) {
		return false
	}
	for dir, files := range recipes {
		fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, _ error) error {
			ours, _ := files.ReadFile(name)
			theirs, _ := os.ReadFile(filepath.Join(root, dir, name))
			other = other || !entry.IsDir() && !bytes.Equal(ours, theirs)
			return nil
		})
	}
	self, known := debug.ReadBuildInfo()
	return other || !known || hasOtherModules(root, self.Deps)
}

// hasOtherModules matters because another version of a compressor writes other bytes.
func hasOtherModules(root string, linked []*debug.Module) bool {
	required, _ := os.ReadFile(filepath.Join(root, "go.mod"))
	words := strings.Fields(string(required))
	return slices.ContainsFunc(linked, func(module *debug.Module) bool {
		at := slices.Index(words, module.Path)
		return at < 0 || at+1 == len(words) || words[at+1] != module.Version
	})
}

func buildAsTheSourcesWould(ctx context.Context, options Options, work string) (*Manifest, error) {
	if !hasOtherRecipe(options.Source) {
		return Build(ctx, options)
	}
	if options.Bootstrap.OtherCC != "" {
		return nil, fault.New(bootstrap.CodeUsage, "run the tyaboot of these sources", "--other-cc cannot be passed on to another tyaboot, which these sources need for their release")
	}
	b := builder{Options: options}
	b.Bootstrap.Log = cmp.Or(b.Bootstrap.Log, io.Discard)
	b.say("These sources make their release in another way, so their own tyaboot is built")
	program, err := b.buildOwnTyaboot(ctx, work)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	if err := b.releaseCommand(ctx, program).Run(); err != nil {
		return nil, cmp.Or[error](ctx.Err(), fault.New(codeBuild, "mend what it reports", "the tyaboot of %s cannot make its release: %w", b.Source, err))
	}
	return readManifest(b.Output)
}

// buildOwnTyaboot lays out the sources as their archive would have them. So no
// stray file is compiled, the modules need no network if they came along, and
// the record tells that tyaboot which commit to name.
func (b *builder) buildOwnTyaboot(ctx context.Context, work string) (program string, err error) {
	if work, err = filepath.Abs(work); err != nil {
		return "", err
	}
	if err := b.readSource(ctx); err != nil {
		return "", err
	}
	b.root, program = filepath.Join(work, "own"), filepath.Join(work, toolchain.Executable("tyaboot", toolchain.HostSystem()))
	if err = b.source.writeTo(b.root); err == nil {
		err = createFile(filepath.Join(b.root, recordName), false, writing(indented(b.source.record)))
	}
	if err == nil {
		err = b.vendor(ctx)
	}
	if err != nil {
		return "", err
	}
	if _, err := run(b.goCommand(ctx, b.root, "build", "-trimpath", "-buildvcs=false", "-o", program, tyabootPackage)); err != nil {
		return "", fault.New(codeBuild, "mend what Go reports", "cannot build the tyaboot of %s: %w", b.Source, err)
	}
	return program, nil
}

// releaseCommand uses only flags that every release has.
func (b *builder) releaseCommand(ctx context.Context, program string) *exec.Cmd {
	build := b.Bootstrap
	command := exec.CommandContext(ctx, program, "release", "-C", b.root, "-o", b.Output, "--target", strings.Join(b.Targets, ","), "--zig-from", b.ZigFrom,
		"--build-dir", build.BuildDir, "--cache-dir", build.CacheDir, "--timeout", cmp.Or(build.Timeout, bootstrap.DefaultTimeout).String())
	for flag, wanted := range map[string]bool{"--with-zig": b.WithZig, "--offline": build.Offline, "--no-cache": build.NoCache, "--jobs=" + strconv.Itoa(build.Jobs): build.Jobs > 0} {
		if wanted {
			command.Args = append(command.Args, flag)
		}
	}
	command.Env = append(command.Environ(), "SOURCE_DATE_EPOCH="+b.SourceDateEpoch, "TYA_RELEASE_KEY=", "TYABOOT_CACHE=", "TYABOOT_LAUNCHER=", "GITHUB_ACTIONS=")
	command.Stderr = build.Log
	// Killed outright, it would leave its compilers running.
	command.Cancel, command.WaitDelay = func() error { return command.Process.Signal(os.Interrupt) }, 10*time.Second
	return command
}
