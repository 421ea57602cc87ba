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
	busy, started, ended := 0, 0, make(chan error)
	for {
		for queue = append(queue, w.Take()...); len(queue) > 0 && busy < w.Jobs && ctx.Err() == nil; queue = queue[1:] {
			if w.hasGivenUp(queue[0].Experiment) {
				w.progress.drop(queue[0])
				continue
			}
			busy, started = busy+1, started+1
			go func(c kinds.Chunk, number int) { ended <- w.compute(ctx, c, number) }(queue[0], started)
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
func (w *Walk) compute(ctx context.Context, c kinds.Chunk, number int) error {
	payload, err := c.Compute(ctx)
	switch {
	case ctx.Err() != nil:
		return nil
	case err != nil:
		w.Fail(c, err)
		w.update(c.Experiment, func(step *Step) {
			if step.failures.add(number) {
				step.Err = err
			}
		})
		return nil
	}
	if err := w.Cache.Put(c.Key(), payload); err != nil {
		return err
	}
	w.Done(ctx, c)
	return nil
}
