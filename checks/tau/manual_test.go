package tau

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

var (
	codeBlock = regexp.MustCompile("(?ms)^```(tau|c|console)\n(.*?)^```$")
	fileName  = regexp.MustCompile(`^(?:#|/\*) (\S+\.(?:tau|c))\b`)
)

// An example's first line names its file, which must be canonical. A console
// block is run, and must print what it shows.
func TestManual(t *testing.T) {
	t.Parallel()
	tau := tauIn(t, nil)
	sessions := 0
	for _, block := range codeBlock.FindAllStringSubmatch(readFile(t, tyatest.Root(), "docs", "tau.md"), -1) {
		language, text := block[1], block[2]
		if language == "console" {
			sessions++
			replay(t, tau, text)
			continue
		}
		name := fileName.FindStringSubmatch(text)
		if name == nil {
			t.Fatalf("this example names no file:\n%s", text)
		}
		if err := os.WriteFile(filepath.Join(tau.Dir, name[1]), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if language == "tau" {
			tau.Output(t, nil, "fmt", "--check-format", name[1])
		}
	}
	if sessions == 0 {
		t.Error("the page shows no commands")
	}
}

func replay(t *testing.T, tau tyatest.Program, session string) {
	for _, step := range strings.Split("\n"+strings.TrimSpace(session), "\n$ ")[1:] {
		line, wanted, _ := strings.Cut(step, "\n")
		command := exec.Command("sh", "-c", `tau() { "$0" "$@"; }; `+line, tau.Path)
		command.Dir, command.Env = tau.Dir, append(os.Environ(), tau.Env...)
		got, err := command.CombinedOutput()
		if strings.TrimSpace(string(got)) != wanted || wanted == "" && err != nil {
			t.Errorf("$ %s (%v)\n%s\nbut the page shows\n%s", line, err, got, wanted)
		}
	}
}

func TestTheManualListsEveryCode(t *testing.T) {
	page := readFile(t, tyatest.Root(), "docs", "tau.md")
	catalogue := readFile(t, tyatest.Root(), "selfhost", "src", "tau", "syntax", "tau_codes.tya")
	for _, code := range regexp.MustCompile(`"TAU-([EW]\d+)"`).FindAllStringSubmatch(catalogue, -1) {
		if !strings.Contains(page, "| "+code[1]+" |") {
			t.Errorf("docs/tau.md has no row for %s", code[0])
		}
	}
}

func TestTheVersionIsTheProjects(t *testing.T) {
	version := regexp.MustCompile(`version = "(.*)"`).FindStringSubmatch(readFile(t, tyatest.Root(), "selfhost", "tya.toml"))[1]
	if got := tauIn(t, nil).Output(t, nil, "version"); got != "tau "+version+"\n" {
		t.Errorf("tau version prints %q, but the project's is %s", got, version)
	}
}
