package bootstrap

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// buildSeed builds the seed as a program of its own, so that tyaboot works when
// the seed does not, and can run the seed of any commit.
func (p *proof) buildSeed() (*stage, error) {
	version, err := p.goVersion()
	if err != nil {
		return nil, err
	}
	name := toolchain.Executable("seed", toolchain.HostSystem())
	seed := &stage{isSeed: true, entry: coreEntry, path: filepath.Join(p.dir, "seed", name)}
	key := tree.Key("tyaboot-seed-1", version, string(p.source.files[goModule]), p.source.files.Below("seed").Digest())
	seed.program, err = p.cachedStep("seed", "build the seed", key, func() ([]byte, error) {
		defer p.builder.Meanwhile()()
		root, err := p.workRoot()
		if err != nil {
			return nil, err
		}
		output := filepath.Join(root, name+".built")
		// As for tyaboot, or Go would compile its standard library again.
		build := p.goCommand(root, "build", "-trimpath", "-buildvcs=false", "-ldflags=-w", "-o", output, "./seed")
		if _, err := p.execute(build); err != nil {
			repeat := child.Command{Words: append(toolchain.Go(), "build", "-o", seed.path, "./seed"), Dir: p.lastingRoot()}
			err = p.failure(err, "go build", "the seed", repeat, CodeSeedBroken,
				"correct what Go reports, or do without the seed: `tyaboot recover`, or `tyaboot bootstrap --stage0 PATH`")
			if failure, explained := err.(*Failure); explained {
				failure.Stage, failure.Input = "seed", "seed/"
			}
			return nil, err
		}
		defer os.Remove(output)
		return os.ReadFile(output)
	})
	if err != nil {
		return nil, err
	}
	return seed, writeProgram(seed.path, seed.program)
}

// goVersion returns a line such as "go version go1.26.0 linux/amd64".
func (s *session) goVersion() (string, error) {
	const remedy = "install Go and put it on PATH, or start from a tya with `tyaboot bootstrap --stage0 PATH`"
	if _, err := exec.LookPath(toolchain.Go()[0]); err != nil {
		return "", fault.New(CodeMissingTool, remedy, "the seed needs Go, and there is no %s on PATH", toolchain.Go()[0])
	}
	version, err := s.execute(s.goCommand(s.root, "version"))
	if err != nil {
		// It reads go.mod, which may be what is broken.
		version, err = s.execute(s.goCommand(filepath.VolumeName(s.root)+string(filepath.Separator), "version"))
	}
	if err != nil {
		return "", fault.New(CodeMissingTool, remedy, "the seed needs Go, and `go version` %w", err)
	}
	return strings.TrimSpace(string(version)), nil
}

// goCommand builds for this machine, whatever the user's settings, and needs no home.
func (s *session) goCommand(dir string, arguments ...string) child.Command {
	environment := []string{"GOFLAGS=-mod=readonly", "GOWORK=off", "GO111MODULE=on", "GOOS=", "GOARCH=", "GOTMPDIR=", "CGO_ENABLED=0"}
	if os.Getenv("GOCACHE") == "" && toolchain.UserCache("go-build") == "" {
		environment = append(environment, "GOCACHE="+filepath.Join(s.CacheDir, "go-build"))
	}
	home, _ := os.UserHomeDir()
	if _, err := os.Stat(home); err != nil { // Go would make a home that is named but missing.
		environment = append(environment, "HOME=", "GOPATH="+filepath.Join(s.CacheDir, "go"))
	}
	return child.Command{Words: append(toolchain.Go(), arguments...), Dir: dir, Env: environment}
}
