package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// withManual gives the root the hidden flag that tya and its guests have too.
func withManual(root *cobra.Command) {
	form := root.Flags().String("manual", "", "print the man page, or the completions for a shell")
	root.Flags().Lookup("manual").Hidden = true
	root.RunE = func(*cobra.Command, []string) error {
		switch w := root.OutOrStdout(); *form {
		case "":
			return root.Help()
		case "man":
			return writeManPage(w, root)
		case "bash":
			return root.GenBashCompletionV2(w, true)
		case "zsh":
			return root.GenZshCompletion(w)
		case "fish":
			return root.GenFishCompletion(w, true)
		}
		return fmt.Errorf("there is no manual for %q: name man, bash, zsh or fish", *form)
	}
}

var roff = strings.NewReplacer(`\`, `\e`, "-", `\-`, "\n", " ")

func writeManPage(w io.Writer, root *cobra.Command) error {
	fmt.Fprintf(w, ".TH TYABOOT 1 \"\" \"tyaboot %s\" \"User Commands\"\n", root.Version)
	fmt.Fprintf(w, ".SH NAME\ntyaboot \\- %s\n", roff.Replace(root.Short))
	fmt.Fprint(w, ".SH SYNOPSIS\n.B tyaboot\n.I COMMAND\n.RI [ ARGUMENTS ]\n.SH COMMANDS\n")
	writeManCommands(w, root)
	_, err := fmt.Fprint(w, ".SH GLOBAL OPTIONS\n", manOptions(root.PersistentFlags()))
	return err
}

func writeManCommands(w io.Writer, parent *cobra.Command) {
	for _, command := range parent.Commands() {
		if !command.IsAvailableCommand() {
			continue
		}
		fmt.Fprintf(w, ".TP\n\\fB%s %s\\fR\n\\&%s\n", parent.CommandPath(), roff.Replace(command.Use), roff.Replace(command.Short))
		if options := manOptions(command.LocalFlags()); options != "" {
			fmt.Fprint(w, ".RS\n", options, ".RE\n")
		}
		writeManCommands(w, command)
	}
}

func manOptions(flags *pflag.FlagSet) (text string) {
	flags.VisitAll(func(flag *pflag.Flag) {
		value, usage := pflag.UnquoteUsage(flag)
		names := "--" + flag.Name
		if flag.Shorthand != "" {
			names = "-" + flag.Shorthand + ", " + names
		}
		if !flag.Hidden {
			text += fmt.Sprintf(".TP\n\\fB%s\\fR \\fI%s\\fR\n\\&%s\n", roff.Replace(names), roff.Replace(value), roff.Replace(usage))
		}
	})
	return text
}
