package workspace

import (
	"context"
	"slices"
	"strings"

	"wsnlab/internal/fault"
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

// Keep declares that the edits so far do not change the scripts that the patterns name. It computes no call.
func (w *Workspace) Keep(ctx context.Context) (outcome *output.Outcome, err error) {
	w.Keeps = slices.DeleteFunc(slices.Clone(w.Selected), func(e *plan.Experiment) bool { return e.Script == nil || !plan.Matches(w.patterns, e.ID) })
	if len(w.Keeps) == 0 {
		return nil, fault.Inputf("no script matches %s; only a script's results can be kept", strings.Join(w.patterns, " "))
	}
	err = w.Locked(ctx, true, func() (err error) {
		outcome, err = w.Folder.Update(ctx, w.Selected, schedule.Idle{})
		return err
	})
	return outcome, err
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
