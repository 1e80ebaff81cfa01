package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/tya-lang/tya/toolchain/tree"
)

// baseline is the release whose cold bootstrap today's is held against.
const baseline = "4146448"

// bootstrapCommand gives each copy of the sources a cache of its own.
func bootstrapCommand(tyaboot, root string) []string {
	return []string{"env", "TYABOOT_HISTORY=" + root + "-history", tyaboot, "bootstrap", "--json", "-C", root, "--cache-dir", root + "-cache"}
}

func copySources(root string) error {
	for _, dir := range []string{"seed", "selfhost", "runtime", "lib", "bootstrap/smoke", "bootstrap/gate"} {
		if err := os.CopyFS(filepath.Join(root, dir), os.DirFS(source(dir))); err != nil {
			return err
		}
	}
	module, err := os.ReadFile(source("go.mod"))
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(root, "go.mod"), module, 0o666)
}

// againstNoGate does not add up the gate's steps, since they are also the first to compile the runtime.
func (b *bench) againstNoGate(cold sample) error {
	root := filepath.Join(b.scratch, "without-gate")
	if err := copySources(root); err != nil {
		return err
	}
	if err := os.RemoveAll(filepath.Join(root, "bootstrap", "gate")); err != nil {
		return err
	}
	without, err := measure(bootstrapCommand(source("build/bin/tyaboot"), root)...)
	if err == nil {
		b.ratio("cold, over the same without the gate", cold.elapsed, without.elapsed, 1.15, "s")
	}
	return err
}

func (b *bench) againstBaseline(cold sample) error {
	archive, err := exec.Command("git", "-C", source("."), "archive", baseline).Output()
	if err != nil {
		fmt.Printf("Commit %s is not in this checkout, and is left out.\n", baseline)
		return nil
	}
	root, tyaboot := filepath.Join(b.scratch, baseline), filepath.Join(b.scratch, "tyaboot-"+baseline+".exe")
	files, err := tree.FromTar(archive)
	if err == nil {
		err = files.Write(root)
	}
	if err == nil {
		_, err = measure("go", "build", "-C", root, "-trimpath", "-buildvcs=false", "-o", tyaboot, "./bootstrap/cmd/tyaboot")
	}
	if err != nil {
		return err
	}
	then, err := measure(bootstrapCommand(tyaboot, root)...)
	if err == nil {
		b.ratio("cold, over that of commit "+baseline, cold.elapsed, then.elapsed, 1.25, "s")
	}
	return err
}
