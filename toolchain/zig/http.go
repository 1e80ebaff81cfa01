package zig

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// maxTextSize bounds a signature and the list of mirrors.
const maxTextSize = 64 << 10

// transient marks a failure that may pass.
type transient struct{ error }

func isTransient(err error) bool {
	_, is := errors.AsType[transient](err)
	return is
}

// get asks for a file from offset on. The response's status is 200, or for a
// range also 206 or 416. The default client follows the proxy variables.
func (i *installer) get(ctx context.Context, address *url.URL, offset int64) (*http.Response, error) {
	identified := *address
	query := identified.Query()
	query.Set("source", "tyaboot") // Mirrors ask their clients for this.
	identified.RawQuery = query.Encode()

	body := watch(ctx, i.stall)
	request, err := http.NewRequestWithContext(body.ctx, http.MethodGet, identified.String(), nil)
	if err != nil {
		body.Close()
		return nil, err
	}
	request.Header.Set("Accept-Encoding", "identity")
	if offset > 0 {
		request.Header.Set("Range", fmt.Sprintf("bytes=%d-", offset))
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		defer body.Close()
		return nil, body.explain(err)
	}
	body.source = response.Body
	buffered := bufio.NewReader(body)
	response.Body = struct {
		io.Reader
		io.Closer
	}{buffered, body}
	if err := checkResponse(response, buffered, offset); err != nil {
		body.Close()
		return nil, err
	}
	return response, nil
}

func checkResponse(response *http.Response, body *bufio.Reader, offset int64) error {
	refusal := fmt.Errorf("it answered with status %d", response.StatusCode)
	switch status := response.StatusCode; {
	case status == http.StatusOK:
		start, err := body.Peek(64)
		if err != nil && err != io.EOF {
			return err
		}
		if strings.HasPrefix(http.DetectContentType(start), "text/html") {
			return errors.New("it sent an HTML page instead of the file; a proxy or a login page may be in the way")
		}
		return nil
	case offset > 0 && (status == http.StatusPartialContent || status == http.StatusRequestedRangeNotSatisfiable):
		return nil
	case status == http.StatusRequestTimeout || status == http.StatusTooManyRequests || status >= 500:
		return transient{refusal}
	}
	return refusal
}

func (i *installer) fetchText(ctx context.Context, address *url.URL) ([]byte, error) {
	response, err := i.get(ctx, address, 0)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	return io.ReadAll(io.LimitReader(response.Body, maxTextSize))
}

// watchedBody cancels its request when the server stays silent for too long.
type watchedBody struct {
	ctx    context.Context
	cancel context.CancelCauseFunc
	timer  *time.Timer
	stall  time.Duration
	source io.ReadCloser
}

func watch(ctx context.Context, stall time.Duration) *watchedBody {
	ctx, cancel := context.WithCancelCause(ctx)
	timer := time.AfterFunc(stall, func() { cancel(fmt.Errorf("it sent nothing for %v", stall)) })
	return &watchedBody{ctx: ctx, cancel: cancel, timer: timer, stall: stall, source: http.NoBody}
}

func (w *watchedBody) Read(buffer []byte) (int, error) {
	w.timer.Reset(w.stall)
	n, err := w.source.Read(buffer)
	if err != nil && err != io.EOF {
		err = w.explain(err)
	}
	return n, err
}

func (w *watchedBody) Close() error {
	w.timer.Stop()
	defer w.cancel(nil)
	return w.source.Close()
}

func (w *watchedBody) explain(err error) error {
	if cause := context.Cause(w.ctx); cause != nil {
		return transient{cause}
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return transient{errors.New("the download ended early")}
	}
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err // The caller names the URL.
	}
	return transient{err}
}
