package archive

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zip"
	"github.com/klauspost/compress/zstd"
)

// File is one regular file of an archive.
type File struct {
	Name       string // With slashes.
	Path       string // Where the content is; if empty, Data is the content.
	Data       []byte
	Executable bool
}

// Write writes an archive in the format that the end of name tells: .tar.gz,
// .tar.zst or .zip. The bytes depend only on the files and on modified: not on
// their order, owner or mode on disk, the time zone or the number of cores.
func Write(output io.Writer, name string, files []File, modified time.Time) error {
	files = slices.SortedFunc(slices.Values(files), func(a, b File) int { return strings.Compare(a.Name, b.Name) })
	modified = modified.UTC().Truncate(time.Second)

	var compressor io.WriteCloser
	var err error
	switch {
	case strings.HasSuffix(name, ".zip"):
		return writeZip(output, files, modified)
	case strings.HasSuffix(name, ".tar.gz"):
		compressor, err = gzip.NewWriterLevel(output, 7)
	case strings.HasSuffix(name, ".tar.zst"):
		compressor, err = zstd.NewWriter(output,
			zstd.WithEncoderLevel(zstd.SpeedBetterCompression), zstd.WithEncoderConcurrency(1))
	default:
		err = fmt.Errorf("%s is not named like an archive", name)
	}
	if err != nil {
		return err
	}
	return errors.Join(writeTar(compressor, files, modified), compressor.Close())
}

func writeTar(output io.Writer, files []File, modified time.Time) error {
	entries := tar.NewWriter(output)
	for _, file := range files {
		err := file.copyTo(func(size int64) (io.Writer, error) {
			return entries, entries.WriteHeader(&tar.Header{
				Name: file.Name, Size: size, Mode: int64(permissions(file.Executable)), ModTime: modified,
			})
		})
		if err != nil {
			return err
		}
	}
	return entries.Close()
}

func writeZip(output io.Writer, files []File, modified time.Time) error {
	if earliest := time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC); modified.Before(earliest) {
		modified = earliest
	}
	entries := zip.NewWriter(output)
	for _, file := range files {
		header := &zip.FileHeader{Name: file.Name, Method: zip.Deflate, Modified: modified}
		header.SetMode(permissions(file.Executable))
		if err := file.copyTo(func(int64) (io.Writer, error) { return entries.CreateHeader(header) }); err != nil {
			return err
		}
	}
	return entries.Close()
}

// copyTo writes the content to the entry that begin starts.
func (f File) copyTo(begin func(size int64) (io.Writer, error)) error {
	var content io.Reader = bytes.NewReader(f.Data)
	size := int64(len(f.Data))
	if f.Path != "" {
		file, err := os.Open(f.Path)
		if err != nil {
			return err
		}
		defer file.Close()
		info, err := file.Stat()
		if err != nil {
			return err
		}
		content, size = file, info.Size()
	}
	entry, err := begin(size)
	if err != nil {
		return err
	}
	_, err = io.Copy(entry, content)
	return err
}
