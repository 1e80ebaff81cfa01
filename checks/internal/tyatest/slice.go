package tyatest

import (
	"cmp"
	"crypto/sha256"
	"os"
	"os/exec"
	"strings"
	"sync"
)

var sliceSeed = sync.OnceValue(func() string {
	commit, _ := exec.Command("git", "-C", Root(), "rev-parse", "HEAD").Output()
	return cmp.Or(os.Getenv("TYA_TEST_SLICE"), strings.TrimSpace(string(commit)))
})

// InSlice reports whether this run takes a test that is too slow for every run.
// About one in `every` is taken, other ones at each commit, and all under All.
func InSlice(name string, every int) bool {
	sum := sha256.Sum256([]byte(sliceSeed() + " " + name))
	return All() || (int(sum[0])<<8|int(sum[1]))%every == 0
}
