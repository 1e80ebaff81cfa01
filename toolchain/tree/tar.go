package tree

import (
	"archive/tar"
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strings"
)

// Tar returns the files as a tar archive. Those in bin/ are executable.
func (t Tree) Tar() ([]byte, error) {
	var archive bytes.Buffer
	size := 0
	for _, content := range t {
		size += len(content) + 1024
	}
	archive.Grow(size + 1024)
	writer := tar.NewWriter(&archive)
	for _, name := range t.Names() {
		header := tar.Header{Name: name, Size: int64(len(t[name])), Mode: 0o644}
		if strings.HasPrefix(name, "bin/") {
			header.Mode = 0o755
		}
		if err := writer.WriteHeader(&header); err != nil {
			return nil, err
		}
		if _, err := writer.Write(t[name]); err != nil {
			return nil, err
		}
	}
	err := writer.Close()
	return archive.Bytes(), err
}

// FromTar returns the regular files of a tar archive, which share its memory.
func FromTar(archive []byte) (Tree, error) {
	t := Tree{}
	input := bytes.NewReader(archive)
	reader := tar.NewReader(input)
	for {
		header, err := reader.Next()
		switch {
		case err == io.EOF:
			return t, nil
		case err != nil:
			return nil, err
		case header.Typeflag != tar.TypeReg:
			continue
		case !filepath.IsLocal(header.Name):
			return nil, fmt.Errorf("the name %q leaves the archive", header.Name)
		case header.Size > int64(input.Len()):
			return nil, io.ErrUnexpectedEOF
		}
		t[header.Name] = archive[len(archive)-input.Len():][:header.Size:header.Size]
	}
}
