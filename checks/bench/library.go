package main

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// An operation is done by library.tya under the same name. prepare gives Go's
// way to do it, and the summary that Tya's result must have.
type operation struct {
	name    string
	input   func(size int) []byte
	prepare func(data []byte) (work func(), summary any)
}

var address = regexp.MustCompilePOSIX("([a-z]+)@([a-z]+)[.](com|org)")

var operations = []operation{
	{"JSON parse", jsonInput, func(data []byte) (func(), any) {
		return func() { parseJSON(data) }, len(parseJSON(data))
	}},
	{"JSON dump", jsonInput, func(data []byte) (func(), any) {
		records := parseJSON(data)
		return func() { must(json.Marshal(records)) }, len(records)
	}},
	{"CSV parse", csvInput, func(data []byte) (func(), any) {
		return func() { parseCSV(data) }, len(parseCSV(data))
	}},
	{"CSV dump", csvInput, func(data []byte) (func(), any) {
		rows := parseCSV(data)
		return func() { must(0, csv.NewWriter(&bytes.Buffer{}).WriteAll(rows)) }, len(rows)
	}},
	{"regex find_all", csvInput, func(data []byte) (func(), any) {
		text := string(data)
		return func() { address.FindAllStringSubmatch(text, -1) }, strings.Count(text, "@")
	}},
	{"SHA-256", csvInput, func(data []byte) (func(), any) {
		return func() { sha256.Sum256(data) }, fmt.Sprintf("%x", sha256.Sum256(data))
	}},
	{"gzip", csvInput, func(data []byte) (func(), any) {
		return func() { pack(data) }, len(data)
	}},
	{"gunzip", csvInput, func(data []byte) (func(), any) {
		packed := pack(data)
		return func() { must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(packed))))) }, len(data)
	}},
}

func library(b *bench) error {
	executable, err := b.build(source("checks/bench/library.tya"))
	if err != nil {
		return err
	}
	for _, op := range operations {
		small, _, err := b.timeBoth(executable, op, 1_000_000)
		if err != nil {
			return err
		}
		large, reference, err := b.timeBoth(executable, op, 10_000_000)
		if err != nil {
			return err
		}
		b.ratio(op.name+" of 10 MB over Go", large, reference, 3, "s")
		b.ratio(op.name+" of 10 MB over 1 MB", large, small, linearTarget, "s")
	}
	return nil
}

// timeBoth gives the seconds that each side takes, without reading the input.
func (b *bench) timeBoth(executable string, op operation, size int) (ours, theirs float64, err error) {
	data := op.input(size)
	path, err := b.write("input", string(data))
	if err != nil {
		return 0, 0, err
	}
	s, err := measure(executable, op.name, path, strconv.Itoa(b.runs))
	if err != nil {
		return 0, 0, err
	}
	work, want := op.prepare(data)
	var got string
	if _, err := fmt.Sscan(s.output, &ours, &got); err != nil || got != fmt.Sprint(want) {
		return 0, 0, fmt.Errorf("%s printed %q; want its time and %v", op.name, s.output, want)
	}
	theirs = math.Inf(1)
	for range b.runs {
		start := time.Now()
		work()
		theirs = min(theirs, time.Since(start).Seconds())
	}
	return ours, theirs, nil
}

// must is for Go's side, whose input is our own.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func parseJSON(data []byte) (records []any) {
	must(0, json.Unmarshal(data, &records))
	return records
}

func parseCSV(data []byte) [][]string { return must(csv.NewReader(bytes.NewReader(data)).ReadAll()) }

func pack(data []byte) []byte {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	must(writer.Write(data))
	must(0, writer.Close())
	return packed.Bytes()
}

// records fills a format with an id, three words and a price until it has the size.
func records(size int, format, separator string) string {
	words := strings.Fields("harbour ferry lantern orchard signal meadow copper window thistle engine valley compass")
	random := rand.New(rand.NewPCG(1, 1))
	word := func() string { return words[random.IntN(len(words))] }
	var lines []string
	for total := 0; total < size; total += len(lines[len(lines)-1]) {
		lines = append(lines, fmt.Sprintf(format, len(lines), word(), word(), word(), 1000*random.Float64()))
	}
	return strings.Join(lines, separator)
}

func jsonInput(size int) []byte {
	const format = `{"id": %d, "name": "%s café", "tags": ["%s", "a \"%s\""], "price": %.2f, "sold": false, "note": null}`
	return []byte("[" + records(size, format, ",\n") + "]")
}

func csvInput(size int) []byte {
	return []byte(records(size, `%d,%s@%s.org,"%s, ""café""",%.2f,in stock since last year`+"\n", ""))
}
