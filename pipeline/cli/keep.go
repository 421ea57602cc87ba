package cli

import (
	"fmt"

	"github.com/spf13/cobra"
)

func (s *session) keepCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "keep PATTERN...",
		Short: "Declare that the edits since a script ran do not change its results",
		Long: "keep settles a script's results that are in doubt, or stale only by an edit such as a comment.\n" +
			"It makes no call. The manifest records that it was used.",
		Args:              cobra.MinimumNArgs(1),
		ValidArgsFunction: s.completePattern,
		RunE: func(command *cobra.Command, patterns []string) error {
			if err := s.load(patterns); err != nil {
				return err
			}
			outcome, err := s.workspace.Keep(command.Context())
			if err != nil {
				return err
			}
			for _, e := range s.workspace.Keeps {
				switch step := s.workspace.Step(e); {
				case step.Result == nil:
					fmt.Fprintf(s.stdout, "%s: kept %s; the rest were never made with this command and these inputs, and run makes them\n", e.ID, plural(step.Kept, "call"))
				case step.Kept == 0:
					fmt.Fprintf(s.stdout, "%s: up to date, with nothing to settle\n", e.ID)
				default:
					fmt.Fprintf(s.stdout, "%s: kept %s\n", e.ID, plural(step.Kept, "call"))
				}
			}
			return outcome.Err()
		},
	}
}
