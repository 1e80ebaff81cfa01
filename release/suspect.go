package release

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain/archive"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/zig"
)

// comparison is one run of VerifySuspect on a download.
type comparison struct {
	*download
	options Options
	work    string
	verdict *bootstrap.Diverse
	rebuilt *Manifest
}

// VerifySuspect says whether a released program, an archive or a release
// directory is what the sources give with that release's own inputs. It does not
// run what it can compare. Any other tya goes to bootstrap.VerifyDiverse.
func VerifySuspect(ctx context.Context, options Options, suspect string) (report *bootstrap.Report, err error) {
	build := options.Bootstrap
	report = &bootstrap.Report{Steps: []bootstrap.Step{}}
	if options.Source, err = bootstrap.FindRoot(build.Dir); err != nil {
		return report, err
	}
	options.Bootstrap.Log = cmp.Or(build.Log, io.Discard)
	options.Bootstrap.BuildDir = cmp.Or(build.BuildDir, filepath.Join(options.Source, "build"))
	c := &comparison{options: options}
	if err = os.MkdirAll(options.Bootstrap.BuildDir, 0o777); err == nil {
		c.work, err = os.MkdirTemp(options.Bootstrap.BuildDir, "download-")
	}
	if err != nil {
		return report, unwritable(err)
	}
	defer os.RemoveAll(c.work)
	if c.download, err = openDownload(ctx, suspect, c.work); err != nil {
		return report, err
	}
	digest, _, _ := archive.Digest(suspect)
	if c.download == nil || c.isProgram() && c.share == "" && bootstrap.WasProvenHere(ctx, build, digest) {
		return bootstrap.VerifyDiverse(ctx, build, suspect)
	}

	c.verdict = &bootstrap.Diverse{Suspect: suspect, SHA256: digest, Binary: bootstrap.NotComparable, Proven: []string{}, Trusted: []string{"all of it"}}
	if err := c.compare(ctx); err != nil {
		return report, err
	}
	if c.verdict.Reason != "" && c.isProgram() && c.inputs.Go == "" && c.targets[0] == zig.Host() {
		if report, err = bootstrap.VerifyDiverse(ctx, build, suspect); report.Diverse != nil && report.Diverse.Binary == bootstrap.NotComparable {
			report.Diverse.Reason = c.verdict.Reason
		}
		return report, err
	}
	report.Root, report.Diverse = options.Source, c.verdict
	return report, c.conclude()
}

// compare leaves in the verdict the files that differ, or why it cannot tell.
func (c *comparison) compare(ctx context.Context) (err error) {
	if c.verdict.Reason, err = c.obstacle(ctx); err != nil || c.verdict.Reason != "" {
		return cmp.Or(ctx.Err(), err)
	}
	c.options.Output, c.options.imitated = filepath.Join(c.work, "dist"), &c.inputs
	if c.rebuilt, err = buildAsTheSourcesWould(ctx, c.options, c.work); err != nil {
		return err
	}
	switch {
	case c.manifest != nil:
		return c.compareDirectory(ctx)
	case c.unpacked != "":
		return c.compareArchive(ctx)
	}
	return c.compareProgram(ctx)
}

// obstacle says which input of the download this machine or these sources lack.
func (c *comparison) obstacle(ctx context.Context) (reason string, err error) {
	c.options.Targets, c.options.WithZig, c.options.SourceDateEpoch = c.targets, c.inputs.WithZig, strconv.FormatInt(c.inputs.Time, 10)
	b := builder{Options: c.options}
	if b.source, err = readSource(ctx, b.Source, b.SourceDateEpoch); err != nil {
		return "", err
	}
	if version := c.inputs.Version; version != "" && version != b.source.version {
		return fmt.Sprintf("it says that it is version %q, and these sources are %s; name its own with --source", version, b.source.version), nil
	}
	ours, err := b.findTools(ctx)
	switch {
	case err != nil:
		return "it cannot be built again here: " + bootstrap.ProblemOf(err).Message, nil
	case cmp.Or(c.inputs.Zig, ours.Zig) != ours.Zig:
		return fmt.Sprintf("it was made with Zig %q, and this is %s; set TYA_ZIG", c.inputs.Zig, ours.Zig), nil
	case cmp.Or(c.inputs.Go, ours.Go) != ours.Go:
		return fmt.Sprintf("it was made with Go %q, and this is %s", c.inputs.Go, ours.Go), nil
	}
	return "", nil
}

