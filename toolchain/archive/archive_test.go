package archive

import (
	"archive/tar"
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tya-lang/tya/toolchain/fault"
)

var formats = []string{"a.tar.gz", "a.tar.zst", "a.zip"}

func packed(t *testing.T, name string, when time.Time, files ...File) []byte {
	t.Helper()
	var output bytes.Buffer
	if err := Write(&output, name, files, when); err != nil {
		t.Fatal(err)
	}
	return output.Bytes()
}

func unpacked(t *testing.T, content []byte, limits Limits) (string, error) {
	t.Helper()
	dir := t.TempDir()
	file := filepath.Join(dir, "archive")
	if err := os.WriteFile(file, content, 0o644); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(dir, "out"), Unpack(t.Context(), file, filepath.Join(dir, "out"), limits)
}

func TestRoundTrip(t *testing.T) {
	long := "top/" + strings.Repeat("directory/", 30) + "naïve.txt"
	files := []File{{Name: long, Data: []byte("text")}, {Name: "top/bin/run", Data: []byte("code"), Executable: true}}
	for _, name := range formats {
		dir, err := unpacked(t, packed(t, name, time.Unix(0, 0), files...), DefaultLimits)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for _, file := range files {
			path := filepath.Join(dir, file.Name)
			if content, err := os.ReadFile(path); err != nil || !bytes.Equal(content, file.Data) {
				t.Fatalf("%s: %s holds %q, %v", name, file.Name, content, err)
			}
			if info, _ := os.Stat(path); (info.Mode()&0o100 != 0) != file.Executable {
				t.Errorf("%s: %s has the mode %v", name, file.Name, info.Mode())
			}
		}
	}
}

func TestBytesIgnoreOrderAndTimeZone(t *testing.T) {
	files := []File{{Name: "a", Data: []byte("1")}, {Name: "b", Data: []byte("2")}}
	reversed := slices.Clone(files)
	slices.Reverse(reversed)
	when := time.Unix(1_800_000_000, 0)
	for _, name := range formats {
		if !bytes.Equal(packed(t, name, when.UTC(), files...), packed(t, name, when.In(time.FixedZone("", 9*3600)), reversed...)) {
			t.Errorf("%s differs", name)
		}
	}
}

func TestRefusals(t *testing.T) {
	data := bytes.Repeat([]byte("0123456789"), 100)
	for _, name := range formats {
		pack := func(names ...string) []byte {
			var files []File
			for _, name := range names {
				files = append(files, File{Name: name, Data: data})
			}
			return packed(t, name, time.Unix(0, 0), files...)
		}
		whole := pack("a", "b")
		for _, test := range []struct {
			why, code string
			content   []byte
		}{
			{"parent", codeUnsafe, pack("top/../../escaped")},
			{"absolute", codeUnsafe, pack(filepath.Join(t.TempDir(), "escaped"))},
			{"backslash", codeUnsafe, pack(`..\escaped`)},
			{"twice", codeUnsafe, pack("a", "./a")},
			{"bytes", codeTooLarge, pack("a", "b", "c")},
			{"entries", codeTooLarge, packed(t, name, time.Unix(0, 0), File{Name: "1"}, File{Name: "2"}, File{Name: "3"}, File{Name: "4"})},
			{"truncated", codeUnreadable, whole[:len(whole)-3]},
			{"page", codeUnreadable, []byte("<html>" + string(data))},
			{"empty", codeUnreadable, nil},
		} {
			dir, err := unpacked(t, test.content, Limits{Bytes: 2500, Entries: 3})
			if fault.Code(err) != test.code {
				t.Errorf("%s, %s: got %v, want %s", name, test.why, err, test.code)
			}
			if _, err := os.Stat(filepath.Join(dir, "..", "escaped")); err == nil {
				t.Errorf("%s, %s: a file escaped", name, test.why)
			}
		}
	}
}

func TestLinksAreRefused(t *testing.T) {
	for _, kind := range []byte{tar.TypeSymlink, tar.TypeLink, tar.TypeFifo} {
		var content bytes.Buffer
		entries := tar.NewWriter(&content)
		entries.WriteHeader(&tar.Header{Name: "link", Linkname: "..", Typeflag: kind})
		entries.Close()
		if _, err := unpacked(t, content.Bytes(), DefaultLimits); fault.Code(err) != codeUnsafe {
			t.Errorf("type %c: got %v", kind, err)
		}
	}
}
