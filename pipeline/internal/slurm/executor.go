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
	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/schedule"
)

// An attached run outlasts this many rounds in a row in which a command fails.
const mostCommandErrors = 10

// firstPause is the time between the first rounds. Tests shorten it.
var firstPause = time.Second

// ErrLeaveQueued, as the cause of a run's cancellation, leaves its jobs to go
// on. Any other cause cancels them.
var ErrLeaveQueued = errors.New("stopped, but not by the user")

// An executor lasts for a run.
type executor struct {
	schedule.Whole
	Settings
	detach bool
	own    []*submission // submitted by this process
	said   map[string]bool
	status string
	feeder

	walk    *schedule.Walk
	open    []*submission
	given   map[cache.Key]bool // the chunks of this run
	missing []kinds.Chunk      // those of them that are not in yet
}

// Executor returns the executor for checked settings.
func Executor(settings Settings, detach bool) schedule.Executor {
	return &executor{Settings: settings, detach: detach, said: map[string]bool{}, given: map[cache.Key]bool{}}
}

func (e *executor) Execute(ctx context.Context, walk *schedule.Walk) error {
	if err := chosenCluster().check(); err != nil {
		return err
	}
	e.walk = walk
	e.take()
	var unreadable []error
	e.open, unreadable = openSubmissions(walk.Cache)
	for _, err := range unreadable {
		e.sayOnce("warning: ignoring " + err.Error())
	}
	err := e.follow(ctx)
	switch {
	case ctx.Err() == nil:
		return err
	case context.Cause(ctx) == ErrLeaveQueued:
		walk.Say("the submitted jobs go on; run the same command again to follow and collect them")
		return ctx.Err()
	}
	return errors.Join(ctx.Err(), e.cancelOwn())
}

// take adds the chunks of the experiments that have started since the last round.
func (e *executor) take() {
	for _, c := range e.walk.Take() {
		e.missing, e.given[c.Key()], e.snapshot = append(e.missing, c), true, ""
	}
}

func (e *executor) sayOnce(line string) {
	if !e.said[line] {
		e.said[line] = true
		e.walk.Say(line)
	}
}

func (e *executor) follow(ctx context.Context) error {
	started, errorsInARow := time.Now(), 0
	for {
		e.open = slices.DeleteFunc(e.open, func(s *submission) bool { return s.closed })
		// The queue comes first: a task that it lists as ended has written all it ever will.
		q, err := readQueue(ctx, e.open)
		mayPass := !fault.IsInput(err)
		if err == nil {
			err = e.round(ctx, q)
			mayPass = isUnanswered(err)
		}
		switch {
		case e.detach, err == nil && len(e.missing) == 0:
			return err
		case err == nil:
			errorsInARow = 0
		case !mayPass || errorsInARow == mostCommandErrors || ctx.Err() != nil:
			return err
		default:
			errorsInARow++
			e.sayOnce(fmt.Sprintf("warning: %v; trying again", err))
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(firstPause+time.Since(started)/20, time.Minute)): // spares the controller
		}
	}
}

func (e *executor) round(ctx context.Context, q queue) error {
	now := time.Now() // before the look at the cache, so that no grace period is cut short
	e.collect(ctx)
	e.take()
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := e.resolveUnconfirmed(ctx, q, now); err != nil {
		return err
	}
	histories, err := e.review(ctx, q, now)
	if err != nil {
		return err
	}
	idle, waiting := e.decide(histories)
	if len(e.missing) == 0 {
		return e.settle(q)
	}
	e.report(q, waiting)
	return e.submit(ctx, idle, q.countLive())
}

// collect tells the walk of the chunks that have arrived.
func (e *executor) collect(ctx context.Context) {
	var workers errgroup.Group
	workers.SetLimit(e.walk.Jobs)
	arrived := make([]bool, len(e.missing))
	for i, c := range e.missing {
		workers.Go(func() error {
			if ctx.Err() == nil && e.walk.Cache.Has(c.Key()) {
				e.walk.Done(ctx, c)
				arrived[i] = true
			}
			return nil
		})
	}
	workers.Wait()
	var still []kinds.Chunk
	for i, c := range e.missing {
		if !arrived[i] {
			still = append(still, c)
		}
	}
	e.missing = still
}

// report says what the run is waiting for, when that has changed.
func (e *executor) report(q queue, waiting int) {
	status := fmt.Sprintf("%s; %d chunks are pending", q.summary(), len(e.missing))
	if q.countLive() > 0 && q.summary() != e.status {
		e.walk.Say(status)
	}
	e.status = q.summary()
	if waiting > 0 {
		e.sayOnce(fmt.Sprintf("a task has ended, but its results are not visible here; allowing %v for the file system to show them", e.grace()))
	}
	for _, s := range e.open {
		for task := range s.Tasks {
			if reason := q.of(s, task).reason; lastingReason().MatchString(reason) {
				e.sayOnce(fmt.Sprintf("warning: job %s cannot start as things are: %s; to submit it with other settings, first run: %s",
					s.name(), reason, s.cancelCommand()))
			}
		}
		if q.any(s, isLive) && e.isSuperseded(s) {
			e.sayOnce(fmt.Sprintf("warning: job %s computes with other code, parameters or seed, so this run cannot use its results; "+
				"if nothing else needs them, run: %s", s.name(), s.cancelCommand()))
		}
	}
}

// isSuperseded reports whether an earlier run's submission is for another
// version of an experiment that this run is waiting for.
func (e *executor) isSuperseded(s *submission) bool {
	if slices.Contains(e.own, s) || e.concerns(s) || s.isDelivered(e.walk.Cache) {
		return false
	}
	return s.Snapshot == "" || slices.ContainsFunc(e.missing, func(c kinds.Chunk) bool { return slices.Contains(s.Experiments, c.Experiment.ID) })
}

// cancelOwn cancels the jobs that this process submitted, and no others.
func (e *executor) cancelOwn() error {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	var workers errgroup.Group
	workers.SetLimit(8)
	for _, s := range slices.Backward(e.own) { // the newest are the likeliest to be queued
		if s.closed {
			continue
		}
		workers.Go(func() error {
			if err := s.cancel(ctx); err != nil {
				return err
			}
			return s.close()
		})
	}
	return workers.Wait()
}
