package diagnostics

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

const root = "../.."

var otherPrograms = []string{"seed", "bootstrap", "toolchain", "release"}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(root, path))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

var (
	code      = regexp.MustCompile(`TYA-E\d{4}`)
	codeRange = regexp.MustCompile(`TYA-E(\d{4}) to TYA-E(\d{4})`)
	codeRow   = regexp.MustCompile(`(?m)^\| TYA-E.*?\|`)
	goComment = regexp.MustCompile(`(?m)^\s*//.*`)
)

// codesIn gives the codes that the files below some directories use, each with a file that does.
func codesIn(t *testing.T, directories ...string) map[string]string {
	used := map[string]string{}
	for _, directory := range directories {
		err := fs.WalkDir(os.DirFS(root), directory, func(path string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case entry.Name() == "testdata":
				return fs.SkipDir
			case entry.IsDir(), strings.HasSuffix(path, "_test.go"), strings.HasSuffix(path, "diagnostics/codes.tya"):
				return nil
			}
			for _, each := range code.FindAllString(goComment.ReplaceAllString(read(t, path), ""), -1) {
				used[each] = path
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return used
}

// rowsOf gives the codes that head a row of a table, alone or in a range.
func rowsOf(page string) map[string]bool {
	listed := map[string]bool{}
	for _, cell := range codeRow.FindAllString(page, -1) {
		for _, each := range code.FindAllString(cell, -1) {
			listed[each] = true
		}
		if ends := codeRange.FindStringSubmatch(cell); ends != nil {
			first, _ := strconv.Atoi(ends[1])
			last, _ := strconv.Atoi(ends[2])
			for n := first; n <= last; n++ {
				listed[fmt.Sprintf("TYA-E%04d", n)] = true
			}
		}
	}
	return listed
}

func TestCodesOfTyaAreListed(t *testing.T) {
	used, listed := codesIn(t, "selfhost", "lib", "runtime"), rowsOf(read(t, "docs/diagnostics.md"))
	titles := read(t, "selfhost/src/tya/front/codes.tya")
	for each, path := range used {
		if !listed[each] {
			t.Errorf("%s of %s has no row in docs/diagnostics.md", each, path)
		}
		if !strings.Contains(titles, each) {
			t.Errorf("%s of %s has no title in codes.tya", each, path)
		}
	}
	elsewhere := codesIn(t, otherPrograms...)
	for each := range listed {
		if used[each] == "" && elsewhere[each] == "" {
			t.Errorf("docs/diagnostics.md lists %s, which nothing reports", each)
		}
	}
}

func TestCodesOfOtherProgramsAreListed(t *testing.T) {
	var pages string
	for _, link := range regexp.MustCompile(`(?m)^\| E\d{4} to .*\((\w+\.md)\)`).FindAllStringSubmatch(read(t, "docs/diagnostics.md"), -1) {
		pages += read(t, "docs/"+link[1])
	}
	listed := rowsOf(pages + read(t, "docs/diagnostics.md"))
	for each, path := range codesIn(t, otherPrograms...) {
		if !listed[each] {
			t.Errorf("%s of %s has no row in the pages that docs/diagnostics.md points to", each, path)
		}
	}
}

func TestEveryDifferenceHasACase(t *testing.T) {
	cases, _ := filepath.Glob("../cases/language/*.txtar")
	var comments string
	for _, path := range cases {
		comments += strings.Join(regexp.MustCompile(`(?m)^#.*`).FindAllString(read(t, "checks/diagnostics/"+path), -1), "\n") + "\n"
	}
	// The cases number the differences from Tya 0.72.15: W for its faults, R for the rules that it relaxes.
	var marks []string
	for letter, count := range map[string]int{"W": 38, "R": 7} {
		for n := 1; n <= count; n++ {
			marks = append(marks, fmt.Sprint(letter, n))
		}
	}
	if mark := regexp.MustCompile(`\b[WR]\d+\b`).FindString(read(t, "docs/compatibility.md")); mark != "" {
		t.Errorf("docs/compatibility.md is for users, to whom %s means nothing", mark)
	}
	for _, each := range marks {
		if !regexp.MustCompile(`\b` + each + `\b`).MatchString(comments) {
			t.Errorf("no case of language/ is marked %s", each)
		}
	}
}

// An example is a `tya` block and the `text` block after it. A block that begins
// with a file's name in a comment is that file, for the next example.
func TestTour(t *testing.T) {
	blocks := regexp.MustCompile("(?s)```(tya|text)\n(# (\\S+\\.tya)\n)?(.*?)```").FindAllStringSubmatch(read(t, "docs/tour.md"), -1)
	files, ran := map[string]string{}, 0
	for _, block := range blocks {
		language, name, text := block[1], block[3], block[4]
		switch {
		case name != "":
			files[name] = text
		case language == "tya" && files["main.tya"] != "":
			t.Fatalf("no output is shown for:\n%s", files["main.tya"])
		case language == "tya":
			files["main.tya"] = text
		default:
			if got := tyaIn(t, files).Output(t, nil, "run", "--strict", "main.tya"); got != text {
				t.Errorf("%s\nprints:\n%s", files["main.tya"], got)
			}
			files, ran = map[string]string{}, ran+1
		}
	}
	if ran == 0 || len(files) > 0 {
		t.Errorf("%d examples ran, and %d files are left over", ran, len(files))
	}
}
