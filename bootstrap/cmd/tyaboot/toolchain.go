package main

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/tya-lang/tya/toolchain/zig"
)

const zigSourceHelp = "get Zig from `SOURCE`: a mirror's URL, an archive or wheel, or pip (default: $TYA_ZIG_FROM, or Zig's mirrors)"

// zigReport is what the toolchain commands tell about one version.
type zigReport struct {
	Version string `json:"version"`
	Path    string `json:"path,omitempty"`
	Files   int    `json:"files,omitempty"`
}

func (a *app) toolchainCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "toolchain",
		Short: "Install, list, verify and remove the managed Zig",
		Args:  cobra.NoArgs,
		RunE:  func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(
		a.installZigCommand(),
		a.zigCommand("list", "List the installed versions", 0, a.listZigs),
		a.zigCommand("path", "Print the path of the managed Zig", 0, a.printZigPath),
		a.zigCommand("verify [VERSION]", "Compare every file of an install with what was installed", 1, a.verifyZig),
		a.zigCommand("remove [VERSION]", "Remove an install", 1, a.removeZig),
	)
	return command
}

// zigCommand gives act the version that is named, or else the selected one.
func (a *app) zigCommand(use, short string, arguments int, act func(*cobra.Command, zig.Home, string) error) *cobra.Command {
	return &cobra.Command{
		Use: use, Short: short, Args: cobra.MaximumNArgs(arguments),
		RunE: func(command *cobra.Command, named []string) error {
			a.tell(struct{}{}, "")
			home, err := zig.FindHome(os.Getenv)
			if err != nil {
				return err
			}
			if len(named) > 0 {
				return act(command, home, named[0])
			}
			version, err := zig.Version(os.Getenv)
			if err != nil {
				return err
			}
			return act(command, home, version)
		},
	}
}

func (a *app) installZigCommand() *cobra.Command {
	options := zig.Options{Log: a.stderr}
	command := a.zigCommand("install", "Download, check and unpack the pinned Zig", 0,
		func(command *cobra.Command, _ zig.Home, version string) error {
			path, err := zig.Install(command.Context(), os.Getenv, options)
			if err == nil {
				a.tell(zigReport{Version: version, Path: path}, "Zig %s is installed: %s\n", version, path)
			}
			return err
		})
	command.Flags().StringVar(&options.From, "from", "", zigSourceHelp)
	command.Flags().BoolVar(&options.Offline, "offline", false, "use no network")
	command.Flags().BoolVar(&options.Force, "force", false, "replace an existing install")
	return command
}

func (a *app) listZigs(_ *cobra.Command, home zig.Home, selected string) error {
	installed, err := home.List()
	if err != nil {
		return err
	}
	a.outcome.report = map[string]any{"home": home, "selected": selected, "installed": installed}
	a.outcome.print = func(w io.Writer) {
		if len(installed) == 0 {
			fmt.Fprintf(w, "No Zig is installed in %s; `tyaboot toolchain install` gets %s.\n", home, selected)
		}
		for _, each := range installed {
			mark := " "
			if each.Version == selected {
				mark = "*"
			}
			fmt.Fprintf(w, "%s %s  %s\n", mark, each.Version, each.Path)
		}
	}
	return nil
}

func (a *app) printZigPath(_ *cobra.Command, _ zig.Home, version string) error {
	path, err := zig.Path(os.Getenv)
	if err == nil {
		a.tell(zigReport{Version: version, Path: path}, "%s\n", path)
	}
	return err
}

func (a *app) verifyZig(_ *cobra.Command, home zig.Home, version string) error {
	files, err := home.Verify(version)
	if err == nil {
		a.tell(zigReport{Version: version, Files: files}, "Zig %s is intact (%d files).\n", version, files)
	}
	return err
}

func (a *app) removeZig(command *cobra.Command, home zig.Home, version string) error {
	err := home.Remove(command.Context(), version, a.stderr)
	if err == nil {
		a.tell(zigReport{Version: version}, "Removed Zig %s.\n", version)
	}
	return err
}

// tell sets an outcome that is one message for people.
func (a *app) tell(report any, format string, args ...any) {
	a.outcome = &outcome{report: report, print: func(w io.Writer) { fmt.Fprintf(w, format, args...) }}
}
