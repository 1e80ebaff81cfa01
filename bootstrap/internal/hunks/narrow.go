package hunks

import "slices"

// Narrow takes hunks that fail together, and returns some that still do and of
// which none can be left out. It drops the largest groups first: the cosmetic
// hunks, then parts, files, hunks and lines.
func Narrow(all []Hunk, partOf func(file string) string, fails func([]Hunk) bool) []Hunk {
	if code := slices.DeleteFunc(slices.Clone(all), Hunk.Cosmetic); len(code) > 0 && len(code) < len(all) && fails(code) {
		all = code
	}
	all = reduce(all, func(at int) any { return partOf(all[at].File) }, fails)
	all = reduce(all, func(at int) any { return all[at].File }, fails)
	all = reduce(all, func(at int) any { return at }, fails)
	var pieces []Hunk
	for _, hunk := range all {
		pieces = append(pieces, hunk.Pieces()...)
	}
	if len(pieces) == len(all) {
		return all
	}
	return reduce(pieces, func(at int) any { return at }, fails)
}

// reduce is Zeller's delta debugging, on groups of hunks. It tries each chunk of
// the groups alone, then all but each chunk, and then makes the chunks smaller.
func reduce(all []Hunk, groupOf func(at int) any, fails func([]Hunk) bool) []Hunk {
	var groups []any
	for at := range all {
		if !slices.Contains(groups, groupOf(at)) {
			groups = append(groups, groupOf(at))
		}
	}
	members := func(chosen []any) (selection []Hunk) {
		for at, hunk := range all {
			if slices.Contains(chosen, groupOf(at)) {
				selection = append(selection, hunk)
			}
		}
		return selection
	}
	for count := 2; len(groups) > 1; {
		count = min(count, len(groups))
		var candidates [][]any
		for chunk := range count {
			candidates = append(candidates, groups[chunk*len(groups)/count:(chunk+1)*len(groups)/count])
		}
		for chunk := range count {
			candidates = append(candidates, slices.Concat(groups[:chunk*len(groups)/count], groups[(chunk+1)*len(groups)/count:]))
		}
		switch found := slices.IndexFunc(candidates, func(chosen []any) bool { return fails(members(chosen)) }); {
		case found >= count:
			groups, count = candidates[found], max(count-1, 2)
		case found >= 0:
			groups, count = candidates[found], 2
		case count == len(groups):
			return members(groups)
		default:
			count *= 2
		}
	}
	return members(groups)
}
