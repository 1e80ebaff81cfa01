package checks

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// TestCases runs every script below cases/, as TestCases/AREA/NAME.
func TestCases(t *testing.T) {
	for _, area := range glob(t, "*") {
		t.Run(filepath.Base(area), func(t *testing.T) {
			t.Parallel()
			tyatest.RunScripts(t, glob(t, filepath.Base(area)+"/*.txtar"), tyatest.Scripts{})
		})
	}
}

// The areas whose programs must behave the same however they are built.
var variedAreas = []string{"language", "lib"}

// About one in this many of the other cases runs in each variant too.
const variantSlices = 12

// The cases that `make test` always runs in each variant. `make test-all` runs all.
var variants = []struct {
	tyatest.Variant
	quick []string
}{
	{tyatest.Stress, []string{
		"language/channels", "language/closures", "language/errors", "language/iteration",
		"language/program_calculator", "language/program_ledger", "language/string_methods", "lib/json",
	}},
	{tyatest.Sanitized, []string{
		"language/errors", "language/numbers", "language/program_routes", "language/tasks",
	}},
	{tyatest.Unoptimized, []string{
		"language/loops", "language/numbers", "language/program_life", "language/spec_evaluation_order",
		"language/spec_numbers", "language/statics",
	}},
}

// TestVariants runs cases again as TestVariants/VARIANT/AREA/NAME.
func TestVariants(t *testing.T) {
	for _, variant := range variants {
		t.Run(variant.Name, func(t *testing.T) {
			files := caseFiles(variant.quick)
			for _, area := range variedAreas {
				chosen := slices.DeleteFunc(glob(t, area+"/*.txtar"), func(file string) bool {
					return !slices.Contains(files, file) && !tyatest.InSlice(variant.Name+" "+file, variantSlices)
				})
				if len(chosen) > 0 {
					t.Run(area, func(t *testing.T) {
						tyatest.RunScripts(t, chosen, tyatest.Scripts{Variant: variant.Variant, Edit: withOptions(variant.Options)})
					})
				}
			}
		})
	}
}

// withOptions adds options to each `tya run` and `tya build` of a script, and
// keeps a crash from passing for an expected failure.
func withOptions(options []string) *strings.Replacer {
	words := strings.Join(options, " ") + " "
	return strings.NewReplacer(
		"! exec tya run ", "fails tya run "+words,
		" tya run ", " tya run "+words,
		" tya build ", " tya build "+words)
}

func caseFiles(names []string) []string {
	var files []string
	for _, name := range names {
		files = append(files, filepath.Join("cases", name+".txtar"))
	}
	return files
}

func glob(t *testing.T, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("cases", pattern))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases match %s (%v)", pattern, err)
	}
	return paths
}
