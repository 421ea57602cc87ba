package cli

import (
	"errors"
	"fmt"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/bundle"

	"github.com/spf13/cobra"
)

func (s *session) bundleCommand() *cobra.Command {
	var arxiv bool
	var main string
	command := &cobra.Command{
		Use:   "bundle FILE",
		Short: "Pack the project for a reviewer, or the LaTeX paper for arXiv, as .tar.gz or .zip",
		Args:  cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) (err error) {
			if main != "" && !arxiv {
				return fault.Inputf("--main: only with --arxiv")
			}
			if err := bundle.CheckName(args[0]); err != nil {
				return err
			}
			if err := s.load(nil); err != nil {
				return err
			}
			var files bundle.Files
			if arxiv {
				files, err = s.workspace.BundlePaper(command.Context(), main)
			} else {
				files, err = s.workspace.Bundle(command.Context())
			}
			if err != nil {
				return err
			}
			if err := errors.Join(files.Write(args[0]), s.workspace.Maker.Site.Owns(args[0])); err != nil {
				return err
			}
			fmt.Fprintf(s.stdout, "%s\npacked %s into %s\n", strings.Join(files.Names(), "\n"), plural(len(files), "file"), args[0])
			return nil
		},
	}
	command.Flags().BoolVar(&arxiv, "arxiv", false, "pack only the LaTeX paper, with the figures, tables and values that it uses")
	command.Flags().StringVar(&main, "main", "", "with --arxiv: the paper's main `FILE`, if the project has several")
	return command
}
