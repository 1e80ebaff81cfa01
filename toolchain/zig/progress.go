package zig

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// newProgress counts the bytes written to it: with a bar on a terminal, and
// with a few lines in a log. A total of 0 is unknown.
func newProgress(log io.Writer, done, total int64) io.WriteCloser {
	if done > 0 {
		fmt.Fprintf(log, "  resuming after %d bytes\n", done)
	}
	if file, ok := log.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) || total == 0 {
		return &progressLines{log, done, total}
	}
	bar := progressbar.NewOptions64(total, progressbar.OptionSetWriter(log), progressbar.OptionShowBytes(true),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	bar.Set64(done)
	return progressBar{bar}
}

type progressBar struct{ bar *progressbar.ProgressBar }

// Write hides the bar's errors: trouble with the display must not end a download.
func (p progressBar) Write(data []byte) (int, error) {
	p.bar.Add(len(data))
	return len(data), nil
}

func (p progressBar) Close() error { return p.bar.Clear() }

type progressLines struct {
	log         io.Writer
	done, total int64
}

func (p *progressLines) Write(data []byte) (int, error) {
	before := p.done
	p.done += int64(len(data))
	if p.total > 0 && p.done*5/p.total > before*5/p.total {
		fmt.Fprintf(p.log, "  %d%% of %.1f MB\n", p.done*100/p.total, float64(p.total)/1e6)
	} else if p.total == 0 && p.done/1e7 > before/1e7 {
		fmt.Fprintf(p.log, "  %d MB\n", p.done/1e6)
	}
	return len(data), nil
}

func (p *progressLines) Close() error { return nil }
