package codecs_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/gif"
	"image/jpeg"
	"image/png"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/image/bmp"

	"github.com/tya-lang/tya/checks/internal/generate"
)

// Decoders of JPEG round differently.
const jpegTolerance = 4

func imageProperties() []property {
	properties := []property{
		{"read-png", 60, readPNG}, {"read-jpeg", 30, readJPEG}, {"read-gif", 30, readGIF}, {"read-bmp", 30, readBMP},
		{"write-lossless", 60, writeLossless}, {"write-jpeg", 30, writeJPEG},
	}
	for _, format := range []string{"png", "jpg", "gif", "bmp", "ppm"} {
		var samples [][]byte
		for _, path := range samplePaths(format) {
			samples = append(samples, must(os.ReadFile(path)))
		}
		if format == "ppm" {
			samples = append(samples, []byte("TYAIMG:ppm:2:1:0:1\n1,2,3,255,5,6,7,255"))
		}
		properties = append(properties, property{"fuzz-" + format, 300, func(random *rand.Rand) question {
			return ask(refusedCleanly, "survive", withChecksums(generate.Damage(random, pick(random, samples...))))
		}})
	}
	return properties
}

func samplePaths(extension string) []string {
	return must(filepath.Glob("testdata/images/*." + extension))
}

// The samples are forms that Go does not write. For those that it does not read
// either, testdata/expected holds the same picture as a PNG.
func sampleQuestions() []question {
	var questions []question
	for _, path := range samplePaths("*") {
		data := must(os.ReadFile(path))
		reference, err := os.ReadFile(filepath.Join("testdata/expected", filepath.Base(path)+".png"))
		if err != nil {
			reference = data
		}
		tolerance := map[string]int{".jpg": jpegTolerance, ".bmp": 1, ".ppm": 1}[filepath.Ext(path)]
		questions = append(questions, ask(func(answer string) error {
			if err := shows(tolerance, framesByGo(reference)...)(answer); err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
			return nil
		}, "frames", data))
	}
	return questions
}

func framesByGo(data []byte) []image.Image {
	if animation, err := gif.DecodeAll(bytes.NewReader(data)); err == nil {
		return played(animation)
	}
	picture, _, err := image.Decode(bytes.NewReader(data))
	return []image.Image{must(picture, err)}
}

// levels gives red, green, blue and alpha of each pixel. A clear one has no colour.
func levels(picture image.Image) []byte {
	var all []byte
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			c := color.NRGBAModel.Convert(picture.At(x, y)).(color.NRGBA)
			if wide, ok := picture.At(x, y).(color.NRGBA64); ok {
				c = color.NRGBA{byte(wide.R >> 8), byte(wide.G >> 8), byte(wide.B >> 8), byte(wide.A >> 8)}
			}
			all = append(all, c.R, c.G, c.B, c.A)
		}
	}
	return all
}

func near(got, want []byte, tolerance int) error {
	if len(got) != len(want) {
		return fmt.Errorf("%d levels, want %d", len(got), len(want))
	}
	for i := range got {
		invisible := got[i|3] == 0 && want[i|3] == 0
		if difference := int(got[i]) - int(want[i]); !invisible && max(difference, -difference) > tolerance {
			return fmt.Errorf("level %d of pixel %d is %d, want %d", i%4, i/4, got[i], want[i])
		}
	}
	return nil
}

func shows(tolerance int, frames ...image.Image) func(string) error {
	return func(answer string) error {
		words := strings.Fields(answer)
		if len(words) != 3*len(frames) || words[0] == "!" {
			return fmt.Errorf("want %d frames", len(frames))
		}
		for i, frame := range frames {
			size := is("%d %d", frame.Bounds().Dx(), frame.Bounds().Dy())(words[3*i] + " " + words[3*i+1])
			if err := errors.Join(size, near(must(hex.DecodeString(words[3*i+2])), levels(frame), tolerance)); err != nil {
				return fmt.Errorf("frame %d: %w", i, err)
			}
		}
		return nil
	}
}

