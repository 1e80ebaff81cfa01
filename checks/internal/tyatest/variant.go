package tyatest

import "strings"

// A Variant is a way to build a program that must not change what it does.
type Variant struct {
	Name    string
	Options []string // for `tya run` and `tya build`
	CFlags  []string
}

var (
	// Normal builds as a user would.
	Normal = Variant{Name: "normal"}
	// Stress collects at every allocation, and poisons what it frees.
	Stress = Variant{Name: "stress", CFlags: []string{"-DTYA_GC_STRESS"}}
	// Sanitized stops at the first memory error or undefined behaviour.
	Sanitized = Variant{Name: "sanitized", CFlags: []string{"-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"}}
	// Unoptimized leaves out the optimiser's passes.
	Unoptimized = Variant{Name: "unoptimized", Options: []string{"--no-optimize"}}
)

// SanitizerStatus is the exit status after a sanitizer's report. Their default
// is 1, which would pass for an uncaught error.
const SanitizerStatus = "86"

// Variables is the environment that builds and runs programs this way.
func (v Variant) Variables() []string {
	return []string{
		"TYA_CFLAGS=" + strings.Join(v.CFlags, " "),
		"ASAN_OPTIONS=exitcode=" + SanitizerStatus,
		"UBSAN_OPTIONS=print_stacktrace=1:exitcode=" + SanitizerStatus,
	}
}
