package cli

import (
	"github.com/spf13/cobra"

	"wsnlab/pipeline/internal/catalog"
)

func (s *session) modelsCommand() *cobra.Command {
	var markdown bool
	command := &cobra.Command{
		Use:               "models [NAME]",
		Short:             "List the models, or show one's parameters, units and columns",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: s.completeModel,
		RunE: func(_ *cobra.Command, args []string) error {
			models, err := catalog.Choose(s.app.Models, args)
			switch {
			case err != nil:
				return err
			case markdown:
				catalog.WriteManual(s.stdout, models)
				return nil
			case len(args) == 0:
				return catalog.WriteList(s.stdout, models)
			}
			return catalog.WriteDetails(s.stdout, models[0])
		},
	}
	command.Flags().BoolVar(&markdown, "markdown", false, "write the manual's page of models")
	return command
}
