package bootstrap

import "github.com/tya-lang/tya/toolchain/tree"

// The manual and the editors' files are installed, but no stage reads them, so
// editing one compiles nothing.
const (
	manualDir  = "docs"
	editorsDir = "release/editors"
)

// installed gives the sources as they lie in share/tya.
func (s *sources) installed() tree.Tree {
	share := s.files.Filter(below(sharedDirs...))
	share.Add("docs", s.files.Below(manualDir))
	share.Add("editors", s.files.Below(editorsDir))
	return share
}
