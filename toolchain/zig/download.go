package zig

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/signature"
)

const downloadRounds = 5

// downloadPath outlives a run, so that the next one resumes. Its content is
// never trusted before its digest is checked.
func (i *installer) downloadPath() string { return i.home.join(".downloads", i.build.archiveName()) }

// download tries every source in turn, and then again those whose trouble may pass.
func (i *installer) download(ctx context.Context) error {
	if i.Offline {
		return fault.New(codeOffline, "give --from a local archive or wheel, or leave out --offline",
			"Zig %s would have to be downloaded", i.build.version)
	}
	if err := os.MkdirAll(filepath.Dir(i.downloadPath()), 0o755); err != nil {
		return i.home.unwritable(err)
	}
	sources, err := i.sources(ctx)
	if err != nil {
		return err
	}
	failures := make([]error, len(sources))
	for round := range downloadRounds {
		worthRetrying := false
		for n, source := range sources {
			if round > 0 && !isTransient(failures[n]) {
				continue
			}
			err := i.downloadFrom(ctx, source)
			if err == nil {
				return nil
			}
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if _, local := errors.AsType[*fs.PathError](err); local {
				return i.home.unwritable(err)
			}
			failures[n] = fmt.Errorf("  %s: %w", source.Redacted(), err)
			fmt.Fprintln(i.Log, failures[n])
			worthRetrying = worthRetrying || isTransient(err)
		}
		if !worthRetrying || round == downloadRounds-1 {
			break
		}
		pause := i.backoff << round
		fmt.Fprintf(i.Log, "Trying again in %v\n", pause)
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return fault.New(codeDownload, "check the network and the proxy variables, or use --from with another mirror, a local archive or `pip`",
		"cannot download %s:\n%w", i.build.archiveName(), errors.Join(failures...))
}

func (i *installer) downloadFrom(ctx context.Context, source *url.URL) error {
	name := i.build.archiveName()
	fmt.Fprintf(i.Log, "Downloading %s from %s\n", name, source.Redacted())
	signed, err := i.fetchText(ctx, source.JoinPath(name+signature.Suffix))
	if err != nil {
		return err
	}
	if err := signature.Check(i.publicKey, signed, name); err != nil {
		return err
	}
	for {
		resumed, err := i.fetchArchive(ctx, source.JoinPath(name))
		if err != nil {
			return err
		}
		mismatch, failed := errors.AsType[*fault.Error](checkDigest(i.downloadPath(), i.build.Archive))
		if !failed {
			return signature.Verify(i.publicKey, signed, name, i.downloadPath())
		}
		if err := os.Remove(i.downloadPath()); err != nil {
			return err
		}
		// If the first part came from elsewhere, this source is not to blame yet.
		if !resumed {
			return errors.New(mismatch.Message())
		}
	}
}

// fetchArchive completes the file at downloadPath, and says whether any of it was there before.
func (i *installer) fetchArchive(ctx context.Context, address *url.URL) (resumed bool, err error) {
	file, err := os.OpenFile(i.downloadPath(), os.O_WRONLY|os.O_CREATE, 0o644)
	if err != nil {
		return false, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	offset, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return false, err
	}

	response, err := i.get(ctx, address, offset)
	if err != nil {
		return false, err
	}
	defer response.Body.Close()
	switch {
	case response.StatusCode == http.StatusRequestedRangeNotSatisfiable:
		return true, nil
	case response.StatusCode == http.StatusOK:
		offset = 0
		if _, err := file.Seek(0, io.SeekStart); err != nil {
			return false, err
		}
	case !strings.HasPrefix(response.Header.Get("Content-Range"), fmt.Sprintf("bytes %d-", offset)):
		return false, errors.New("it sent another range than the one asked for")
	}

	want := i.build.Archive
	tooLarge := fmt.Errorf("its file is past the limit of %d bytes", want.sizeLimit())
	room := want.sizeLimit() - offset
	if response.ContentLength > room {
		return false, tooLarge
	}
	if err := file.Truncate(offset); err != nil {
		return false, err
	}
	total := want.Size
	if total == 0 && response.ContentLength > 0 {
		total = offset + response.ContentLength
	}
	progress := newProgress(i.Log, offset, total)
	defer progress.Close()
	received, err := io.Copy(io.MultiWriter(file, progress), io.LimitReader(response.Body, room+1))
	switch {
	case received > room:
		return false, errors.Join(tooLarge, file.Truncate(0))
	case err == nil && offset+received < want.Size:
		err = transient{fmt.Errorf("the download ended early, after %d of %d bytes", offset+received, want.Size)}
	}
	return offset > 0, err
}
