package text

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

var update = flag.Bool("update", false, "rewrite runtime/unicode/tables.h from Go's tables")

// The values of rt_rune_class, and of PAIRS and CASE_PAIRS, in runtime/unicode.
const (
	unassigned = iota
	control
	space
	punctuation
	digit
	upper
	lower
	letter
	other
	classPairs = 15
	casePairs  = 1 << 30
)

func classOf(r rune) int {
	switch {
	case unicode.IsSpace(r):
		return space
	case unicode.IsControl(r):
		return control
	case unicode.IsPunct(r) || unicode.IsSymbol(r):
		return punctuation
	case '0' <= r && r <= '9':
		return digit
	case unicode.IsUpper(r):
		return upper
	case unicode.IsLower(r):
		return lower
	case unicode.In(r, unicode.L, unicode.M, unicode.Nd, unicode.Nl):
		return letter
	case unicode.In(r, unicode.No, unicode.Cf, unicode.Co):
		return other
	}
	return unassigned
}

// runs gives each first character of a run with one value. A run in which the
// values alternate between first and second gets the value pairs.
func runs(value func(rune) int, first, second, pairs int) (starts []rune, values []int) {
	for r := rune(0); r <= unicode.MaxRune; r++ {
		start, current := r, value(r)
		if current == first && value(r+1) == second {
			current = pairs
			r++
		}
		if len(values) == 0 || values[len(values)-1] != current {
			starts, values = append(starts, start), append(values, current)
		}
	}
	return starts, values
}

func writeTable(out *strings.Builder, declaration string, count int, item func(int) string) {
	fmt.Fprintf(out, "\nstatic const %s[] = {", declaration)
	column := 120
	for i := range count {
		word := " " + item(i) + ","
		if column += len(word); column > 120 {
			out.WriteString("\n ")
			column = 1 + len(word)
		}
		out.WriteString(word)
	}
	out.WriteString("\n};\n")
}

func unicodeTables() string {
	var out strings.Builder
	fmt.Fprintf(&out, "/* Unicode %s. Written by `go test ./checks/text -run Unicode -update`; do not edit. */\n", unicode.Version)
	starts, classes := runs(classOf, upper, lower, classPairs)
	writeTable(&out, "uint32_t class_runs", len(starts), func(i int) string { return fmt.Sprintf("0x%X%X", starts[i], classes[i]) })
	writeCaseTables(&out, "case", unicode.SimpleFold, 1, -1)
	writeCaseTables(&out, "upper", unicode.ToUpper, 0, -1)
	writeCaseTables(&out, "lower", unicode.ToLower, 1, 0)
	return out.String()
}

// writeCaseTables lists how far a mapping moves each character; first and second are the steps of a pair.
func writeCaseTables(out *strings.Builder, name string, mapping func(rune) rune, first, second int) {
	starts, steps := runs(func(r rune) int { return int(mapping(r) - r) }, first, second, casePairs)
	writeTable(out, "uint32_t "+name+"_starts", len(starts), func(i int) string { return fmt.Sprintf("0x%X", starts[i]) })
	writeTable(out, "int32_t "+name+"_steps", len(steps), func(i int) string {
		if steps[i] == casePairs {
			return "CASE_PAIRS"
		}
		return fmt.Sprint(steps[i])
	})
}

func TestUnicodeTables(t *testing.T) {
	path := filepath.Join(tyatest.Root(), "runtime", "unicode", "tables.h")
	want := unicodeTables()
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	got, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(string(got), "Unicode "+unicode.Version) {
		t.Skipf("this Go has Unicode %s, and the tables are of another version", unicode.Version)
	}
	if string(got) != want {
		t.Errorf("%s differs from Go's tables; rewrite it with -update", path)
	}
}
