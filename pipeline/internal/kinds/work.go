package kinds

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/query"
	"wsnlab/pipeline/internal/sweep"
	"wsnlab/pipeline/table"
)

// This file has what all kinds with a sweep share.

// outlineOf describes rows that have the swept columns, those that solve finds,
// and then the model's own. Those are nil if only a result can tell them.
func outlineOf(s *sweep.Sweep, own []table.Column) plan.Outline {
	columns := s.Swept()
	shape := &table.Table{Swept: len(columns)}
	if own != nil {
		for _, param := range s.Solve.Columns() {
			columns = append(columns, s.Params[param].Column())
		}
		shape.Columns = append(columns, own...)
	}
	return plan.Outline{Shape: shape, Fixed: s.Fixed()}
}

// newWork returns the work of the experiment's model, not yet divided.
func (b *builder) newWork() *chunk.Job {
	s, files := b.layout.Known.Sweep, b.layout.Known.Files
	b.recipe.Cases = s.Describe()
	b.noteConstants(s.Constants)
	if b.e.Keys.Stream != "" {
		b.recipe.Settings["stream"] = b.e.Keys.Stream
	}
	for name, contents := range files {
		b.recipe.Inputs[name] = cache.Digest(contents)
	}
	model := *b.e.Model
	model.Params = s.Params
	work := &chunk.Job{
		Model: &model, Sweep: s.Points, Code: b.Program.Model(b.e.Model).Key,
		Seed: b.Project.Seed, Stream: cmp.Or(b.e.Keys.Stream, b.e.ID), Files: files, Digests: b.recipe.Inputs,
	}
	if input := b.layout.Input; input.Columns != nil {
		work.Outputs = input.Columns[input.Swept+len(s.Solve.Columns()):]
	}
	return work
}

// deriveAfter derives the columns from the merged rows, so that editing one repeats no chunk.
func (b *builder) deriveAfter(work *chunk.Job) error {
	return b.setWork(work, b.layout.Step)
}

// deriveWithin makes the derived columns and the search part of each chunk, for when they are the work itself.
func (b *builder) deriveWithin(work *chunk.Job) error {
	each := &pointwise.Pointwise{
		Model: work.Model, Sweep: work.Sweep, Solve: b.addSolve(), Input: b.layout.Input, Step: b.layout.Step, Results: b.quotedResults(),
	}
	work.Model = each.Declare()
	work.Outputs, work.Code = work.Model.Columns, b.recipe.Rules.Key(b.recipe.Code.Key).String()
	return b.setWork(work, nil)
}

// setWork divides the work. The step, if there is one, is applied to its merged rows.
func (b *builder) setWork(work *chunk.Job, step *query.Step) error {
	// Dividing gives the key, and so comes first. If it fails, an invalid point is the likelier cause.
	err := work.Divide()
	b.job.Work, b.recipe.Points = work, work.Key()
	if err != nil || !b.Computed(b.recipe.Key()) {
		if invalid := validate(b.ctx, b.e, work); invalid != nil {
			return invalid
		}
	}
	if node := b.e.Node.Get("script"); err != nil && node.Present() {
		return node.Blame(err)
	}
	quoted := b.quotedResults()
	b.job.rows = func(ctx context.Context, store cache.Cache) (chunk.Rows, []string, error) {
		work.Release()
		rows, err := work.Merge(ctx, store)
		if err == nil && step != nil {
			rows, err = pointwise.Extend(ctx, rows, work.Sweep.Points(), step, quoted)
		}
		return rows, b.modelNotes(ctx), err
	}
	return b.e.Place("params").Place(err)
}

func validate(ctx context.Context, e *plan.Experiment, work *chunk.Job) error {
	if work.Model.Validate == nil {
		return nil
	}
	check := func(index int) (err error) {
		defer chunk.RecoverInto(&err)
		return work.Model.Validate(work.Point(index))
	}
	for index := range work.Sweep.Points() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := check(index); err != nil {
			return e.Place("params").Errorf("%s%v", work.Sweep.At(index), err)
		}
	}
	return nil
}

// modelNotes returns what the model says of its inputs, each thing once.
func (b *builder) modelNotes(ctx context.Context) (notes []string) {
	const mostNotes = 20
	s, work := b.layout.Known.Sweep, b.job.Work
	for index := 0; b.e.Model.Notes != nil && index < work.Sweep.Points() && ctx.Err() == nil; index++ {
		point := work.Point(index)
		if s.Solve != nil && s.Solve.Ends[0] == nil { // its notes are those of the range's start
			point.Values[s.Solve.Param], _ = s.Params[s.Solve.Param].Number(s.Solve.From)
		}
		for _, note := range b.e.Model.Notes(point) {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
		if len(notes) > mostNotes {
			return append(notes[:mostNotes], fmt.Sprintf("only the first %d notes are shown", mostNotes))
		}
	}
	return notes
}
