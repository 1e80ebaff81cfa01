package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

var keywords = strings.NewReplacer("@A", "1", "@B", "2")

// The arguments are: -o DIR -lib lib ENTRY
func main() {
	os.MkdirAll(os.Args[2], 0o777)
	for _, name := range []string{filepath.Base(os.Args[5]), "emit.tya"} {
		text, err := os.ReadFile("selfhost/src/" + name)
		if err != nil {
			fmt.Fprintln(os.Stderr, "TYA-E1001:", err)
			os.Exit(1)
		}
		c := "// tya-unit parts=\n" + keywords.Replace(strings.ReplaceAll(string(text), "\nfn ", "\n// "))
		os.WriteFile(filepath.Join(os.Args[2], name+".c"), []byte(c), 0o666)
	}
}
