package archive

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Digest returns the SHA-256 of a file in hex, and the file's size.
func Digest(path string) (digest string, size int64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return "", 0, err
	}
	defer file.Close()
	hash := sha256.New()
	size, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), size, err
}

// DigestTree returns the Digest of each file below dir, by its name with slashes.
func DigestTree(dir string) (map[string]string, error) {
	digests := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			digests[name], _, err = Digest(filepath.Join(dir, name))
		}
		return err
	})
	return digests, err
}
