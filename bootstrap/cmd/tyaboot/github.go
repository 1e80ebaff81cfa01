package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/tya-lang/tya/bootstrap"
)

// maxAnnotations is how many errors GitHub shows for one step.
const maxAnnotations = 10

var (
	escapeMessage  = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	escapeProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
	sourcePlace    = regexp.MustCompile(`\b((?:selfhost|lib|runtime|seed|bootstrap)/[^\s:]+):(\d+)`)
)

// tellGitHub writes annotations and a step summary, under GitHub Actions.
func (a *app) tellGitHub(report *bootstrap.Report, problem *bootstrap.Problem) {
	if os.Getenv("GITHUB_ACTIONS") != "true" {
		return
	}
	if problem != nil {
		out := a.stdout
		if a.json {
			out = a.stderr // The runner reads both.
		}
		annotate(out, report, problem)
	}
	if path := os.Getenv("GITHUB_STEP_SUMMARY"); path != "" {
		if err := appendTo(path, summary(report, problem)); err != nil {
			fmt.Fprintf(a.stderr, "warning: there is no step summary: %v\n", err)
		}
	}
}

func annotate(w io.Writer, report *bootstrap.Report, problem *bootstrap.Problem) {
	write := func(file string, line int, message string) {
		place := ""
		if file != "" {
			// Annotations are relative to the workspace, in which the sources may lie deeper.
			if inside, err := filepath.Rel(os.Getenv("GITHUB_WORKSPACE"), report.Root); err == nil && filepath.IsLocal(inside) {
				file = filepath.ToSlash(filepath.Join(inside, file))
			}
			place = fmt.Sprintf("file=%s,line=%d,", escapeProperty.Replace(file), line)
		}
		fmt.Fprintf(w, "::error %stitle=%s::%s\n", place, problem.Code, escapeMessage.Replace(message))
	}

	file, line, message := "", 0, problem.Message
	if failure := problem.Failure; failure != nil {
		message += "\n" + failure.Output
		if place := sourcePlace.FindStringSubmatch(failure.Output); place != nil {
			file = place[1]
			line, _ = strconv.Atoi(place[2])
		}
	}
	write(file, line, message+"\nNext step: "+problem.Remedy)

	var differences []bootstrap.Difference
	if report.Diagnosis != nil {
		differences = report.Diagnosis.Differences
	} else if report.Diverse != nil {
		differences = report.Diverse.Differences
	}
	for _, difference := range differences[:min(len(differences), maxAnnotations-1)] {
		write(difference.File, difference.Line, fmt.Sprintf("The C differs in %v\n%s", difference, difference.Diff))
	}
}

func summary(report *bootstrap.Report, problem *bootstrap.Problem) string {
	var text strings.Builder
	if problem == nil {
		text.WriteString("### Tya bootstrap: the fixed point holds\n\n")
	} else {
		fmt.Fprintf(&text, "### Tya bootstrap: failed with %s\n\n", problem.Code)
	}
	text.WriteString("| Step | Seconds | Result |\n| --- | ---: | --- |\n")
	for _, step := range report.Steps {
		fmt.Fprintf(&text, "| %s | %.2f | %s |\n", step.Title, step.Seconds, step.Result())
	}
	// A fence longer than any in the details keeps them text.
	body, fence := details(report, problem), "```"
	for strings.Contains(body, fence) {
		fence += "`"
	}
	fmt.Fprintf(&text, "\n%stext\n%s%s\n", fence, body, fence)
	return text.String()
}

// details is the report as people see it on a terminal.
func details(report *bootstrap.Report, problem *bootstrap.Problem) string {
	var text strings.Builder
	printProof(&text, report)
	if problem != nil {
		printProblem(&text, problem)
		printNextStep(&text, problem.Remedy)
	}
	return text.String()
}

func appendTo(path, text string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	return errors.Join(err, file.Close())
}
