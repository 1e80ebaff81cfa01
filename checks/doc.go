// Package checks holds the black-box tests of `tya`: the scripts in cases/ and
// their driver. docs/testing.md says how to run and write them.
package checks
