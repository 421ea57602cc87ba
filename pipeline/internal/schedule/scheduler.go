// Package schedule walks the graph of experiments, for every command.
//
// An experiment starts as soon as the results that it needs are in. Its result
// then comes from the cache, or its missing chunks go to an executor: this machine,
// one shard of the work, or Slurm. When the last chunk is in, they are merged, and
// the experiments that waited for the result start in turn.
package schedule

import (
	"cmp"
	"context"
	"io"
	"sync"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/plan"

	"golang.org/x/sync/errgroup"
)

// A Scheduler gets the results of one project.
type Scheduler struct {
	Maker *kinds.Maker
	Cache cache.Cache
	Jobs  int       // how many chunks to compute at a time
	Log   io.Writer // for progress, notes and warnings
	// Forced experiments are computed again even if they are cached.
	Forced []*plan.Experiment
	// IsStrict has those that are in doubt computed again too.
	IsStrict bool
	// Keeps are the experiments whose calls are declared good, whatever has been edited.
	Keeps []*plan.Experiment

	mu    sync.Mutex
	steps map[*plan.Experiment]*Step
}

// A Step is how far one experiment has come. Without a Result or an Err, it is pending.
type Step struct {
	Job      *kinds.Job // nil until its needs are in
	Result   *kinds.Result
	Err      error
	Computed bool     // the result was not in the cache
	Doubts   []string // what has changed around a script's cached calls
	Kept     int      // the calls that were declared good

	lacksNeeds, lacksChunks int
	merges                  bool
	dependants              []*plan.Experiment
	failures                failures
}

// Run gets the results of some experiments, which must include all that they need. One that
// fails stops only those that need it. If merged is not nil, it hears of each new result.
func (s *Scheduler) Run(ctx context.Context, experiments []*plan.Experiment, executor Executor, merged func(*plan.Experiment, *Walk)) (err error) {
	s.steps = nil
	w := s.newWalk(executor)
	defer func() { err = cmp.Or(err, w.end()) }()
	w.merged = merged
	if w.advance(ctx, w.enter(experiments)); ctx.Err() != nil {
		return ctx.Err()
	}
	return cmp.Or(executor.Execute(ctx, w), ctx.Err())
}

// Look returns an experiment's step. If no run has reached it, it goes by what the cache has, and computes nothing.
func (s *Scheduler) Look(ctx context.Context, e *plan.Experiment) Step {
	w := &Walk{Scheduler: s}
	w.advance(ctx, w.enter(plan.WithNeeds(e)))
	return s.Step(e)
}

// Step returns how far an experiment has come.
func (s *Scheduler) Step(e *plan.Experiment) Step {
	s.mu.Lock()
	defer s.mu.Unlock()
	return *cmp.Or(s.steps[e], new(Step))
}

func (s *Scheduler) update(e *plan.Experiment, change func(*Step)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change(s.steps[e])
}

// Each does something for some experiments, as many at a time as there are Jobs.
func (s *Scheduler) Each(ctx context.Context, experiments []*plan.Experiment, do func(*plan.Experiment)) {
	var workers errgroup.Group
	workers.SetLimit(max(s.Jobs, 1))
	for _, e := range experiments {
		workers.Go(func() error {
			if ctx.Err() == nil {
				do(e)
			}
			return nil
		})
	}
	workers.Wait()
}
