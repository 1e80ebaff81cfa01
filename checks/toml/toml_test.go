// Package toml_test compares the library's toml package with BurntSushi/toml.
package toml_test

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/BurntSushi/toml"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

const documentsPerRound = 100

// An answer is what testdata/echo.tya says of a document. Each scalar of Value
// is a string that begins with its kind.
type answer struct {
	Value       any
	Dump, Error string
}

func TestAgreesWithBurntSushi(t *testing.T) {
	program := tyatest.Build(t, "testdata/echo.tya", tyatest.Normal)
	property := func(name string, write func(*testing.T, *rand.Rand) string, check func(string, answer) error) {
		t.Run(name, func(t *testing.T) {
			tyatest.Rounds(t, 5, func(t *testing.T, random *rand.Rand) {
				documents, requests := make([]string, documentsPerRound), make([]string, documentsPerRound)
				for i := range documents {
					documents[i] = write(t, random)
					requests[i] = " " + hex.EncodeToString([]byte(documents[i]))
				}
				for i, line := range program.Answers(t, requests) {
					var got answer
					if err := json.Unmarshal([]byte(line), &got); err != nil {
						t.Fatal(err)
					}
					if err := check(documents[i], got); err != nil {
						t.Fatalf("%v\nin %q", err, documents[i])
					}
				}
			})
		})
	}
	handWritten := func(_ *testing.T, random *rand.Rand) string { return (&author{random: random}).document() }
	property("encoded", encoded, readsAndWritesAlike)
	property("spelled", handWritten, readsAndWritesAlike)
	property("damaged", func(t *testing.T, random *rand.Rand) string {
		return damaged(random, handWritten(t, random))
	}, refusesOrAgrees)
}

func encoded(t *testing.T, random *rand.Rand) string {
	text, err := toml.Marshal(randomTable(random, 3))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func readsAndWritesAlike(document string, got answer) error {
	if got.Error != "" {
		return fmt.Errorf("refused: %s", got.Error)
	}
	if err := compare(document, got.Value, false); err != nil {
		return fmt.Errorf("reading: %w", err)
	}
	if err := compare(got.Dump, got.Value, true); err != nil {
		return fmt.Errorf("writing %q: %w", got.Dump, err)
	}
	return nil
}

var placedError = regexp.MustCompile(`^toml\.parse: .* at line \d+, column \d+$`)

// After an empty key, the other implementation can lose items of an array.
var emptyKey = regexp.MustCompile(`(''|"")[ \t]*[=.]`)

// The other implementation also takes TOML 1.1, so it may accept what we refuse.
func refusesOrAgrees(document string, got answer) error {
	if got.Error == "" && emptyKey.MatchString(document) {
		return nil
	}
	if got.Error == "" {
		return readsAndWritesAlike(document, got)
	}
	if !placedError.MatchString(got.Error) {
		return fmt.Errorf("an error without a place: %s", got.Error)
	}
	return nil
}

// compare reads the document with the other implementation. In one that we
// wrote, a whole float has become an integer.
func compare(document string, ours any, written bool) error {
	var theirs map[string]any
	// TOML lets a reader keep a multi-line string's CRLF, or make it LF as we do.
	if _, err := toml.Decode(strings.ReplaceAll(document, "\r\n", "\n"), &theirs); err != nil {
		return err
	}
	if !same(reflect.ValueOf(theirs), ours, written) {
		return fmt.Errorf("got %q, want %#v", ours, theirs)
	}
	return nil
}

func same(theirs reflect.Value, ours any, written bool) bool {
	theirs = reflect.ValueOf(theirs.Interface())
	switch ours := ours.(type) {
	case map[string]any:
		equal := theirs.Kind() == reflect.Map && theirs.Len() == len(ours)
		for key, value := range ours {
			equal = equal && theirs.MapIndex(reflect.ValueOf(key)).IsValid() && same(theirs.MapIndex(reflect.ValueOf(key)), value, written)
		}
		return equal
	case []any:
		equal := theirs.Kind() == reflect.Slice && theirs.Len() == len(ours)
		for i, item := range ours {
			equal = equal && same(theirs.Index(i), item, written)
		}
		return equal
	}
	kind, text, _ := strings.Cut(ours.(string), " ")
	return sameScalar(theirs.Interface(), kind, text, written)
}

func sameScalar(theirs any, kind, text string, written bool) bool {
	bits, _ := strconv.ParseInt(text, 10, 64)
	number := math.Float64frombits(uint64(bits))
	switch theirs := theirs.(type) {
	case string:
		return kind == "string" && text == theirs
	case bool:
		return kind == "bool" && text == strconv.FormatBool(theirs)
	case int64:
		return kind == "int" && bits == theirs || written && kind == "float" && number == float64(theirs)
	case float64:
		return kind == "float" && (uint64(bits) == math.Float64bits(theirs) || math.IsNaN(number) && math.IsNaN(theirs))
	case time.Time:
		var reread struct{ Time time.Time }
		_, err := toml.Decode("Time = "+text, &reread)
		return kind == "string" && err == nil && reread.Time.Equal(theirs)
	}
	return false
}
