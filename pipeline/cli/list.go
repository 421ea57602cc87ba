package cli

import (
	"context"
	"errors"
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"
)

func (s *session) listCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "list [PATTERN...]",
		Short:             "List the experiments with their state",
		ValidArgsFunction: s.completePattern,
		RunE: func(command *cobra.Command, patterns []string) error {
			if err := s.load(patterns); err != nil {
				return err
			}
			return s.printStates(command.Context(), true)
		},
	}
}

// printStates is both list and, without the details of each experiment, run --dry-run.
func (s *session) printStates(ctx context.Context, details bool) error {
	columns := tabwriter.NewWriter(s.stdout, 0, 0, 2, ' ', 0)
	for i, state := range s.workspace.States(ctx, s.workspace.Selected) {
		e := s.workspace.Selected[i]
		fmt.Fprint(columns, e.ID, "\t")
		if details {
			size := "-" // a table has no sweep, and another may hang on a result
			if state.Points > 0 {
				size = plural(state.Points, "point")
			}
			fmt.Fprint(columns, e.Model.Name, "\t", size, "\t")
		}
		if state.Action == "" && state.Doubt != "" {
			fmt.Fprintln(columns, "kept, but in doubt:", state.Doubt)
		} else if state.Action == "" {
			fmt.Fprintln(columns, "up to date")
		} else {
			fmt.Fprintf(columns, "stale, would %s: %s\n", state.Action, state.Reason)
		}
	}
	return errors.Join(ctx.Err(), columns.Flush())
}
