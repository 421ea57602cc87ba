package schedule

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"wsnlab/pipeline/internal/plan"
)

// A script's other calls go on after a failure, until this many have failed in a row.
const mostFailedCalls = 10

// failures counts the chunks of one experiment that failed on this machine.
type failures struct{ all, inARow, earliest int }

// add counts the failure of a chunk, and reports whether that chunk was started before the others
// that have failed. Its error is the one to show, so that the message does not depend on timing.
func (f *failures) add(number int) (isEarliest bool) {
	if f.all, f.inARow = f.all+1, f.inARow+1; f.all == 1 || number < f.earliest {
		f.earliest = number
	}
	return f.earliest == number
}

func (f *failures) succeeded() {
	if f.inARow < mostFailedCalls {
		f.inARow = 0
	}
}

// explain adds to a script's first failure how the other calls went.
func (f failures) explain(e *plan.Experiment, first error) error {
	switch {
	case f.all < 2 || !e.Kind.Traits().KeepsGoing:
		return first
	case f.inARow >= mostFailedCalls:
		return fmt.Errorf("%w\n%d calls in a row failed, so the rest were not made; those that succeeded are kept", first, mostFailedCalls)
	}
	return fmt.Errorf("%w\n%d calls failed in all; those that succeeded are kept", first, f.all)
}

// hasGivenUp reports whether an experiment's further chunks are not worth computing.
func (w *Walk) hasGivenUp(e *plan.Experiment) bool {
	step := w.Step(e)
	return step.Err != nil && (step.failures.inARow >= mostFailedCalls || !e.Kind.Traits().KeepsGoing)
}

// fail records an experiment's first failure, and with it that of all that need it.
func (w *Walk) fail(e *plan.Experiment, err error) {
	var dependants []*plan.Experiment
	w.update(e, func(step *Step) {
		if step.Err == nil {
			step.Err, dependants = err, step.dependants
		}
	})
	for _, dependant := range dependants {
		if w.executor != nil {
			w.fail(dependant, fmt.Errorf("it needs %s, which failed", e.ID))
		}
	}
}

// Failures returns why experiments have failed, by id.
func (s *Scheduler) Failures() Failures {
	s.mu.Lock()
	defer s.mu.Unlock()
	all := Failures{}
	for e, step := range s.steps {
		if step.Err != nil {
			all[e.ID] = step.Err
		}
	}
	return all
}

// Failures are the causes for which experiments failed, by id.
type Failures map[string]error

// Err names them all, and is nil if there are none. It does not wrap the causes:
// a mistake that shows only during a run is a failure, not bad usage.
func (all Failures) Err() (err error) {
	for _, id := range slices.Sorted(maps.Keys(all)) {
		err = errors.Join(err, fmt.Errorf("experiment %s failed: %v", id, all[id]))
	}
	return err
}
