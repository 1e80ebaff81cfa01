package release

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/zig"
)

// findTools finds Go and Zig, installing Zig if need be.
func (b *builder) findTools(ctx context.Context) (Inputs, error) {
	inputs := Inputs{
		Version: b.source.version, Commit: b.source.Commit, Modified: b.source.Modified,
		SourceSHA256: b.source.SHA256, Time: b.source.Time, WithZig: b.WithZig,
	}
	var err error
	if inputs.Go, err = run(b.goCommand(ctx, b.Source, "env", "GOVERSION")); err != nil {
		return inputs, fault.New(codeTool, "install Go and put it on PATH", "a release needs Go: %w", err)
	}
	executable, origin := os.Getenv("TYA_ZIG"), "TYA_ZIG"
	if executable == "" || b.WithZig {
		origin = "the managed Zig"
		if executable, err = b.managedZig(ctx, zig.Host()); err != nil {
			return inputs, err
		}
	}
	if inputs.Zig, err = run(exec.CommandContext(ctx, executable, "version")); err != nil {
		return inputs, fault.New(codeTool, "correct or unset TYA_ZIG, or run `tyaboot toolchain verify`", "cannot run Zig: %w", err)
	}
	b.compiler, err = toolchain.Zig(ctx, executable, origin)
	return inputs, err
}

func (b *builder) managedZig(ctx context.Context, platform string) (string, error) {
	return zig.Install(ctx, os.Getenv, zig.Options{From: b.ZigFrom, Offline: b.Bootstrap.Offline, Platform: platform, Log: b.Bootstrap.Log})
}

// goCommand overrides every setting of Go's that would change a binary.
func (b *builder) goCommand(ctx context.Context, dir string, arguments ...string) *exec.Cmd {
	words := append(toolchain.Go(), arguments...)
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	command.Dir = dir
	command.Env = append(command.Environ(), "CGO_ENABLED=0", "GOFLAGS=-mod=readonly", "GOWORK=off",
		"GOAMD64=v1", "GOARM64=v8.0", "GOEXPERIMENT=", "GOFIPS140=off")
	if b.vendored != nil {
		command.Env = append(command.Env, "GOFLAGS=-mod=vendor")
	}
	if b.Bootstrap.Offline {
		command.Env = append(command.Env, "GOPROXY=off")
	}
	return command
}

// vendor puts Go's modules into the copy of the sources, checked against go.sum.
// Where Go cannot get them, those that a source archive brought will do.
func (b *builder) vendor(ctx context.Context) error {
	dir, brought := filepath.Join(b.root, "vendor"), filepath.Join(b.Source, "vendor")
	_, err := run(b.goCommand(ctx, b.root, "mod", "vendor"))
	if err != nil && exists(brought) {
		b.say("Warning: Go cannot get its modules, so those in vendor/ are used unchecked")
		err = errors.Join(os.RemoveAll(dir), os.CopyFS(dir, os.DirFS(brought)))
	}
	if err == nil && exists(dir) {
		b.vendored, err = filesBelow(dir, "vendor")
	}
	if err != nil {
		return fault.New(codeBuild, "mend what Go reports; with --offline, run `go mod download` first", "cannot vendor Go's modules: %w", err)
	}
	return nil
}

func (b *builder) compileTyaboot(ctx context.Context, t target) (string, error) {
	program := b.workPath("scratch", t.String(), t.executable("tyaboot"))
	flags, environment := []string{"-ldflags=-s -w -buildid="}, []string{"GOOS=" + t.goos, "GOARCH=" + t.goarch}
	if t.system == "linux" {
		// Go's own linker makes a position-independent program need glibc's loader.
		flags = []string{flags[0] + " -linkmode=external -extldflags=-static-pie", "-buildmode=pie", "-tags=netgo,osusergo"}
		linker := fmt.Sprintf(`CC="%s" cc -target %s-linux-musl`, b.compiler.Words[0], t.arch)
		environment = append(environment, "CGO_ENABLED=1", linker, "CGO_CFLAGS=-O2", "CGO_CPPFLAGS=", "CGO_LDFLAGS=-s")
	}
	arguments := slices.Concat([]string{"build", "-trimpath", "-buildvcs=false"}, flags, []string{"-o", program, tyabootPackage})
	command := b.goCommand(ctx, b.root, arguments...)
	command.Env = append(command.Env, environment...)
	if _, err := run(command); err != nil {
		return "", fault.New(codeBuild, "mend what Go reports",
			"cannot build tyaboot for %s: %w", t, err)
	}
	return program, nil
}
