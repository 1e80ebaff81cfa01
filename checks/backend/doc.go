// Package backend tests the compiler's back end from outside, and runs its unit
// tests, which are in selfhost/tests/back.
package backend
