// Package text compares the library's parsers and writers with Go's on seeded
// inputs, and feeds them damaged and oversized ones.
package text
