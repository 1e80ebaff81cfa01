package release

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"github.com/tya-lang/tya/toolchain/archive"
)

func emptyDir(dir string) error {
	return unwritable(errors.Join(os.RemoveAll(dir), os.MkdirAll(dir, 0o755)))
}

// createFile makes a file and its directory, and fills it through write.
func createFile(path string, executable bool, write func(io.Writer) error) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return unwritable(err)
	}
	mode := fs.FileMode(0o644)
	if executable {
		mode = 0o755
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode)
	if err != nil {
		return unwritable(err)
	}
	output := bufio.NewWriterSize(file, 1<<16)
	if err = write(output); err == nil {
		err = output.Flush()
	}
	return unwritable(errors.Join(err, file.Close()))
}

func writing(data []byte) func(io.Writer) error {
	return func(output io.Writer) error {
		_, err := output.Write(data)
		return err
	}
}

func copying(path string) func(io.Writer) error {
	return func(output io.Writer) error {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		_, err = io.Copy(output, file)
		return err
	}
}

// filesBelow lists the files of a directory, with prefix before their names.
func filesBelow(dir, prefix string) (files []archive.File, err error) {
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files = append(files, archive.File{Name: path.Join(prefix, name), Path: filepath.Join(dir, name)})
		}
		return err
	})
	return files, err
}
