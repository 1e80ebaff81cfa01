package text

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
)

// succeeds judges the value of an answer that must not be an error.
func succeeds[T any](judge func(T) error) func(answer) error {
	return func(got answer) error {
		if got.Error != "" {
			return errors.New("want no error")
		}
		return judge(decode[T](got.Value))
	}
}

func gives[T any](want T) func(answer) error {
	return succeeds(func(got T) error { return same(got, want) })
}

// fails wants an error that has each of the phrases.
func fails(phrases ...string) func(answer) error {
	return func(got answer) error {
		for _, phrase := range phrases {
			if !strings.Contains(got.Error, phrase) {
				return fmt.Errorf("want an error with %q", phrase)
			}
		}
		return nil
	}
}

// mayFail also accepts the package's own errors, but none of the runtime's.
func mayFail(prefix string, judge func(answer) error) func(answer) error {
	return func(got answer) error {
		if strings.HasPrefix(got.Error, prefix) {
			return nil
		}
		return judge(got)
	}
}

var anyValue = succeeds(func(any) error { return nil })

func same[T any](got, want T) error {
	if !reflect.DeepEqual(got, want) {
		return fmt.Errorf("want %#v", want)
	}
	return nil
}
