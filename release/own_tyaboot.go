package release

import (
	"cmp"
	"context"
	"embed"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/fault"
)

// recipe is how this tyaboot makes a release, which is one of the release's inputs.
//
//go:embed NOTICES*.txt compile.go dist.go pack.go provenance.go target.go tools.go templates
var recipe embed.FS

const tyabootPackage = "./bootstrap/cmd/tyaboot"

// hasOtherRecipe reports whether the sources hold a tyaboot that would make their release differently.
func hasOtherRecipe(root string) (other bool) {
	fs.WalkDir(recipe, ".", func(name string, entry fs.DirEntry, _ error) error {
		ours, _ := recipe.ReadFile(name)
		theirs, _ := os.ReadFile(filepath.Join(root, "release", name))
		other = other || !entry.IsDir() && string(ours) != string(theirs)
		return nil
	})
	return other && exists(filepath.Join(root, tyabootPackage, "main.go"))
}

func buildAsTheSourcesWould(ctx context.Context, options Options, work string) (*Manifest, error) {
	if !hasOtherRecipe(options.Source) {
		return Build(ctx, options)
	}
	if options.Bootstrap.OtherCC != "" {
		return nil, fault.New(bootstrap.CodeUsage, "run the tyaboot of these sources", "--other-cc cannot be passed on to another tyaboot, which these sources need for their release")
	}
	options.Bootstrap.Log = cmp.Or(options.Bootstrap.Log, io.Discard)
	return buildWithOwnTyaboot(ctx, options, work)
}

// buildWithOwnTyaboot is Build by the sources' own tyaboot. It uses only flags that every release has.
func buildWithOwnTyaboot(ctx context.Context, options Options, work string) (*Manifest, error) {
	b := builder{Options: options}
	b.say("These sources make their release in another way, so their own tyaboot is built")
	program := filepath.Join(work, toolchain.Executable("tyaboot", toolchain.HostSystem()))
	program, err := filepath.Abs(program)
	if err == nil {
		_, err = run(b.goCommand(ctx, b.Source, "build", "-buildvcs=false", "-o", program, tyabootPackage))
	}
	if err == nil {
		command := exec.CommandContext(ctx, program, "release", "-C", b.Source, "-o", b.Output, "--target", strings.Join(b.Targets, ","), "--zig-from", b.ZigFrom,
			"--build-dir", b.Bootstrap.BuildDir, "--cache-dir", b.Bootstrap.CacheDir)
		for flag, wanted := range map[string]bool{"--with-zig": b.WithZig, "--offline": b.Bootstrap.Offline, "--no-cache": b.Bootstrap.NoCache} {
			if wanted {
				command.Args = append(command.Args, flag)
			}
		}
		command.Env, command.Stderr = append(command.Environ(), "SOURCE_DATE_EPOCH="+b.SourceDateEpoch, "TYA_RELEASE_KEY=", "TYABOOT_CACHE=", "TYABOOT_LAUNCHER="), b.Bootstrap.Log
		err = command.Run()
	}
	if err != nil {
		return nil, fault.New(codeBuild, "mend what it reports", "the tyaboot of %s cannot make its release: %w", b.Source, err)
	}
	return readManifest(b.Output)
}
