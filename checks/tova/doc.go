// Package tova tests the Tova compiler and its tools through the `tova` binary.
package tova
