package bootstrap

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/tya-lang/tya/bootstrap/internal/compare"
	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// startSmoke assembles a stage's installation and runs the smoke programs with
// it, and then the gate, in the background unless there is to be one job.
func (p *proof) startSmoke(s *stage) (wait func() (*install.Image, error)) {
	wait = sync.OnceValues(func() (*install.Image, error) {
		image, err := p.assemble(s)
		if err != nil {
			return nil, err
		}
		if err := p.smoke(s, image); err != nil {
			return nil, err
		}
		return image, p.gate(s)
	})
	if p.Jobs != 1 {
		go wait()
	}
	return wait
}

// assemble puts the whole runtime's objects beside a stage, so that the first
// `tya run` has only the program to compile.
func (p *proof) assemble(s *stage) (*install.Image, error) {
	share := p.source.installed()
	others, err := p.source.files.Filter(isUnshared).Tar()
	if err != nil {
		return nil, err
	}
	share[otherSources] = others
	err = p.step("runtime", "compile the rest of the runtime", func() (bool, error) {
		runs := p.builder.Runs()
		objects, err := p.builder.RuntimeObjects()
		share.Add("objects", objects)
		if err == nil {
			objects, err = p.builder.ShippedObjects()
			share.Add(toolchain.ShippedDir, objects)
		}
		return p.builder.Runs() == runs, p.buildFailure(err, s)
	})
	if err != nil {
		return nil, err
	}
	objects, err := p.libraryObjects(s)
	if err != nil {
		return nil, err
	}
	share.Add("objects", objects)
	return install.NewImage(p.receipt(), s.program, share), nil
}

// readyEntry imports the parts of the library that are installed compiled.
const readyEntry = "selfhost/src/ready.tya"

// libraryObjects compiles the library's units as `tya run` would. Their C is the
// same in every program, so those that the compiler uses cost nothing more.
func (p *proof) libraryObjects(s *stage) (tree.Tree, error) {
	if _, present := p.source.files[readyEntry]; !present {
		return nil, nil
	}
	key := tree.Key("tyaboot-library-1", tree.Sum(s.program), p.sharedDigest)
	var objects tree.Tree
	err := p.step("library", "compile the common parts of the library", func() (bool, error) {
		runs := p.builder.Runs()
		archive, err := p.cache.Through(key, func() ([]byte, error) {
			translator := *s
			translator.entry = readyEntry
			units, err := p.emit(&translator, 0)
			if err != nil {
				return nil, err
			}
			return units.Filter(func(name string) bool { return strings.HasPrefix(name, "lib.") }).Tar()
		})
		if err != nil {
			return false, err
		}
		units, err := tree.FromTar(archive)
		if err == nil {
			objects, err = p.builder.UnitObjects(units, toolchain.LevelCompiler)
		}
		return p.builder.Runs() == runs, p.buildFailure(err, s)
	})
	return objects, err
}

// smoke runs each NAME.tya of the smoke directory, which must print NAME.out.
func (p *proof) smoke(s *stage, image *install.Image) error {
	files := p.source.files.Below(smokeDir)
	programs := files.Filter(func(name string) bool { return strings.HasSuffix(name, ".out") }).Names()
	if p.skips("smoke") || len(programs) == 0 && p.lenient {
		return nil
	}
	if len(programs) == 0 {
		return fault.New(CodeSmoke, "restore them from git", "there are no smoke programs in %s", smokeDir)
	}
	key := tree.Key("tyaboot-smoke-1", image.Receipt.FilesDigest, files.Digest())
	_, err := p.cachedStep("smoke", fmt.Sprintf("%v runs the smoke programs", s), key, func() ([]byte, error) {
		dir, err := p.newScratchDir()
		if err != nil {
			return nil, err
		}
		defer os.RemoveAll(dir)
		tya, err := image.Write(dir)
		if err == nil {
			err = files.Write(filepath.Join(dir, smokeDir))
		}
		if err != nil {
			return nil, err
		}
		failures := make([]error, len(programs))
		var group errgroup.Group
		group.SetLimit(p.builder.Jobs())
		for i, name := range programs {
			programs[i] = smokeDir + "/" + strings.TrimSuffix(name, ".out") + ".tya"
			group.Go(func() error {
				failures[i] = p.runSmoke(tya, dir, programs[i], string(files[name]))
				return nil
			})
		}
		group.Wait()
		for i, err := range failures {
			if err != nil {
				return nil, p.smokeFailure(err, s, programs[i])
			}
		}
		return nil, nil
	})
	return err
}

// runSmoke gives tya only its own installation, as a user's would have.
func (p *proof) runSmoke(tya, dir, program, expected string) error {
	cache := filepath.Join(dir, "cache")
	environment := withoutUserPaths("TYA_LIB_DIR=", "TYA_RUNTIME_DIR=", "XDG_CACHE_HOME="+cache, "LOCALAPPDATA="+cache)
	output, err := p.execute(child.Command{Words: []string{tya, "run", program}, Dir: dir, Env: append(environment, p.builder.Environment()...)})
	if err != nil {
		return err
	}
	expected, printed := strings.ReplaceAll(expected, "\r\n", "\n"), strings.ReplaceAll(string(output), "\r\n", "\n")
	if printed != expected {
		return &child.Error{Outcome: "printed the wrong output (- expected, + printed)", Output: compare.Lines(expected, printed), Started: true}
	}
	return nil
}

func (p *proof) smokeFailure(err error, s *stage, program string) error {
	repeat := s.command(p.lastingRoot(), "")
	repeat.Words, repeat.Env = []string{s.path, "run", program}, append(repeat.Env, p.builder.Environment()...)
	return p.failure(err, s.String(), program, repeat, CodeSmoke,
		"mend the compiler or the runtime; meanwhile `tyaboot recover` gets a working compiler")
}
