package schedule

import (
	"cmp"
	"context"
	"wsnlab/pipeline/internal/kinds"
)

// Local is the executor that computes on this machine.
type Local struct{ Whole }

// Execute computes chunks until none is queued and none is under way.
func (Local) Execute(ctx context.Context, w *Walk) (err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var queue []kinds.Chunk
	busy, ended := 0, make(chan error)
	for {
		for queue = append(queue, w.Take()...); len(queue) > 0 && busy < w.Jobs && ctx.Err() == nil; queue = queue[1:] {
			busy++
			go func(c kinds.Chunk) { ended <- w.compute(ctx, c) }(queue[0])
		}
		if busy == 0 {
			return err
		}
		select {
		case <-w.arrived:
		case failure := <-ended:
			if busy--; failure != nil {
				err = cmp.Or(err, failure)
				stop()
			}
		}
	}
}

// compute returns an error only if the cache cannot be written, since computing on would then be wasted.
func (w *Walk) compute(ctx context.Context, c kinds.Chunk) error {
	if w.hasGivenUp(c.Experiment) {
		w.progress.drop(c)
		return nil
	}
	payload, err := c.Compute(ctx)
	switch {
	case ctx.Err() != nil:
		return nil
	case err != nil:
		w.Fail(c, err)
		w.update(c.Experiment, func(step *Step) { step.failures = failures{step.failures.all + 1, step.failures.inARow + 1} })
		return nil
	}
	if err := w.Cache.Put(c.Key(), payload); err != nil {
		return err
	}
	w.Done(ctx, c)
	return nil
}
