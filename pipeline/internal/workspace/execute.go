package workspace

import (
	"context"

	"wsnlab/pipeline/internal/codehash"
	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/output"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/schedule"
	"wsnlab/pipeline/internal/slurm"
)

// Force has the experiments that the patterns name computed again, with those
// that their figures show, but not those that they only need.
func (w *Workspace) Force() {
	for _, e := range w.Selected {
		if plan.Matches(w.patterns, e.ID) {
			w.Forced = append(w.Forced, e.Layers()...)
		}
	}
}

// Update brings the selection up to date, on a cluster if there are settings for one.
func (w *Workspace) Update(ctx context.Context, cluster *slurm.Settings, detach bool) (outcome *output.Outcome, err error) {
	var executor schedule.Executor = schedule.Local{}
	if cluster != nil {
		executor = slurm.Executor(*cluster, detach)
	}
	err = w.Locked(ctx, !detach, func() (err error) {
		outcome, err = w.Folder.Update(ctx, w.Selected, executor)
		return err
	})
	return outcome, err
}

// RunTask computes one task of the submission in a folder, on a compute node.
func RunTask(ctx context.Context, options Options, dir string, index int) error {
	all, err := kinds.All(options.Models)
	if err != nil {
		return err
	}
	program, err := codehash.Inspect(options.Source)
	if err != nil {
		return err
	}
	return slurm.RunTask(ctx, dir, index, all, program, options.Log)
}

// loadCluster checks the slurm table, whether this run uses it or not.
func (w *Workspace) loadCluster() error {
	w.Cluster = slurm.Defaults()
	if !w.Project.Slurm.Present() {
		return nil
	}
	if err := w.Project.Slurm.Decode(&w.Cluster); err != nil {
		return err
	}
	return w.Project.Slurm.Blame(w.Cluster.Check())
}
