// Package zig installs, finds, checks and removes the managed Zig toolchain.
//
// An install is a directory named after its version. It appears by one rename,
// after every check has passed, so whoever finds it may use it without a lock.
package zig

import (
	_ "embed"
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"aead.dev/minisign"
	"github.com/BurntSushi/toml"

	"github.com/tya-lang/tya/toolchain/fault"
)

const (
	codeSetting      = "TYA-E1240"
	codeNoHome       = "TYA-E1241"
	codeUnwritable   = "TYA-E1242"
	codeOffline      = "TYA-E1243"
	codeDownload     = "TYA-E1244"
	codeDigest       = "TYA-E1245"
	codeSignature    = "TYA-E1246"
	codePip          = "TYA-E1247"
	codeNotZig       = "TYA-E1248"
	codeNotInstalled = "TYA-E1249"
	codeDamaged      = "TYA-E1239"
)

// maxArchiveSize bounds a download whose size is not pinned.
const maxArchiveSize = 512 << 20

//go:embed pins.toml
var pinsText string

type pinFile struct {
	Version   string
	PublicKey minisign.PublicKey `toml:"public_key"`
	Hosts     map[string]hostPins
}

type hostPins struct {
	WheelPlatform  string `toml:"wheel_platform"`
	Archive, Wheel pin
}

// pin identifies one file. A Size of 0 is unknown.
type pin struct {
	Size   int64
	SHA256 string
}

func (p pin) sizeLimit() int64 {
	if p.Size == 0 {
		return maxArchiveSize
	}
	return p.Size
}

var pins = sync.OnceValue(func() (file pinFile) {
	if _, err := toml.Decode(pinsText, &file); err != nil {
		panic("pins.toml: " + err.Error())
	}
	return file
})

// PinnedVersion is the version that is used unless TYA_ZIG_VERSION names another.
func PinnedVersion() string { return pins().Version }

// Host names this machine as Zig does, such as "x86_64-linux".
func Host() string {
	return strings.NewReplacer("amd64", "x86_64", "arm64", "aarch64", "darwin", "macos").
		Replace(runtime.GOARCH + "-" + runtime.GOOS)
}

var (
	versionPattern = regexp.MustCompile(`^\d{1,4}\.\d{1,4}\.\d{1,4}$`)
	digestPattern  = regexp.MustCompile(`^[0-9a-f]{64}$`)
)

// Version returns the version that the environment selects.
func Version(getenv func(string) string) (string, error) {
	version := strings.TrimSpace(getenv("TYA_ZIG_VERSION"))
	if version == "" {
		return PinnedVersion(), nil
	}
	return version, checkVersion(version)
}

func checkVersion(version string) error {
	if versionPattern.MatchString(version) {
		return nil
	}
	return fault.New(codeSetting, "name a release, such as "+PinnedVersion(), "%q is not a Zig version", version)
}

// build is one version of Zig for one platform, with the files it comes in.
type build struct {
	version, platform string
	hostPins
}

// selectBuild applies TYA_ZIG_VERSION and TYA_ZIG_SHA256 to the pins.
func selectBuild(getenv func(string) string, platform string) (build, error) {
	version, err := Version(getenv)
	if err != nil {
		return build{}, err
	}
	if platform == "aarch64-windows" { // Its own Zig is reported to crash, and it emulates this one.
		platform = "x86_64-windows"
	}
	host, known := pins().Hosts[platform]
	if !known {
		return build{}, fault.New(codeSetting, "install Zig yourself and set TYA_ZIG, or set CC",
			"no Zig is pinned for %s", platform)
	}
	switch digest := strings.ToLower(strings.TrimSpace(getenv("TYA_ZIG_SHA256"))); {
	case digestPattern.MatchString(digest):
		host.Archive, host.Wheel = pin{SHA256: digest}, pin{SHA256: digest}
	case digest != "":
		return build{}, fault.New(codeSetting, "give 64 hexadecimal digits", "TYA_ZIG_SHA256 is not a SHA-256: %q", digest)
	case version != PinnedVersion():
		return build{}, fault.New(codeSetting, "set TYA_ZIG_SHA256 to the digest of its archive or wheel",
			"Zig %s is not pinned; the pinned version is %s", version, PinnedVersion())
	}
	return build{version, platform, host}, nil
}

func (b build) archiveName() string {
	arch, system, _ := strings.Cut(b.platform, "-")
	extension := "tar.xz"
	if system == "windows" {
		extension = "zip"
	}
	first, second := arch, system
	if compareVersions(b.version, "0.14.1") < 0 {
		first, second = system, arch
	}
	return fmt.Sprintf("zig-%s-%s-%s.%s", first, second, b.version, extension)
}

func executableName(platform string) string {
	if strings.HasSuffix(platform, "-windows") {
		return "zig.exe"
	}
	return "zig"
}

func compareVersions(a, b string) int {
	return slices.CompareFunc(strings.Split(a, "."), strings.Split(b, "."), func(x, y string) int {
		m, _ := strconv.Atoi(x) // Both have passed checkVersion.
		n, _ := strconv.Atoi(y)
		return m - n
	})
}
