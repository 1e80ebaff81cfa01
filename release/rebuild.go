package release

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tya-lang/tya/toolchain/archive"
)

// rebuild makes the release again, with an empty cache, and blames each file that differs.
func (r *Report) rebuild(ctx context.Context, dir string, listed sums, options Options) error {
	work, err := os.MkdirTemp(options.Bootstrap.BuildDir, "tya-rebuild-")
	if err != nil {
		return unwritable(err)
	}
	defer os.RemoveAll(work)
	if options.Source == "" {
		options.Source = filepath.Join(dir, r.manifest.sourceArchive())
	}
	if options.Source, err = FetchSource(ctx, options.Source, filepath.Join(work, "source")); err != nil {
		return err
	}
	options.Bootstrap.BuildDir, options.Output = filepath.Join(work, "build"), filepath.Join(work, "dist")
	options.Bootstrap.CacheDir, options.Bootstrap.Launcher = "", nil // A launcher may be a cache itself.
	options.Targets, options.WithZig = r.manifest.Targets, r.manifest.WithZig
	options.SourceDateEpoch = strconv.FormatInt(r.manifest.Time, 10)
	rebuilt, err := buildAsTheSourcesWould(ctx, options, work)
	if err != nil {
		return err
	}
	again, err := readSums(options.Output)
	if err != nil {
		return err
	}

	r.Rebuilt = true
	for _, name := range differingNames(listed, again) {
		r.blame(name, "%s", explainDifference(ctx, filepath.Join(dir, name), filepath.Join(options.Output, name), work))
	}
	remedy := "do not trust this release: its files do not come from these sources"
	if found := r.manifest.differences(rebuilt.Inputs); found != nil {
		remedy = "rebuild with what the release was made with; it differs from the rebuild in " + strings.Join(found, ", ")
	}
	return r.failure(codeDiffers, remedy, "a rebuild of "+dir+" gives other files:")
}

func differingNames(a, b sums) []string {
	both := maps.Clone(a)
	maps.Copy(both, b)
	return slices.DeleteFunc(both.names(), func(name string) bool { return a[name] == b[name] })
}

// explainDifference names the files in which two archives differ.
func explainDifference(ctx context.Context, released, rebuilt, work string) string {
	const shown = 10
	if !exists(rebuilt) {
		return "the rebuild has no such file"
	}
	ours, ourErr := digestMembers(ctx, rebuilt, work)
	theirs, theirErr := digestMembers(ctx, released, work)
	if ourErr != nil || theirErr != nil {
		return "it differs"
	}
	names := differingNames(ours, theirs)
	switch {
	case len(names) == 0:
		return "it holds the same files, packed differently"
	case len(names) > shown:
		names = append(names[:shown], fmt.Sprintf("%d more", len(names)-shown))
	}
	return "it differs in " + strings.Join(names, ", ")
}

func digestMembers(ctx context.Context, file, work string) (sums, error) {
	dir := filepath.Join(work, "members")
	defer os.RemoveAll(dir)
	if err := archive.Unpack(ctx, file, dir, archive.DefaultLimits); err != nil {
		return nil, err
	}
	return archive.DigestTree(dir)
}
