package run

import (
	"context"
	"fmt"
	"sync"

	"golang.org/x/sync/errgroup"

	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/plan"
)

// A script's other calls go on after a failure, until this many have failed in a row.
const mostFailedCalls = 10

// A Tracker follows the chunks of a run, and finishes an experiment when its
// last chunk is in. Its methods are safe for concurrent use.
type Tracker struct {
	*Runner
	progress  *progress
	publishes bool

	mu        sync.Mutex
	outcome   Outcome
	remaining map[*plan.Experiment]int
	calls     map[*plan.Experiment]calls
	published map[*plan.Experiment]bool
}

// calls counts how a script's chunks went.
type calls struct{ failed, failedInARow int }

func (r *Runner) newTracker() *Tracker {
	return &Tracker{
		Runner: r, progress: startProgress(r.Log),
		remaining: map[*plan.Experiment]int{}, calls: map[*plan.Experiment]calls{}, published: map[*plan.Experiment]bool{},
		outcome: Outcome{Finished: plan.Results{}, Failures: map[string]error{}, Computed: map[string]bool{}, Written: map[string][]string{}},
	}
}

func (t *Tracker) each(ctx context.Context, experiments []*plan.Experiment, step func(context.Context, *plan.Experiment)) {
	var workers errgroup.Group
	workers.SetLimit(t.Jobs)
	for _, e := range experiments {
		workers.Go(func() error {
			if ctx.Err() == nil {
				step(ctx, e)
			}
			return nil
		})
	}
	workers.Wait()
}

// Done records that a chunk is in the cache.
func (t *Tracker) Done(ctx context.Context, c plan.Chunk) {
	e := c.Experiment
	t.progress.advance(c)
	t.mu.Lock()
	t.remaining[e]--
	last := t.remaining[e] == 0
	if counts := t.calls[e]; counts.failedInARow < mostFailedCalls {
		t.calls[e] = calls{failed: counts.failed}
	}
	t.mu.Unlock()
	if last {
		t.merge(ctx, e)
		if len(e.Overlays) == 0 && t.publishes {
			t.publish(ctx, e)
		}
	}
}

// Fail records that a chunk cannot be had, and with it its experiment.
func (t *Tracker) Fail(c plan.Chunk, err error) {
	t.progress.drop(c)
	t.fail(c.Experiment, err)
}

// failCall is Fail for a chunk that was computed here.
func (t *Tracker) failCall(c plan.Chunk, err error) {
	t.Fail(c, err)
	t.mu.Lock()
	defer t.mu.Unlock()
	counts := t.calls[c.Experiment]
	t.calls[c.Experiment] = calls{counts.failed + 1, counts.failedInARow + 1}
}

// hasGivenUp reports whether an experiment's further chunks are not worth computing.
func (t *Tracker) hasGivenUp(e *plan.Experiment) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if e.IsScript() {
		return t.calls[e].failedInARow >= mostFailedCalls
	}
	return t.outcome.Failures[e.ID] != nil
}

// countFailedCalls adds to a script's first failure how the others went.
func (t *Tracker) countFailedCalls() {
	for e, counts := range t.calls {
		first := t.outcome.Failures[e.ID]
		switch {
		case !e.IsScript():
		case counts.failedInARow >= mostFailedCalls:
			t.outcome.Failures[e.ID] = fmt.Errorf("%w\n%d calls in a row failed, so the rest were not made; those that succeeded are kept", first, mostFailedCalls)
		case counts.failed > 1:
			t.outcome.Failures[e.ID] = fmt.Errorf("%w\n%d calls failed in all; those that succeeded are kept", first, counts.failed)
		}
	}
}

func (t *Tracker) fail(e *plan.Experiment, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.outcome.Failures[e.ID] == nil {
		t.outcome.Failures[e.ID] = err
	}
}

// Failure returns why an experiment has failed, or nil.
func (t *Tracker) Failure(e *plan.Experiment) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.outcome.Failures[e.ID]
}

func (t *Tracker) finished(e *plan.Experiment) *chunk.Result {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.outcome.Finished[e.ID]
}

func (t *Tracker) finish(e *plan.Experiment, result *chunk.Result, computed bool) {
	for _, note := range result.Notes {
		t.Say(fmt.Sprintf("note: %s: %s", e.ID, note))
	}
	t.remember(e, result)
	t.mu.Lock()
	defer t.mu.Unlock()
	t.outcome.Finished[e.ID], t.outcome.Computed[e.ID] = result, computed
}

// Say prints a line without breaking the progress bar.
func (t *Tracker) Say(line string) { t.progress.Write([]byte(line + "\n")) }

// merge makes the result of an experiment whose chunks are all in.
func (t *Tracker) merge(ctx context.Context, e *plan.Experiment) {
	if t.finished(e) != nil || t.Failure(e) != nil {
		return
	}
	if job := e.Job(); job != nil {
		job.Release()
	}
	result, err := e.Finish(ctx, t.Cache())
	if err != nil {
		t.fail(e, err)
		return
	}
	t.finish(e, result, true)
}
