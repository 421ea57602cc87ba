// Package slurm computes chunks as job arrays over a shared folder.
//
// There is no server and no state in memory that matters. Each round looks at
// the queue, then at the cache, and submits the chunks that are in neither; a
// detached run is one round, and an attached run repeats them.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/run"
)

// An attached run outlasts this many failures of squeue in a row.
const mostQueueErrors = 10

type executor struct {
	Settings
	tracker *run.Tracker
	open    []*submission
	own     []*submission // submitted by this process
	missing []plan.Chunk
	status  string
}

// Executor returns the executor for checked settings.
func Executor(settings Settings, detach bool) run.Executor {
	return func(ctx context.Context, chunks []plan.Chunk, tracker *run.Tracker) error {
		e := &executor{Settings: settings, tracker: tracker, missing: chunks, open: openSubmissions(tracker.Cache(), tracker.Say)}
		slices.SortFunc(e.open, func(a, b *submission) int { return a.Submitted.Compare(b.Submitted) })
		err := e.follow(ctx, detach)
		if ctx.Err() != nil {
			return errors.Join(ctx.Err(), e.cancelOwn())
		}
		return err
	}
}

func (e *executor) follow(ctx context.Context, detach bool) error {
	started, queueErrors := time.Now(), 0
	for {
		var names []string
		for _, s := range e.open {
			names = append(names, s.name())
		}
		// The queue comes first: a task that it no longer lists has written all it ever will.
		live, err := liveTasks(ctx, names)
		if queueErrors++; err == nil {
			queueErrors = 0
			if err = e.round(ctx, live); err != nil || len(e.missing) == 0 || detach {
				return err
			}
		} else if detach || fault.IsInput(err) || queueErrors > mostQueueErrors {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(time.Second+time.Since(started)/20, time.Minute)): // spares the controller
		}
	}
}

func (e *executor) round(ctx context.Context, live map[taskID]bool) error {
	e.collect(ctx)
	queued, logs := map[cache.Key]bool{}, map[cache.Key][]string{}
	for _, s := range e.open {
		for index, keys := range s.Tasks {
			for _, key := range keys {
				if live[taskID{s.name(), index}] {
					queued[key] = true
				} else {
					logs[key] = append(logs[key], s.log(index))
				}
			}
		}
	}
	var idle []plan.Chunk
	named := map[string]bool{}
	for _, c := range e.missing {
		key := c.Key()
		switch attempts := len(logs[key]); {
		case queued[key]:
		case attempts > e.Retries:
			e.tracker.Fail(c, fmt.Errorf("its task ended without a result %d times; the last log is %s", attempts, logs[key][attempts-1]))
		default:
			if idle = append(idle, c); attempts > 0 && !named[logs[key][attempts-1]] {
				named[logs[key][attempts-1]] = true
				e.tracker.Say("a task ended early and is resubmitted; its log is " + logs[key][attempts-1])
			}
		}
	}
	failed := func(c plan.Chunk) bool { return e.tracker.Failure(c.Experiment) != nil }
	e.missing, idle = slices.DeleteFunc(e.missing, failed), slices.DeleteFunc(idle, failed)
	if len(e.missing) == 0 {
		return e.closeSettled(live)
	}
	if status := fmt.Sprintf("%d tasks are queued or running", len(live)); len(live) > 0 && status != e.status {
		e.status = status
		e.tracker.Say(fmt.Sprintf("%s; %d chunks are pending", status, len(e.missing)))
	}
	return e.submit(ctx, idle)
}

// collect tells the tracker of the chunks that have arrived.
func (e *executor) collect(ctx context.Context) {
	var workers errgroup.Group
	workers.SetLimit(e.tracker.Jobs)
	arrived := make([]bool, len(e.missing))
	for i, c := range e.missing {
		workers.Go(func() error {
			if ctx.Err() == nil && e.tracker.Cache().Has(c.Key()) {
				e.tracker.Done(ctx, c)
				arrived[i] = true
			}
			return nil
		})
	}
	workers.Wait()
	var still []plan.Chunk
	for i, c := range e.missing {
		if !arrived[i] {
			still = append(still, c)
		}
	}
	e.missing = still
}

// closeSettled closes the submissions that have nothing more to deliver, so
// that a later run starts its count of attempts afresh.
func (e *executor) closeSettled(live map[taskID]bool) (err error) {
	for _, s := range e.open {
		settled := true
		for index, keys := range s.Tasks {
			if live[taskID{s.name(), index}] && slices.ContainsFunc(keys, e.lacks) {
				settled = false
			}
		}
		if settled {
			err = errors.Join(err, s.close())
		}
	}
	return err
}

func (e *executor) lacks(key cache.Key) bool { return !e.tracker.Cache().Has(key) }

// groupIntoTasks fills each task with about the given seconds of work.
func groupIntoTasks(chunks []plan.Chunk, seconds float64) (tasks [][]cache.Key) {
	room := 0.0
	for _, c := range chunks {
		if tasks == nil || c.Seconds > room {
			tasks, room = append(tasks, nil), seconds
		}
		tasks[len(tasks)-1] = append(tasks[len(tasks)-1], c.Key())
		room -= c.Seconds
	}
	return tasks
}

func (e *executor) submit(ctx context.Context, chunks []plan.Chunk) error {
	if len(chunks) == 0 {
		return nil
	}
	mostTasks, err := mostArrayTasks(ctx)
	if err != nil {
		return err
	}
	program, digest, err := stageProgram(e.tracker.Cache())
	if err != nil {
		return err
	}
	seconds, _ := e.taskSeconds()
	for tasks := range slices.Chunk(groupIntoTasks(chunks, seconds), mostTasks) {
		s, err := record(e.tracker.Cache(), e.tracker.Project, digest, e.CPUs, tasks)
		if err != nil {
			return err
		}
		e.own = append(e.own, s)
		jobID, err := s.submit(ctx, e.Settings, program)
		if err != nil && ctx.Err() == nil {
			// sbatch can time out after the controller took the job; only a sure refusal is forgotten.
			if live, queueErr := liveTasks(ctx, []string{s.name()}); queueErr == nil && len(live) == 0 {
				s.close()
			}
		}
		if err != nil {
			return err
		}
		e.open = append(e.open, s)
		e.tracker.Say(fmt.Sprintf("submitted job %s with %d tasks; logs in %s", jobID, len(tasks), s.dir))
	}
	return nil
}

// cancelOwn cancels the jobs that this process submitted, and no others.
func (e *executor) cancelOwn() error {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	var workers errgroup.Group
	workers.SetLimit(8)
	for _, s := range e.own {
		workers.Go(func() error {
			if _, err := command(ctx, "scancel", "--name="+s.name()); err != nil {
				return fmt.Errorf("the job %s may still be queued: %w", s.name(), err)
			}
			s.close()
			return nil
		})
	}
	return workers.Wait()
}
