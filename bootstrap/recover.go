package bootstrap

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/bootstrap/internal/repository"
	"github.com/tya-lang/tya/toolchain/fault"
)

// Route is a way to a working compiler.
type Route string

// The routes, in the order in which Recover tries them.
const (
	RouteSeed       Route = "seed"        // The seed, on today's sources.
	RouteHistory    Route = "history"     // A kept compiler, on today's sources.
	RouteCommits    Route = "commits"     // The newest commit that bootstraps, and forward from there.
	RouteLastProven Route = "last-proven" // A compiler proven earlier, as it is.
)

// RecoverReport says how a working compiler was found, and what is still broken.
type RecoverReport struct {
	Route     Route     `json:"route,omitempty"`
	Current   bool      `json:"current"` // Whether the compiler comes from today's sources.
	Compiler  *Receipt  `json:"compiler,omitempty"`
	Installed string    `json:"installed,omitempty"`
	Attempts  []Attempt `json:"attempts"`

	// StillBroken is why the seed cannot bootstrap today's sources.
	StillBroken *Problem   `json:"still_broken,omitempty"`
	Diagnosis   *Diagnosis `json:"diagnosis,omitempty"`
	Warnings    []string   `json:"warnings,omitempty"`
}

// Attempt is one thing that Recover tried.
type Attempt struct {
	Route   Route  `json:"route"`
	Title   string `json:"title"`
	Worked  bool   `json:"worked"`
	Code    string `json:"code,omitempty"`
	Problem string `json:"problem,omitempty"`
}

type recovery struct {
	*session
	report     *RecoverReport
	today      *sources
	maxCommits int
	route      Route
	remedy     string // For when nothing works.
	stuck      bool   // The machine is at fault, so building anything else is futile.

	command    []string
	misuse     error           // The command cannot be run.
	refused    map[string]bool // The digests of sources whose compiler is proven, but will not do.
	complaints map[string]bool // Where the work tree has failed.
}

// Recover installs the best working compiler that it can get. It tries the
// seeds of at most maxCommits older commits.
func Recover(ctx context.Context, options Options, maxCommits int) (*RecoverReport, error) {
	return RecoverPassing(ctx, options, maxCommits, nil)
}

// RecoverPassing is Recover, for which only a compiler that passes a command works.
func RecoverPassing(ctx context.Context, options Options, maxCommits int, command []string) (*RecoverReport, error) {
	report := &RecoverReport{Attempts: []Attempt{}}
	return report, locked(ctx, options, &report.Warnings, func(s *session) (err error) {
		r := &recovery{session: s, report: report, maxCommits: maxCommits, command: command, refused: map[string]bool{}, complaints: map[string]bool{},
			remedy: "mend the fault above, or take a tya from a release and run `tyaboot bootstrap --stage0 PATH`"}
		if r.today, err = readSources(s.root); err != nil {
			return err
		}
		for _, route := range []struct {
			name Route
			try  func() *install.Image
		}{{RouteSeed, r.fromSeed}, {RouteHistory, r.fromHistory}, {RouteCommits, r.fromCommits}, {RouteLastProven, r.lastProven}} {
			if r.route = route.name; r.stuck && route.name != RouteLastProven {
				continue
			}
			if image := route.try(); image != nil {
				return r.finish(image)
			}
			if r.misuse != nil {
				return r.misuse
			}
		}
		return fault.New(CodeUnrecovered, r.remedy, "no route led to a working compiler")
	})
}

func (r *recovery) finish(image *install.Image) error {
	if _, err := r.install(image); err != nil {
		return err
	}
	r.report.Route, r.report.Compiler, r.report.Installed = r.route, &image.Receipt, r.installedBinary()
	r.report.Current = image.Receipt.SourceDigest == r.today.files.Digest()
	return nil
}

