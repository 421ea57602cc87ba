package schedule

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/schema"
)

// A Walk is one pass through the graph. Its methods are safe for concurrent use.
type Walk struct {
	*Scheduler
	executor Executor // nil if the walk only looks into the cache
	merged   func(*plan.Experiment, *Walk)
	progress *progress

	queue   []kinds.Chunk
	arrived chan struct{} // has a value after the queue has grown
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
		switch text, isWarning := strings.CutPrefix(note, "warning: "); {
		case w.executor == nil:
		case isWarning:
			w.Say(fmt.Sprintf("warning: %s: %s", e.ID, text))
		default:
			w.Say(fmt.Sprintf("note: %s: %s", e.ID, note))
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
