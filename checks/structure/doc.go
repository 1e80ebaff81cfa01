// Package structure tests what holds the source tree together: the direction of
// imports, unique names, and facts that Go and Tya both state.
package structure
