package kinds

import (
	"context"
	"fmt"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/query"
	"wsnlab/pipeline/internal/recipe"
	"wsnlab/pipeline/internal/script"
)

// A Job is an experiment of which everything is known, ready to be computed. It never changes.
type Job struct {
	Experiment *plan.Experiment
	Recipe     *recipe.Recipe
	Key        cache.Key
	Work       *chunk.Job // nil for a table

	// Warnings are about the definition.
	Warnings []string

	program *script.Program // nil unless it is a script
	remake  func(context.Context) (*Job, error)
	layout  plan.Layout
	// rows returns the result's rows and notes, once all chunks are in the cache.
	rows func(context.Context, cache.Cache) (chunk.Rows, []string, error)
}

// A Chunk is a share of an experiment's work.
type Chunk struct {
	chunk.Chunk
	Experiment *plan.Experiment
}

// Compute does the chunk's work and returns its payload for the cache.
func (c Chunk) Compute(ctx context.Context) ([]byte, error) {
	payload, err := c.Chunk.Compute(ctx)
	return payload, c.Experiment.Blame(err)
}

// Chunks lists the work, always in the same order.
func (j *Job) Chunks() (chunks []Chunk) {
	if j.Work != nil {
		for _, c := range j.Work.Chunks() {
			chunks = append(chunks, Chunk{c, j.Experiment})
		}
	}
	return chunks
}

// Finish makes the result of a job whose chunks are all in the cache.
func (j *Job) Finish(ctx context.Context, store cache.Cache) (_ *Result, err error) {
	defer chunk.RecoverInto(&err)
	rows, notes, err := j.rows(ctx, store)
	if err != nil {
		return nil, j.Experiment.Blame(err)
	}
	saved, err := chunk.SaveResult(store, j.Key, rows, notes)
	if err != nil {
		return nil, j.Experiment.Blame(err)
	}
	return &Result{saved, j}, nil
}

// Cached returns the job's result if the cache has it, else nil.
func (j *Job) Cached(store cache.Cache) *Result {
	if saved, err := chunk.OpenResult(store, j.Key); err == nil {
		return &Result{saved, j}
	}
	return nil
}

// A Result is a finished table in the cache.
type Result struct {
	*chunk.Result
	Job *Job // nil on a compute node, which needs only the rows
}

// Results are by the id of their experiment.
type Results map[string]*Result

// Outline describes the result, with the columns that only its rows could tell.
func (r *Result) Outline() plan.Outline {
	if r.Job == nil {
		return plan.Outline{Shape: r.Shape()}
	}
	layout := r.Job.layout
	if derived := layout.Spec.Columns; layout.Input.Columns == nil && len(derived) > 0 {
		// What derived columns share is known only with the columns that they are derived from.
		input := r.Shape()
		input.Columns = input.Columns[:max(0, input.Index(derived[0].Name))]
		if step, err := query.Check(layout.Spec, input, layout.Known.Shapes); err == nil {
			layout.Sharing = step.Sharing()
		}
	}
	layout.Shape = r.Shape()
	return layout.Outline
}

// Tables reads the rows of some of the results.
func (all Results) Tables(ids []string) (_ formula.Tables, err error) {
	tables := formula.Tables{}
	for _, id := range ids {
		if tables[id], err = all[id].Table(); err != nil {
			return nil, fmt.Errorf("%s: %w", id, err)
		}
	}
	return tables, nil
}
