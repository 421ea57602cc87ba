package kinds

import (
	"context"
	"fmt"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/equations"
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
		left, right, ok := defs.SplitEquation(text)
		if !ok {
			w.fail(node.Errorf(`an equation is text with one = between its sides, as in "a = 1 - b^2"`))
		}
		key := fmt.Sprintf("equations[%d].", i+1)
		system.Sides = append(system.Sides, [2]*pointwise.Term{w.compile(key+"left", left, node, ofVariables), w.compile(key+"right", right, node, ofVariables)})
	}
	w.columns, w.rowsAt = w.Variables, system.Rows
	return w
}

func (b *builder) buildEquations() error {
	work, err := b.buildWritten(readEquations(b.e, b.layout.Known))
	finish := b.job.rows
	b.job.rows = func(ctx context.Context, store cache.Cache) (chunk.Rows, []string, error) {
		rows, notes, err := finish(ctx, store)
		if err != nil {
			return rows, nil, err
		}
		solutions, err := work.Merge(ctx, store)
		if err != nil {
			return rows, nil, err
		}
		several, err := equations.Notes(solutions)
		return rows, append(notes, several...), err
	}
	return err
}
