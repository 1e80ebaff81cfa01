package main

import (
	"encoding/xml"
	"os"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/toolchain/fault"
	"github.com/tya-lang/tya/toolchain/tree"
)

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	Seconds float64       `xml:"time,attr"`
	Failure *junitFailure `xml:"failure"`
	Error   *junitFailure `xml:"error"` // The machine's fault, and no verdict on the sources.
}

type junitFailure struct {
	Type    string `xml:"type,attr"`
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// writeJUnit writes a case for each step that passed, and one for the verdict.
func writeJUnit(path string, report *bootstrap.Report, problem *bootstrap.Problem) error {
	suite := junitSuite{Name: "tyaboot verify"}
	for _, step := range report.Steps {
		if !step.Failed {
			suite.Cases = append(suite.Cases, junitCase{Class: "tyaboot", Name: step.Name, Seconds: step.Seconds})
		}
	}
	verdict := junitCase{Class: "tyaboot", Name: "fixed-point"}
	if problem != nil && exitStatuses[problem.Code] == exitMachine {
		suite.Errors, verdict.Error = 1, &junitFailure{problem.Code, problem.Message, details(report, problem)}
	} else if problem != nil {
		suite.Failures, verdict.Failure = 1, &junitFailure{problem.Code, problem.Message, details(report, problem)}
	}
	suite.Cases = append(suite.Cases, verdict)
	suite.Tests = len(suite.Cases)

	text, err := xml.MarshalIndent(struct {
		XMLName xml.Name   `xml:"testsuites"`
		Suite   junitSuite `xml:"testsuite"`
	}{Suite: suite}, "", "  ")
	if err != nil {
		return err
	}
	text = []byte(xml.Header + string(text) + "\n")
	if info, lacking := os.Lstat(path); lacking == nil && !info.Mode().IsRegular() {
		err = os.WriteFile(path, text, 0o666) // Renaming would replace a link or a device.
	} else {
		err = tree.ReplaceFile(path, text, 0o666)
	}
	if err != nil {
		return fault.New(bootstrap.CodeFiles, "give another file with --junit", "cannot write the JUnit report: %w", err)
	}
	return nil
}
