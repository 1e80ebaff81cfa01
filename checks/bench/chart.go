package main

import (
	"fmt"
	"strings"
)

// chart draws a panel of bars for each program, each panel to its own scale.
func chart(races []race) string {
	const (
		columns, panelWidth, panelHeight = 2, 380, 124
		margin, top                      = 16, 48
		labelWidth, barWidth, barStep    = 58, 240, 18
	)
	titles := []string{tyaTitle}
	for _, p := range peers {
		titles = append(titles, p.title)
	}
	width, height := 2*margin+columns*panelWidth, top+(len(races)+columns-1)/columns*panelHeight
	var svg strings.Builder
	add := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	add(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="12" fill="#24292f">`, width, height)
	add(`<rect width="100%%" height="100%%" fill="#fff"/>`)
	add(`<text x="%d" y="26" font-size="15" font-weight="bold">CPU time in milliseconds (shorter is faster; each program has its own scale)</text>`, margin)
	for i, r := range races {
		x, y := margin+i%columns*panelWidth, top+i/columns*panelHeight
		add(`<text x="%d" y="%d" font-weight="bold">%s</text>`, x, y+12, r.program)
		slowest := 0.0
		for _, s := range r.samples {
			slowest = max(slowest, s.cpu)
		}
		for _, title := range titles {
			s, ran := r.samples[title]
			if !ran {
				continue
			}
			y += barStep
			colour, length := "#afb8c1", max(1, barWidth*s.cpu/slowest)
			if title == tyaTitle {
				colour = "#0969da"
			}
			add(`<text x="%d" y="%d">%s</text>`, x, y+12, title)
			add(`<rect x="%d" y="%d" width="%.1f" height="14" fill="%s"/>`, x+labelWidth, y+1, length, colour)
			add(`<text x="%.1f" y="%d">%.0f</text>`, float64(x+labelWidth+5)+length, y+12, 1000*s.cpu)
		}
	}
	add(`</svg>`)
	return svg.String()
}
