package install

import (
	"crypto/rand"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// stagingDir holds copies of a compiler that is being installed.
const stagingDir = "installing"

// Install makes the image the compiler of prefix. The caller holds prefix's lock.
//
// bin/tya and share/tya must change together, and a rename changes one name. So
// bin/tya first becomes a link to a complete second copy, the bridge. Then
// nothing uses share/tya, which is replaced, and last the link gives way to the
// real file. Whichever step is the last to run, bin/tya works. All writing comes
// before the first rename, so a full disk changes nothing.
func (i *Image) Install(prefix string) error {
	return i.install(prefix, os.Rename)
}

func (i *Image) install(prefix string, rename func(from, to string) error) (err error) {
	defer func() {
		if err != nil {
			Tidy(prefix)
		}
	}()
	staging := filepath.Join(stagingDir, rand.Text())
	in := func(names ...string) string { return filepath.Join(prefix, staging, filepath.Join(names...)) }
	executable, share := filepath.Join(prefix, BinaryPath), filepath.Join(prefix, shareDir)
	for _, dir := range []string{"bridge", "final"} {
		if _, err := i.Write(in(dir)); err != nil {
			return err
		}
	}
	for _, path := range []string{executable, share} {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
	}

	// Where links cannot be made, the three renames below are the best there is.
	if os.Symlink(filepath.Join("..", staging, "bridge", BinaryPath), in("link")) == nil {
		if err := rename(in("link"), executable); err != nil {
			return err
		}
	}
	if err := rename(share, in("old")); err != nil && !os.IsNotExist(err) {
		return err
	}
	if err := rename(in("final", shareDir), share); err != nil {
		return err
	}
	return rename(in("final", BinaryPath), executable)
}

// InstalledIn reports whether prefix holds exactly this compiler, in its final form.
func (i *Image) InstalledIn(prefix string) (Receipt, bool) {
	executable := filepath.Join(prefix, BinaryPath)
	if info, err := os.Lstat(executable); err != nil || !info.Mode().IsRegular() {
		return Receipt{}, false
	}
	if _, err := exec.LookPath(executable); err != nil {
		return Receipt{}, false
	}
	present, err := Load(executable)
	if err != nil {
		return Receipt{}, false
	}
	return present.Receipt, present.Receipt.ID == i.Receipt.ID
}

// Tidy removes what earlier installs left, but for a bridge that is in use. An
// install leaves its bridge, because a tya may just have started from it.
func Tidy(prefix string) {
	target, _ := os.Readlink(filepath.Join(prefix, BinaryPath))
	staging := filepath.Join(prefix, stagingDir)
	entries, _ := os.ReadDir(staging)
	for _, entry := range entries {
		if !strings.Contains(target, entry.Name()) {
			os.RemoveAll(filepath.Join(staging, entry.Name()))
		}
	}
	os.Remove(staging)
}
