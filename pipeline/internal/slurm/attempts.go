package slurm

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/kinds"
)

// A history is what has been tried for a missing chunk.
type history struct {
	queued   bool
	attempts []*ending
	failures int // the attempts that count against the retries
}

// review returns the history of each missing chunk.
func (e *executor) review(ctx context.Context, q queue, now time.Time) (map[cache.Key]*history, error) {
	histories := make(map[cache.Key]*history, len(e.missing))
	for _, c := range e.missing {
		histories[c.Key()] = new(history)
	}
	for _, s := range e.open {
		noted := false
		for task, keys := range s.Tasks {
			keys = slices.DeleteFunc(slices.Clone(keys), func(key cache.Key) bool { return histories[key] == nil })
			if len(keys) == 0 || s.closed || s.notes.Dismissed[task] {
				continue
			}
			l := q.of(s, task)
			_, hadEnded := s.notes.Ended[task]
			if l.live || s.notes.Unconfirmed {
				delete(s.notes.Ended, task) // Slurm may requeue a task
				noted = noted || hadEnded
				for _, key := range keys {
					histories[key].queued = true
				}
				continue
			}
			if !hadEnded {
				s.notes.Ended[task], noted = now, true
			}
			end := s.examine(task, l, s.notes.Ended[task], now, e.grace())
			if end.couldNotStart() {
				return nil, e.abandonProgram(ctx, s, end)
			}
			// A task that was stopped after it had finished some chunks has made progress, and has not failed.
			hasFailed := !end.wasStopped || !slices.ContainsFunc(s.Tasks[task], e.walk.Cache.Exists)
			for _, key := range keys {
				if histories[key].attempts = append(histories[key].attempts, end); hasFailed {
					histories[key].failures++
				}
			}
		}
		if noted {
			if err := s.saveNotes(); err != nil {
				return nil, err
			}
		}
	}
	return histories, nil
}

// abandonProgram ends the jobs of a binary that a node could not run.
func (e *executor) abandonProgram(ctx context.Context, failed *submission, end *ending) error {
	err := fmt.Errorf("a compute node cannot run %s:\n%s\n"+
		"the output folder must be mounted there without noexec, and the binary must suit the node: "+
		"build it with CGO_ENABLED=0 for the node's processor; the log is %s", failed.program(), end.quotedLog(), end.log)
	for _, s := range e.open {
		if s.Executable == failed.Executable && !s.closed && e.concerns(s) {
			err = errors.Join(err, s.cancel(ctx), s.close())
		}
	}
	return err
}

// concerns reports whether a submission has any of the chunks of this call.
func (e *executor) concerns(s *submission) bool {
	return slices.ContainsFunc(s.Tasks, e.anyGiven)
}

func (e *executor) anyGiven(keys []cache.Key) bool {
	return slices.ContainsFunc(keys, func(key cache.Key) bool { return e.given[key] })
}

// decide gives up on the chunks whose retries are used up. It returns those to
// submit, and the number that may yet appear although their tasks have ended.
func (e *executor) decide(histories map[cache.Key]*history) (idle []kinds.Chunk, waiting int) {
	for _, c := range e.missing {
		key := c.Key()
		h := histories[key]
		if h.queued || e.hasFailed(c) {
			continue
		}
		if len(h.attempts) == 0 {
			idle = append(idle, c)
			continue
		}
		last := h.attempts[len(h.attempts)-1]
		switch fate := last.fateOf(key); {
		case fate != awaited && h.failures <= e.Retries:
			e.sayOnce("a task ended early and is resubmitted; its log is " + last.log)
			idle = append(idle, c)
		case fate == lost:
			e.giveUp(c, last, len(h.attempts))
		default:
			waiting++
		}
	}
	e.missing = slices.DeleteFunc(e.missing, e.hasFailed)
	return slices.DeleteFunc(idle, e.hasFailed), waiting
}

func (e *executor) hasFailed(c kinds.Chunk) bool { return e.walk.Step(c.Experiment).Err != nil }

func (e *executor) giveUp(c kinds.Chunk, last *ending, attempts int) {
	if !last.hasLog {
		e.walk.Fail(c, fmt.Errorf("its task ended without a result %d times, and left no log at %s; "+
			"either it was cancelled before it started, or the compute nodes cannot write to that folder", attempts, last.log))
		return
	}
	e.sayOnce(fmt.Sprintf("the end of %s:\n%s", last.log, last.quotedLog()))
	e.walk.Fail(c, fmt.Errorf("its task ended without a result %d times; the last log is %s", attempts, last.log))
}

// settle dismisses the tasks that this call is done with, so that a later run
// starts its count of attempts afresh, and closes the submissions that have no
// others. Tasks for experiments outside this call keep counting.
func (e *executor) settle(q queue) (err error) {
	for _, s := range e.open {
		if s.closed {
			continue
		}
		settled, dismissed := true, len(s.notes.Dismissed)
		for task, keys := range s.Tasks {
			switch {
			case s.notes.Dismissed[task] || hasAll(e.walk.Cache, keys):
			case q.of(s, task).live || s.notes.Unconfirmed:
				settled = false
				if e.anyGiven(keys) {
					e.sayOnce(fmt.Sprintf("job %s goes on with the rest of what failed, and its results are kept; to stop it, run: %s", s.name(), s.cancelCommand()))
				}
			case e.anyGiven(keys) || time.Since(s.Submitted) > 30*24*time.Hour:
				s.notes.Dismissed[task] = true
			default:
				settled = false
			}
		}
		if settled {
			err = errors.Join(err, s.close())
		} else if len(s.notes.Dismissed) > dismissed {
			err = errors.Join(err, s.saveNotes())
		}
	}
	return err
}

func hasAll(c cache.Cache, keys []cache.Key) bool {
	return !slices.ContainsFunc(keys, func(key cache.Key) bool { return !c.Has(key) })
}

func (s *submission) isDelivered(c cache.Cache) bool {
	return !slices.ContainsFunc(s.Tasks, func(keys []cache.Key) bool { return !hasAll(c, keys) })
}
