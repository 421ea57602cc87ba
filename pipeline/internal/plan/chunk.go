package plan

import (
	"context"

	"wsnlab/pipeline/internal/chunk"
)

// A Chunk is a share of an experiment's work.
type Chunk struct {
	chunk.Chunk
	Experiment *Experiment
}

// Job returns the work of a bound experiment. A table has none.
func (e *Experiment) Job() *chunk.Job {
	if !e.bound {
		return nil
	}
	return e.job
}

// Chunks lists the work of a bound experiment, always in the same order.
func (e *Experiment) Chunks() (chunks []Chunk) {
	if job := e.Job(); job != nil {
		for _, c := range job.Chunks() {
			chunks = append(chunks, Chunk{c, e})
		}
	}
	return chunks
}

// ChunksOf lists the work of several experiments.
func ChunksOf(experiments []*Experiment) (chunks []Chunk) {
	for _, e := range experiments {
		chunks = append(chunks, e.Chunks()...)
	}
	return chunks
}

// Compute does the chunk's work and returns its payload for the cache.
func (c Chunk) Compute(ctx context.Context) ([]byte, error) {
	payload, err := c.Chunk.Compute(ctx)
	return payload, c.Experiment.blame(err)
}

// Points returns the size of the sweep. It is 0 for a table, and while the sweep hangs on a result.
func (e *Experiment) Points() int {
	if e.job == nil {
		return 0
	}
	return e.sweep.Points()
}

// IsScript reports whether each chunk is one call of a user's program.
func (e *Experiment) IsScript() bool { return e.Model == scriptModel }

// IsTable reports whether the experiment only rearranges other results, and so has no chunks.
func (e *Experiment) IsTable() bool { return e.Model == tableModel }
