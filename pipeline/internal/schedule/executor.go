package schedule

import (
	"context"

	"wsnlab/pipeline/internal/kinds"
)

// An Executor gets chunks into the cache.
type Executor interface {
	// Choose returns the chunks of a job that it takes on, and whether it wants the job's result.
	Choose(job *kinds.Job) (chunks []kinds.Chunk, merges bool)
	// Execute takes chunks from the walk and reports on each. It may return with
	// some still pending. An error ends the walk.
	Execute(ctx context.Context, w *Walk) error
}

// Whole is the Choose of an executor that takes on everything.
type Whole struct{}

// Choose returns all chunks.
func (Whole) Choose(job *kinds.Job) ([]kinds.Chunk, bool) { return job.Chunks(), true }

// Idle is the executor that computes nothing. Results whose chunks are all in the cache are still merged.
type Idle struct{ Whole }

// Execute leaves every chunk pending.
func (Idle) Execute(context.Context, *Walk) error { return nil }
