package text

import (
	"encoding/csv"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode/utf8"
)

type table struct {
	Rows [][]string
	Dump string
}

func readCSV(text string, separator rune) ([][]string, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord = separator, -1
	return reader.ReadAll()
}

// Rows have two fields or more, since Go skips blank lines and Tya does not.
func randomCSV(random *rand.Rand) (rows [][]string, text string, separator rune) {
	rows = repeat(1+random.IntN(4), func() []string {
		return repeat(2+random.IntN(3), func() string { return awkwardText(random) })
	})
	var out strings.Builder
	writer := csv.NewWriter(&out)
	writer.Comma = pick(random, ',', ';', '\t', '→')
	must(0, writer.WriteAll(rows))
	return rows, out.String(), writer.Comma
}

func csvRequest(text string, separator rune) []any {
	return []any{"csv", []byte(text), map[string]string{"separator": string(separator)}}
}

func csvTrial(random *rand.Rand) trial {
	rows, text, separator := randomCSV(random)
	return trial{csvRequest(pick(random, "", "\uFEFF")+text, separator), succeeds(func(got table) error {
		again, err := readCSV(got.Dump, separator)
		return errors.Join(err, same(got.Rows, rows), same(again, rows))
	})}
}

// Tya is the more lenient, and also ends a record at a lone CR.
func damagedCSVTrial(random *rand.Rand) trial {
	_, text, separator := randomCSV(random)
	text = damage(random, text, `"`, `""`, "\r\n", "\r", "\n", string(separator))
	want, err := readCSV(text, separator)
	if err != nil || !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") {
		return trial{csvRequest(text, separator), mayFail("csv.parse: ", anyValue)}
	}
	blank := func(row []string) bool { return slices.Equal(row, []string{""}) }
	return trial{csvRequest(text, separator), succeeds(func(got table) error {
		return same(append([][]string{}, slices.DeleteFunc(got.Rows, blank)...), append([][]string{}, slices.DeleteFunc(want, blank)...))
	})}
}
