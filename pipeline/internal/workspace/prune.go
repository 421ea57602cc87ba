package workspace

import (
	"context"
	"errors"
	"io"

	"wsnlab/pipeline/internal/script"
	"wsnlab/pipeline/internal/slurm"
)

// Prune deletes the cache entries that no profile needs, or all of them. It returns their number and size.
func (w *Workspace) Prune(ctx context.Context, all, dryRun bool) (files int, size int64, err error) {
	keep := map[string]bool{}
	if !all {
		if keep, err = w.needed(ctx); err != nil {
			return 0, 0, err
		}
	}
	err = w.Locked(ctx, true, func() (err error) {
		// Submissions come first, since the cache tells which of them are finished.
		files, size, err = slurm.PruneSubmissions(ctx, w.Cache, all, dryRun, w.Log)
		entries, bytes, cacheErr := w.Cache.Prune(keep, dryRun)
		if files, size = files+entries, size+bytes; all && !dryRun {
			err = errors.Join(err, script.Forget(w.Cache))
		}
		return errors.Join(err, cacheErr)
	})
	return files, size, err
}

// needed returns the keys of all results and chunks in any profile.
func (w *Workspace) needed(ctx context.Context) (map[string]bool, error) {
	keys := map[string]bool{}
	for _, profile := range w.Project.Profiles {
		request := w.Project.Request
		request.Profile = profile
		scheduler, err := w.schedule(ctx, request)
		if err != nil {
			return nil, err
		}
		scheduler.Log = io.Discard
		for _, e := range scheduler.Maker.Project.Experiments {
			job := scheduler.Look(ctx, e).Job
			if job == nil { // without the results that it needs, its keys are unknown
				continue
			}
			for _, key := range job.Keys(w.Cache) {
				keys[key.String()] = true
			}
		}
	}
	return keys, ctx.Err()
}
