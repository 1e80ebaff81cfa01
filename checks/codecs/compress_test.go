package codecs_test

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"io"
	"math/rand/v2"
	"strings"

	"github.com/tya-lang/tya/checks/internal/generate"
)

var compressProperties = []property{{"pack", 30, pack}, {"unpack", 30, unpack}, {"fuzz-inflate", 300, unpackDamaged}}

// content mixes noise, runs, text and repetitions from near and far.
func content(random *rand.Rand, most int) []byte {
	var data []byte
	for size := random.IntN(most); len(data) < size; {
		length := 1 + random.IntN(pick(random, 8, 300, most/4))
		switch random.IntN(4) {
		case 0:
			data = append(data, noise(random, length)...)
		case 1:
			data = append(data, bytes.Repeat(noise(random, 1+random.IntN(3)), length/2)...)
		case 2:
			for range length {
				data = append(data, "eeeetta on\n"[random.IntN(11)])
			}
		default:
			from := random.IntN(len(data) + 1)
			data = append(data, data[from:min(len(data), from+length)]...)
		}
	}
	return data
}

func packedByGo(random *rand.Rand, format string, data []byte) []byte {
	var packed bytes.Buffer
	level := flate.HuffmanOnly + random.IntN(flate.BestCompression-flate.HuffmanOnly+1)
	var writer interface {
		io.WriteCloser
		Flush() error
	} = must(zlib.NewWriterLevel(&packed, level))
	if format == "gzip" {
		named := must(gzip.NewWriterLevel(&packed, level))
		named.Name, named.Comment, named.Extra = pick(random, "", "a.txt"), pick(random, "", "note"), pick(random, nil, []byte("xy"))
		writer = named
	}
	split := random.IntN(len(data) + 1)
	must(writer.Write(data[:split]))
	must(0, writer.Flush())
	must(writer.Write(data[split:]))
	must(0, writer.Close())
	return packed.Bytes()
}

func unpackedByGo(format string, packed []byte) ([]byte, error) {
	var reader io.Reader
	var err error
	if format == "gzip" {
		reader, err = gzip.NewReader(bytes.NewReader(packed))
	} else {
		reader, err = zlib.NewReader(bytes.NewReader(packed))
	}
	if err != nil {
		return nil, err
	}
	return io.ReadAll(reader)
}

func pack(random *rand.Rand) question {
	format, data := pick(random, "gzip", "zlib"), content(random, pick(random, 40, 4000, 200000))
	return ask(inBytes(func(packed []byte) error {
		unpacked, err := unpackedByGo(format, packed)
		if err == nil && !bytes.Equal(unpacked, data) {
			return errors.New("it unpacks to other bytes")
		}
		return err
	}), "pack", format, data)
}

func unpack(random *rand.Rand) question {
	format, data := pick(random, "gzip", "zlib"), content(random, pick(random, 40, 4000, 200000))
	packed := packedByGo(random, format, data)
	if format == "gzip" && random.IntN(2) == 0 {
		packed, data = append(packed, packedByGo(random, format, data)...), bytes.Repeat(data, 2)
	}
	return ask(is("%x", data), "unpack", format, packed)
}

// A checksum lets through only the damage that leaves the content as it was.
func unpackDamaged(random *rand.Rand) question {
	format, data := pick(random, "gzip", "zlib"), content(random, pick(random, 40, 2000))
	damaged := generate.Damage(random, packedByGo(random, format, data))
	return ask(func(answer string) error {
		if theirs, err := unpackedByGo(format, damaged); err == nil {
			data = theirs
		}
		if strings.HasPrefix(answer, `! compress "compress: invalid compressed data`) {
			return nil
		}
		return is("%x", data)(answer)
	}, "unpack", format, damaged)
}
