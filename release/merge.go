package release

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/tya-lang/tya/toolchain/fault"
)

// Merge joins releases of the same sources for different targets. The result
// has the bytes that one run for all of those targets gives.
func Merge(ctx context.Context, output string, shares []string, signer *Signer) (*Manifest, error) {
	const remedy = "build every share from the same commit, with the same options and the same versions of Go and Zig"
	if len(shares) == 0 {
		return nil, fault.New(codeOption, "name the directories that `tyaboot release --target` wrote", "there is nothing to merge")
	}
	type origin struct {
		Artifact
		dir string
	}
	files := map[string]origin{}
	var inputs Inputs
	for index, dir := range shares {
		report, err := Verify(ctx, dir, VerifyOptions{})
		if err != nil {
			return nil, err
		}
		if index == 0 {
			inputs = report.manifest.Inputs
		}
		if found := inputs.differences(report.manifest.Inputs); found != nil {
			return nil, fault.New(codeShares, remedy, "%s and %s are not shares of one release:\n  %s",
				shares[0], dir, strings.Join(found, "\n  "))
		}
		for _, file := range report.manifest.Files {
			if earlier, seen := files[file.Name]; seen && earlier.Artifact != file {
				return nil, fault.New(codeShares, remedy, "%s differs between %s and %s", file.Name, earlier.dir, dir)
			}
			files[file.Name] = origin{file, dir}
		}
	}

	draft, err := newDraft(output, inputs)
	if err != nil {
		return nil, err
	}
	defer draft.discard()
	for _, file := range files {
		if err := draft.add(file.Name, file.Kind, file.Target, copying(filepath.Join(file.dir, file.Name))); err != nil {
			return nil, err
		}
	}
	return draft.publish(signer)
}
