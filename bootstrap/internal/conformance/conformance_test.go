package conformance

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tya-lang/tya/toolchain/child"
	"github.com/tya-lang/tya/toolchain/tree"
)

func TestJudgeNamesTheCheck(t *testing.T) {
	programs, err := Read(tree.Tree{
		"a.tya": []byte("\ufeff# gate: strict\r\n"), "a.out": []byte("\ufeffsum: 3\r\nproduct: 2"), "a.err": []byte("-- raise --\r\nboom\r\n"), "helper.tya": nil,
	})
	if err != nil || len(programs) != 1 || !programs[0].Strict || programs[0].SuitsSeed || Count(programs) != 3 {
		t.Fatalf("read %+v, %v", programs, err)
	}
	program, ending := programs[0], programs[0].Endings[0]
	exit := func(status int, output string) error {
		return &child.Error{Outcome: "ended", Status: status, Output: output, Started: true}
	}
	for number, test := range []struct {
		got  error
		want string
	}{
		{program.Judge([]byte("sum: 3\nproduct: 2\n"), nil), "<nil>"},
		{program.Judge([]byte("sum: 3\nproduct: 3\n"), nil), `failed the check "product"`},
		{program.Judge(nil, nil), `failed the check "sum"`},
		{program.Judge([]byte("sum: 3\nproduct: 2\nnew: 1\n"), nil), `failed the check "new"`},
		{program.Judge(nil, exit(-1, "sum: 3\n")), `ended at or after the check "product"`},
		{program.Judge(nil, exit(1, "sum: 3\nproduct: 2\n")), "ended"},
		{ending.Judge(exit(1, "boom\nand more\n")), "<nil>"},
		{ending.Judge(exit(1, "bang\n")), `failed the check "raise"`},
		{ending.Judge(exit(-1, "boom\n")), "ended"},
		{ending.Judge(nil), `failed the check "raise"`},
	} {
		if got := fmt.Sprint(test.got); got != test.want {
			t.Errorf("%d: got %s, want %s", number, got, test.want)
		}
	}
}

func TestReadRefusesSlips(t *testing.T) {
	for want, files := range map[string]tree.Tree{
		"has no a.tya":     {"a.out": nil},
		"no program":       {"a.tya": nil},
		`a.tya has "fast"`: {"a.out": nil, "a.tya": []byte("# gate: fast\n")},
		"a.err does not":   {"a.out": nil, "a.tya": nil, "a.err": []byte("boom\n")},
	} {
		if _, err := Read(files); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
