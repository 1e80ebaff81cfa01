package net_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// A library of OpenSSL 4's name, which passes all calls but one to the system's.
func TestDoctorLoadsWhatProgramsLoad(t *testing.T) {
	dir := tyatest.WriteFiles(t, map[string]string{
		"tya.toml": "name = \"probe\"\nversion = \"1.0.0\"\n",
		"four.c":   `const char *OpenSSL_version(int which) { return "OpenSSL 4 of the test"; }`,
		"main.tya": "import net/tls as *\nprint(Tls.version())\n",
	})
	cc, tya := tyatest.Program{Path: "cc", Dir: dir}, tyatest.Tya(t)
	tya.Dir, tya.Env = dir, append(tya.Env, "LD_LIBRARY_PATH="+dir)
	for _, each := range []struct {
		links []string
		loads bool
	}{
		{nil, false}, // it lacks the other functions
		{[]string{"-Wl,--no-as-needed", "-l:libssl.so.3"}, true},
	} {
		if result := cc.Run(t, nil, append([]string{"-shared", "-fPIC", "four.c", "-o", filepath.Join(dir, "libssl.so.4")}, each.links...)...); result.Status != 0 {
			t.Skipf("needs libssl.so.3: %s", result.Stderr)
		}
		version := strings.TrimSpace(tya.Run(t, nil, "run", "main.tya").Stdout)
		if (version == "OpenSSL 4 of the test") != each.loads {
			t.Errorf("linked with %v, a program loaded %q", each.links, version)
		}
		if report := tya.Output(t, nil, "doctor", "native"); version != "" && !strings.Contains(report, "OpenSSL: available ("+version+")") {
			t.Errorf("a program loaded %q, and the doctor said:\n%s", version, report)
		}
	}
}
