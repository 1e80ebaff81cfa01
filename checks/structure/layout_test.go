package structure

import (
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
	"github.com/tya-lang/tya/toolchain/tree"
)

func sources(t *testing.T, dir, suffix string) tree.Tree {
	files, err := tree.Read(filepath.Join(tyatest.Root(), dir))
	if files = files.Filter(func(name string) bool { return strings.HasSuffix(name, suffix) }); err != nil || len(files) == 0 {
		t.Fatalf("there are no sources in %s (%v)", dir, err)
	}
	return files
}

// Each layer, and those that it may import besides itself and the library.
var layers = map[string][]string{
	"kit":        {},
	"tya/front":  {"kit"},
	"tya/back":   {"kit", "tya/front"},
	"tya/driver": {"kit", "tya/front", "tya/back"},
	"tya/tools":  {"kit", "tya/front", "tya/back", "tya/driver"},
	"tau":        {"kit"},
	"tova":       {"kit"},
}

var entries = map[string]string{"core.tya": "tya/driver", "ready.tya": "kit", "main.tya": "tya/tools", "tau.tya": "tau", "tova.tya": "tova"}

func layerOf(name string) string {
	for layer := range layers {
		if strings.HasPrefix(name, layer+"/") {
			return layer
		}
	}
	return entries[name]
}

var (
	importBlock = regexp.MustCompile(`(?m)^import(?: .*\n|\n(?:  .*\n)+)`)
	importPath  = regexp.MustCompile(`(?m)^(?:import | {2})(\S+)`)
	comment     = regexp.MustCompile(`(?m)^\s*#.*$`)
	declaration = regexp.MustCompile(`(?m)^(?:abstract |final )?(?:class|struct|record|interface) (\w+)`)
)

func TestImportsRunOneWay(t *testing.T) {
	seen := 0
	for name, text := range sources(t, "selfhost/src", ".tya") {
		own := layerOf(name)
		if own == "" {
			t.Errorf("%s is in no layer", name)
		}
		for _, block := range importBlock.FindAll(text, -1) {
			for _, match := range importPath.FindAllSubmatch(block, -1) {
				if other := layerOf(string(match[1])); other != "" && other != own {
					if seen++; !slices.Contains(layers[own], other) {
						t.Errorf("%s imports %s", name, match[1])
					}
				}
			}
		}
	}
	if seen == 0 {
		t.Error("no import crosses a layer, so this test reads them wrongly")
	}
}

func TestOnlyTheHostCallsPrimitives(t *testing.T) {
	call := regexp.MustCompile(`[^"\w]_rt_\w+\(`)
	for name, text := range sources(t, "selfhost/src", ".tya") {
		if found := call.Find(comment.ReplaceAll(text, nil)); found != nil && path.Dir(name) != "kit/host" {
			t.Errorf("%s calls%s)", name, found)
		}
	}
}

func TestTheKitKnowsNoLanguage(t *testing.T) {
	language := regexp.MustCompile(`(TYA|TAU)-E\d+|\.(tya|tau|tova)"`)
	for name, text := range sources(t, "selfhost/src/kit", ".tya") {
		if found := language.Find(text); found != nil {
			t.Errorf("kit/%s has %s", name, found)
		}
	}
}

func TestTypeNamesAreUniqueInEachCompiler(t *testing.T) {
	files := sources(t, "selfhost/src", ".tya")
	for _, compiler := range []string{"tya/", "tau/", "tova/"} {
		homes := map[string]string{}
		for _, name := range files.Names() {
			if !strings.HasPrefix(name, compiler) && !strings.HasPrefix(name, "kit/") {
				continue
			}
			for _, match := range declaration.FindAllSubmatch(withoutLongStrings(files[name]), -1) {
				if other, taken := homes[string(match[1])]; taken {
					t.Errorf("%s is in %s and in %s", match[1], other, name)
				}
				homes[string(match[1])] = name
			}
		}
	}
}

// withoutLongStrings drops templates, which may hold declarations.
func withoutLongStrings(text []byte) []byte {
	return regexp.MustCompile(`(?s)""".*?"""`).ReplaceAll(text, nil)
}

func TestGoImportsRunOneWay(t *testing.T) {
	order := []string{"toolchain", "bootstrap", "release"}
	for position, dir := range order {
		for name, text := range sources(t, dir, ".go") {
			for _, later := range order[position+1:] {
				if strings.Contains(string(text), `"github.com/tya-lang/tya/`+later) && !strings.HasPrefix(name, "cmd/") {
					t.Errorf("%s/%s imports %s", dir, name, later)
				}
			}
		}
	}
}