// attempt records one try, and returns its compiler or nil.
func (r *recovery) attempt(title string, try func() (*install.Image, error)) *install.Image {
	if r.ctx.Err() != nil || r.misuse != nil {
		return nil
	}
	r.progress.say("Trying %s", title)
	image, err := try()
	if err == nil {
		if err = r.examine(image); err != nil {
			r.refused[image.Receipt.SourceDigest] = true
		}
	}
	if r.route == RouteSeed {
		r.report.StillBroken = ProblemOf(err)
	}
	attempt := Attempt{Route: r.route, Title: title, Worked: err == nil}
	if problem := ProblemOf(err); problem != nil {
		attempt.Code, attempt.Problem, image = problem.Code, problem.Message, nil
		r.progress.say("  no: %s", problem.Message)
		if r.Compiler == nil || problem.Code == CodeFiles {
			r.stuck = true
		}
		if r.stuck && r.route != RouteLastProven || problem.Code == CodeNoCommits {
			r.remedy = problem.Remedy
		}
	}
	r.report.Attempts = append(r.report.Attempts, attempt)
	return image
}

// examine says why a proven compiler will not do.
func (r *recovery) examine(image *install.Image) error {
	if r.wasRolledBack(image) {
		return fault.New(CodeRolledBack, "mend the sources; `tyaboot bootstrap` installs it all the same", "the compiler %s is one that was rolled back", image.Receipt.ID)
	}
	if len(r.command) == 0 {
		return nil
	}
	verdict, err := r.runCommand(r.command, image)
	if fault.Code(err) == CodeUsage {
		r.misuse = err
	}
	if err != nil || verdict.Result == good {
		return err
	}
	return r.commandFailure(r.command, verdict)
}

func (r *recovery) fromSeed() *install.Image {
	return r.attempt("the seed on the work tree", func() (*install.Image, error) {
		p := &proof{session: r.session, source: r.today, dir: r.BuildDir, report: &Report{}}
		image, err := p.runToTheEnd()
		r.report.Diagnosis = p.report.Diagnosis
		r.repeats(err)
		return image, err
	})
}

// fromHistory stops once two builders have failed alike, since the fault is then in the sources.
func (r *recovery) fromHistory() *install.Image {
	tried, futile := map[string]bool{}, false
	for _, kept := range r.provenCompilers() {
		if tried[kept.BinarySHA256] || r.stuck || futile || r.refused[r.today.files.Digest()] {
			continue
		}
		image := r.attempt("the kept compiler "+kept.ID+" on the work tree", func() (*install.Image, error) {
			stage0, err := kept.load()
			if err != nil {
				return nil, err
			}
			tried[kept.BinarySHA256] = true
			image, err := r.try(r.today, stage0)
			futile = r.repeats(err)
			return image, err
		})
		if image != nil {
			return image
		}
	}
	return nil
}

var sourcePlace = regexp.MustCompile(`[\w.-]+\.(tya|c|h):\d+`)

// repeats notes a failure of the work tree, and reports whether it has been seen.
// Builders word an error differently, but agree on its place.
func (r *recovery) repeats(err error) bool {
	problem := ProblemOf(err)
	if problem == nil {
		return false
	}
	complaint := problem.Code
	if failure := problem.Failure; failure != nil && failure.Stage == "stage 0" && !sourcePlace.MatchString(failure.Output) {
		return false // That compiler itself may be at fault.
	} else if failure != nil {
		complaint = cmp.Or(sourcePlace.FindString(failure.Output), filepath.Base(failure.Input))
	}
	seen := r.complaints[complaint]
	r.complaints[complaint] = true
	return seen
}

// fromCommits goes back to the newest commit whose seed bootstraps it. From
// there each compiler builds the next commit that it can, up to the work tree.
func (r *recovery) fromCommits() *install.Image {
	if r.report.StillBroken == nil || r.report.StillBroken.Code == CodeMissingTool {
		return nil
	}
	if working := r.working(); working != nil {
		return r.beyond(working)
	}
	git, err := r.repository()
	var commits []Commit
	if err == nil {
		commits, err = git.Mainline(r.ctx, git.Head, sourcePaths)
	}
	if err != nil {
		return r.giveUp(noCommits(err))
	}
	switch best := r.newestThatBootstraps(git, commits); {
	case best != nil || r.stuck:
		return best
	case len(commits) > r.maxCommits:
		return r.giveUp(fault.New(CodeNoCommits, "raise --max-commits", "none of the newest %d commits bootstraps", r.maxCommits))
	case git.Shallow(r.ctx):
		return r.giveUp(fault.New(CodeNoCommits, unshallowRemedy, "none of the commits of this shallow clone bootstraps"))
	}
	return nil
}

