package diagnostics

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"
)

var savedProgram = map[string]string{
	"main.tya": `# A header.

import tools

text = """
  one

  two
  """
note = <<<END
  three
  END
sum = 1
  + tools.size # ends a line
print([text, note, sum, Pen().colour])
`,
	"tools.tya": "size = 2\n",
	"pen.tya":   "class Pen\n  colour: \"é\"\n",
}

func TestWaysOfSavingChangeNothing(t *testing.T) {
	want := tyaIn(t, savedProgram).Output(t, nil, "emit-c", "main.tya")
	for name, save := range map[string]func(string) string{
		"byte-order mark": func(text string) string { return "\ufeff" + text },
		"CRLF":            func(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") },
		"mixed line ends": func(text string) string { return strings.Replace(text, "\n", "\r\n", 6) },
		"no last newline": func(text string) string { return strings.TrimSuffix(text, "\n") },
		"blank lines":     func(text string) string { return text + "\n  \n\n " },
		"trailing spaces": strings.NewReplacer("one\n", "one\n", "two\n", "two\n", "three\n", "three\n", "\n", "  \n").Replace,
	} {
		t.Run(name, func(t *testing.T) {
			files := map[string]string{}
			for path, text := range savedProgram {
				files[path] = save(text)
			}
			if found := check(t, files, "main.tya"); found != nil {
				t.Fatal(found)
			}
			if tyaIn(t, files).Output(t, nil, "emit-c", "main.tya") != want {
				t.Error("the program compiles to other C")
			}
		})
	}
}

func wide(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestOtherEncodingsAreNamed(t *testing.T) {
	for _, c := range []struct{ name, text string }{
		{"UTF-16", wide(binary.LittleEndian, "\ufeffsize = 1\n")},
		{"UTF-16", wide(binary.BigEndian, "\ufeffsize = 1\n")},
		{"UTF-16", wide(binary.LittleEndian, "size = 1\n")},
		{"UTF-32", "\xff\xfe\x00\x00s\x00\x00\x00"},
		{"1252", "size = \"caf\xe9 noir\"\n"},
		{"Shift_JIS", "size = \"\x82\xb1\x82\xf1\x82\xc9\x82\xbf\x82\xcd\"\n"},
	} {
		found := check(t, map[string]string{"main.tya": "import saved\nprint(saved.size)\n", "saved.tya": c.text}, "main.tya")
		if len(found) != 1 || found[0].Code != "TYA-E0030" || found[0].Primary.File != "saved.tya" || !strings.Contains(found[0].Message, c.name) {
			t.Errorf("%s: got %v", c.name, found)
		}
	}
}

func TestMissingPathsAreNamed(t *testing.T) {
	for _, path := range []string{"absent.tya", "absent"} {
		if found := check(t, nil, path); len(found) != 1 || found[0].Code != "TYA-E0867" || found[0].Primary.File != path {
			t.Errorf("%s: got %v", path, found)
		}
	}
}
