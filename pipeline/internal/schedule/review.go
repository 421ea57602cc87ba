package schedule

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"wsnlab/pipeline/internal/kinds"
)

// review returns a job's cached result, if there is one that may be used. It first
// removes what is to be computed again, and warns of what is in doubt.
func (w *Walk) review(ctx context.Context, job *kinds.Job) (cached *kinds.Result, err error) {
	e, runs := job.Experiment, w.executor != nil
	var log io.Writer = w
	if !runs {
		log = w.Log
	}
	for _, warning := range job.Warnings {
		fmt.Fprintf(log, "warning: %s: %s\n", e.ID, warning)
	}
	if runs {
		if err := job.Begin(w.Cache); err != nil {
			return nil, err
		}
	}
	kept := 0
	if runs && slices.Contains(w.Keeps, e) {
		if kept, err = job.Keep(w.Cache); err != nil {
			return nil, err
		}
	}
	var doubts []string
	isForced := slices.Contains(w.Forced, e)
	if cached = job.Cached(w.Cache); !isForced {
		doubts = job.Doubts(w.Cache, cached, runs)
	}
	switch cause := strings.Join(doubts, ", and "); {
	case doubts == nil:
	case runs && w.IsStrict:
		fmt.Fprintf(log, "note: %s: computing it again, since it is in doubt: %s\n", e.ID, cause)
		isForced, doubts = true, nil
	default:
		joins := ""
		if cached == nil {
			joins = ", and any new calls would join the old ones"
		}
		fmt.Fprintf(log, "warning: %s: in doubt: since its calls were made, %s%s; if that changes nothing, say: wsnlab keep %[1]s; otherwise: wsnlab run --force %[1]s\n", e.ID, cause, joins)
	}
	w.update(e, func(step *Step) { step.Doubts, step.Kept = doubts, kept })
	if !runs || !isForced {
		return cached, nil
	}
	chunks, _ := w.executor.Choose(job)
	return nil, w.forget(ctx, job, chunks)
}