func asPNG(picture image.Image) []byte {
	var file bytes.Buffer
	must(0, png.Encode(&file, picture))
	return file.Bytes()
}

func readPNG(random *rand.Rand) question {
	file := asPNG(pick(random, translucent, opaque, gray, deep, indexed)(random))
	return ask(shows(0, framesByGo(file)...), "frames", file)
}

func readJPEG(random *rand.Rand) question {
	var file bytes.Buffer
	must(0, jpeg.Encode(&file, pick(random, opaque, gray)(random), &jpeg.Options{Quality: 1 + random.IntN(100)}))
	return ask(shows(jpegTolerance, framesByGo(file.Bytes())...), "frames", file.Bytes())
}

func readGIF(random *rand.Rand) question {
	var file bytes.Buffer
	must(0, gif.EncodeAll(&file, animation(random)))
	return ask(shows(0, framesByGo(file.Bytes())...), "frames", file.Bytes())
}

func readBMP(random *rand.Rand) question {
	var file bytes.Buffer
	picture := pick(random, opaque, gray)(random)
	must(0, bmp.Encode(&file, picture))
	return ask(shows(0, picture), "frames", file.Bytes())
}

func writeLossless(random *rand.Rand) question {
	format, picture := pick(random, "png", "png", "bmp", "ppm"), pick(random, translucent, opaque)(random)
	check := inBytes(func(file []byte) error { return near(levels(framesByGo(file)[0]), levels(picture), 0) })
	if format == "ppm" {
		want := fmt.Appendf(nil, "P6\n%d %d\n255\n", picture.Bounds().Dx(), picture.Bounds().Dy())
		for all := levels(picture); len(all) > 0; all = all[4:] {
			want = append(want, all[:3]...)
		}
		check = is("%x", want)
	}
	return ask(check, "convert", asPNG(picture), format, "compression", fmt.Sprint(random.IntN(10)))
}

// At the best quality only rounding is lost. At any, we lose little more than Go.
func writeJPEG(random *rand.Rand) question {
	picture, quality := pick(random, opaque, gray)(random), pick(random, 100, 1+random.IntN(100))
	var theirs bytes.Buffer
	must(0, jpeg.Encode(&theirs, picture, &jpeg.Options{Quality: quality}))
	loss := func(file []byte) (sum float64) {
		original := levels(picture)
		for i, level := range levels(framesByGo(file)[0]) {
			sum += (float64(level) - float64(original[i])) * (float64(level) - float64(original[i]))
		}
		return sum / float64(len(original))
	}
	return ask(inBytes(func(file []byte) error {
		if quality == 100 {
			return near(levels(framesByGo(file)[0]), levels(picture), jpegTolerance)
		}
		if ours, limit := loss(file), 2*loss(theirs.Bytes())+20; ours > limit {
			return fmt.Errorf("a mean square error of %.1f, want at most %.1f", ours, limit)
		}
		return nil
	}), "convert", asPNG(picture), "jpeg", "quality", fmt.Sprint(quality))
}

var (
	survived = regexp.MustCompile(`^(\d+|large|! image ".*")$`)
	// What the language says when a decoder has failed to check something.
	accident = regexp.MustCompile(`expects|index|unknown member|by zero|must be|out of range`)
)

func refusedCleanly(answer string) error {
	if !survived.MatchString(answer) || accident.MatchString(answer) {
		return errors.New("want pixels, or an error that names the fault")
	}
	return nil
}

// withChecksums repairs those of a PNG's chunks, so that damage gets past them.
func withChecksums(file []byte) []byte {
	for at := 8; bytes.HasPrefix(file, []byte("\x89PNG")) && at+12 <= len(file); {
		end := at + 8 + int(binary.BigEndian.Uint32(file[at:]))
		if end+4 > len(file) {
			break
		}
		binary.BigEndian.PutUint32(file[end:], crc32.ChecksumIEEE(file[at+4:end]))
		at = end + 4
	}
	return file
}
