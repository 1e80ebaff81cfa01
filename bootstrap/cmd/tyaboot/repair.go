package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tya-lang/tya/bootstrap"
)

var routeTitles = map[bootstrap.Route]string{
	bootstrap.RouteSeed:       "the seed, on today's sources",
	bootstrap.RouteHistory:    "a compiler from the history, on today's sources",
	bootstrap.RouteCommits:    "the newest commit that bootstraps, and forward from there",
	bootstrap.RouteLastProven: "the last proven compiler, as it is",
}

func (a *app) rollbackCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "rollback [ID | COMMIT]",
		Short: "Install an earlier compiler",
		Long: `Install the kept compiler with that ID, or the compiler of that commit, which is
built if it is not kept. By default, install what this build directory had before,
or the newest if it has none. The replaced compiler is one that recover passes over.`,
		Args: cobra.MaximumNArgs(1),
	}
	return a.building(command, &bootstrap.Options{}, func(command *cobra.Command, options bootstrap.Options, arguments []string) error {
		report, err := bootstrap.Rollback(command.Context(), options, append(arguments, "")[0])
		a.outcome = &outcome{report, func(w io.Writer) {
			if report.Compiler != nil {
				fmt.Fprintf(w, "Restored %s:\n", report.Installed)
				printReceipt(w, report.Compiler)
			}
		}, "`tyaboot bootstrap` goes back to today's sources"}
		return err
	})
}

func (a *app) recoverCommand() *cobra.Command {
	var maxCommits uint16
	command := &cobra.Command{
		Use:   "recover [-- COMMAND...]",
		Short: "Get a working build/bin/tya, by whichever route works",
		Long: `Get a working build/bin/tya. It never replaces a working compiler with an older
one, nor installs one that was rolled back. Given a command, only a compiler with
which that succeeds is working; it is first on PATH, and in $TYA.`,
		Args: commandAfterDashes,
	}
	command.Flags().Uint16Var(&maxCommits, "max-commits", 50, "go back at most `N` commits that change the sources")
	return a.building(command, &bootstrap.Options{}, func(command *cobra.Command, options bootstrap.Options, test []string) error {
		report, err := bootstrap.RecoverPassing(command.Context(), options, int(maxCommits), test)
		a.outcome = &outcome{report, func(w io.Writer) { printRecovery(w, report) }, "none; nothing is broken"}
		if report.StillBroken != nil {
			a.outcome.nextStep = "mend what is still broken, and run `tyaboot bootstrap`; `tyaboot blame` names the edit at fault"
		}
		return err
	})
}

func printRecovery(w io.Writer, report *bootstrap.RecoverReport) {
	if report.Compiler != nil {
		fmt.Fprintf(w, "Recovered %s by the route %q: %s.\n", report.Installed, report.Route, routeTitles[report.Route])
		printReceipt(w, report.Compiler)
		if !report.Current {
			fmt.Fprintln(w, "It is not built from today's sources.")
		}
	}
	if report.StillBroken != nil {
		fmt.Fprint(w, "Still broken: ")
		printProblem(w, report.StillBroken)
		printDiagnosis(w, report.Diagnosis)
	}
}

func (a *app) bisectCommand() *cobra.Command {
	var search bootstrap.Search
	command := &cobra.Command{
		Use:   "bisect [--good REV] [-- COMMAND...]",
		Short: "Find the commit that broke the bootstrap, or a command",
		Long: `Find the commit that broke the bootstrap or, given a command, the commit whose
compiler broke that. The command runs with each commit's tya first on PATH and
in $TYA. Status 0 means good, 125 skip, and any other bad.`,
		Args: commandAfterDashes,
	}
	command.Flags().StringVar(&search.Good, "good", "", "a `REV` that works (default: search for one)")
	command.Flags().StringVar(&search.Bad, "bad", "HEAD", "a `REV` that is broken")
	return a.building(command, &bootstrap.Options{}, func(command *cobra.Command, options bootstrap.Options, arguments []string) error {
		search.Command = arguments
		report, err := bootstrap.Bisect(command.Context(), options, search)
		a.outcome = &outcome{report: report, print: func(w io.Writer) { printBisection(w, report) }}
		if report.Culprit != nil {
			a.outcome.nextStep = fmt.Sprintf("read `git show %.10s`; meanwhile `tyaboot recover` gets a working compiler", report.Culprit.Hash)
		}
		return err
	})
}

func printBisection(w io.Writer, report *bootstrap.BisectReport) {
	if culprit := report.Culprit; culprit != nil {
		fmt.Fprintf(w, "The first bad commit is %s (%s): %s\n", culprit.Hash, culprit.Subject, culprit.Reason)
		printIndented(w, "    ", culprit.Output)
	} else if count := len(report.Tested); count > 0 && report.Candidates == nil {
		printIndented(w, "    ", report.Tested[count-1].Output) // It may say why no commit is good.
	}
	printSome(w, report.Candidates, func(_ int, commit bootstrap.Commit) { fmt.Fprintf(w, "  %v\n", commit) })
}

func commandAfterDashes(command *cobra.Command, arguments []string) error {
	if len(arguments) > 0 && command.ArgsLenAtDash() != 0 {
		return errors.New("the command must follow --")
	}
	return nil
}
