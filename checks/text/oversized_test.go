package text

import (
	"slices"
	"strings"
)

// long is a length at which an algorithm that is quadratic, or worse, would be
// taken for a hang.
const long = 200_000

// oversizedTrials are past a stated limit, or are the worst cases of simpler algorithms.
func oversizedTrials() []trial {
	letters := strings.Repeat("a", long)
	trials := []trial{
		{[]any{"json", []byte(strings.Repeat("[", long)), 0}, fails("deeper than 1000", "line 1, column 1001")},
		{[]any{"xml", []byte(strings.Repeat("<a>", long))}, fails("deeper than 1000")},
		{[]any{"template", strings.Repeat("{{ if a }}", long)}, fails("more than 1000 deep")},
		{[]any{"template", `{{ partial "self" }}`}, fails("more than 1000 deep")},
		{[]any{"regex", "a*b|a", nil, letters}, succeeds(func(got matches) error { return same(len(got.All), long) })},
	}
	for _, pattern := range []string{"(a*)*b", "(a|aa)+b", "a*a*a*a*b"} {
		trials = append(trials, trial{[]any{"regex", pattern, nil, letters}, succeeds(func(got matches) error { return same(got.Any, false) })})
	}
	for _, unit := range slices.Concat([]string{"> ", "- ", "*a ", "a_ *b ", "`a``"}, strings.Fields("[ [a]( ![[]() [a](<b é* &a <a")) {
		trials = append(trials, trial{[]any{"markdown", strings.Repeat(unit, long/len(unit)) + "x"}, succeeds(wellFormed)})
	}
	return trials
}
