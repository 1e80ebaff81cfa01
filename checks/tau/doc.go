// Package tau tests the tau compiler from outside: cases, static rules, the
// language server, the manual's examples, and generated programs.
package tau
