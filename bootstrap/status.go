package bootstrap

import (
	"context"
	"os"
	"strings"

	"github.com/tya-lang/tya/bootstrap/internal/install"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

// StatusReport says whether the installed compiler is proven and current.
type StatusReport struct {
	Path     string   `json:"path"`
	Present  bool     `json:"present"`
	Proven   bool     `json:"proven"`  // Its files are those that a bootstrap proved.
	Current  bool     `json:"current"` // A bootstrap would start from the same inputs.
	Compiler *Receipt `json:"compiler,omitempty"`
	Changes  []string `json:"changes,omitempty"` // Why it is not current.

	// SeedBroken is how the seed, as it still is, was last seen to fail.
	SeedBroken *Problem `json:"seed_broken,omitempty"`
}

// Status changes nothing and waits for nothing. It returns an error unless the
// compiler is proven and current.
func Status(ctx context.Context, options Options) (*StatusReport, error) {
	report := &StatusReport{}
	s, err := newSession(ctx, options)
	if err != nil {
		return report, coded(err)
	}
	report.Path = s.installedBinary()
	source, unreadable := readSources(s.root)
	if seed := s.journal().Seed; unreadable == nil && seed != nil && seed.Certain && seed.SeedDigest == seedDigest(source.files) {
		report.SeedBroken = &Problem{Code: seed.Code, Message: seed.Message, Remedy: "mend the seed; " + offerBlame}
	}
	if _, err := os.Stat(report.Path); err != nil {
		return report, fault.New(CodeNotCurrent, "run `tyaboot bootstrap`, or `tyaboot recover` if that fails", "there is no compiler at %s", report.Path)
	}
	report.Present = true
	image, err := install.Load(report.Path)
	if err != nil {
		return report, fault.New(CodeNotCurrent, "run `tyaboot bootstrap`, or `tyaboot rollback` for the last proven compiler", "%s is not proven: %v", report.Path, err)
	}
	report.Proven, report.Compiler = true, &image.Receipt
	if unreadable != nil {
		return report, unreadable
	}
	report.Changes = s.changesSince(image, source)
	if report.Current = len(report.Changes) == 0; !report.Current {
		return report, fault.New(CodeNotCurrent, "run `tyaboot bootstrap`", "%s is proven, but out of date", report.Path)
	}
	return report, nil
}

func (s *session) changesSince(image *install.Image, source *sources) (changes []string) {
	then := image.Receipt
	if source.files.Digest() != then.SourceDigest {
		for _, name := range tree.Differing(s.provenSources(image, source.files), source.files) {
			changes = append(changes, name+" has changed")
		}
		if changes == nil {
			changes = append(changes, "the seed, go.mod or a smoke program has changed")
		}
	}
	if flags := strings.Join(s.Flags, " "); flags != then.CFlags {
		changes = append(changes, `CFLAGS was "`+then.CFlags+`", and is "`+flags+`"`)
	}
	if flags := strings.Join(s.LinkFlags, " "); flags != then.LDFlags {
		changes = append(changes, `LDFLAGS was "`+then.LDFlags+`", and is "`+flags+`"`)
	}
	// Without a C compiler there is nothing to compare; doctor reports that.
	if now, err := toolchain.Choose(s.ctx); err == nil && (now.String() != then.CC || now.Name() != then.CCVersion) {
		changes = append(changes, "the C compiler was "+then.CC+" ["+then.CCVersion+"], and is "+now.String()+" ["+now.Name()+"]")
	}
	return changes
}
