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
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/schema"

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

// An Executor gets chunks into the cache.
type Executor interface {
	// Choose returns the chunks of a job that it takes on, and whether it wants the job's result.
	Choose(job *kinds.Job) (chunks []kinds.Chunk, merges bool)
	// Execute takes chunks from the walk and reports on each. It may return with
	// some still pending. An error ends the walk.
	Execute(ctx context.Context, w *Walk) error
}

// Whole is the Choose of an executor that takes on everything.
type Whole struct{}

// Choose returns all chunks.
func (Whole) Choose(job *kinds.Job) ([]kinds.Chunk, bool) { return job.Chunks(), true }

// Idle is the executor that computes nothing. Results whose chunks are all in the cache are still merged.
type Idle struct{ Whole }

// Execute leaves every chunk pending.
func (Idle) Execute(context.Context, *Walk) error { return nil }

// A Walk is one pass through the graph. Its methods are safe for concurrent use.
type Walk struct {
	*Scheduler
	executor Executor // nil if the walk only looks into the cache
	merged   func(*plan.Experiment, *Walk)
	progress *progress

	queue   []kinds.Chunk
	arrived chan struct{} // has a value after the queue has grown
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

func (s *Scheduler) newWalk(executor Executor) *Walk {
	w := &Walk{Scheduler: s, executor: executor, progress: startProgress(s.Log), arrived: make(chan struct{}, 1)}
	if s.Maker.Site != nil {
		s.Maker.Site.Say = w.Say
	}
	return w
}

func (w *Walk) end() error {
	w.progress.stop()
	for e, step := range w.steps {
		step.Err = step.failures.explain(e, step.Err)
	}
	return w.Maker.Site.Close()
}

// enter gives a step to each experiment that has none, and returns those of them that can start.
func (w *Walk) enter(experiments []*plan.Experiment) (ready []*plan.Experiment) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.steps == nil {
		w.steps = map[*plan.Experiment]*Step{}
	}
	experiments = slices.DeleteFunc(slices.Clone(experiments), func(e *plan.Experiment) bool { return w.steps[e] != nil })
	for _, e := range experiments {
		w.steps[e] = new(Step)
	}
	for _, e := range experiments {
		for _, need := range e.Needs {
			if step := w.steps[need]; step.Result == nil {
				step.dependants = append(step.dependants, e)
				w.steps[e].lacksNeeds++
			}
		}
		if w.steps[e].lacksNeeds == 0 {
			ready = append(ready, e)
		}
	}
	return ready
}

// advance starts some experiments, and all that can follow them without a chunk being computed.
func (w *Walk) advance(ctx context.Context, ready []*plan.Experiment) {
	var complete []*plan.Experiment
	for ; len(ready) > 0 && ctx.Err() == nil; ready = ready[1:] {
		e := ready[0]
		switch cached, isComplete, err := w.start(ctx, e); {
		case err != nil:
			w.fail(e, err)
		case cached != nil:
			ready = append(ready, w.finish(e, cached, false)...)
		case isComplete:
			complete = append(complete, e)
		}
	}
	w.Each(ctx, complete, func(e *plan.Experiment) { w.merge(ctx, e) })
}

// start makes an experiment's job. It returns the cached result, or else queues the missing chunks.
func (w *Walk) start(ctx context.Context, e *plan.Experiment) (cached *kinds.Result, isComplete bool, err error) {
	job, err := w.makeJob(ctx, e)
	if err != nil {
		return nil, false, err
	}
	w.update(e, func(step *Step) { step.Job = job })
	if cached, err = w.review(ctx, job); cached != nil || err != nil || w.executor == nil {
		return cached, false, err
	}
	chunks, merges := w.executor.Choose(job)
	missing := w.missing(ctx, job, chunks)
	w.update(e, func(step *Step) { step.lacksChunks, step.merges = len(missing), merges })
	w.enqueue(missing)
	return nil, len(missing) == 0, nil
}

func (w *Walk) makeJob(ctx context.Context, e *plan.Experiment) (*kinds.Job, error) {
	needs := kinds.Results{}
	for _, need := range e.Needs {
		needs[need.ID] = w.Step(need).Result
		if w.executor != nil && slices.Contains(slices.Collect(maps.Values(e.ResultFiles)), need) {
			if err := needs[need.ID].CopyTo(w.Maker.Project.Files.ResultPath(need.ID)); err != nil {
				return nil, err
			}
		}
	}
	return w.Maker.Job(ctx, e, needs)
}

// merge makes the result of an experiment whose chosen chunks are all in, and starts those that waited for it.
func (w *Walk) merge(ctx context.Context, e *plan.Experiment) {
	step := w.Step(e)
	if !step.merges || step.Err != nil || !w.hasTheRest(ctx, step.Job) {
		return
	}
	var result *kinds.Result
	job, err := step.Job.Settle(ctx, w.Cache)
	if err == nil {
		result, err = job.Finish(ctx, w.Cache)
	}
	if err != nil {
		w.fail(e, err)
		return
	}
	w.advance(ctx, w.finish(e, result, true))
	if w.merged != nil {
		w.merged(e, w)
	}
}

// finish records a result, and returns the experiments that waited only for it.
func (w *Walk) finish(e *plan.Experiment, result *kinds.Result, computed bool) (ready []*plan.Experiment) {
	for _, note := range slices.Concat(result.Notes, cmp.Or(result.Calls, new(schema.Calls)).Notes) {
		if text, isWarning := strings.CutPrefix(note, "warning: "); w.executor != nil {
			w.Say(fmt.Sprintf("%s: %s: %s", map[bool]string{false: "note", true: "warning"}[isWarning], e.ID, text))
		}
	}
	w.update(e, func(step *Step) {
		step.Job, step.Result, step.Computed = result.Job, result, computed
		for _, dependant := range step.dependants {
			if w.steps[dependant].lacksNeeds--; w.steps[dependant].lacksNeeds == 0 {
				ready = append(ready, dependant)
			}
		}
	})
	return ready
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
