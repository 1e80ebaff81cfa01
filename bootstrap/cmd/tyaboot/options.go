package main

import (
	"cmp"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain"
	"github.com/tya-lang/tya/toolchain/fault"
)

// action is the work of a command. It sets app.outcome.
type action func(command *cobra.Command, options bootstrap.Options, arguments []string) error

// looking makes a command that needs only to know where the build directory is.
func (a *app) looking(command *cobra.Command, options *bootstrap.Options, act action) *cobra.Command {
	command.Flags().StringVar(&options.BuildDir, "build-dir", "", "use `DIR` instead of build/")
	if command.Args == nil {
		command.Args = cobra.NoArgs
	}
	command.RunE = func(command *cobra.Command, arguments []string) error {
		options.Dir, options.Log = a.dir, a.stderr
		options.Flags, options.LinkFlags = flagsOf("")
		if isCross() {
			options.Flags, options.LinkFlags = flagsOf("_FOR_BUILD")
		}
		if options.CacheDir == "" {
			options.CacheDir = os.Getenv("TYABOOT_CACHE")
		}
		return act(command, *options, arguments)
	}
	return command
}

// flagsOf reads the variables of make's conventions.
func flagsOf(suffix string) (compile, link []string) {
	return strings.Fields(os.Getenv("CPPFLAGS"+suffix) + " " + os.Getenv("CFLAGS"+suffix)), strings.Fields(os.Getenv("LDFLAGS" + suffix))
}

func isCross() bool {
	here, there := strings.TrimSpace(os.Getenv("CC_FOR_BUILD")), strings.TrimSpace(os.Getenv("CC"))
	return here != "" && there != "" && here != there
}

func chooseCross(command *cobra.Command, options *bootstrap.Options) (err error) {
	if isCross() {
		options.Cross = &bootstrap.Cross{}
		options.Cross.Flags, options.Cross.LinkFlags = flagsOf("")
		options.Cross.Compiler, err = toolchain.Named(command.Context(), os.Getenv("CC"), "CC")
	}
	return err
}

// building makes a command that runs stages.
func (a *app) building(command *cobra.Command, options *bootstrap.Options, act action) *cobra.Command {
	flags := command.Flags()
	flags.IntVarP(&options.Jobs, "jobs", "j", 0, "run at most `N` C compilers at once (default: one for each processor)")
	flags.BoolVar(&options.NoCache, "no-cache", false, "use no result of an earlier run")
	flags.StringVar(&options.CacheDir, "cache-dir", "", "keep the cache in `DIR` (default: $TYABOOT_CACHE, or cache/ in the build directory)")
	flags.DurationVar(&options.Timeout, "timeout", bootstrap.DefaultTimeout, "stop any one program after this long")
	flags.BoolVar(&options.Offline, "offline", false, "never download Zig, even if there is no C compiler")
	launcher := flags.String("launcher", "", "run the C compiler through `COMMAND`, such as ccache (default: $TYABOOT_LAUNCHER)")
	command.PreRunE = func(command *cobra.Command, _ []string) error {
		options.Launcher = strings.Fields(cmp.Or(*launcher, os.Getenv("TYABOOT_LAUNCHER")))
		const maxJobs = 1024
		if command.Flags().Changed("jobs") && (options.Jobs < 1 || options.Jobs > maxJobs) {
			return fault.New(bootstrap.CodeUsage, "give a number from 1 to 1024", "--jobs is %d", options.Jobs)
		}
		if options.Timeout <= 0 {
			return fault.New(bootstrap.CodeUsage, "give a time such as 90s or 10m", "--timeout is %v", options.Timeout)
		}
		return chooseCross(command, options)
	}
	return a.looking(command, options, act)
}
