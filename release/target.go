package release

import (
	"slices"
	"strings"

	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/zig"
)

// target is a platform that releases are built for.
type target struct {
	arch, system string
	abi          string // The end of Zig's triple, with the oldest system that runs the result.
	goarch, goos string
}

var allTargets = []target{
	{"aarch64", "linux", "linux-gnu.2.28", "arm64", "linux"},
	{"aarch64", "macos", "macos.12.0", "arm64", "darwin"},
	{"aarch64", "windows", "windows-gnu", "arm64", "windows"},
	{"x86_64", "linux", "linux-gnu.2.28", "amd64", "linux"},
	{"x86_64", "macos", "macos.12.0", "amd64", "darwin"},
	{"x86_64", "windows", "windows-gnu", "amd64", "windows"},
}

func (t target) String() string                { return t.arch + "-" + t.system }
func (t target) executable(name string) string { return toolchain.Executable(name, t.system) }

// flags strips the program, since debugging information records paths.
func (t target) flags() []string {
	flags := []string{"-target", t.arch + "-" + t.abi, "-s"}
	if t.system == "linux" { // The others are position-independent unasked.
		flags = append(flags, "-fPIE", "-pie")
	}
	return flags
}

func (t target) archiveExtensions() []string {
	if t.system == "windows" {
		return []string{".zip"}
	}
	return []string{".tar.gz", ".tar.zst"}
}

// isCalled accepts Go's words too, in either order: "linux/amd64", "macos-arm64".
func (t target) isCalled(name string) bool {
	if name == "host" {
		name = zig.Host()
	}
	words := strings.Split(strings.ReplaceAll(strings.ToLower(name), "/", "-"), "-")
	has := func(word, synonym string) bool {
		return slices.Contains(words, word) || slices.Contains(words, synonym)
	}
	return len(words) == 2 && has(t.arch, t.goarch) && has(t.system, t.goos)
}

// selectTargets returns the named targets in one fixed order, or all for no name.
func selectTargets(names []string) ([]target, error) {
	for _, name := range names {
		if !slices.ContainsFunc(allTargets, func(t target) bool { return t.isCalled(name) }) {
			return nil, fault.New(codeOption, "use host or one of "+strings.Join(targetNames(allTargets), ", "),
				"there is no target %q", name)
		}
	}
	return slices.DeleteFunc(slices.Clone(allTargets), func(t target) bool {
		return len(names) > 0 && !slices.ContainsFunc(names, t.isCalled)
	}), nil
}

func targetNames(targets []target) (names []string) {
	for _, t := range targets {
		names = append(names, t.String())
	}
	return names
}
