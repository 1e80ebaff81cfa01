// Package repository reads a git repository. It changes neither the work tree
// nor anything in .git.
package repository

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/tree"
)

// Why there is no repository to read.
var (
	ErrNoGit        = errors.New("there is no git on PATH")
	ErrUnsafe       = errors.New("git refuses a repository that belongs to another user")
	ErrNoRepository = errors.New("the sources are not in a git repository")
)

// Repository is the repository of a source root, which need not be its top.
type Repository struct {
	root string
	Head string
}

// Commit is one commit.
type Commit struct {
	Hash    string   `json:"hash"`
	Subject string   `json:"subject"`
	Parents []string `json:"-"`
}

func (c Commit) String() string { return fmt.Sprintf("%.10s (%s)", c.Hash, c.Subject) }

// Open returns the repository in whose HEAD root has the given entry. That
// tells a checkout from a copy that merely lies inside some other repository.
func Open(ctx context.Context, root, entry string) (*Repository, error) {
	if _, err := exec.LookPath("git"); err != nil {
		return nil, ErrNoGit
	}
	r := &Repository{root: root}
	hashes, err := r.git(ctx, "rev-parse", "HEAD", "HEAD:./"+entry)
	if errors.Is(err, ErrUnsafe) {
		return nil, err
	}
	if err != nil {
		return nil, fmt.Errorf("%w (%v)", ErrNoRepository, err)
	}
	r.Head, _, _ = strings.Cut(string(hashes), "\n")
	return r, nil
}

// Shallow reports whether the older commits have not been fetched.
func (r *Repository) Shallow(ctx context.Context) bool {
	answer, _ := r.git(ctx, "rev-parse", "--is-shallow-repository")
	return strings.HasPrefix(string(answer), "true")
}

// Modified reports whether any of the paths differs from HEAD.
func (r *Repository) Modified(ctx context.Context, paths []string) bool {
	changes, err := r.git(ctx, append([]string{"status", "--porcelain", "--untracked-files=normal", "--"}, paths...)...)
	return err != nil || len(changes) > 0
}

// Resolve returns the commit that a user's revision names.
func (r *Repository) Resolve(ctx context.Context, revision string) (Commit, error) {
	commits, err := r.log(ctx, "--max-count=1", "--end-of-options", revision+"^{commit}", "--")
	if err != nil || len(commits) == 0 {
		return Commit{}, fmt.Errorf("there is no commit %q", revision)
	}
	return commits[0], nil
}

// Mainline returns a commit and its first parents, newest first. Given paths,
// it returns only those that change one of them.
func (r *Repository) Mainline(ctx context.Context, hash string, paths []string) ([]Commit, error) {
	return r.log(ctx, append([]string{"--first-parent", hash, "--"}, paths...)...)
}

// Between returns the commits that newer has and older lacks, parents first.
func (r *Repository) Between(ctx context.Context, older, newer string) ([]Commit, error) {
	return r.log(ctx, "--topo-order", "--reverse", newer, "^"+older, "--")
}

// Files returns a commit's files below the root.
func (r *Repository) Files(ctx context.Context, hash string) (tree.Tree, error) {
	archive, err := r.git(ctx, "archive", "--format=tar", hash)
	if err != nil {
		return nil, err
	}
	return tree.FromTar(archive)
}

func (r *Repository) log(ctx context.Context, arguments ...string) (commits []Commit, err error) {
	output, err := r.git(ctx, append([]string{"rev-list", "--format=%H %P%x00%s"}, arguments...)...)
	for line := range strings.Lines(string(output)) {
		if hashes, subject, found := strings.Cut(line, "\x00"); found {
			words := strings.Fields(hashes)
			commits = append(commits, Commit{words[0], strings.TrimSpace(subject), words[1:]})
		}
	}
	return commits, err
}

func (r *Repository) git(ctx context.Context, arguments ...string) ([]byte, error) {
	words := slices.Concat([]string{"git", "--no-optional-locks"}, arguments)
	output, err := child.Command{Words: words, Dir: r.root, Timeout: 5 * time.Minute}.Run(ctx)
	if failure, failed := errors.AsType[*child.Error](err); failed {
		if strings.Contains(failure.Output, "safe.directory") {
			return nil, ErrUnsafe
		}
		complaint, _, _ := strings.Cut(failure.Output, "\n")
		return nil, fmt.Errorf("git %s %v: %s", arguments[0], failure, complaint)
	}
	return output, err
}
