package diagnostics

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

func TestEveryCodeIsExplained(t *testing.T) {
	codes := slices.Sorted(maps.Keys(codesIn(t, append([]string{"selfhost", "lib", "runtime"}, otherPrograms...)...)))
	codes = append(codes, regexp.MustCompile(`TYAL\d{4}`).FindAllString(read(t, "selfhost/src/tya/tools/lint/rules.tya"), -1)...)
	tya := tyatest.Tya(t)
	tya.Env = append(tya.Env, "TYA_LIB_DIR="+tyatest.Root()+"/lib") // so that it reads the work tree's pages
	got := tya.Output(t, nil, append([]string{"explain"}, codes...)...)
	for _, each := range codes {
		if !regexp.MustCompile(`(?m)^` + each + `.*\n\n(?:[^S\n]|S[^e]|Se[^e])`).MatchString(got) {
			t.Errorf("tya explain says nothing of %s", each)
		}
	}
}

func TestMistakesAndTheirRemedies(t *testing.T) {
	sections := strings.Split(read(t, "docs/mistakes.md"), "\n## ")[1:]
	if len(sections) == 0 {
		t.Fatal("docs/mistakes.md has no sections")
	}
	for _, section := range sections {
		want := code.FindString(section)
		blocks := regexp.MustCompile("(?s)```tya\n(.*?)```").FindAllStringSubmatch(section, -1)
		if got := tyaIn(t, script(blocks[0][1])).Run(t, nil, "check", "main.tya"); !strings.Contains(got.Stderr, want) {
			t.Errorf("the mistake of %s gives %q", want, got.Stderr)
		}
		if got := tyaIn(t, script(blocks[1][1])).Run(t, nil, "check", "--strict", "main.tya"); got.Stderr != "" {
			t.Errorf("the remedy of %s gives %q", want, got.Stderr)
		}
	}
}