// compareDirectory allows for files that were not downloaded.
func (c *comparison) compareDirectory(ctx context.Context) error {
	ours, err := readSums(c.options.Output)
	if err != nil {
		return err
	}
	entries, err := os.ReadDir(c.path)
	c.verdict.Trusted = nil
	for _, entry := range entries {
		name := entry.Name()
		released, rebuilt := filepath.Join(c.path, name), filepath.Join(c.options.Output, name)
		isListed := slices.ContainsFunc(c.manifest.Files, func(file Artifact) bool { return file.Name == name })
		if ours[name] == "" && name != sumsName && name != statementName && !isListed {
			if !strings.HasSuffix(name, ".minisig") {
				c.verdict.Trusted = append(c.verdict.Trusted, name+", which is no part of the release")
			}
			continue
		}
		theirDigest, _, _ := archive.Digest(released)
		if ourDigest, _, err := archive.Digest(rebuilt); err != nil || ourDigest != theirDigest {
			c.verdict.Files = append(c.verdict.Files, name+": "+explainDifference(ctx, released, rebuilt, c.work))
		}
	}
	return err
}

// compareArchive compares members, since the archive's time is not known.
func (c *comparison) compareArchive(ctx context.Context) error {
	kind := kindTya
	if exists(filepath.Join(c.unpacked, recordName)) {
		kind = kindSource
	}
	ours, err := c.members(ctx, kind)
	if err != nil {
		return err
	}
	theirs, err := archive.DigestTree(c.unpacked)
	c.verdict.Files, c.verdict.Trusted = differingNames(ours, theirs), nil
	return err
}

// compareProgram takes the library and the runtime beside it too, if they are there.
func (c *comparison) compareProgram(ctx context.Context) error {
	ours, err := c.members(ctx, kindTya)
	if err != nil {
		return err
	}
	isOurs := slices.ContainsFunc(c.rebuilt.Files, func(file Artifact) bool { return file.SHA256 == c.verdict.SHA256 })
	if !isOurs && !slices.Contains(slices.Collect(maps.Values(ours)), c.verdict.SHA256) {
		if c.share == "" && c.inputs.Go == "" && c.lacksOurVersion() {
			c.verdict.Reason = fmt.Sprintf("it is not version %s, as these sources are; name its own with --source", c.rebuilt.Version)
			return nil
		}
		c.verdict.Files = []string{filepath.Base(c.path)}
	}
	if c.verdict.Trusted = nil; c.share == "" {
		return nil
	}
	beside, err := archive.DigestTree(c.share)
	theirs := sums{}
	for name, digest := range beside {
		theirs["share/tya/"+name] = digest
	}
	maps.DeleteFunc(ours, func(name, _ string) bool { return !strings.HasPrefix(name, "share/tya/") })
	c.verdict.Files = append(c.verdict.Files, differingNames(ours, theirs)...)
	return err
}

func (c *comparison) lacksOurVersion() bool {
	holdsIt := func(path string) bool {
		program, _ := os.ReadFile(path)
		return bytes.Contains(program, []byte(c.rebuilt.Version))
	}
	ours, _ := filepath.Glob(filepath.Join(topOf(filepath.Join(c.work, "rebuilt")), "bin", "*"))
	return slices.ContainsFunc(ours, holdsIt) && !holdsIt(c.path)
}

// members unpacks the rebuilt archive of a kind, and returns its digests.
func (c *comparison) members(ctx context.Context, kind string) (sums, error) {
	at := slices.IndexFunc(c.rebuilt.Files, func(file Artifact) bool { return file.Kind == kind })
	dir := filepath.Join(c.work, "rebuilt")
	if err := archive.Unpack(ctx, filepath.Join(c.options.Output, c.rebuilt.Files[at].Name), dir, archive.DefaultLimits); err != nil {
		return nil, err
	}
	return archive.DigestTree(topOf(dir))
}

func (c *comparison) conclude() error {
	d := c.verdict
	if d.Reason != "" {
		return nil
	}
	build := c.options.Bootstrap
	d.Trusted = append(d.Trusted, bootstrap.StillTrusted(build, "Zig "+c.rebuilt.Zig)...)
	d.Proven = bootstrap.ProvenOfSources(build)
	if len(d.Files) == 0 {
		d.Binary, d.SameC = bootstrap.Identical, true
		d.Proven = append(d.Proven, "a release of these sources, made again by way of the seed, has the same bytes")
		return nil
	}
	d.Binary = bootstrap.Differs
	remedy := "do not use it. If it is from other sources of this version, or another Zig than " + c.rebuilt.Zig + ", name those with --source or TYA_ZIG"
	if commit := c.inputs.Commit; commit != "" && c.inputs.SourceSHA256 != c.rebuilt.SourceSHA256 {
		remedy = fmt.Sprintf("do not use it, unless it is identical to the commit that it names, %q: check that out and try again", commit)
	}
	which := fmt.Sprintf("%d files differ, first %s", len(d.Files), d.Files[0])
	if len(d.Files) == 1 {
		which = "one file differs, " + d.Files[0]
	}
	return fault.New(bootstrap.CodeSuspect, remedy, "%s is not what these sources give: %s", c.path, which)
}
