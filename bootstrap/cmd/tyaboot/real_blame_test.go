//go:build unix

package main

import (
	"os/exec"
	"testing"

	"github.com/tya-lang/tya/bootstrap"
)

// slip is a faulty edit of the real sources.
type slip struct{ file, old, faulty string }

const realBackEnd = "selfhost/src/tya/back/"

// Each kind of fault is refused and, among harmless edits, blamed on its own lines.
func TestRealBlameNamesEachKindOfFault(t *testing.T) {
	for name, test := range map[string]struct {
		code  string
		slips []slip
	}{
		"continue-is-break":  {bootstrap.CodeGate, []slip{{realBackEnd + "lower/exits.tya", "code.jump(loops.last().again)\n\n", "code.jump(loops.last().done)\n\n"}}},
		"finally-skipped":    {bootstrap.CodeGate, []slip{{realBackEnd + "lower/exits.tya", "if guard.cleanup != nil", `if guard.cleanup != nil and way == "raise"`}}},
		"floats-swapped":     {bootstrap.CodeGate, []slip{{realBackEnd + "ir/operations.tya", `float > float ; pure ; ($0 - $1)`, `float > float ; pure ; ($1 - $0)`}}},
		"wrong-folding":      {bootstrap.CodeGate, []slip{{realBackEnd + "optimize/constant_folding.tya", "  a - b\n", "  b - a\n"}}},
		"runtime-off-by-one": {bootstrap.CodeGate, []slip{{"runtime/core/array.c", "index-- > 0;) rt_array_push(reversed", "index > 0; index--) rt_array_push(reversed"}}},
		"seed-comparison":    {bootstrap.CodeGate, []slip{{"seed/emit_expr.go", `">=": "rt_greater_equal"`, `">=": "rt_greater"`}}},
		"seed-precedence":    {bootstrap.CodeGate, []slip{{"seed/parse_expr.go", `"&": 8`, `"&": 6`}}},
		"writes-its-directory": {bootstrap.CodeStagesDiffer, []slip{
			{realBackEnd + "emit/unit_writer.tya", `{units}\n{main}"`, `{units}\n{main}const char tya_built_in[] = {CText.string(_rt_os_cwd())};\n"`},
		}},
		// Either sorting is enough, so the least cause is both hunks.
		"directory-order": {bootstrap.CodeStagesDiffer, []slip{
			{"selfhost/src/kit/host/files.tya", "_rt_file_list(directory).sort()", "_rt_file_list(directory)"},
			{"selfhost/src/tya/front/load/shelf.tya", "names.sort().filter(name -> source_name?", "names.filter(name -> source_name?"},
		}},
	} {
		t.Run(name, func(t *testing.T) {
			slow(t)
			c := newReal(t)
			if _, err := exec.LookPath("tcc"); err == nil {
				// It is several times quicker, and the trials would crowd out the work tree's cache.
				c.setenv("CC=tcc", "CFLAGS=", "TYABOOT_CACHE="+sharedCache)
			}
			c.run(0, "bootstrap")
			c.editRealHarmlessly()
			var causes []string
			for _, slip := range test.slips {
				c.edit(slip.file, slip.old, slip.faulty)
				causes = append(causes, slip.file, slip.faulty)
			}
			r := c.json(0, "blame")
			equal(c, r.Failure.Code, test.code)
			c.blames(r, causes...)
		})
	}
}
