package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/release"
)

func (a *app) releaseCommand() *cobra.Command {
	var options release.Options
	var key string
	command := &cobra.Command{
		Use:   "release",
		Short: "Prove the fixed point, and build reproducible archives for six platforms",
	}
	flags := command.Flags()
	flags.StringSliceVar(&options.Targets, "target", nil, "build only for `TARGET`, such as aarch64-macos or host; may be repeated")
	flags.BoolVar(&options.WithZig, "with-zig", false, "put each target's Zig into its archive")
	flags.StringVar(&options.ZigFrom, "zig-from", "", zigSourceHelp)
	publishingFlags(command, &options.Output, &key)
	command.AddCommand(a.verifyReleaseCommand(), a.mergeCommand())
	return a.withSource(a.building(command, &bootstrap.Options{}, func(command *cobra.Command, build bootstrap.Options, _ []string) (err error) {
		a.tell(struct{}{}, "")
		if options.Signer, err = a.signer(key); err != nil {
			return err
		}
		if options.Source, err = bootstrap.FindRoot(build.Dir); err != nil {
			return err
		}
		build.BuildDir = cmp.Or(build.BuildDir, filepath.Join(options.Source, "build"))
		options.Bootstrap, options.SourceDateEpoch = build, os.Getenv("SOURCE_DATE_EPOCH")
		options.Output = cmp.Or(options.Output, filepath.Join(build.BuildDir, "dist"))
		manifest, err := release.Build(command.Context(), options)
		a.tellRelease(manifest, options.Output)
		return err
	}))
}

func (a *app) mergeCommand() *cobra.Command {
	var output, key string
	command := &cobra.Command{
		Use:   "merge SHARE...",
		Short: "Join the directories that `release --target` wrote into one release",
		Args:  cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, shares []string) error {
			a.tell(struct{}{}, "")
			signer, err := a.signer(key)
			if err != nil {
				return err
			}
			output = cmp.Or(output, filepath.Join(a.dir, "build", "dist"))
			manifest, err := release.Merge(command.Context(), output, shares, signer)
			a.tellRelease(manifest, output)
			return err
		},
	}
	publishingFlags(command, &output, &key)
	return command
}

func (a *app) verifyReleaseCommand() *cobra.Command {
	var options release.VerifyOptions
	var again release.Options
	var rebuild bool
	command := &cobra.Command{
		Use:   "verify DIR",
		Short: "Check a release's digests and signatures, or rebuild it and compare",
		Args:  cobra.ExactArgs(1),
	}
	flags := command.Flags()
	flags.StringVar(&options.PublicKey, "public-key", "", "require signatures by the minisign `KEY`, or by the key in that file")
	flags.BoolVar(&options.IgnoreMissing, "ignore-missing", false, "check only the files that are there")
	flags.BoolVar(&rebuild, "rebuild", false, "build the release again, and name the files that differ")
	flags.StringVar(&again.Source, "source", "", "rebuild from `SOURCE`, a directory, archive or git URL (default: the release's source archive)")
	flags.StringVar(&again.ZigFrom, "zig-from", "", zigSourceHelp)
	return a.building(command, &bootstrap.Options{}, func(command *cobra.Command, build bootstrap.Options, dirs []string) error {
		if rebuild {
			again.Bootstrap, options.Rebuild = build, &again
		} else if again.Source != "" {
			return errors.New("--source needs --rebuild")
		}
		a.tell(struct{}{}, "")
		report, err := release.Verify(command.Context(), dirs[0], options)
		if report != nil {
			a.outcome.report = report
		}
		if err == nil {
			a.outcome.print = func(w io.Writer) { printVerified(w, report) }
		}
		return err
	})
}

func printVerified(w io.Writer, report *release.Report) {
	fmt.Fprintf(w, "Tya %s: %d files match their digests.\n", report.Version, len(report.Checked))
	fmt.Fprintln(w, map[string]string{
		"checked":   "The signatures are good.",
		"unchecked": "The signatures were not checked; give --public-key.",
		"none":      "The release is not signed.",
	}[report.Signatures])
	if report.Rebuilt {
		fmt.Fprintln(w, "A rebuild from source gives the same bytes.")
	}
	if len(report.Unlisted) > 0 {
		printList(w, "Not part of the release, and not checked:", report.Unlisted)
	}
}

func publishingFlags(command *cobra.Command, output, key *string) {
	command.Flags().StringVarP(output, "output", "o", "", "write the release to `DIR` (default: build/dist)")
	command.Flags().StringVar(key, "key", "", "sign with the minisign secret key in `FILE` (default: $TYA_RELEASE_KEY)")
}

// signer loads the key before any work is done. It is nil if there is none.
func (a *app) signer(path string) (*release.Signer, error) {
	if path = cmp.Or(path, os.Getenv("TYA_RELEASE_KEY")); path == "" {
		return nil, nil
	}
	return release.LoadSigner(path, func() (string, error) {
		password, given := os.LookupEnv("TYA_RELEASE_KEY_PASSWORD")
		if given || !term.IsTerminal(int(os.Stdin.Fd())) {
			return password, nil
		}
		fmt.Fprintf(a.stderr, "Password of %s: ", path)
		defer fmt.Fprintln(a.stderr)
		typed, err := term.ReadPassword(int(os.Stdin.Fd()))
		return string(typed), err
	})
}

func (a *app) tellRelease(manifest *release.Manifest, dir string) {
	if manifest == nil {
		return
	}
	a.outcome = &outcome{map[string]any{"directory": dir, "manifest": manifest}, func(w io.Writer) {
		fmt.Fprintf(w, "Tya %s is in %s:\n", manifest.Version, dir)
		for _, file := range manifest.Files {
			fmt.Fprintf(w, "  %7.1f MB  %s\n", float64(file.Size)/1e6, file.Name)
		}
	}, "check it with `tyaboot release verify " + dir + "`"}
}
