package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tya-lang/tya/bootstrap"
	"github.com/tya-lang/tya/release"
)

func (a *app) installCommand() *cobra.Command {
	var options release.InstallOptions
	command := &cobra.Command{
		Use:   "install",
		Short: "Copy what was built into a prefix, after bootstrapping if nothing was",
	}
	command.Flags().StringVar(&options.Prefix, "prefix", "/usr/local", "install into `DIR`/bin and DIR/share")
	command.Flags().StringVar(&options.DestDir, "destdir", "", "stage the files below `DIR`")
	return a.building(command, &bootstrap.Options{}, func(command *cobra.Command, build bootstrap.Options, _ []string) error {
		a.tell(struct{}{}, "")
		options.Bootstrap, options.SourceDateEpoch = build, os.Getenv("SOURCE_DATE_EPOCH")
		installed, err := release.Install(command.Context(), options)
		if err == nil {
			a.outcome = &outcome{installed, func(w io.Writer) {
				fmt.Fprintf(w, "Installed %s in %s.\n", strings.Join(installed.Programs, ", "), installed.Dir)
			}, "run `tya --help`, with that directory's bin/ on PATH"}
		}
		return err
	})
}
