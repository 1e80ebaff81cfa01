package main

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// An operation is done by library.tya under the same name. prepare gives Go's
// way to do it, and the summary that Tya's result must have.
type operation struct {
	name    string
	repeats int // at 10 MB, so that it takes long enough to measure
	input   func(size int) []byte
	prepare func(data []byte) (work func(), summary any)
}

var address = regexp.MustCompilePOSIX("([a-z]+)@([a-z]+)[.](com|org)")

var operations = []operation{
	{"JSON parse", 3, jsonInput, func(data []byte) (func(), any) {
		return func() { parseJSON(data) }, len(parseJSON(data))
	}},
	{"JSON dump", 4, jsonInput, func(data []byte) (func(), any) {
		records := parseJSON(data)
		return func() { must(json.Marshal(records)) }, len(records)
	}},
	{"CSV parse", 6, csvInput, func(data []byte) (func(), any) {
		return func() { parseCSV(data) }, len(parseCSV(data))
	}},
	{"CSV dump", 8, csvInput, func(data []byte) (func(), any) {
		rows := parseCSV(data)
		return func() { must(0, csv.NewWriter(&bytes.Buffer{}).WriteAll(rows)) }, len(rows)
	}},
	{"regex find_all", 2, csvInput, func(data []byte) (func(), any) {
		text := string(data)
		return func() { address.FindAllStringSubmatch(text, -1) }, len(address.FindAllStringIndex(text, -1))
	}},
	{"SHA-256", 40, csvInput, func(data []byte) (func(), any) {
		return func() { sha256.Sum256(data) }, fmt.Sprintf("%x", sha256.Sum256(data))
	}},
	{"gzip", 2, csvInput, func(data []byte) (func(), any) {
		return func() { pack(data) }, len(data)
	}},
	{"gunzip", 12, csvInput, func(data []byte) (func(), any) {
		packed := pack(data)
		return func() { must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(packed))))) }, len(data)
	}},
}

// goSideWord makes this command Go's counterpart of library.tya.
const goSideWord = "go-library"

func goSide(name, path, times string) {
	op := operations[slices.IndexFunc(operations, func(op operation) bool { return op.name == name })]
	work, summary := op.prepare(must(os.ReadFile(path)))
	for range must(strconv.Atoi(times)) {
		work()
	}
	fmt.Println(summary)
}

func library(b *bench) error {
	executable, err := b.build(source("checks/bench/library.tya"))
	if err != nil {
		return err
	}
	tyaWords, goWords := []string{executable}, []string{must(os.Executable()), goSideWord}
	for _, op := range operations {
		small, err := b.timeOperation(op, 1_000_000, 10*op.repeats, tyaWords)
		if err != nil {
			return err
		}
		large, err := b.timeOperation(op, 10_000_000, op.repeats, tyaWords, goWords)
		if err != nil {
			return err
		}
		b.ratio(op.name+" of 10 MB over Go", large[0], large[1], 3, "ms")
		b.ratio(op.name+" of 10 MB over 1 MB", large[0], small[0], linearTarget, "ms")
	}
	return nil
}

// timeOperation gives each program's CPU milliseconds for doing it once. A run
// that does it once is taken from a run that does it more often, which leaves
// out starting and reading but keeps the collector's share.
func (b *bench) timeOperation(op operation, size, repeats int, programs ...[]string) (times []float64, err error) {
	path, err := b.write("input", string(op.input(size)))
	if err != nil {
		return nil, err
	}
	var commands [][]string
	for _, words := range programs {
		for _, count := range []int{1, 1 + repeats} {
			commands = append(commands, slices.Concat(words, []string{op.name, path, strconv.Itoa(count)}))
		}
	}
	samples, err := b.best(commands...)
	for pair := range slices.Chunk(samples, 2) {
		if pair[1].output != samples[0].output {
			return nil, fmt.Errorf("%s: the results disagree: %q and %q", op.name, samples[0].output, pair[1].output)
		}
		times = append(times, 1000*(pair[1].cpu-pair[0].cpu)/float64(repeats))
	}
	return times, err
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
