// Package release turns a commit into archives that anyone can rebuild bit for
// bit, and merges, verifies and installs them.
package release

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/archive"
	"github.com/tya-lang/tya/toolchain/lock"
	"github.com/tya-lang/tya/toolchain/tree"
)

const (
	codeOption     = "TYA-E1300"
	codeSource     = "TYA-E1301"
	codeTool       = "TYA-E1302"
	codeBuild      = "TYA-E1303"
	codeUnwritable = "TYA-E1304"
	codeKey        = "TYA-E1305"
	codeNotRelease = "TYA-E1306"
	codeDamaged    = "TYA-E1307"
	codeDiffers    = "TYA-E1308"
	codeShares     = "TYA-E1309"
	codeFetch      = "TYA-E1310"
)

// Options says what to release, and how.
type Options struct {
	Source  string   // The source root.
	Output  string   // dist/ in the build directory if empty.
	Targets []string // All six if empty.
	WithZig bool
	Signer  *Signer

	SourceDateEpoch string // Replaces the commit's time, unless it is empty.
	ZigFrom         string // As zig.Options.From, should a Zig be missing.

	// Bootstrap gives the build directory, the cache, the launcher, the limits
	// and the log. What could change the bytes, such as Flags, is ignored.
	Bootstrap bootstrap.Options

	imitated *Inputs // Set when the release is made only to be compared with a download.
}

// builder is one run of Build.
type builder struct {
	Options
	source *source
	draft  *draft
	work   string // The build directory.
	root   string // A copy of the sources.

	cache     *toolchain.Cache
	compiler  *toolchain.Compiler
	runtime   *toolchain.Runtime
	units     tree.Tree            // The C of the fixed point.
	guests    map[string]tree.Tree // The C of each.
	documents tree.Tree            // Manuals and licences, by their paths below a prefix.
	vendored  []archive.File
}

// Build proves the fixed point, builds every target from the proven C, and
// writes the release. A failure leaves an earlier release as it was.
func Build(ctx context.Context, options Options) (*Manifest, error) {
	b := builder{Options: options}
	b.Bootstrap.Log = cmp.Or(b.Bootstrap.Log, io.Discard)
	b.Bootstrap.Timeout = cmp.Or(b.Bootstrap.Timeout, bootstrap.DefaultTimeout)
	targets, err := selectTargets(b.Targets)
	if err != nil {
		return nil, err
	}
	if err := b.readSource(ctx); err != nil {
		return nil, err
	}
	if b.imitated == nil && b.source.Modified {
		b.say("Warning: the sources differ from their commit, and the manifest will say so")
	}
	inputs, err := b.findTools(ctx)
	if err != nil {
		return nil, err
	}
	cleanUp, err := b.prepare(ctx, inputs)
	if err != nil {
		return nil, err
	}
	defer cleanUp()

	if err := b.vendor(ctx); err != nil {
		return nil, err
	}
	if err := b.prove(ctx); err != nil {
		return nil, err
	}
	if err := b.packSource(); err != nil {
		return nil, err
	}
	for _, t := range targets {
		if err := b.buildTarget(ctx, t); err != nil {
			return nil, err
		}
	}
	return b.draft.publish(b.Signer)
}

// readSource takes the commit from the download that is imitated, if that names one.
func (b *builder) readSource(ctx context.Context) (err error) {
	if b.source, err = readSource(ctx, b.Source, b.SourceDateEpoch); err == nil && b.imitated != nil && b.imitated.SourceSHA256 != "" {
		b.source.Commit, b.source.Modified = b.imitated.Commit, b.imitated.Modified
	}
	return err
}

// prepare takes the work directory for this run, and copies the sources into it.
func (b *builder) prepare(ctx context.Context, inputs Inputs) (cleanUp func(), err error) {
	if b.work, err = filepath.Abs(cmp.Or(b.Bootstrap.BuildDir, filepath.Join(b.Source, "build"))); err != nil {
		return nil, err
	}
	b.cache = &toolchain.Cache{WriteOnly: b.Bootstrap.NoCache}
	if b.cache.Dir, err = filepath.Abs(cmp.Or(b.Bootstrap.CacheDir, filepath.Join(b.work, "cache"))); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(b.workPath(), 0o755); err != nil {
		return nil, unwritable(err)
	}
	unlock, err := lock.Take(ctx, b.workPath("lock"), func() { b.say("Waiting for another release in %s", b.work) })
	if err != nil {
		return nil, cmp.Or(ctx.Err(), unwritable(err))
	}
	os.RemoveAll(b.workPath("scratch")) // Left by a run that was killed.
	b.root = b.workPath("scratch", "source")
	if err = b.source.writeTo(b.root); err == nil {
		b.draft, err = newDraft(cmp.Or(b.Output, filepath.Join(b.work, "dist")), inputs)
	}
	if err != nil {
		unlock()
		return nil, err
	}
	return func() {
		b.draft.discard()
		os.RemoveAll(b.workPath("scratch"))
		unlock()
	}, nil
}

func (b *builder) buildTarget(ctx context.Context, t target) error {
	b.say("Building tya for %s", t)
	programs, objects, err := b.compile(ctx, t)
	if err != nil {
		return err
	}
	if err := b.packTya(ctx, t, programs, objects); err != nil {
		return err
	}
	b.say("Building tyaboot for %s", t)
	path, err := b.compileTyaboot(ctx, t)
	if err != nil {
		return err
	}
	name := t.executable(fmt.Sprintf("tyaboot-%s-%s", b.source.version, t))
	return b.draft.add(name, kindTyaboot, t.String(), copying(path))
}

func (b *builder) workPath(names ...string) string {
	return filepath.Join(append([]string{b.work, "release"}, names...)...)
}

func (b *builder) say(format string, args ...any) { fmt.Fprintf(b.Bootstrap.Log, format+"\n", args...) }
