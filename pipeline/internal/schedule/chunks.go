package schedule

import (
	"context"
	"errors"
	"fmt"
	"io"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/kinds"
)

// This file has the chunks' side of a walk: which are missing, and what executors call.

func (w *Walk) enqueue(chunks []kinds.Chunk) {
	w.progress.add(chunks)
	w.mu.Lock()
	w.queue = append(w.queue, chunks...)
	w.mu.Unlock()
	select {
	case w.arrived <- struct{}{}:
	default:
	}
}

// Take returns the chunks that have come up since the last call. Each Done may bring up more.
func (w *Walk) Take() (chunks []kinds.Chunk) {
	w.mu.Lock()
	defer w.mu.Unlock()
	chunks, w.queue = w.queue, nil
	return chunks
}

// Done records that a chunk is in the cache.
func (w *Walk) Done(ctx context.Context, c kinds.Chunk) {
	w.progress.advance(c)
	isLast := false
	w.update(c.Experiment, func(step *Step) {
		step.lacksChunks--
		isLast = step.lacksChunks == 0
		step.failures.succeeded()
	})
	if isLast {
		w.merge(ctx, c.Experiment)
	}
}

// Fail records that a chunk cannot be had, and with it its experiment.
func (w *Walk) Fail(c kinds.Chunk, err error) {
	w.progress.drop(c)
	w.fail(c.Experiment, err)
}

// Write prints text without breaking the progress bar.
func (w *Walk) Write(text []byte) (int, error) { return w.progress.Write(text) }

// Say prints a line.
func (w *Walk) Say(line string) { fmt.Fprintln(w, line) }

// missing returns those of a job's chunks that have to be computed. A chunk whose
// points the cache holds in other chunks is put together from those instead.
func (w *Walk) missing(ctx context.Context, job *kinds.Job, chunks []kinds.Chunk) (missing []kinds.Chunk) {
	for _, c := range w.absent(ctx, job, chunks, w) {
		if len(c.Lacking()) == 0 {
			if payload, err := c.Compute(ctx); err == nil && w.Cache.Put(c.Key(), payload) == nil {
				continue
			}
		}
		missing = append(missing, c)
	}
	return missing
}

// hasTheRest reports whether the cache has the chunks that the executor did not choose.
func (w *Walk) hasTheRest(ctx context.Context, job *kinds.Job) bool {
	chosen, _ := w.executor.Choose(job)
	all := job.Chunks()
	return len(chosen) == len(all) || len(w.missing(ctx, job, all)) == 0
}

// absent returns the chunks that the cache lacks, or has damaged, and recalls what it has of their points.
func (s *Scheduler) absent(ctx context.Context, job *kinds.Job, chunks []kinds.Chunk, log io.Writer) (absent []kinds.Chunk) {
	for i := 0; i < len(chunks) && ctx.Err() == nil; i++ {
		_, err := s.Cache.Get(chunks[i].Key())
		if errors.Is(err, cache.ErrDamaged) {
			fmt.Fprintf(log, "warning: %s: a cached chunk is damaged and will be computed again\n", job.Experiment.ID)
		}
		if err != nil {
			absent = append(absent, chunks[i])
		}
	}
	if absent != nil {
		job.Work.Recall(ctx, s.Cache, bare(absent))
	}
	return absent
}

// Kept counts the points and the chunks of a job that need not be computed.
func (s *Scheduler) Kept(ctx context.Context, job *kinds.Job) (points, chunks int) {
	if job.Work == nil {
		return 0, 0
	}
	lacking, chunks := map[int32]bool{}, len(job.Work.Chunks())
	for _, c := range s.absent(ctx, job, job.Chunks(), io.Discard) {
		own := c.Lacking()
		chunks -= min(len(own), 1)
		for _, point := range own {
			lacking[point] = true
		}
	}
	return job.Work.Sweep.Points() - len(lacking), chunks
}

// forget removes from the cache a job's result and some of its chunks.
func (s *Scheduler) forget(ctx context.Context, job *kinds.Job, chunks []kinds.Chunk) error {
	err := s.Cache.Remove(job.Key)
	if job.Work != nil {
		err = errors.Join(err, job.Work.Forget(ctx, s.Cache, bare(chunks)))
	}
	return err
}

func bare(chunks []kinds.Chunk) []chunk.Chunk {
	plain := make([]chunk.Chunk, len(chunks))
	for i, c := range chunks {
		plain[i] = c.Chunk
	}
	return plain
}
