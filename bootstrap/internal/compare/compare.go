// Package compare says in which Tya functions two sets of C units differ.
package compare

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/aymanbagabas/go-udiff"

	"github.com/tya-lang/tya/toolchain/tree"
)

const (
	marker   = "// tya-function "
	entryDir = "selfhost/src/"

	maxDiffs     = 20
	maxDiffLines = 14
	maxLineRunes = 160
	maxCompared  = 400 // Lines of one function, from the first that differs.
)

// Difference is one function whose C differs.
type Difference struct {
	Unit     string `json:"unit"`
	Function string `json:"function,omitempty"` // Empty for the C that precedes a unit's functions.
	File     string `json:"file,omitempty"`     // Relative to the source root.
	Line     int    `json:"line,omitempty"`
	Diff     string `json:"diff,omitempty"` // Only the first few have one.
}

func (d Difference) String() string {
	if d.Function == "" {
		return "the declarations of " + d.Unit
	}
	return fmt.Sprintf("%s (%s:%d)", d.Function, d.File, d.Line)
}

// section is the C from one marker to the next.
type section struct {
	Difference
	text string
}

// Units returns the differences between two outputs: functions, then declarations.
func Units(before, after tree.Tree) []Difference {
	var changes [][2]section
	for _, unit := range tree.Differing(before, after) {
		changes = append(changes, changedSections(unit, string(before[unit]), string(after[unit]))...)
	}
	slices.SortStableFunc(changes, func(a, b [2]section) int { return min(len(b[0].Function), 1) - min(len(a[0].Function), 1) })
	var differences []Difference
	for i, pair := range changes {
		if i < maxDiffs {
			pair[0].Diff = Lines(pair[0].text, pair[1].text)
		}
		differences = append(differences, pair[0].Difference)
	}
	return differences
}

// changedSections pairs the functions of a unit by name and occurrence.
func changedSections(unit, before, after string) (changes [][2]section) {
	oldKeys, old := sections(unit, before)
	currentKeys, current := sections(unit, after)
	for _, key := range oldKeys {
		if old[key].text != current[key].text {
			changes = append(changes, [2]section{old[key], current[key]})
		}
	}
	for _, key := range currentKeys {
		if _, found := old[key]; !found {
			changes = append(changes, [2]section{{Difference: current[key].Difference}, current[key]})
		}
	}
	if changes != nil {
		return changes
	}
	// The same functions stand in another order: blame the first that moved.
	moved := 0
	for moved < len(oldKeys)-1 && oldKeys[moved] == currentKeys[moved] {
		moved++
	}
	return [][2]section{{{old[oldKeys[moved]].Difference, before}, {text: after}}}
}

func sections(unit, text string) (keys []string, byKey map[string]section) {
	byKey = map[string]section{}
	occurrences := map[string]int{}
	pieces := strings.Split(text, "\n"+marker)
	for i, piece := range pieces {
		if i < len(pieces)-1 {
			piece += "\n"
		}
		s := section{Difference{Unit: unit}, piece}
		if i > 0 {
			s.Difference, s.text = parseMarker(unit, piece), marker+piece
		}
		occurrences[s.Function]++
		key := fmt.Sprint(s.Function, " ", occurrences[s.Function])
		keys, byKey[key] = append(keys, key), s
	}
	return keys, byKey
}

func parseMarker(unit, text string) Difference {
	line, _, _ := strings.Cut(text, "\n")
	name, place, _ := strings.Cut(strings.TrimSpace(line), " ")
	d := Difference{Unit: unit, Function: cmp.Or(name, "?"), File: place}
	if colon := strings.LastIndexByte(place, ':'); colon >= 0 {
		d.File = place[:colon]
		d.Line, _ = strconv.Atoi(place[colon+1:])
	}
	if !strings.HasPrefix(d.File, "lib/") {
		d.File = entryDir + d.File
	}
	return d
}

// Lines returns a short diff, from where two texts begin to differ.
func Lines(before, after string) string {
	old, current := strings.Split(before, "\n"), strings.Split(after, "\n")
	for len(old) > 2 && len(current) > 2 && slices.Equal(old[:2], current[:2]) {
		old, current = old[1:], current[1:]
	}
	window := func(lines []string) string { return strings.Join(lines[:min(len(lines), maxCompared)], "\n") + "\n" }
	before, after = window(old), window(current)
	diff, _ := udiff.ToUnified("", "", before, udiff.Lines(before, after), 1) // Its own edits are consistent.
	lines := strings.Split(strings.TrimSuffix(diff, "\n"), "\n")
	lines = lines[min(len(lines), 3):] // The names and the first hunk's line numbers say nothing here.
	if len(lines) > maxDiffLines {
		lines = append(lines[:maxDiffLines], "...")
	}
	column := firstDifference(before, after)
	for i, line := range lines {
		if lines[i] = clip(line, column); strings.HasPrefix(line, "@@") {
			lines[i] = "..."
		}
	}
	return strings.Join(lines, "\n")
}

// firstDifference returns the column, in runes, at which two texts part.
func firstDifference(a, b string) int {
	at := 0
	for at < min(len(a), len(b)) && a[at] == b[at] {
		at++
	}
	return utf8.RuneCountInString(a[strings.LastIndexByte(a[:at], '\n')+1 : at])
}

// clip shortens a long line of a diff to its sign and what lies around column.
func clip(line string, column int) string {
	runes := []rune(line)
	if len(runes) <= maxLineRunes {
		return line
	}
	start := min(column-maxLineRunes/2, len(runes)-maxLineRunes)
	if start <= 1 {
		return string(runes[:maxLineRunes]) + "..."
	}
	return string(runes[0]) + "..." + string(runes[start:start+maxLineRunes]) + "..."
}
