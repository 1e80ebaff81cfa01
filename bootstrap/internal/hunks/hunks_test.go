package hunks

import (
	"fmt"
	"math/rand/v2"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/tya-lang/tya/toolchain/tree"
)

func randomTree(random *rand.Rand) tree.Tree {
	files := tree.Tree{}
	for range 3 {
		var text string
		for range random.IntN(12) {
			text += []string{"a\n", "b\n", "c\r\n", "\n", "# note\n", "\xff\n", "d"}[random.IntN(7)]
		}
		files[fmt.Sprint(random.IntN(4), ".tya")] = []byte(text)
	}
	return files
}

func TestAllHunksGiveTheOtherTree(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		before, after := randomTree(random), randomTree(random)
		all := Between(before, after)
		var pieces []Hunk
		for _, hunk := range all {
			pieces = append(pieces, hunk.Pieces()...)
			if got := lines(string(after[hunk.File]))[hunk.NewLine-1:][:len(hunk.New)]; !slices.Equal(got, hunk.New) {
				t.Fatalf("%+v is not at its line of %q", hunk, after[hunk.File])
			}
		}
		if !Apply(before, all).Equal(after) || !Apply(before, pieces).Equal(after) {
			t.Fatalf("the hunks from %q to %q are %+v", before, after, all)
		}
	}
}

func TestNarrowFindsLinesThatFailOnlyTogether(t *testing.T) {
	before := tree.Tree{"a/x.tya": []byte("1\n2\n3\n4\n5\n"), "a/y.tya": []byte("1\n"), "b/z.c": []byte("1\n2\n3\n"), "b/gone.c": nil}
	after := tree.Tree{"a/x.tya": []byte("one\n2\n# why\nthree\nfire\nfive\n"), "a/y.tya": []byte("# only this\n1\n"), "b/z.c": []byte("0\n1\n2\nfuel\n")}
	var found []string
	for _, hunk := range Narrow(Between(before, after), path.Dir, func(chosen []Hunk) bool {
		files := Apply(before, chosen)
		return strings.Contains(string(files["a/x.tya"]), "fire") && strings.Contains(string(files["b/z.c"]), "fuel")
	}) {
		found = append(found, hunk.File+" "+hunk.Diff())
	}
	if want := []string{"a/x.tya @@ -4,1 +5,1 @@\n-4\n+fire", "b/z.c @@ -3,1 +4,1 @@\n-3\n+fuel"}; !slices.Equal(found, want) {
		t.Errorf("got %q, want %q", found, want)
	}
}

func TestFollow(t *testing.T) {
	for line, want := range map[int]int{1: 3, 2: 4, 3: 5, 5: 6} {
		if got := Follow([]byte("a\nb\nc\nd\ne\n"), []byte("x\ny\na\nB\nc\ne\n"), line); got != want {
			t.Errorf("line %d went to %d, want %d", line, got, want)
		}
	}
}
