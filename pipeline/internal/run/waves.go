package run

import (
	"context"
	"fmt"
	"slices"

	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/plan"
)

// computeAll has wave after wave computed, until nothing more can start.
func (t *Tracker) computeAll(ctx context.Context, waiting []*plan.Experiment, execute Executor) error {
	defer t.countFailedCalls()
	for wave := 0; ; wave++ {
		var chunks []plan.Chunk
		chunks, waiting = t.startReady(ctx, waiting)
		if err := ctx.Err(); err != nil || len(chunks) == 0 && wave > 0 {
			return err
		}
		t.progress.add(chunks)
		if err := execute(ctx, chunks, t); err != nil {
			return err
		}
	}
}

// startReady starts every experiment whose needs are finished, and goes on past
// those that have nothing to compute. It returns their missing chunks.
func (t *Tracker) startReady(ctx context.Context, waiting []*plan.Experiment) (chunks []plan.Chunk, still []*plan.Experiment) {
	for ctx.Err() == nil {
		var complete []*plan.Experiment
		still = nil
		for _, e := range waiting {
			failed := slices.IndexFunc(e.Needs, func(need *plan.Experiment) bool { return t.isLost(need) })
			switch {
			case failed >= 0:
				t.fail(e, fmt.Errorf("it needs %s, which failed", e.Needs[failed].ID))
			case slices.ContainsFunc(e.Needs, func(need *plan.Experiment) bool { return t.finished(need) == nil }):
				still = append(still, e)
			default:
				missing, err := t.start(ctx, e)
				if err != nil {
					t.fail(e, err)
				} else if chunks = append(chunks, missing...); len(missing) == 0 {
					complete = append(complete, e)
				}
			}
		}
		t.each(ctx, complete, t.merge)
		if len(still) == len(waiting) {
			break
		}
		waiting = still
	}
	return chunks, still
}

// isLost reports whether an experiment has no result to come. One whose figure failed still has its result.
func (t *Tracker) isLost(e *plan.Experiment) bool { return t.Failure(e) != nil && t.finished(e) == nil }

// start takes an experiment's result from the cache, or else returns its missing chunks.
func (t *Tracker) start(ctx context.Context, e *plan.Experiment) ([]plan.Chunk, error) {
	if err := t.bindForWork(ctx, e); err != nil {
		return nil, err
	}
	if slices.Contains(t.Forced, e) {
		if err := t.forget(ctx, e, e.Chunks()); err != nil {
			return nil, err
		}
	}
	if result, err := chunk.OpenResult(t.Cache(), e.Key); err == nil {
		t.finish(e, result, false)
		return nil, nil
	}
	missing := t.Missing(ctx, e.Chunks())
	t.mu.Lock()
	defer t.mu.Unlock()
	t.remaining[e] = len(missing)
	return missing, nil
}
