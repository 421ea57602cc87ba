package kinds

import (
	"context"
	"fmt"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/equations"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/table"
)

const mostUnknowns = 30

// hasEquations reports whether an experiment of the model formula has unknowns for its own columns.
func hasEquations(e *plan.Experiment) bool {
	return e.Keys.Unknowns.Present() || e.Keys.Equations != nil
}

func readEquations(e *plan.Experiment, known plan.Known) *writtenModel {
	w, system := newWrittenModel(e, known), new(equations.System)
	for _, entry := range w.entries(e.Keys.Unknowns, mostUnknowns) {
		ends, _ := entry.Items()
		if len(ends) != 2 {
			w.fail(entry.Errorf("expected a range such as [0, 1]"))
			break
		}
		key := "unknowns." + entry.Key()
		w.Variables = w.appendNamed(w.Variables, entry, table.Real)
		system.Ranges = append(system.Ranges, [2]*pointwise.Term{w.read(key+".from", ends[0], ofParams), w.read(key+".to", ends[1], ofParams)})
	}
	if count := len(e.Keys.Equations); count != len(w.Variables) || count == 0 {
		w.fail(e.Place("equations").Errorf("there must be an equation for each unknown, but equations has %d and unknowns has %d", count, len(w.Variables)))
	}
	for i, node := range e.Keys.Equations {
		text, _ := node.Text()
		left, right, err := formula.SplitEquation(text, known.Shapes)
		w.fail(node.Place(err))
		key := fmt.Sprintf("equations[%d].", i+1)
		system.Sides = append(system.Sides, [2]*pointwise.Term{w.compile(key+"left", left, node, ofVariables), w.compile(key+"right", right, node, ofVariables)})
	}
	w.columns, w.rowsAt = w.Variables, system.Rows
	return w
}

// buildEquations adds a note if there are more rows than points, since each solution has a row.
func (b *builder) buildEquations() error {
	err := b.buildWritten(readEquations(b.e, b.layout.Known))
	work, finish := b.job.Work, b.job.rows
	b.job.rows = func(ctx context.Context, store cache.Cache) (chunk.Rows, []string, error) {
		count := 0
		rows, err := work.Merge(ctx, store)
		if err == nil {
			err = rows.Each(func([]table.Value) error { count++; return nil })
		}
		if err != nil {
			return rows, nil, err
		}
		rows, notes, err := finish(ctx, store)
		if points := work.Sweep.Points(); count > points {
			notes = append(notes, fmt.Sprintf("the equations have several solutions, so there are %d rows and not %d; narrow the ranges to choose one", count, points))
		}
		return rows, notes, err
	}
	return err
}
