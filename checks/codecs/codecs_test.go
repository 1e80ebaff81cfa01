// Package codecs_test compares the library's digests, compression, images and
// IP addresses with Go's, and feeds their decoders damaged input.
package codecs_test

import (
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// A question is one operation of testdata/codecs.tya, and the judge of its answer.
type question struct {
	line  string
	check func(answer string) error
}

// A property makes up a question. Each round asks several in one run.
type property struct {
	name     string
	perRound int
	make     func(*rand.Rand) question
}

func ask(check func(string) error, operation string, arguments ...any) question {
	words := []string{operation}
	for _, argument := range arguments {
		// The dash keeps an empty argument a word.
		words = append(words, fmt.Sprintf("-%x", argument))
	}
	return question{strings.Join(words, " "), check}
}

func TestCodecs(t *testing.T) {
	for _, variant := range []tyatest.Variant{tyatest.Normal, tyatest.Sanitized} {
		t.Run(variant.Name, func(t *testing.T) {
			if variant.Name != tyatest.Normal.Name {
				tyatest.Slow(t)
			}
			program := tyatest.Build(t, "testdata/codecs.tya", variant)
			t.Run("samples", func(t *testing.T) { judge(t, program, sampleQuestions()) })
			for _, each := range slices.Concat(digestProperties, compressProperties, addressProperties, imageProperties()) {
				t.Run(each.name, func(t *testing.T) { each.run(t, program) })
			}
		})
	}
}

func (p property) run(t *testing.T, program tyatest.Program) {
	asked := 0
	tyatest.Rounds(t, 2, func(t *testing.T, random *rand.Rand) {
		questions := make([]question, p.perRound)
		for i := range questions {
			questions[i] = p.make(random)
		}
		judge(t, program, questions)
		asked += len(questions)
	})
	t.Logf("%d inputs", asked)
}

func judge(t *testing.T, program tyatest.Program, questions []question) {
	t.Helper()
	lines := make([]string, len(questions))
	for i, each := range questions {
		lines[i] = each.line
	}
	for i, answer := range program.Answers(t, lines) {
		if err := questions[i].check(answer); err != nil {
			t.Fatalf("%v\nquestion: %.2000s\nanswer: %.300s", err, lines[i], answer)
		}
	}
}

func is(format string, arguments ...any) func(string) error {
	want := fmt.Sprintf(format, arguments...)
	return func(answer string) error {
		if answer != want {
			return fmt.Errorf("want %.300s", want)
		}
		return nil
	}
}

// inBytes makes a judge of bytes one of their hexadecimal.
func inBytes(check func([]byte) error) func(string) error {
	return func(answer string) error {
		data, err := hex.DecodeString(answer)
		if err != nil {
			return err
		}
		return check(data)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func noise(random *rand.Rand, length int) []byte {
	data := make([]byte, length)
	for i := range data {
		data[i] = byte(random.Uint32())
	}
	return data
}
