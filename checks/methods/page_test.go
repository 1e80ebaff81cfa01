package methods

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

var update = flag.Bool("update", false, "rewrite docs/builtins.md")

const opening = "# Built-in functions and methods\n\n" +
	"These need no import, and take their arguments by position. `tya doc String` or `tya doc Array.sort_by` prints a part\n" +
	"of this page. It is made from `method_table.tya` by `go test ./checks/methods -update`.\n\n## Functions\n"

const tableHead = "\n| Name | Gives | Meaning |\n| --- | --- | --- |\n"

func TestThePageShowsTheTable(t *testing.T) {
	var report struct {
		Items []struct {
			Kind, Name, Signature, Type string
			Doc                         string `json:"raw_doc"`
			Return                      struct{ Type string }
		}
	}
	if err := json.Unmarshal([]byte(tyatest.Tya(t).Output(t, nil, "doc", "--json", "builtins")), &report); err != nil {
		t.Fatal(err)
	}
	page := opening + tableHead
	for _, item := range report.Items {
		if item.Kind == "built-in type" {
			page += fmt.Sprintf("\n## %s\n\n%s\n%s", item.Name, item.Doc, tableHead)
			continue
		}
		owner := item.Name[:strings.Index(item.Name, ".")+1]
		page += fmt.Sprintf("| `%s` | %s | %s |\n", strings.TrimPrefix(item.Signature, owner), item.Type+item.Return.Type, item.Doc)
	}
	path := filepath.Join(tyatest.Root(), "docs", "builtins.md")
	if *update {
		if err := os.WriteFile(path, []byte(page), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if strings.ReplaceAll(read(t, path), "\r\n", "\n") != page {
		t.Error("docs/builtins.md is out of date: run `make bootstrap`, then `go test ./checks/methods -update`")
	}
}
