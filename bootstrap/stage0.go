package bootstrap

import (
	"os"
	"os/exec"
	"path/filepath"

	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// stageFromStage0 builds stage 1 with an existing tya. An old one may not
// understand today's tools, and may write C for its own runtime. Stage 1 needs
// neither, so there are ways to fall back on. The first error is the one reported.
func (p *proof) stageFromStage0() (*stage, error) {
	given, err := loadStage0(p.stage0)
	if err != nil {
		return nil, err
	}
	p.keep(given.path) // It may be a stage of an earlier run.
	stage1, firstErr := p.nextStage(given)
	if firstErr == nil || !blamesSources(firstErr) || fault.Code(firstErr) == CodeHung {
		return stage1, firstErr
	}
	log, _ := os.ReadFile(p.logPath())

	given.entry = coreEntry
	if stage1, err = p.nextStage(given); err != nil && blamesSources(err) {
		stage1, err = p.stageOnOwnRuntime(given, err)
	}
	if err == nil || !blamesSources(err) {
		os.Remove(p.logPath())
		return stage1, err
	}
	tree.ReplaceFile(p.logPath(), log, 0o666)
	return nil, firstErr
}

// stageOnOwnRuntime returns otherwise as its error if the given tya has no other runtime.
func (p *proof) stageOnOwnRuntime(given *stage, otherwise error) (*stage, error) {
	given.runtime = filepath.Join(install.ShareOf(given.path), "runtime")
	files, err := tree.Read(given.runtime)
	if err != nil || files.Equal(p.source.files.Below("runtime")) {
		return nil, otherwise
	}
	runtime, err := toolchain.NewRuntime(files)
	if err != nil {
		return nil, otherwise
	}
	builder := p.newBuilder(runtime, p.cache)
	defer builder.Close()
	stage1, err := p.translate(given)
	if err != nil {
		return nil, err
	}
	return stage1, p.build(stage1, builder, toolchain.LevelStage1)
}

// loadStage0 takes a path, or the name of a program on PATH.
func loadStage0(name string) (*stage, error) {
	given := &stage{entry: mainEntry}
	path := name
	if info, err := os.Stat(name); err == nil && !info.IsDir() {
		path, _ = filepath.Abs(name)
	}
	path, err := exec.LookPath(path)
	if err == nil {
		given.path, err = filepath.Abs(path)
	}
	if err == nil {
		given.program, err = os.ReadFile(path)
	}
	if err != nil {
		return nil, fault.New(CodeUsage, "give the path of a tya executable, such as build/bin/tya", "%s is not a program that can be run", name)
	}
	return given, nil
}
