package repository

import "math/big"

// Graph is a set of commits, parents before children.
type Graph []Commit

// Middle returns the commit whose ancestors are closest to half of the graph,
// among those that eligible accepts. It never returns the last.
func (g Graph) Middle(eligible func(Commit) bool) (middle Commit, found bool) {
	best := 0
	for i, ancestors := range g.ancestry()[:len(g)-1] {
		count := 0
		for j := range i + 1 {
			count += int(ancestors.Bit(j))
		}
		if balance := min(count, len(g)-count); balance > best && eligible(g[i]) {
			middle, best = g[i], balance
		}
	}
	return middle, best > 0
}

// Split returns a commit with its ancestors, and the other commits.
func (g Graph) Split(at Commit) (ancestors, others Graph) {
	members := new(big.Int)
	for i, set := range g.ancestry() {
		if g[i].Hash == at.Hash {
			members = set
		}
	}
	for i, commit := range g {
		if members.Bit(i) == 1 {
			ancestors = append(ancestors, commit)
		} else {
			others = append(others, commit)
		}
	}
	return ancestors, others
}

// ancestry has, for each commit, the positions of itself and its ancestors as bits.
func (g Graph) ancestry() (sets []*big.Int) {
	byHash := map[string]*big.Int{}
	for i, commit := range g {
		set := new(big.Int)
		set.SetBit(set, i, 1)
		for _, parent := range commit.Parents {
			if inherited, inGraph := byHash[parent]; inGraph {
				set.Or(set, inherited)
			}
		}
		byHash[commit.Hash], sets = set, append(sets, set)
	}
	return sets
}
