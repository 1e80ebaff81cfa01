package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/tya-lang/tya/bootstrap"
)

const timeLayout = "2006-01-02 15:04:05"

func (a *app) statusCommand() *cobra.Command {
	command := &cobra.Command{Use: "status", Short: "Say whether the installed compiler is proven and current"}
	return a.looking(command, &bootstrap.Options{}, func(command *cobra.Command, options bootstrap.Options, _ []string) error {
		report, err := bootstrap.Status(command.Context(), options)
		a.outcome = &outcome{report, func(w io.Writer) {
			if report.Current {
				fmt.Fprintf(w, "%s is proven and current.\n", report.Path)
			}
			printReceipt(w, report.Compiler)
			if len(report.Changes) > 0 {
				fmt.Fprintln(w, "Since then:")
				printSome(w, report.Changes, func(_ int, change string) { fmt.Fprintln(w, "  "+change) })
			}
			if broken := report.SeedBroken; broken != nil {
				fmt.Fprintf(w, "The seed is known to be broken: %s: %s\n", broken.Code, broken.Message)
			}
		}, "none"}
		if report.SeedBroken != nil {
			a.outcome.nextStep = report.SeedBroken.Remedy
		}
		return err
	})
}

func (a *app) doctorCommand() *cobra.Command {
	command := &cobra.Command{Use: "doctor", Short: "Say what this machine lacks for a bootstrap"}
	return a.looking(command, &bootstrap.Options{}, func(command *cobra.Command, options bootstrap.Options, _ []string) error {
		report, err := bootstrap.Doctor(command.Context(), options)
		a.outcome = &outcome{report, func(w io.Writer) {
			for _, check := range report.Checks {
				fmt.Fprintf(w, "%-8s %-16s %s\n", check.Result, check.Name, check.Detail)
				printIndented(w, fmt.Sprintf("%26s", ""), check.Remedy)
			}
		}, "run `tyaboot bootstrap`"}
		return err
	})
}

func (a *app) historyCommand() *cobra.Command {
	command := &cobra.Command{Use: "history", Short: "List the proven compilers that are kept"}
	return a.looking(command, &bootstrap.Options{}, func(command *cobra.Command, options bootstrap.Options, _ []string) error {
		report, err := bootstrap.History(command.Context(), options)
		a.outcome = &outcome{report, func(w io.Writer) { printHistory(w, report) }, "`tyaboot rollback [ID | COMMIT]` restores one"}
		if len(report.Entries) == 0 {
			a.outcome.nextStep = "`tyaboot bootstrap` keeps each compiler that it proves"
		}
		return err
	})
}

func printHistory(w io.Writer, report *bootstrap.HistoryReport) {
	if len(report.Entries) == 0 {
		if report.Dir != "" {
			fmt.Fprintf(w, "No compilers are kept in %s.\n", report.Dir)
		}
		return
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	defer table.Flush()
	fmt.Fprintln(table, "ID\tPROVEN\tCOMMIT\tFROM\tC COMPILER\tSOURCES\tSTATE")
	for _, entry := range report.Entries {
		state := "kept"
		if entry.Damage != "" {
			state = "damaged: " + entry.Damage
		} else if entry.Installed {
			state = "installed"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\t%s\n", entry.ID, entry.ProvenAt.Local().Format(timeLayout),
			commitOf(&entry.Receipt), entry.Origin, entry.CC, entry.Root, state)
	}
}

func printReceipt(w io.Writer, receipt *bootstrap.Receipt) {
	if receipt == nil {
		return
	}
	fmt.Fprintf(w, "  ID          %s\n", receipt.ID)
	fmt.Fprintf(w, "  proven      %s, from %s\n", receipt.ProvenAt.Local().Format(timeLayout), receipt.Origin)
	fmt.Fprintf(w, "  commit      %s\n", commitOf(receipt))
	fmt.Fprintf(w, "  C compiler  %s\n", receipt.CCVersion)
}

func commitOf(receipt *bootstrap.Receipt) string {
	switch {
	case receipt.Commit == "":
		return "none"
	case receipt.Modified:
		return fmt.Sprintf("%.10s+edits", receipt.Commit)
	}
	return fmt.Sprintf("%.10s", receipt.Commit)
}
