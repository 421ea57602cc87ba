package workspace

import (
	"context"

	"wsnlab/pipeline/internal/codehash"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/run"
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
func (w *Workspace) Update(ctx context.Context, cluster *slurm.Settings, detach bool) (outcome *run.Outcome, err error) {
	execute := run.Executor(run.Local)
	if cluster != nil {
		execute = slurm.Executor(*cluster, detach)
	}
	err = w.Locked(ctx, !detach, func() (err error) {
		outcome, err = w.Run(ctx, w.Selected, execute)
		return err
	})
	return outcome, err
}

// RunTask computes one task of the submission in a folder, on a compute node.
func RunTask(ctx context.Context, options Options, dir string, index int) error {
	models, err := Models(options.Models)
	if err != nil {
		return err
	}
	program, err := codehash.Inspect(options.Source)
	if err != nil {
		return err
	}
	return slurm.RunTask(ctx, dir, index, models, program, options.Log)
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
