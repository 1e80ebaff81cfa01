package compare

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tya-lang/tya/toolchain/tree"
)

func TestUnits(t *testing.T) {
	const (
		head = "// tya-unit parts=\n"
		f    = "// tya-function A.f a b/c:d.tya:3\nf\n"
		g    = "// tya-function g lib/g.tya:9\ng\n"
	)
	const atF, atG = "A.f (selfhost/src/a b/c:d.tya:3)", "g (lib/g.tya:9)"
	for _, test := range []struct{ name, before, after, want string }{
		{"equal", head + f + g, head + f + g, "[]"},
		{"a body", head + f + g, head + f + g + "more\n", "[" + atG + "]"},
		{"declarations come last", head + f + g, head + "int x;\n" + f + "more\n" + g, "[" + atF + " the declarations of u.c]"},
		{"one is added", head + f, head + g + f, "[" + atG + "]"},
		{"the last is removed", head + f + g, head + f, "[" + atG + "]"},
		{"only the order", head + f + g, head + g + f, "[" + atF + "]"},
		{"the same name twice", head + g + f + f, head + g + f + f + "more\n", "[" + atF + "]"},
		{"only the last line's end", head + f, head + strings.TrimSpace(f), "[" + atF + "]"},
	} {
		got := Units(tree.Tree{"u.c": []byte(test.before)}, tree.Tree{"u.c": []byte(test.after)})
		if fmt.Sprint(got) != test.want {
			t.Errorf("%s: got %v, want %s", test.name, got, test.want)
		}
	}
	if got := Units(tree.Tree{}, tree.Tree{"u.c": nil}); len(got) != 1 {
		t.Errorf("a new empty unit gives %v", got)
	}
}

func TestLinesIsShortAndShowsTheChange(t *testing.T) {
	same, long := strings.Repeat("same\n", 1000), strings.Repeat("x", 500)
	if got := Lines(same+"old\n"+same, same+"new\n"+same); got != " same\n-old\n+new\n same" {
		t.Errorf("got:\n%s", got)
	}
	if got := Lines(same, strings.Repeat(long+"\n", 1000)); len(got) > (maxDiffLines+1)*(maxLineRunes+8) {
		t.Errorf("the diff has %d bytes", len(got))
	}
	if got := Lines(long+"old"+long, long+"new"+long); !strings.Contains(got, "old") || !strings.Contains(got, "new") {
		t.Errorf("the change in a long line is hidden:\n%s", got)
	}
}