func (r *recovery) newestThatBootstraps(git *repository.Repository, commits []Commit) *install.Image {
	for at, commit := range commits[:min(len(commits), r.maxCommits)] {
		if best := r.tryCommit(git, commit, nil); best != nil {
			return r.forward(git, commits[:at], best)
		}
		if r.stuck {
			return nil
		}
	}
	return nil
}

// working returns the installed compiler, if it is whole, starts and passes the command.
func (r *recovery) working() *install.Image {
	installed, err := install.Load(r.installedBinary())
	if err != nil || r.starts(r.installedBinary()) != nil || r.examine(installed) != nil {
		return nil
	}
	return installed
}

// beyond tries only commits that are known to be newer than a working compiler.
func (r *recovery) beyond(working *install.Image) *install.Image {
	git, newer := r.commitsSince(working.Receipt.Commit)
	if working.Receipt.Modified { // A later commit may hold only some of its edits.
		own := slices.IndexFunc(newer, func(commit Commit) bool {
			source, err := r.sourcesOf(git, commit)
			return err == nil && provenFrom(working.Receipt, source.files)
		})
		newer = newer[:max(own, 0)]
	}
	if best := r.newestThatBootstraps(git, newer); best != nil || r.stuck {
		return best
	}
	if best := r.forward(git, newer[:min(len(newer), r.maxCommits)], working); best != working {
		return best
	}
	return nil
}

func (r *recovery) forward(git *repository.Repository, newer []Commit, best *install.Image) *install.Image {
	first := best
	for _, commit := range slices.Backward(newer) {
		if image := r.tryCommit(git, commit, best); image != nil {
			best = image
		}
	}
	today := r.today.files.Digest()
	if best.Receipt.SourceDigest == today || r.refused[today] || best == first && best.Receipt.ID == r.installedID() {
		return best
	}
	title := fmt.Sprintf("the compiler of %.10s on the work tree", best.Receipt.Commit)
	if image := r.attempt(title, func() (*install.Image, error) { return r.try(r.today, best) }); image != nil {
		return image
	}
	return best
}

func (r *recovery) tryCommit(git *repository.Repository, commit Commit, stage0 *install.Image) *install.Image {
	builder := "the seed"
	if stage0 != nil {
		builder = fmt.Sprintf("the compiler of %.10s", stage0.Receipt.Commit)
	}
	source, err := r.sourcesOf(git, commit)
	if err == nil && (r.refused[source.files.Digest()] || stage0 == nil && source.files.Equal(r.today.files)) {
		return nil // It has been tried.
	}
	return r.attempt(fmt.Sprintf("%s on commit %v", builder, commit), func() (*install.Image, error) {
		if err != nil {
			return nil, err
		}
		return r.try(source, stage0)
	})
}

func (r *recovery) giveUp(err error) *install.Image {
	return r.attempt("older commits", func() (*install.Image, error) { return nil, err })
}

func (r *recovery) lastProven() *install.Image {
	for _, kept := range r.provenCompilers() {
		if image := r.attempt("the kept compiler "+kept.ID+" as it is", kept.load); image != nil {
			return image
		}
	}
	return nil
}

type candidate struct {
	Receipt
	load func() (*install.Image, error)
}

// provenCompilers returns the installed compiler, then the history's.
func (r *recovery) provenCompilers() (candidates []candidate) {
	installed, err := install.Load(r.installedBinary())
	if err == nil && r.starts(r.installedBinary()) == nil {
		candidates = append(candidates, candidate{installed.Receipt, func() (*install.Image, error) { return installed, nil }})
	}
	for _, entry := range r.keptHereFirst() {
		if len(candidates) == 0 || entry.ID != candidates[0].ID {
			candidates = append(candidates, candidate{entry.Receipt, func() (*install.Image, error) { return r.usable(entry.ID) }})
		}
	}
	return candidates
}
