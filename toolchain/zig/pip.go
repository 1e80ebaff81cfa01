package zig

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/tya-lang/tya/toolchain/fault"
)

// downloadWheel gets the official wheel through the user's own pip, which knows
// their index, proxy and certificates. Nothing of the wheel is run by pip.
func (i *installer) downloadWheel(ctx context.Context) (string, error) {
	words, err := findPip()
	if err != nil {
		return "", err
	}
	dir := i.home.scratch("wheel")
	platform, _, _ := strings.Cut(i.build.WheelPlatform, ".")
	words = append(words, "download", "--disable-pip-version-check", "--no-deps", "--only-binary=:all:",
		"--platform", platform, "--dest", dir)
	if i.Offline {
		words = append(words, "--no-index")
	}
	requirement := "ziglang==" + i.build.version
	command := exec.CommandContext(ctx, words[0], append(words[1:], requirement)...)
	command.Stdout, command.Stderr = i.Log, i.Log
	fmt.Fprintf(i.Log, "Getting %s with pip\n", requirement)

	const remedy = "check pip's configuration, or give --from a mirror's URL or a local archive"
	if err := command.Run(); err != nil {
		if ctx.Err() != nil {
			return "", ctx.Err()
		}
		return "", fault.New(codePip, remedy, "pip could not get %s: %w", requirement, err)
	}
	files, _ := os.ReadDir(dir) // A missing directory holds no files.
	if len(files) != 1 {
		return "", fault.New(codePip, remedy, "pip gave %d files for %s instead of one", len(files), requirement)
	}
	return filepath.Join(dir, files[0].Name()), nil
}

func findPip() ([]string, error) {
	for _, words := range [][]string{{"pip3"}, {"pip"}, {"python3", "-m", "pip"}, {"python", "-m", "pip"}, {"py", "-m", "pip"}} {
		if _, err := exec.LookPath(words[0]); err == nil {
			return words, nil
		}
	}
	return nil, fault.New(codePip, "install pip, or give --from a mirror's URL or a local archive", "neither pip nor Python is on PATH")
}
