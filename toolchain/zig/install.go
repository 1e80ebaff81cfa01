package zig

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"aead.dev/minisign"

	"github.com/tya-lang/tya/toolchain/archive"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/signature"
)

// Options says where an install comes from.
type Options struct {
	// From is a mirror's URL, a local archive or wheel, or "pip". If it is empty
	// TYA_ZIG_FROM is, and if that is empty too, Zig's mirrors and site are tried.
	From     string
	Offline  bool
	Force    bool      // Replace an existing install.
	Platform string    // Such as "aarch64-macos"; this machine's if empty.
	Log      io.Writer // For progress; may be nil.
}

// Install makes sure that the selected Zig is installed, and returns its executable.
func Install(ctx context.Context, getenv func(string) string, options Options) (string, error) {
	installer, err := newInstaller(getenv, options)
	if err != nil {
		return "", err
	}
	return installer.install(ctx)
}

type installer struct {
	Options
	home  Home
	build build

	site      string
	publicKey minisign.PublicKey
	limits    archive.Limits
	stall     time.Duration // How long a server may stay silent.
	backoff   time.Duration // The first pause before trying again; it doubles.
}

func newInstaller(getenv func(string) string, options Options) (*installer, error) {
	options.From = cmp.Or(options.From, getenv("TYA_ZIG_FROM"))
	options.Platform = cmp.Or(options.Platform, Host())
	options.Log = cmp.Or(options.Log, io.Discard)
	home, err := FindHome(getenv)
	if err != nil {
		return nil, err
	}
	if options.Platform != Host() {
		home = home.foreign(options.Platform)
	}
	build, err := selectBuild(getenv, options.Platform)
	if err != nil {
		return nil, err
	}
	return &installer{
		Options: options, home: home, build: build,
		site: "https://ziglang.org/download", publicKey: pins().PublicKey, limits: archive.DefaultLimits,
		stall: 30 * time.Second, backoff: time.Second,
	}, nil
}

func (i *installer) install(ctx context.Context) (string, error) {
	find := func() (string, error) { return i.home.find(i.build.version, i.Platform) }
	needed := func() bool {
		_, err := find()
		return err != nil || i.Force
	}
	if !needed() {
		return find()
	}
	err := i.home.locked(ctx, i.Log, func() error {
		if !needed() { // Another process was quicker.
			return nil
		}
		file, digest, err := i.obtain(ctx)
		if err != nil {
			return err
		}
		if err := i.unpack(ctx, file, digest); err != nil {
			return err
		}
		os.Remove(i.downloadPath()) // Left behind, it only takes room.
		return nil
	})
	if err != nil {
		return "", err
	}
	return find()
}

// obtain returns a file that has passed its checks, and its digest.
func (i *installer) obtain(ctx context.Context) (file, digest string, err error) {
	switch {
	case i.From == "pip":
		if file, err = i.downloadWheel(ctx); err != nil {
			return "", "", err
		}
		return file, i.build.Wheel.SHA256, checkDigest(file, i.build.Wheel)
	case i.From == "" || strings.Contains(i.From, "://"):
		return i.downloadPath(), i.build.Archive.SHA256, i.download(ctx)
	default:
		digest, err = i.checkLocal(i.From)
		return i.From, digest, err
	}
}

// checkLocal accepts the archive or the wheel under any name. A signature is
// checked if one lies beside the archive.
func (i *installer) checkLocal(file string) (digest string, err error) {
	info, err := os.Stat(file)
	if err != nil || !info.Mode().IsRegular() {
		return "", fault.New(codeSetting, "give --from a mirror's URL, a Zig archive or wheel, or `pip`", "%s is not a file", file)
	}
	if strings.HasSuffix(file, ".whl") || info.Size() == i.build.Wheel.Size {
		return i.build.Wheel.SHA256, checkDigest(file, i.build.Wheel)
	}
	if err := checkDigest(file, i.build.Archive); err != nil {
		return "", err
	}
	if text, err := os.ReadFile(file + signature.Suffix); err == nil {
		if err := signature.Verify(i.publicKey, text, i.build.archiveName(), file); err != nil {
			return "", fault.New(codeSignature, "get the archive and its signature again", "%s: %w", file, err)
		}
	}
	return i.build.Archive.SHA256, nil
}

func checkDigest(file string, want pin) error {
	const remedy = "get the file again; for another version of Zig, set TYA_ZIG_VERSION and TYA_ZIG_SHA256"
	if info, err := os.Stat(file); err == nil && info.Size() > want.sizeLimit() {
		return fault.New(codeDigest, remedy, "%s has %d bytes, past the limit of %d", file, info.Size(), want.sizeLimit())
	}
	digest, _, err := archive.Digest(file)
	if err != nil {
		return fault.New(codeDigest, "check the file's permissions", "cannot check the digest: %w", err)
	}
	if digest != want.SHA256 {
		return fault.New(codeDigest, remedy, "the SHA-256 of %s is %s, not %s", filepath.Base(file), digest, want.SHA256)
	}
	return nil
}

func (i *installer) unpack(ctx context.Context, file, digest string) error {
	fmt.Fprintf(i.Log, "Unpacking Zig %s for %s\n", i.build.version, i.Platform)
	staging := i.home.scratch("unpacked")
	if err := archive.Unpack(ctx, file, staging, i.limits); err != nil {
		return err
	}
	dir, err := i.findToolchain(ctx, staging)
	if err != nil {
		return fault.New(codeNotZig, "use the official archive or wheel for "+i.Platform+", and a TYA_ZIG_HOME that allows execution",
			"%s is not a working Zig %s: %w", filepath.Base(file), i.build.version, err)
	}
	if err := writeReceipt(dir, digest); err != nil {
		return i.home.unwritable(err)
	}
	if err := i.home.discard(i.build.version); err != nil {
		return err
	}
	if err := os.Rename(dir, i.home.join(i.build.version)); err != nil {
		return i.home.unwritable(err)
	}
	return nil
}

// findToolchain returns the top directory that holds Zig; a wheel has two.
func (i *installer) findToolchain(ctx context.Context, staging string) (string, error) {
	tops, err := os.ReadDir(staging)
	if err != nil {
		return "", err
	}
	for _, top := range tops {
		dir := filepath.Join(staging, top.Name())
		executable := filepath.Join(dir, executableName(i.Platform))
		if _, err := os.Stat(executable); err != nil {
			continue
		}
		if info, err := os.Stat(filepath.Join(dir, "lib")); err != nil || !info.IsDir() {
			return "", fmt.Errorf("it has no %s/lib", top.Name())
		}
		return dir, i.tryOut(ctx, executable)
	}
	return "", fmt.Errorf("it has no %s", executableName(i.Platform))
}

func (i *installer) tryOut(ctx context.Context, executable string) error {
	if i.Platform != Host() {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	output, err := exec.CommandContext(ctx, executable, "version").Output()
	if err != nil {
		return fmt.Errorf("`zig version` failed: %w", err)
	}
	if version := strings.TrimSpace(string(output)); version != i.build.version {
		return fmt.Errorf("it says that it is version %q", version)
	}
	return nil
}
