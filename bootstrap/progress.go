package bootstrap

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

// progress prints a line for each finished step. On a terminal, a last line
// shows the steps under way.
type progress struct {
	mutex    sync.Mutex
	out      io.Writer
	terminal *os.File
	running  []*activity
	count    string
	closed   chan struct{}
}

type activity struct {
	title   string
	started time.Time
}

func newProgress(out io.Writer) *progress {
	p := &progress{out: out, closed: make(chan struct{})}
	if file, isFile := out.(*os.File); isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		p.terminal = file
		go p.tick()
	}
	return p
}

func (p *progress) tick() {
	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			p.update(func() {})
		case <-p.closed:
			return
		}
	}
}

func (p *progress) close() { close(p.closed) }

func (p *progress) say(format string, args ...any) {
	p.update(func() { fmt.Fprintf(p.out, format+"\n", args...) })
}

// begin shows an activity until end is called.
func (p *progress) begin(title string) (end func()) {
	begun := &activity{title, time.Now()}
	p.update(func() { p.running = append(p.running, begun) })
	return func() {
		p.update(func() {
			p.running, p.count = slices.DeleteFunc(p.running, func(a *activity) bool { return a == begun }), ""
		})
	}
}

func (p *progress) advance(done, total int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.count = fmt.Sprintf(" [%d/%d]", done, total)
}

// update takes the last line away while change prints, and draws it again.
func (p *progress) update(change func()) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.terminal != nil && len(p.running) > 0 {
		io.WriteString(p.out, "\r\x1b[K")
	}
	change()
	if p.terminal == nil || len(p.running) == 0 {
		return
	}
	var titles []string
	for _, a := range p.running {
		titles = append(titles, fmt.Sprintf("%s %.1fs", a.title, time.Since(a.started).Seconds()))
	}
	line := "  " + strings.Join(titles, "; ") + p.count
	if width, _, err := term.GetSize(int(p.terminal.Fd())); err == nil && width > 1 {
		line = line[:min(len(line), width-1)]
	}
	io.WriteString(p.out, line)
}
