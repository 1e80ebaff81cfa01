package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tya-lang/tya/bootstrap"
)

func (a *app) blameCommand() *cobra.Command {
	var inquiry bootstrap.Inquiry
	command := &cobra.Command{
		Use:   "blame [-- COMMAND...]",
		Short: "Find the edit that broke the bootstrap, or a command",
		Long: `Find the least set of hunks, committed or not, that makes the last proven sources
fail as today's do. Given a command, that is the test, and the search starts from the
last proof that passes it. It runs with each tya first on PATH and in $TYA. Status 0
means good, 125 skip, and any other bad. The work tree is only read.`,
		Args: commandAfterDashes,
	}
	command.Flags().IntVar(&inquiry.MaxTrials, "max-trials", bootstrap.DefaultMaxTrials, "stop narrowing after `N` builds")
	return a.building(command, &bootstrap.Options{}, func(command *cobra.Command, options bootstrap.Options, arguments []string) error {
		if inquiry.Command = arguments; inquiry.MaxTrials < 1 {
			return errors.New("--max-trials must be at least 1")
		}
		report, err := bootstrap.Blame(command.Context(), options, inquiry)
		a.outcome = &outcome{report: report, print: func(w io.Writer) { printBlame(w, report) }}
		if len(report.Causes) > 0 {
			a.outcome.nextStep = "mend or undo " + placeOf(report.Causes[0]) + ", and run `tyaboot bootstrap`"
		}
		return err
	})
}

func placeOf(cause bootstrap.Cause) string {
	if cause.Line == 0 {
		return "the removal of " + cause.File
	}
	return fmt.Sprintf("%s:%d", cause.File, cause.Line)
}

func printBlame(w io.Writer, report *bootstrap.BlameReport) {
	if len(report.Causes) == 0 {
		return
	}
	heading := "The cause is one hunk"
	if len(report.Causes) > 1 {
		heading = fmt.Sprintf("The cause is %d hunks together", len(report.Causes))
	}
	fmt.Fprintf(w, "%s, among the changes to %d files since %s:\n", heading, len(report.Changed), report.Since)
	printSome(w, report.Causes, func(_ int, cause bootstrap.Cause) {
		const most = 30
		fmt.Fprintf(w, "  %s, in the %s\n", placeOf(cause), cause.Part)
		lines := strings.Split(cause.Diff, "\n")[1:]
		if len(lines) > most {
			lines = append(lines[:most], "...")
		}
		printIndented(w, "      ", strings.Join(lines, "\n"))
	})
	fmt.Fprintf(w, "It makes this happen: %s: %s\n", report.Failure.Code, report.Failure.Message)
	if failure := report.Failure.Failure; failure != nil {
		printIndented(w, "    ", failure.Output)
	}
	if len(report.Differences) > 0 {
		fmt.Fprintf(w, "The C of %s without it (-) and with it (+) differs in:\n", report.Stage)
		printDifferences(w, report.Differences)
	} else if report.Stage != "" {
		fmt.Fprintf(w, "It does not change the C of %s.\n", report.Stage)
	}
}
