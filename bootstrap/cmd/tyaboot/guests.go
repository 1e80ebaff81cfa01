package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tya-lang/tya/bootstrap"
)

func (a *app) guestsCommand() *cobra.Command {
	command := &cobra.Command{
		Use:       "guests [NAME...]",
		Short:     "Bootstrap, then build tau and tova with the proven compiler",
		Args:      cobra.ArbitraryArgs,
		ValidArgs: bootstrap.GuestNames(),
	}
	return a.building(command, &bootstrap.Options{}, func(command *cobra.Command, options bootstrap.Options, names []string) error {
		report, err := bootstrap.Guests(command.Context(), options, names...)
		a.outcome = &outcome{report: report, print: func(w io.Writer) {
			printProof(w, report)
			for _, guest := range report.Guests {
				fmt.Fprintf(w, "Built %s, and its smoke programs pass.\n", guest.Path)
			}
		}, nextStep: "`make test` tests them, and `make install` installs them"}
		return err
	})
}
