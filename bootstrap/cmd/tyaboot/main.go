// Command tyaboot builds the Tya compiler from source, proves its fixed point,
// and recovers a working one when it breaks. docs/bootstrap.md is the manual.
package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain/fault"
)

func main() {
	os.Exit(run(os.Args[1:], os.Stdout, os.Stderr))
}

// app is what every command shares.
type app struct {
	dir            string // From -C.
	json           bool
	stdout, stderr io.Writer
	outcome        *outcome // Set by the command that ran.
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "tyaboot",
		Short:         "Build, prove and recover the self-hosted Tya compiler",
		Version:       bootstrap.Version,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentFlags().StringVarP(&a.dir, "directory", "C", "", "use the sources in `DIR`")
	root.PersistentFlags().BoolVar(&a.json, "json", false, "print a versioned report as JSON")
	root.AddCommand(
		a.withSource(a.bootstrapCommand()),
		a.withSource(a.verifyCommand()),
		a.withSource(a.guestsCommand()),
		a.installCommand(),
		a.statusCommand(),
		a.doctorCommand(),
		a.historyCommand(),
		a.rollbackCommand(),
		a.recoverCommand(),
		a.blameCommand(),
		a.bisectCommand(),
		a.toolchainCommand(),
		a.releaseCommand(),
	)
	withManual(root)
	return root
}

func run(arguments []string, stdout, stderr io.Writer) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	// A closed pipe must not end a run without its clearing up.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	a := &app{stdout: stdout, stderr: stderr}
	root := a.rootCommand()
	root.SetArgs(arguments)
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	switch {
	case err != nil && ctx.Err() != nil:
		err = ctx.Err()
	case err != nil && a.outcome == nil && fault.Code(err) == "":
		a.json = a.json || slices.Contains(arguments, "--json") // Parsing may have stopped short of it.
		err = fault.New(bootstrap.CodeUsage, "see `"+command.CommandPath()+" --help`", "%w", err)
	case err == nil && a.outcome == nil:
		return 0
	}
	return a.finish(command, bootstrap.ProblemOf(err))
}
