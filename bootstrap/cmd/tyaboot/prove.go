package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/release"
)

func (a *app) bootstrapCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "bootstrap",
		Short: "Build the compiler, prove its fixed point, and install it as build/bin/tya",
	}
	return a.building(command, proofOptions(command), func(command *cobra.Command, options bootstrap.Options, _ []string) error {
		started := time.Now()
		report, err := bootstrap.Bootstrap(command.Context(), options)
		a.outcome = proofOutcome(report, started, "run a program with `"+report.Installed+" run FILE.tya`")
		return err
	})
}

func (a *app) verifyCommand() *cobra.Command {
	var diverse, exact bool
	var suspect, zigFrom, junit string
	command := &cobra.Command{
		Use:   "verify",
		Short: "Prove the fixed point without installing",
		Long: `Prove the fixed point without installing. The exit status is 1 for a failed
build, 3 for stages that differ and 4 for a suspect that fails --diverse.

To check a download, give --diverse --suspect with a released program, an archive or
a release directory. It is made again from these sources, and compared.`,
	}
	options := proofOptions(command)
	command.Flags().BoolVar(&diverse, "diverse", false, "build by way of the seed and of the suspect, and compare")
	command.Flags().StringVar(&suspect, "suspect", "", "the tya, archive or release directory at `PATH` that --diverse checks")
	command.Flags().BoolVar(&exact, "exact", false, "fail if the suspect's bytes cannot be compared")
	command.Flags().StringVar(&options.OtherCC, "other-cc", "", "with --diverse, the C compiler `COMMAND` must reach the same C")
	command.Flags().StringVar(&zigFrom, "zig-from", "", zigSourceHelp)
	command.Flags().StringVar(&junit, "junit", "", "write JUnit XML to `FILE`")
	command.MarkFlagsMutuallyExclusive("diverse", "stage0")
	return a.building(command, options, func(command *cobra.Command, options bootstrap.Options, _ []string) (err error) {
		if diverse != (suspect != "" || options.OtherCC != "") {
			return errors.New("--diverse goes together with --suspect PATH, --other-cc COMMAND or both")
		}
		if exact && suspect == "" {
			return errors.New("--exact needs --diverse --suspect PATH")
		}
		started := time.Now()
		var report *bootstrap.Report
		switch {
		case suspect != "":
			report, err = release.VerifySuspect(command.Context(), release.Options{Bootstrap: options, ZigFrom: zigFrom}, suspect)
		case diverse:
			report, err = bootstrap.VerifyDiverse(command.Context(), options, "")
		default:
			report, err = bootstrap.Verify(command.Context(), options)
		}
		if exact && err == nil {
			err = report.Diverse.Exactly()
		}
		a.outcome = proofOutcome(report, started, "`tyaboot bootstrap` installs the compiler of these sources")
		problem := bootstrap.ProblemOf(err)
		a.tellGitHub(report, problem)
		if junit != "" {
			err = cmp.Or(err, writeJUnit(junit, report, problem))
		}
		return err
	})
}

func proofOptions(command *cobra.Command) *bootstrap.Options {
	options := &bootstrap.Options{}
	command.Flags().StringVar(&options.Stage0, "stage0", "", "start from the tya at `PATH` instead of the seed")
	command.Flags().BoolVar(&options.CompareBinaries, "compare-binaries", false, "compile stage 3 afresh, and compare the executables too")
	return options
}

func proofOutcome(report *bootstrap.Report, started time.Time, nextStep string) *outcome {
	seconds := time.Since(started).Round(time.Millisecond).Seconds()
	timed := struct {
		*bootstrap.Report
		Seconds float64 `json:"seconds"`
	}{report, seconds}
	return &outcome{timed, func(w io.Writer) {
		printProof(w, report)
		if report.Installed != "" {
			fmt.Fprintf(w, "Installed %s (%s) in %.2fs.\n", report.Installed, report.Compiler.ID, seconds)
		}
		if report.CrossDir != "" {
			fmt.Fprintf(w, "What `make install` installs, for the other machine, is in %s.\n", report.CrossDir)
		}
	}, nextStep}
}

func printProof(w io.Writer, report *bootstrap.Report) {
	if d := report.Diverse; d != nil && d.Verdict() != "" {
		fmt.Fprintln(w, d.Verdict())
		printSome(w, d.Files, func(_ int, file string) { fmt.Fprintln(w, "  "+file) })
	}
	if report.Compiler != nil {
		also := ""
		if report.IdenticalBinaries {
			also = " and identical binaries"
		}
		passing := "the smoke programs"
		if report.GateChecks > 0 {
			passing += fmt.Sprintf(" and the gate's %d checks", report.GateChecks)
		}
		fmt.Fprintf(w, "Fixed point: stages 2 and 3 have identical C (%d units)%s, and %s pass.\n", report.Units, also, passing)
	}
	printDiagnosis(w, report.Diagnosis)
	if d := report.Diverse; d != nil {
		if len(d.Differences) > 0 {
			fmt.Fprintln(w, "Stage 2 by way of the seed (-) and of the suspect (+) differs in:")
			printDifferences(w, d.Differences)
		}
		printList(w, "Proven:", d.Proven)
		printList(w, "Still trusted:", d.Trusted)
	}
}

func printDiagnosis(w io.Writer, d *bootstrap.Diagnosis) {
	if d == nil {
		return
	}
	fmt.Fprintf(w, "%s (-) and %s (+) differ in:\n", d.Before, d.After)
	printDifferences(w, d.Differences)
	printList(w, fmt.Sprintf("Kind of fault: %s, because", d.Kind), d.Evidence)
}

func printDifferences(w io.Writer, differences []bootstrap.Difference) {
	const withDiff = 3
	printSome(w, differences, func(position int, difference bootstrap.Difference) {
		fmt.Fprintf(w, "  %v\n", difference)
		if position < withDiff {
			printIndented(w, "      ", difference.Diff)
		}
	})
}

func printList(w io.Writer, heading string, items []string) {
	if len(items) == 0 {
		return
	}
	fmt.Fprintln(w, heading)
	for _, item := range items {
		fmt.Fprintln(w, "  - "+item)
	}
}
