// Command mutants measures the gate. It plants one-token faults in the back end
// and the runtime's core, and counts those that a bootstrap installs although a
// case or a benchmark then fails. docs/gate.md describes it.
package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"time"

	"github.com/tya-lang/tya/toolchain/lock"
	"github.com/tya-lang/tya/toolchain/tree"
)

var (
	count  = flag.Int("count", 200, "plant `N` faults")
	seed   = flag.Uint64("seed", 1, "the seed that chooses them")
	blames = flag.Int("blame", 0, "hide the first `N` refused faults among harmless edits, and run tyaboot blame")
	cases  = flag.String("cases", "language|lib", "the `AREAS` of checks/cases that tell harm")
	dir    = flag.String("dir", "build/mutants", "work in `DIR`, and resume from the results there")
)

// The verdicts.
const (
	refused  = "refused"
	harmless = "harmless"
	harmful  = "HARMFUL"
)

// result is one line of the record. A later line of the same number replaces it.
type result struct {
	Number       int     `json:"number"`
	Fault        fault   `json:"fault"`
	Verdict      string  `json:"verdict"`
	Reason       string  `json:"reason,omitempty"`
	Blame        string  `json:"blame,omitempty"` // "right", or what it named instead.
	BlameSeconds float64 `json:"blame_seconds,omitempty"`
}

func main() {
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if err := run(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "mutants:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context) error {
	if flag.NArg() > 0 || *count < 1 {
		return errors.New("it takes only flags, and a -count of at least 1; see -help")
	}
	l, unlock, err := newLab(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	faults, err := chooseFaults(l.files, *seed, *count)
	if err != nil {
		return err
	}
	record := l.path(fmt.Sprintf("results-1-%.12s.jsonl", tree.Key(l.files.Digest(), fmt.Sprint(*seed), *cases, os.Getenv("CC"), os.Getenv("CFLAGS"))))
	known := readResults(record)
	fmt.Printf("Seed %d; the results go to %s\n", *seed, record)
	if err := l.calibrate(); err != nil {
		return err
	}
	var results []result
	for number, f := range faults {
		r := known[number]
		r.Number, r.Fault = number, f
		if err = l.complete(&r, tally(results, wasBlamed) < *blames); err != nil {
			break
		}
		if old := known[number]; old.Verdict != r.Verdict || old.Blame != r.Blame {
			if err = appendResult(record, r); err != nil {
				break
			}
		}
		results = append(results, r)
		fmt.Printf("%3d %-8s %v  %s\n", number+1, r.Verdict, f, r.Reason)
		if r.Blame != "" {
			fmt.Printf("    blame: %s, in %.1fs\n", r.Blame, r.BlameSeconds)
		}
	}
	return cmp.Or(err, summarize(results))
}

func newLab(ctx context.Context) (l *lab, unlock func(), err error) {
	l = &lab{ctx: ctx, cases: *cases, files: tree.Tree{}}
	if l.files["go.mod"], err = os.ReadFile("go.mod"); err != nil {
		return nil, nil, fmt.Errorf("run it in the source root: %w", err)
	}
	for _, source := range []string{"seed", "selfhost", "lib", "runtime", "docs", "bootstrap/smoke", "bootstrap/gate", "checks/cases", "checks/bench"} {
		files, err := tree.Read(source)
		if err != nil {
			return nil, nil, err
		}
		l.files.Add(source, files)
	}
	if l.dir, err = filepath.Abs(*dir); err == nil {
		err = os.MkdirAll(l.dir, 0o777)
	}
	if err == nil {
		unlock, err = lock.Take(ctx, l.path("lock"), func() { fmt.Println("Waiting for another run in", l.dir) })
	}
	if err == nil {
		err = l.files.Mirror(l.path("tree"))
	}
	for _, arguments := range [][]string{{"build", "-o", l.path("tyaboot"), "./bootstrap/cmd/tyaboot"}, {"test", "-c", "-o", l.path("cases.test"), "./checks"}} {
		build := exec.CommandContext(ctx, "go", arguments...)
		build.Env, build.Stderr = append(build.Environ(), "CGO_ENABLED=0"), os.Stderr
		if err == nil {
			err = build.Run()
		}
	}
	return l, unlock, err
}

// complete fills in what a result still lacks.
func (l *lab) complete(r *result, blame bool) error {
	planted := tree.Tree{r.Fault.File: r.Fault.plant(l.files)}
	if r.Verdict == "" {
		if err := l.with(planted, func() error { return l.judge(r) }); err != nil {
			return err
		}
	}
	if !blame || r.Verdict != refused || r.Blame != "" {
		return nil
	}
	edits := harmlessEdits(l.files, r.Fault.File, rand.New(rand.NewPCG(*seed, uint64(r.Number))))
	edits[r.Fault.File] = planted[r.Fault.File]
	return l.with(edits, func() error {
		started := time.Now()
		report, err := l.tyaboot("sound", "blame")
		r.Blame, r.BlameSeconds = fmt.Sprintf("WRONG: %+v %s", report.Causes, report.Error.Message), time.Since(started).Seconds()
		if len(report.Causes) == 1 && report.Causes[0].File == r.Fault.File && report.Causes[0].Line == r.Fault.Line {
			r.Blame = "right"
		}
		return err
	})
}

func (l *lab) judge(r *result) error {
	report, err := l.tyaboot("faulty", "bootstrap")
	if err != nil || report.Exit != 0 {
		r.Verdict, r.Reason = refused, report.Error.Code+" "+strings.ReplaceAll(report.Error.Message, l.dir+"/", "")
		return err
	}
	if r.Reason, err = l.harm(); r.Reason == "" {
		r.Verdict = harmless
	} else {
		r.Verdict = harmful
	}
	return err
}

// readResults passes over a line that an interrupted run left half written.
func readResults(path string) map[int]result {
	results := map[int]result{}
	text, _ := os.ReadFile(path)
	for line := range bytes.Lines(text) {
		var r result
		if json.Unmarshal(line, &r) == nil {
			results[r.Number] = r
		}
	}
	return results
}

func appendResult(path string, r result) error {
	earlier, _ := os.ReadFile(path)
	line, err := json.Marshal(r)
	if err != nil {
		return err
	}
	return tree.ReplaceFile(path, append(append(earlier, line...), '\n'), 0o666)
}

func wasBlamed(r result) bool { return r.Blame != "" }

func tally(results []result, counts func(result) bool) (total int) {
	for _, r := range results {
		if counts(r) {
			total++
		}
	}
	return total
}

// summarize fails if more than one fault in a hundred is harmful and installed, or blame has erred.
func summarize(results []result) error {
	with := func(verdict string) int { return tally(results, func(r result) bool { return r.Verdict == verdict }) }
	fmt.Printf("Of %d faults, %d were refused, %d installed and harmless, and %d installed and harmful.\n", len(results), with(refused), with(harmless), with(harmful))
	blamed, right := tally(results, wasBlamed), tally(results, func(r result) bool { return r.Blame == "right" })
	if blamed > 0 {
		fmt.Printf("blame named the one hunk for %d of %d.\n", right, blamed)
	}
	if with(harmful)*100 > len(results) || right < blamed {
		return errors.New("the target is missed")
	}
	return nil
}
