package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/slurm"
)

func (s *session) pruneCommand() *cobra.Command {
	var all, dryRun bool
	command := &cobra.Command{
		Use:   "prune",
		Short: "Delete cache entries that no profile of the definitions needs",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := s.load(nil); err != nil {
				return err
			}
			keep := map[string]bool{}
			for _, profile := range plan.Profiles {
				request := s.runner.Project.Request
				request.Profile = profile
				project, err := s.plan(request)
				if err != nil {
					return err
				}
				for _, e := range project.Experiments {
					keep[e.Key.String()] = !all
				}
				for _, c := range plan.ChunksOf(project.Experiments) {
					keep[c.Key().String()] = !all
				}
			}
			return s.locked(command.Context(), true, func() error {
				files, size, err := s.runner.Cache().Prune(keep, dryRun)
				verb := "would delete"
				if !dryRun && err == nil {
					verb, err = "deleted", slurm.Prune(s.runner.Cache())
				}
				if err == nil {
					fmt.Fprintf(s.stdout, "%s %s, %.1f MB\n", verb, plural(files, "cache file"), float64(size)/1e6)
				}
				return err
			})
		},
	}
	command.Flags().BoolVar(&all, "all", false, "delete the needed entries too")
	command.Flags().BoolVar(&dryRun, "dry-run", false, "only count")
	return command
}
