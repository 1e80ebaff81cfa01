package release

import (
	"context"
	"os"
	"os/exec"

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
	command := exec.CommandContext(ctx, "go", arguments...)
	command.Dir = dir
	command.Env = append(command.Environ(), "CGO_ENABLED=0", "GOFLAGS=-mod=readonly", "GOWORK=off",
		"GOAMD64=v1", "GOARM64=v8.0", "GOEXPERIMENT=", "GOFIPS140=off")
	if b.Bootstrap.Offline {
		command.Env = append(command.Env, "GOPROXY=off")
	}
	return command
}

func (b *builder) compileTyaboot(ctx context.Context, t target) (string, error) {
	program := b.workPath("scratch", t.String(), t.executable("tyaboot"))
	command := b.goCommand(ctx, b.root, "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w -buildid=",
		"-o", program, "./bootstrap/cmd/tyaboot")
	command.Env = append(command.Env, "GOOS="+t.goos, "GOARCH="+t.goarch)
	if _, err := run(command); err != nil {
		return "", fault.New(codeBuild, "mend what Go reports; with --offline, run `go mod download` first",
			"cannot build tyaboot for %s: %w", t, err)
	}
	return program, nil
}
