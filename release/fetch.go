package release

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/tya-lang/tya/toolchain/archive"
	"github.com/tya-lang/tya/toolchain/fault"
)

// fetchedMark tells a directory that FetchSource may replace from a user's own.
const fetchedMark = ".tya-fetched"

// gitURL matches "scheme://..." and "user@host:path".
var gitURL = regexp.MustCompile(`^([a-z][a-z+]*://|[\w.-]+@[\w.-]+:)`)

// FetchSource returns a directory with the sources that where names: a directory,
// an archive, or a git URL, with "#REVISION" after it for other than HEAD. All
// but a plain directory are put below dir, in place of those fetched before.
func FetchSource(ctx context.Context, where, dir string) (string, error) {
	const remedy = "give a directory, a source archive or a git URL with Tya's sources"
	var fetch func(ctx context.Context, where, dir string) error
	repository, _, _ := strings.Cut(where, "#")
	switch info, err := os.Stat(where); {
	case isSourceRoot(where):
		return where, nil
	case err == nil && info.Mode().IsRegular():
		fetch = unpackSource
	case gitURL.MatchString(where) || exists(filepath.Join(repository, "HEAD")) || exists(filepath.Join(repository, ".git")):
		fetch = cloneSource
	case err == nil:
		return "", fault.New(codeFetch, remedy, "%s has no %s", where, versionFile)
	default:
		return "", fault.New(codeFetch, remedy, "there is no %s", where)
	}

	if entries, _ := os.ReadDir(dir); len(entries) > 0 && !exists(filepath.Join(dir, fetchedMark)) {
		return "", fault.New(codeFetch, "move it away, or work in another directory", "%s is in the way of the sources", dir)
	}
	if err := createFile(filepath.Join(dir, fetchedMark), false, writing(nil)); err != nil {
		return "", err
	}
	incoming, root := filepath.Join(dir, "incoming"), filepath.Join(dir, "tya")
	if err := emptyDir(incoming); err != nil {
		return "", err
	}
	defer os.RemoveAll(incoming)
	if err := fetch(ctx, where, incoming); err != nil {
		return "", err
	}
	found := incoming
	if tops, _ := os.ReadDir(incoming); len(tops) == 1 {
		found = filepath.Join(incoming, tops[0].Name())
	}
	if !isSourceRoot(found) {
		return "", fault.New(codeFetch, remedy, "%s has no %s", withoutCredentials(where), versionFile)
	}
	if err := os.RemoveAll(root); err != nil {
		return "", unwritable(err)
	}
	return root, unwritable(os.Rename(found, root))
}

func isSourceRoot(dir string) bool { return exists(filepath.Join(dir, versionFile)) }

func unpackSource(ctx context.Context, file, dir string) error {
	return archive.Unpack(ctx, file, dir, archive.DefaultLimits)
}

// cloneSource gets the whole history, which recovery and bisecting need.
func cloneSource(ctx context.Context, where, dir string) error {
	repository, revision, _ := strings.Cut(where, "#")
	steps := [][]string{{"clone", "--quiet", "--config", "core.autocrlf=false", "--", repository, dir}}
	if strings.HasPrefix(revision, "-") {
		return fault.New(codeFetch, "name a branch, a tag or a commit", "%q is not a revision", revision)
	} else if revision != "" {
		steps = append(steps, []string{"-C", dir, "checkout", "--quiet", revision, "--"})
	}
	for _, arguments := range steps {
		if _, err := run(exec.CommandContext(ctx, "git", arguments...)); err != nil {
			return fault.New(codeFetch, gitRemedy(err, "check that git is installed, and the URL and the revision; download an archive before naming it"),
				"cannot get %s: %w", withoutCredentials(where), err)
		}
	}
	return nil
}

var credentials = regexp.MustCompile(`://[^/@]*@`)

func withoutCredentials(address string) string { return credentials.ReplaceAllString(address, "://") }
