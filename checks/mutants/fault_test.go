package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/tya-lang/tya/toolchain/tree"
)

func TestFaultsChangeOneTokenOfCode(t *testing.T) {
	files := tree.Tree{
		"a/x.tya":  []byte("# 1 + 1\nif not a <= b1\n  \"$0\"\n"),
		"a/y.c":    []byte("#include <a + b>\n/* 2\n - 1 */ int *p = f(\"x and y\") * 7;\n"),
		"a/wasm.c": []byte("1"),
		"b/z.c":    []byte("1"),
	}
	var got []string
	for _, f := range possibleFaults(files, "a") {
		got = append(got, strings.TrimSpace(strings.Split(string(f.plant(files)), "\n")[f.Line-1]))
	}
	want := []string{"if a <= b1", "if not a < b1", `"$1"`, `- 1 */ int *p = f("x and y") + 7;`, `- 1 */ int *p = f("x and y") * 8;`}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
