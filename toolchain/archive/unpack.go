// Package archive unpacks and writes the archives that toolchains and releases
// come in. Unpacking distrusts its input; writing gives the same bytes anywhere.
package archive

import (
	"archive/tar"
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/tya-lang/tya/toolchain/fault"
)

const (
	codeUnreadable = "TYA-E1260"
	codeUnsafe     = "TYA-E1261"
	codeTooLarge   = "TYA-E1262"
	codeUnwritable = "TYA-E1263"
)

// Limits bounds what one archive may unpack to.
type Limits struct {
	Bytes   int64
	Entries int
}

// DefaultLimits leaves room for several times the largest Zig.
var DefaultLimits = Limits{Bytes: 2 << 30, Entries: 200_000}

// Unpack writes the files of a .tar, .tar.gz, .tar.zst, .tar.xz or .zip archive
// below dir. The content tells the format. Links, devices and names that leave
// dir are refused. After a failure dir is incomplete, so callers unpack into a
// directory of their own and rename it.
func Unpack(ctx context.Context, file, dir string, limits Limits) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return unwritable(err)
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return unwritable(err)
	}
	defer root.Close()

	u := unpacker{ctx: ctx, file: file, root: root, limits: limits}
	err = u.unpack()
	if err == nil || ctx.Err() != nil || fault.Code(err) != "" {
		return err
	}
	return fault.New(codeUnreadable, "get the file again; it must be a .tar.gz, .tar.zst, .tar.xz or .zip archive",
		"cannot read the archive %s: %w", file, err)
}

type unpacker struct {
	ctx    context.Context
	file   string
	root   *os.Root
	limits Limits
	used   Limits
}

func (u *unpacker) unpack() error {
	file, err := os.Open(u.file)
	if err != nil {
		return err
	}
	defer file.Close()

	input := bufio.NewReaderSize(file, 1<<16)
	magic, _ := input.Peek(6) // A shorter file fails as a tar archive.
	var stream io.Reader = input
	switch {
	case bytes.HasPrefix(magic, []byte("PK")):
		return u.unzip(file)
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		stream, err = gzip.NewReader(input)
	case bytes.HasPrefix(magic, []byte("\xfd7zXZ")):
		stream, err = xz.NewReader(input)
	case bytes.HasPrefix(magic, []byte("\x28\xb5\x2f\xfd")):
		var decoder *zstd.Decoder
		if decoder, err = zstd.NewReader(input); err == nil {
			defer decoder.Close()
			stream = decoder
		}
	}
	if err != nil {
		return err
	}
	return u.untar(stream)
}

func (u *unpacker) untar(stream io.Reader) error {
	entries := tar.NewReader(stream)
	for {
		header, err := entries.Next()
		if err == io.EOF {
			break
		}
		if err != nil {
			return err
		}
		mode := header.FileInfo().Mode()
		switch header.Typeflag {
		case tar.TypeXGlobalHeader: // `git archive` records the commit in one.
			continue
		case tar.TypeLink:
			mode |= fs.ModeIrregular
		}
		if err := u.add(header.Name, mode, header.Size, entries); err != nil {
			return err
		}
	}
	if u.used.Entries == 0 {
		return errors.New("it is empty")
	}
	// The compressor's checksum follows the padding after the last entry.
	_, err := io.Copy(io.Discard, io.LimitReader(stream, 1<<20))
	return err
}

func (u *unpacker) unzip(file *os.File) error {
	info, err := file.Stat()
	if err != nil {
		return err
	}
	entries, err := zip.NewReader(file, info.Size())
	if err != nil {
		return err
	}
	for _, entry := range entries.File {
		content, err := entry.Open()
		if err != nil {
			return err
		}
		err = u.add(entry.Name, entry.Mode(), int64(entry.UncompressedSize64), content)
		content.Close()
		if err != nil {
			return err
		}
	}
	return nil
}

// add trusts size, because both readers fail on content that outgrows it.
func (u *unpacker) add(name string, mode fs.FileMode, size int64, content io.Reader) error {
	if err := u.ctx.Err(); err != nil {
		return err
	}
	if strings.Contains(name, `\`) || !filepath.IsLocal(filepath.FromSlash(name)) {
		return u.refuse(name, "would lie outside the directory")
	}
	if !mode.IsDir() && !mode.IsRegular() {
		return u.refuse(name, "is a link or a special file")
	}
	if u.used.Entries == u.limits.Entries || size < 0 || size > u.limits.Bytes-u.used.Bytes {
		return fault.New(codeTooLarge, "check that this is the archive you meant",
			"%s unpacks to more than the limit of %d bytes or %d entries", u.file, u.limits.Bytes, u.limits.Entries)
	}
	u.used.Entries++
	u.used.Bytes += size

	name = path.Clean(name)
	if mode.IsDir() {
		return unwritable(u.root.MkdirAll(name, 0o755))
	}
	if err := u.root.MkdirAll(path.Dir(name), 0o755); err != nil {
		return unwritable(err)
	}
	file, err := u.root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, permissions(mode&0o100 != 0))
	if errors.Is(err, fs.ErrExist) {
		return u.refuse(name, "appears twice")
	}
	if err != nil {
		return unwritable(err)
	}
	_, err = io.Copy(file, content)
	if failure, ok := errors.AsType[*fs.PathError](err); ok && failure.Op == "write" {
		err = unwritable(err)
	} else if err != nil {
		err = fmt.Errorf("%s: %w", name, err)
	}
	return errors.Join(err, unwritable(file.Close()))
}

func (u *unpacker) refuse(name, reason string) error {
	return fault.New(codeUnsafe, "do not use this archive; get it again from a source you trust",
		"the entry %q of %s %s", name, u.file, reason)
}

func unwritable(err error) error {
	if err == nil {
		return nil
	}
	return fault.New(codeUnwritable, "check the free space and the permissions", "cannot unpack: %w", err)
}

func permissions(executable bool) fs.FileMode {
	if executable {
		return 0o755
	}
	return 0o644
}
