package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/output"
)

func (s *session) runCommand() *cobra.Command {
	var force, dryRun bool
	var shard string
	var cluster clusterFlags
	command := &cobra.Command{
		Use:               "run [PATTERN...]",
		Short:             "Compute what is out of date, and write tables and figures",
		ValidArgsFunction: s.completePattern,
		RunE: func(command *cobra.Command, patterns []string) error {
			ctx := command.Context()
			if err := s.load(patterns); err != nil {
				return err
			}
			if force {
				s.workspace.Force()
			}
			settings, err := cluster.choose(s)
			switch {
			case err != nil:
				return err
			case shard != "" && (dryRun || cluster.executor != "local"):
				return fault.Inputf("--shard goes with neither --dry-run nor --executor slurm")
			case shard != "":
				return s.runShard(ctx, shard)
			case dryRun:
				return s.printStates(ctx, false)
			}
			outcome, err := s.workspace.Update(ctx, settings, cluster.detach)
			if err != nil {
				return err
			}
			s.printOutcome(outcome, true)
			return outcome.Err()
		},
	}
	command.Flags().BoolVar(&force, "force", false, "compute again even what is cached")
	command.Flags().BoolVar(&dryRun, "dry-run", false, "only say what is stale, and why")
	command.Flags().StringVar(&shard, "shard", "", "compute only share `I/N` of the chunks; a plain run then merges them")
	cluster.add(command)
	return command
}

func (s *session) runShard(ctx context.Context, shard string) error {
	var index, count int
	if fmt.Sscanf(shard, "%d/%d", &index, &count); fmt.Sprintf("%d/%d", index, count) != shard || index < 1 || index > count {
		return fault.Inputf("--shard: %q is not I/N with I from 1 to N", shard)
	}
	done, err := s.workspace.RunShard(ctx, s.workspace.Selected, index-1, count)
	if err != nil {
		return err
	}
	fmt.Fprintf(s.stdout, "shard %s: %s, %d of them new, in %s; run without --shard to merge\n",
		shard, plural(done.Chunks, "chunk"), done.New, s.workspace.Cache.Dir)
	if done.Waiting != nil {
		fmt.Fprintf(s.stdout, "waiting for the other shards: %s; to share those out too, run the shards again once their caches are merged\n",
			strings.Join(done.Waiting, ", "))
	}
	return nil
}

func (s *session) printOutcome(outcome *output.Outcome, byName bool) {
	counts := map[string]int{}
	for _, e := range s.workspace.Selected {
		state := "up to date"
		switch {
		case outcome.Failures[e.ID] != nil:
			state = "failed"
		case outcome.Finished[e.ID] == nil:
			state = "pending"
		case outcome.Computed[e.ID]:
			state = "computed"
		case outcome.Written[e.ID] != nil:
			state = "redrawn"
		}
		if s.workspace.Step(e).Doubts != nil {
			counts["of them in doubt"]++
		}
		if counts[state]++; byName && state != "up to date" {
			fmt.Fprintf(s.stdout, "%-9s %s\n", state, e.ID)
		}
	}
	for _, file := range outcome.Removed {
		fmt.Fprintf(s.stdout, "%-9s %s\n", "removed", file)
	}
	fmt.Fprintf(s.stdout, "%s in %s: %s\n", plural(len(s.workspace.Selected), "experiment"), s.workspace.Out,
		tally(counts, "computed", "redrawn", "up to date", "pending", "failed", "of them in doubt"))
}
