package run

import (
	"context"
	"errors"
	"io"
	"path/filepath"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/plan"
)

func (r *Runner) remembered(e *plan.Experiment) *chunk.Result {
	r.resultsMu.Lock()
	defer r.resultsMu.Unlock()
	return r.results[e.ID]
}

func (r *Runner) remember(e *plan.Experiment, result *chunk.Result) {
	r.resultsMu.Lock()
	defer r.resultsMu.Unlock()
	if r.results == nil {
		r.results = plan.Results{}
	}
	r.results[e.ID] = result
}

// A staleNeed is the error of an experiment that cannot be bound yet.
type staleNeed struct{ id string }

func (s staleNeed) Error() string { return "it needs " + s.id + ", which is stale" }

// Bind completes an experiment from the cached results of those that it needs.
func (r *Runner) Bind(ctx context.Context, e *plan.Experiment) error {
	results := plan.Results{}
	for _, need := range e.Needs {
		if results[need.ID] = r.Cached(ctx, need); results[need.ID] == nil {
			return staleNeed{need.ID}
		}
	}
	return e.Bind(ctx, results)
}

// bindForWork first writes the files of other experiments that a script reads.
func (r *Runner) bindForWork(ctx context.Context, e *plan.Experiment) error {
	for _, need := range e.ReadsFilesOf {
		if result := r.Cached(ctx, need); result != nil {
			if err := r.writeCSV(need, result); err != nil {
				return err
			}
		}
	}
	return r.Bind(ctx, e)
}

func (r *Runner) writeCSV(e *plan.Experiment, result *chunk.Result) error {
	return result.Stream(func(csv io.Reader) error { return r.Cache().Writer().Copy(filepath.Join(r.Out, e.ID+".csv"), csv) })
}

// Cached returns an experiment's current result if the cache has it, else nil.
func (r *Runner) Cached(ctx context.Context, e *plan.Experiment) *chunk.Result {
	r.resultsMu.Lock()
	result, asked := r.results[e.ID]
	r.resultsMu.Unlock()
	if !asked {
		if r.Bind(ctx, e) == nil {
			result, _ = chunk.OpenResult(r.Cache(), e.Key)
		}
		r.remember(e, result)
	}
	return result
}

// AddCached adds to results those of the named experiments that the cache has.
func (r *Runner) AddCached(ctx context.Context, results formula.Tables, ids []string) {
	for _, id := range ids {
		if result := r.Cached(ctx, r.Project.Find(id)); results[id] == nil && result != nil {
			results[id], _ = result.Table()
		}
	}
}

// forget removes from the cache an experiment's result and some of its chunks.
func (r *Runner) forget(ctx context.Context, e *plan.Experiment, chunks []plan.Chunk) error {
	err := r.Cache().Remove(e.Key)
	if e.Job() != nil {
		err = errors.Join(err, e.Job().Forget(ctx, r.Cache(), workOf(chunks)))
	}
	return err
}

func workOf(chunks []plan.Chunk) []chunk.Chunk {
	bare := make([]chunk.Chunk, len(chunks))
	for i, c := range chunks {
		bare[i] = c.Chunk
	}
	return bare
}

// Missing returns those of the chunks that have to be computed. A chunk whose
// points the cache holds in other chunks is put together from those instead.
func (r *Runner) Missing(ctx context.Context, chunks []plan.Chunk) (missing []plan.Chunk) {
	for _, c := range r.absent(ctx, chunks, true) {
		if len(c.Lacking()) == 0 {
			if payload, err := c.Compute(ctx); err == nil && r.Cache().Put(c.Key(), payload) == nil {
				continue
			}
		}
		missing = append(missing, c)
	}
	return missing
}

// absent returns the chunks that the cache lacks, or has damaged, and recalls what it has of their points.
func (r *Runner) absent(ctx context.Context, chunks []plan.Chunk, warns bool) (absent []plan.Chunk) {
	byJob := map[*chunk.Job][]chunk.Chunk{}
	for _, c := range chunks {
		if ctx.Err() != nil {
			break
		}
		_, err := r.Cache().Get(c.Key())
		if errors.Is(err, cache.ErrDamaged) && warns {
			warn(r.Log, c.Experiment.ID, "a cached chunk is damaged and will be computed again")
		}
		if err != nil {
			absent = append(absent, c)
			byJob[c.Experiment.Job()] = append(byJob[c.Experiment.Job()], c.Chunk)
		}
	}
	for job, own := range byJob {
		job.Recall(ctx, r.Cache(), own)
	}
	return absent
}
