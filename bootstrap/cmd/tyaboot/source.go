package main

import (
	"cmp"
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tya-lang/tya/release"
)

// withSource lets a building command work with no checkout. Fetched sources
// go below the build directory, which is then ./build unless one is given.
func (a *app) withSource(command *cobra.Command) *cobra.Command {
	where := command.Flags().String("source", "", "use `SOURCE`: a directory, a source archive, or a git URL with an optional #REVISION")
	run := command.RunE
	command.RunE = func(command *cobra.Command, arguments []string) (err error) {
		if *where == "" {
			return run(command, arguments)
		}
		if a.dir != "" {
			return errors.New("--source and -C both name the sources")
		}
		buildDir := command.Flag("build-dir").Value
		work := cmp.Or(buildDir.String(), "build")
		if a.dir, err = release.FetchSource(command.Context(), *where, filepath.Join(work, "fetched")); err != nil {
			return err
		}
		if a.dir != *where {
			buildDir.Set(work)
		}
		return run(command, arguments)
	}
	return command
}
