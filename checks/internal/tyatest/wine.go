package tyatest

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// PrepareWine makes Wine's directory, which it would otherwise report on a
// program's stderr, and gives the environment that uses it.
func PrepareWine(t testing.TB) []string {
	prefix := filepath.Join(CacheHome(), "wine")
	if err := os.MkdirAll(prefix, 0o777); err != nil {
		t.Fatal(err)
	}
	variables := []string{"WINEPREFIX=" + prefix, "WINEDEBUG=-all", "LC_ALL=C.UTF-8"}
	run := func(words ...string) error {
		command := exec.Command(words[0], words[1:]...)
		command.Env = append(os.Environ(), variables...)
		return command.Run()
	}
	// Otherwise the server stops between cases, and a program may meet it on its way out.
	if run("wineserver", "--persistent") == nil {
		t.Cleanup(func() { run("wineserver", "--kill") })
	}
	if err := run("wine", "cmd", "/c", "exit"); err != nil {
		t.Fatalf("wine: %v", err)
	}
	return variables
}
