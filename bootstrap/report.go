package bootstrap

import (
	"errors"

	"github.com/tya-lang/tya/bootstrap/internal/compare"
	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/toolchain/fault"
)

// Receipt says what a compiler was proven from.
type Receipt = install.Receipt

// Difference is one Tya function whose C differs.
type Difference = compare.Difference

// Report says what a run of the stages did. It is filled as far as the run got.
type Report struct {
	Root         string `json:"root"`
	SourceDigest string `json:"source_digest"`
	CC           string `json:"cc"`
	Steps        []Step `json:"steps"`

	FixedPoint        bool   `json:"fixed_point"`
	IdenticalBinaries bool   `json:"identical_binaries,omitempty"` // Only when stage 3 was compiled afresh.
	Units             int    `json:"units,omitempty"`
	UnitsDir          string `json:"units_dir,omitempty"` // The C of the fixed point.
	OtherCC           string `json:"other_cc,omitempty"`  // A second C compiler that reached the same C.
	GateChecks        int    `json:"gate_checks,omitempty"`

	Compiler  *Receipt `json:"compiler,omitempty"`
	Installed string   `json:"installed,omitempty"`
	Guests    []Guest  `json:"guests,omitempty"`
	CrossDir  string   `json:"cross_dir,omitempty"` // Holds what was built for another machine.

	Diagnosis *Diagnosis `json:"diagnosis,omitempty"`
	Diverse   *Diverse   `json:"diverse,omitempty"`
	Warnings  []string   `json:"warnings,omitempty"`
}

// Step is one finished step. Steps may overlap in time.
type Step struct {
	Name    string  `json:"name"`
	Title   string  `json:"title"`
	Seconds float64 `json:"seconds"`
	Cached  bool    `json:"cached"`
	Failed  bool    `json:"failed,omitempty"`
}

// Result is "done", "cached" or "failed".
func (s Step) Result() string {
	switch {
	case s.Failed:
		return "failed"
	case s.Cached:
		return "cached"
	}
	return "done"
}

// Problem is an error as data.
type Problem struct {
	Code    string   `json:"code"`
	Message string   `json:"message"`
	Remedy  string   `json:"remedy"`
	Failure *Failure `json:"failure,omitempty"`
	Changed []string `json:"changed,omitempty"` // The files that have changed since the last proof.
}

// ProblemOf describes an error, or returns nil for none.
func ProblemOf(err error) *Problem {
	if err == nil {
		return nil
	}
	err = coded(err)
	cause, _ := errors.AsType[*fault.Error](err)
	failure, _ := errors.AsType[*Failure](err)
	edits, _ := errors.AsType[afterEdits](err)
	return &Problem{cause.Code, cause.Message(), cause.Remedy, failure, edits.changed}
}
