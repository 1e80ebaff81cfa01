package zig

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/tya-lang/tya/toolchain/fault"
)

const mirrorListLife = 24 * time.Hour

// sources returns the directories that may hold the archive, in the order to try them.
func (i *installer) sources(ctx context.Context) ([]*url.URL, error) {
	if i.From != "" {
		mirror, err := url.Parse(i.From)
		if err != nil || mirror.Host == "" || mirror.Scheme != "https" && mirror.Scheme != "http" {
			return nil, fault.New(codeSetting, "give a URL that begins with https:// or http://, or the path of a file",
				"the source of Zig is not a mirror's URL")
		}
		// People also paste the URL of the archive itself.
		mirror.Path = strings.TrimSuffix(mirror.Path, "/"+i.build.archiveName())
		return []*url.URL{mirror}, nil
	}
	site, err := url.Parse(i.site)
	if err != nil {
		return nil, err
	}
	mirrors := i.mirrors(ctx, site)
	rand.Shuffle(len(mirrors), func(a, b int) { mirrors[a], mirrors[b] = mirrors[b], mirrors[a] })
	return append(mirrors, site.JoinPath(i.build.version)), nil
}

// mirrors returns the community's list: a recent copy, else the site's, else an old copy.
func (i *installer) mirrors(ctx context.Context, site *url.URL) []*url.URL {
	kept := i.home.join(".downloads", "mirrors.txt")
	text, _ := os.ReadFile(kept)
	known := parseMirrors(text, site.Scheme)
	if info, err := os.Stat(kept); err == nil && len(known) > 0 && time.Since(info.ModTime()) < mirrorListLife {
		return known
	}
	text, err := i.fetchText(ctx, site.JoinPath("community-mirrors.txt"))
	if err != nil {
		fmt.Fprintf(i.Log, "No fresh list of mirrors: %v\n", err)
		return known
	}
	fresh := parseMirrors(text, site.Scheme)
	if len(fresh) == 0 {
		return known
	}
	if temporary := i.home.scratch("mirrors.txt"); os.WriteFile(temporary, text, 0o644) == nil {
		os.Rename(temporary, kept) // Without the copy, the list is fetched again.
	}
	return fresh
}

func parseMirrors(text []byte, scheme string) (mirrors []*url.URL) {
	for line := range strings.Lines(string(text)) {
		if mirror, err := url.Parse(strings.TrimSpace(line)); err == nil && mirror.Scheme == scheme && mirror.Host != "" {
			mirrors = append(mirrors, mirror)
		}
	}
	return mirrors
}
