package history

import (
	"os"
	"slices"
	"testing"
	"time"

	"github.com/tya-lang/tya/bootstrap/internal/install"
)

func TestPruneSparesTheLastGoodCompilers(t *testing.T) {
	store, busy, idle := Store(t.TempDir()), t.TempDir(), t.TempDir()
	var ids []string
	for age, root := range []string{busy, busy, busy, busy, idle, idle, idle, "/no/such/checkout"} {
		image := install.NewImage(install.Receipt{Root: root, ProvenAt: time.Unix(int64(1000-age), 0)}, []byte{byte(age)}, nil)
		if _, err := store.Keep(image); err != nil {
			t.Fatal(err)
		}
		ids = append(ids, image.Receipt.ID)
	}
	// The idle checkout's newest is damaged, so the one before it is its last good one.
	if err := os.Truncate(store.path(ids[4], archiveSuffix), 20); err != nil {
		t.Fatal(err)
	}
	store.Prune(2, ids[3])

	var left []int
	for _, entry := range store.List() {
		left = append(left, slices.Index(ids, entry.ID))
	}
	if want := []int{0, 1, 3, 4, 5}; !slices.Equal(left, want) {
		t.Errorf("entries %v are left, want %v", left, want)
	}
}
