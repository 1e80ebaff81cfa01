package release

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain/archive"
	"github.com/tya-lang/tya/toolchain/fault"
)

// TestRealDownload releases the real sources for this machine. Without TYA_ZIG, the stand-in builds them with tcc.
func TestRealDownload(t *testing.T) {
	if os.Getenv("TYA_TEST_ALL") != "1" {
		t.Skip("slow; set TYA_TEST_ALL=1")
	}
	work := t.TempDir()
	if os.Getenv("TYA_ZIG") == "" {
		tcc, err := exec.LookPath("tcc")
		if err != nil {
			t.Skip("needs TYA_ZIG or tcc")
		}
		standIn, err := os.ReadFile("testdata/bin/zig")
		must(t, err)
		standIn = bytes.Replace(standIn, []byte("-mcpu=*"), []byte("-mcpu=* | -fno-sanitize=* | -fPIE | -pie"), 1) // Flags that tcc refuses.
		t.Setenv("TYA_ZIG", filepath.Join(work, "zig"))
		// Go probes a C compiler by writing to /dev/null, which tcc unlinks.
		must(t, createFile(os.Getenv("TYA_ZIG"), true, writing(bytes.Replace(standIn, []byte("exec cc"), []byte(`[ "$CGO_ENABLED" != 1 ] || exec cc "$@"; exec `+tcc), 1))))
	}
	t.Setenv("TYABOOT_HISTORY", filepath.Join(work, "history"))
	build := bootstrap.Options{Dir: "..", BuildDir: filepath.Join(work, "build"), CacheDir: os.Getenv("TYABOOT_CACHE"), Offline: true}
	options := Options{Source: "..", Output: filepath.Join(work, "dist"), Targets: []string{"host"}, SourceDateEpoch: "1700000000", Bootstrap: build}
	manifest, err := Build(t.Context(), options)
	must(t, err)
	report, err := VerifySuspect(t.Context(), Options{Bootstrap: build}, options.Output)
	must(t, err)
	if !strings.Contains(report.Diverse.Verdict(), "identical to these sources") {
		t.Error(report.Diverse.Verdict())
	}

	packed := manifest.Files[slices.IndexFunc(manifest.Files, func(file Artifact) bool { return file.Kind == kindTya })]
	must(t, archive.Unpack(t.Context(), filepath.Join(options.Output, packed.Name), filepath.Join(work, "unpacked"), archive.DefaultLimits))
	tya := filepath.Join(topOf(filepath.Join(work, "unpacked")), "bin", "tya")
	program, err := os.ReadFile(tya)
	must(t, err)
	must(t, os.WriteFile(tya, bytes.Replace(program, []byte("division by zero"), []byte("division by hero"), 1), 0o777))
	report, err = VerifySuspect(t.Context(), Options{Bootstrap: build}, tya)
	if fault.Code(err) != bootstrap.CodeSuspect || !slices.Equal(report.Diverse.Files, []string{"tya"}) {
		t.Errorf("an altered string gives %v, and %+v", err, report.Diverse)
	}
}
