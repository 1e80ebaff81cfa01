// Package hunks cuts the difference between two trees into pieces that can be
// applied in any selection, and finds the least selection that does harm.
package hunks

import (
	"bytes"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"github.com/tya-lang/tya/toolchain/tree"
)

// Hunk is one run of changed lines, or a whole file that came or went.
type Hunk struct {
	File             string
	OldLine, NewLine int // From 1. For lines that only one side has, the other's is the line that follows.
	Old, New         []string
	Creates, Deletes bool
}

// Between returns the hunks that turn before into after, by file and line.
func Between(before, after tree.Tree) (all []Hunk) {
	for _, name := range tree.Differing(before, after) {
		old, existed := before[name]
		current, exists := after[name]
		if existed && exists {
			all = append(all, ofFile(name, string(old), string(current))...)
		} else {
			all = append(all, Hunk{name, 1, 1, lines(string(old)), lines(string(current)), !existed, !exists})
		}
	}
	return all
}

func ofFile(name, before, after string) (found []Hunk) {
	line, at, shift := 1, 0, 0
	for _, edit := range udiff.Lines(before, after) {
		line += strings.Count(before[at:edit.Start], "\n")
		at = edit.Start
		hunk := Hunk{File: name, OldLine: line, NewLine: line + shift, Old: lines(before[edit.Start:edit.End]), New: lines(edit.New)}
		shift += len(hunk.New) - len(hunk.Old)
		if last := len(found) - 1; last >= 0 && found[last].OldLine+len(found[last].Old) == line {
			found[last].Old, found[last].New = append(found[last].Old, hunk.Old...), append(found[last].New, hunk.New...)
		} else {
			found = append(found, hunk)
		}
	}
	return found
}

func lines(text string) []string { return slices.Collect(strings.Lines(text)) }

// Apply returns base with some of the hunks, which must be in their first order.
func Apply(base tree.Tree, chosen []Hunk) tree.Tree {
	files, edited := maps.Clone(base), map[string][]string{}
	for _, hunk := range slices.Backward(chosen) {
		text, begun := edited[hunk.File]
		if !begun {
			text = lines(string(base[hunk.File]))
		}
		if hunk.Deletes {
			delete(files, hunk.File)
		} else {
			edited[hunk.File] = slices.Replace(text, hunk.OldLine-1, hunk.OldLine-1+len(hunk.Old), hunk.New...)
		}
	}
	for name, text := range edited {
		files[name] = []byte(strings.Join(text, ""))
	}
	return files
}

// Follow returns where a line of before is in after.
func Follow(before, after []byte, line int) int {
	moved := line
	for _, hunk := range ofFile("", string(before), string(after)) {
		if line >= hunk.OldLine+len(hunk.Old) {
			moved += len(hunk.New) - len(hunk.Old)
		} else if line >= hunk.OldLine {
			return hunk.NewLine + min(line-hunk.OldLine, max(len(hunk.New)-1, 0))
		}
	}
	return moved
}

// Cosmetic guesses whether only comments and blank lines have changed.
func (h Hunk) Cosmetic() bool { return slices.Equal(h.code(h.Old), h.code(h.New)) }

func (h Hunk) code(text []string) []string {
	return slices.DeleteFunc(slices.Clone(text), h.isComment)
}

func (h Hunk) isComment(line string) bool {
	starts := []string{"//", "/*", "* "}
	if extension := path.Ext(h.File); extension == ".tya" || extension == ".toml" {
		starts = []string{"#"}
	}
	line = strings.TrimSpace(line)
	return line == "" || slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(line, start) })
}

// Pieces cuts a hunk that replaces line for line into one for each line of
// code, and one for each run of comments around those.
func (h Hunk) Pieces() (pieces []Hunk) {
	if h.Creates || h.Deletes || len(h.code(h.Old)) != len(h.code(h.New)) {
		return []Hunk{h}
	}
	for old, current := 0, 0; old < len(h.Old) || current < len(h.New); {
		oldEnd, currentEnd := h.pastComments(h.Old, old), h.pastComments(h.New, current)
		if oldEnd == old && currentEnd == current {
			oldEnd, currentEnd = old+1, current+1
		}
		piece := Hunk{File: h.File, OldLine: h.OldLine + old, NewLine: h.NewLine + current, Old: h.Old[old:oldEnd], New: h.New[current:currentEnd]}
		if !slices.Equal(piece.Old, piece.New) {
			pieces = append(pieces, piece)
		}
		old, current = oldEnd, currentEnd
	}
	return pieces
}

func (h Hunk) pastComments(text []string, at int) int {
	for at < len(text) && h.isComment(text[at]) {
		at++
	}
	return at
}

// Diff is the hunk in the unified format, without context.
func (h Hunk) Diff() string {
	span := func(line int, text []string) string {
		if len(text) == 0 {
			line--
		}
		return fmt.Sprintf("%d,%d", line, len(text))
	}
	var diff bytes.Buffer
	fmt.Fprintf(&diff, "@@ -%s +%s @@", span(h.OldLine, h.Old), span(h.NewLine, h.New))
	for side, text := range [][]string{h.Old, h.New} {
		for _, line := range text {
			fmt.Fprintf(&diff, "\n%c%s", "-+"[side], strings.TrimRight(line, "\r\n"))
		}
	}
	return diff.String()
}
