package text

import (
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf16"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// A question is a request for testdata/everyday.tya, with Go's answer.
type question struct {
	request []any
	want    any
}

func askAll(t *testing.T, program tyatest.Program, questions []question) {
	t.Helper()
	encoded := func(value any) []byte {
		text, err := json.Marshal(value)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	var requests []string
	for _, each := range questions {
		requests = append(requests, string(encoded(each.request)))
	}
	for i, answer := range program.Answers(t, requests) {
		var got, want any
		if json.Unmarshal([]byte(answer), &got) != nil || json.Unmarshal(encoded(questions[i].want), &want) != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%.300s\n gave %.300s\nwant %.300s", requests[i], answer, encoded(questions[i].want))
		}
	}
}

func TestEverydayLibraryAgreesWithGo(t *testing.T) {
	program := tyatest.Build(t, "testdata/everyday.tya", tyatest.Normal)
	t.Run("case", func(t *testing.T) {
		var questions []question
		for _, letters := range unicode.CaseRanges {
			for r := rune(letters.Lo - 1); r <= rune(letters.Hi+1); r++ {
				// Go maps one character to one, and these take two.
				if text := string(r); r != 'ß' && r != 'İ' {
					questions = append(questions, question{[]any{"case", text}, []string{strings.ToUpper(text), strings.ToLower(text)}})
				}
			}
		}
		askAll(t, program, questions)
	})
	tyatest.Rounds(t, 3, func(t *testing.T, random *rand.Rand) {
		var questions []question
		for range 300 {
			number, decimals := 1+random.ExpFloat64()*float64(int(1)<<random.IntN(60)), random.IntN(9)
			questions = append(questions, momentQuestion(random),
				question{[]any{"fixed", strconv.FormatFloat(number, 'e', -1, 64), decimals}, strconv.FormatFloat(number, 'f', decimals, 64)})
		}
		for range 8 {
			questions = append(questions, tableQuestion(t, random))
		}
		askAll(t, program, questions)
	})
}

func momentQuestion(random *rand.Rand) question {
	// %y is read as one of the years from 1969 to 2068.
	seconds, nanos, offset := random.Int64N(3_000_000_000)-20_000_000, random.Int64N(1e9), (random.IntN(105)-48)*900
	moment := time.Unix(seconds, nanos).In(time.FixedZone("", offset))
	year, week := moment.ISOWeek()
	text := moment.Format("Mon Monday Jan January 02 _2 002 01 06 2006 15 03 PM 04 05") + fmt.Sprintf(" %03d %09d ", nanos/1e6, nanos) + moment.Format("-0700 -07:00")
	return question{[]any{"time", seconds, nanos, offset}, []any{text, []int{year, week}, true}}
}

// tableQuestion saves a table of many pieces in one of the ways that spreadsheets do.
func tableQuestion(t *testing.T, random *rand.Rand) question {
	var file bytes.Buffer
	writer := csv.NewWriter(&file)
	writer.Comma, writer.UseCRLF = rune(",;\t|"[random.IntN(4)]), random.IntN(2) == 0
	words := []string{"a", "1,5", ";", "\t", "|", `"`, "é", "😀", "two\nlines", "", "some longer text"}
	records, rows := [][]string{{"id", "näme", "note"}}, []map[string]string{}
	for id := range 1 + random.IntN(3000) {
		record := []string{strconv.Itoa(id), words[random.IntN(len(words))], words[random.IntN(len(words))] + words[random.IntN(len(words))]}
		records = append(records, record)
		row := map[string]string{}
		for column, name := range records[0] {
			if row[name] = record[column]; writer.UseCRLF {
				row[name] = strings.ReplaceAll(record[column], "\n", "\r\n")
			}
		}
		rows = append(rows, row)
	}
	if err := writer.WriteAll(records); err != nil {
		t.Fatal(err)
	}
	saved := []byte([]string{"", "\ufeff"}[random.IntN(2)] + file.String())
	if random.IntN(3) == 0 {
		order := []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian}[random.IntN(2)]
		saved = nil
		for _, unit := range utf16.Encode([]rune("\ufeff" + file.String())) {
			saved = order.AppendUint16(saved, unit)
		}
	}
	path := filepath.Join(tyatest.WriteFiles(t, map[string]string{"table.csv": string(saved)}), "table.csv")
	return question{[]any{"csv", path, map[string]bool{"header": true}}, rows}
}
