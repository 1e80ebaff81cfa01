// Package fault defines the errors that tyaboot shows to people: each has a
// stable code, says what went wrong and where, and names the remedy.
package fault

import (
	"errors"
	"fmt"
)

// Error is a failure with a stable code, such as "TYA-E1201".
type Error struct {
	Code   string
	Remedy string
	cause  error
}

// New formats an Error as fmt.Errorf does, so %w keeps a cause.
func New(code, remedy, format string, args ...any) *Error {
	return &Error{Code: code, Remedy: remedy, cause: fmt.Errorf(format, args...)}
}

// Message is the text without the code and the remedy.
func (e *Error) Message() string { return e.cause.Error() }

func (e *Error) Error() string {
	text := e.Code + ": " + e.Message()
	if e.Remedy != "" {
		text += "\nhint: " + e.Remedy
	}
	return text
}

func (e *Error) Unwrap() error { return e.cause }

// Code returns the code of the outermost Error in err's chain, or "".
func Code(err error) string {
	if coded, ok := errors.AsType[*Error](err); ok {
		return coded.Code
	}
	return ""
}
