package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain"
)

const reportFormat = 1

// The exit statuses, which docs/bootstrap.md promises.
const (
	exitFailed      = 1
	exitUsage       = 2
	exitDiffer      = 3
	exitSuspect     = 4
	exitMachine     = 5
	exitNotCurrent  = 6
	exitInterrupted = 130
)

// exitStatuses has the codes whose status is not exitFailed.
var exitStatuses = map[string]int{
	bootstrap.CodeUsage:          exitUsage,
	bootstrap.CodeNoSources:      exitUsage,
	bootstrap.CodeStagesDiffer:   exitDiffer,
	bootstrap.CodeBinariesDiffer: exitDiffer,
	bootstrap.CodeSuspect:        exitSuspect,
	bootstrap.CodeOtherCC:        exitSuspect,
	bootstrap.CodeNotCompared:    exitSuspect,
	bootstrap.CodeFiles:          exitMachine,
	bootstrap.CodeMissingTool:    exitMachine,
	bootstrap.CodeCross:          exitMachine,
	bootstrap.CodeNoCommits:      exitMachine,
	toolchain.CodeNoCompiler:     exitMachine,
	toolchain.CodeBadCompiler:    exitMachine,
	bootstrap.CodeNotCurrent:     exitNotCurrent,
	bootstrap.CodeInterrupted:    exitInterrupted,
}

// outcome is what a command has to tell, whether or not it failed.
type outcome struct {
	report   any               // A struct, whose fields join those of the JSON report.
	print    func(w io.Writer) // The same for people.
	nextStep string            // After a success. After a failure it is the error's remedy.
}

// finish prints the outcome and the error, and returns the exit status.
func (a *app) finish(command *cobra.Command, problem *bootstrap.Problem) (status int) {
	result := outcome{report: struct{}{}, print: func(io.Writer) {}}
	if a.outcome != nil {
		result = *a.outcome
	}
	if problem != nil {
		status, result.nextStep = max(exitStatuses[problem.Code], exitFailed), problem.Remedy
	}
	switch {
	case a.json:
		a.printJSON(command, result, problem, status)
		if problem != nil {
			fmt.Fprintf(a.stderr, "tyaboot: %s: %s\n", problem.Code, problem.Message)
		}
	case problem != nil:
		result.print(a.stdout)
		fmt.Fprint(a.stderr, "tyaboot: ")
		printProblem(a.stderr, problem)
		printNextStep(a.stderr, result.nextStep)
	default:
		result.print(a.stdout)
		printNextStep(a.stdout, result.nextStep)
	}
	return status
}

func (a *app) printJSON(command *cobra.Command, result outcome, problem *bootstrap.Problem, status int) {
	fields := map[string]any{}
	if text, err := json.Marshal(result.report); err == nil {
		decoder := json.NewDecoder(strings.NewReader(string(text)))
		decoder.UseNumber()
		decoder.Decode(&fields)
	}
	if fields == nil {
		fields = map[string]any{}
	}
	fields["format"], fields["ok"], fields["exit_status"] = reportFormat, problem == nil, status
	fields["command"] = strings.TrimPrefix(command.CommandPath(), "tyaboot ")
	if problem != nil {
		fields["error"] = problem
	}
	if result.nextStep != "" {
		fields["next_step"] = result.nextStep
	}
	encoder := json.NewEncoder(a.stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	encoder.Encode(fields)
}

func printProblem(w io.Writer, problem *bootstrap.Problem) {
	fmt.Fprintf(w, "%s: %s\n", problem.Code, problem.Message)
	if failure := problem.Failure; failure != nil {
		printIndented(w, "    ", failure.Output)
		if failure.Log != "" && failure.Output != "" {
			fmt.Fprintf(w, "All of the output is in %s\n", failure.Log)
		}
		fmt.Fprintf(w, "To repeat it:\n    %s\n", failure.Command)
	}
	if len(problem.Changed) > 0 {
		fmt.Fprintln(w, "Changed since the last proof:")
		printSome(w, problem.Changed, func(_ int, file string) { fmt.Fprintln(w, "  "+file) })
	}
}

func printNextStep(w io.Writer, step string) {
	if step != "" {
		fmt.Fprintf(w, "Next step: %s\n", step)
	}
}

func printIndented(w io.Writer, indent, text string) {
	for line := range strings.Lines(text) {
		fmt.Fprintln(w, indent+strings.TrimRight(line, "\r\n"))
	}
}

// printSome prints the first few items, and counts the rest.
func printSome[Item any](w io.Writer, items []Item, print func(position int, item Item)) {
	const most = 10
	for position, item := range items[:min(len(items), most)] {
		print(position, item)
	}
	if len(items) > most {
		fmt.Fprintf(w, "  and %d more, which --json lists\n", len(items)-most)
	}
}
