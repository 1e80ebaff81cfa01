package main

import "fmt"

const (
	codeUsage     = "TYA-E1000"
	codeFile      = "TYA-E1001"
	codeEncoding  = "TYA-E1002"
	codeSyntax    = "TYA-E1003"
	codeDialect   = "TYA-E1004"
	codeUndefined = "TYA-E1005"
	codeImport    = "TYA-E1006"
	codeInvalid   = "TYA-E1007"
	codeLimit     = "TYA-E1008"
	codeOutput    = "TYA-E1009"
)

// The limits keep the seed's own recursion, and the C compiler's, shallow.
const (
	maxFileSize    = 4 << 20
	maxNesting     = 100  // blocks and expressions within one another
	maxChain       = 1000 // operators, or calls and members, in a row
	maxStringDepth = 8    // strings within interpolations
)

// A place is a line of a file, or with line 0 the whole file.
type place struct {
	path string
	line int
}

// A refusal is the first fault found in the input. It travels as a panic from
// where it is found up to compile, since the seed never goes on after one.
type refusal struct {
	place
	code, message string
}

func (r *refusal) Error() string {
	if r.line == 0 {
		return fmt.Sprintf("%s: %s: %s", r.path, r.code, r.message)
	}
	return fmt.Sprintf("%s:%d: %s: %s", r.path, r.line, r.code, r.message)
}

func (p place) refuse(code, format string, args ...any) {
	panic(&refusal{p, code, fmt.Sprintf(format, args...)})
}

func (p place) outsideDialect(construct string) {
	p.refuse(codeDialect, "%s is outside the seed dialect; see docs/seed.md for what the compiler core may use", construct)
}

func recoverRefusal(err *error) {
	switch r := recover().(type) {
	case nil:
	case *refusal:
		*err = r
	default:
		panic(r)
	}
}
