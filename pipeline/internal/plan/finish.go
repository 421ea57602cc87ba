package plan

import (
	"context"
	"fmt"
	"slices"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/pointwise"
)

// Finish makes the result of a bound experiment whose chunks are all in the cache.
func (e *Experiment) Finish(ctx context.Context, store cache.Cache) (*chunk.Result, error) {
	rows, notes, err := e.rows(ctx, store)
	if err != nil {
		return nil, e.blame(err)
	}
	result, err := chunk.SaveResult(store, e.Key, rows, notes)
	if err != nil {
		return nil, e.blame(err)
	}
	return result, nil
}

func (e *Experiment) rows(ctx context.Context, store cache.Cache) (rows chunk.Rows, notes []string, err error) {
	defer chunk.RecoverInto(&err)
	if e.job == nil {
		return pointwise.Summarise(ctx, e.definition.From, e.step, e.quoted)
	}
	if rows, err = e.job.Merge(ctx, store); err == nil && e.step != nil {
		rows, err = pointwise.Extend(ctx, rows, e.sweep.Points(), e.step, e.quoted)
	}
	if err != nil {
		return rows, nil, err
	}
	return rows, e.modelNotes(ctx), nil
}

// modelNotes returns what the model says of its inputs, each thing once.
func (e *Experiment) modelNotes(ctx context.Context) (notes []string) {
	const mostNotes = 20
	if e.Model.Notes == nil {
		return nil
	}
	for index := range e.sweep.Points() {
		point := e.job.Point(index)
		if e.solve != nil && e.solve.Ends[0] == nil { // its notes are those of the range's start
			point.Values[e.solve.Param], _ = e.params[e.solve.Param].Number(e.solve.From)
		}
		for _, note := range e.Model.Notes(point) {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
		if len(notes) > mostNotes {
			return append(notes[:mostNotes], fmt.Sprintf("only the first %d notes are shown", mostNotes))
		}
		if ctx.Err() != nil {
			break
		}
	}
	return notes
}
