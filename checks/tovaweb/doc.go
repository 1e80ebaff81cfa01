// Package tovaweb tests what `tova` makes of server and browser blocks, against
// real servers on loopback and in headless Chromium. The tests themselves are
// JavaScript, which Bun runs.
package tovaweb
