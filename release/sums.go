package release

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/tya-lang/tya/toolchain/fault"
)

const sumsName = "SHA256SUMS"

// sums maps the name of each file of a release to its digest.
type sums map[string]string

func (s sums) names() []string { return slices.Sorted(maps.Keys(s)) }

// text is in the form that `sha256sum -c` reads.
func (s sums) text() (text []byte) {
	for _, name := range s.names() {
		text = fmt.Appendf(text, "%s  %s\n", s[name], name)
	}
	return text
}

var sumsLine = regexp.MustCompile(`^([0-9a-fA-F]{64}) [ *](.+)$`)

func readSums(dir string) (sums, error) {
	const remedy = "name a directory that `tyaboot release` wrote, or get its " + sumsName + " again"
	path := filepath.Join(dir, sumsName)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fault.New(codeNotRelease, remedy, "%s is not a release: %w", dir, err)
	}
	listed := sums{}
	for index, line := range strings.Split(string(withoutMark(text)), "\n") {
		if line = strings.TrimSpace(line); line == "" {
			continue
		}
		match := sumsLine.FindStringSubmatch(line)
		if match == nil || !plainWord.MatchString(match[2]) || listed[match[2]] != "" {
			return nil, fault.New(codeNotRelease, remedy, "%s:%d: expected a SHA-256 and the name of a file not listed before", path, index+1)
		}
		listed[match[2]] = strings.ToLower(match[1])
	}
	return listed, nil
}

// withoutMark drops the byte-order mark that Windows editors add.
func withoutMark(text []byte) []byte { return bytes.TrimPrefix(text, []byte("\xef\xbb\xbf")) }
