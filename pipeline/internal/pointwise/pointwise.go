// Package pointwise applies formulas to the points of a sweep: derived columns,
// parameters that follow others, and the search for a parameter's value.
//
// It lies outside package chunk, so that a change to the formula language
// recomputes no simulation.
package pointwise

import (
	"context"
	"reflect"
	"slices"

	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/query"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// Origin is where the code of all that this package computes starts.
var Origin = []string{reflect.TypeFor[Results]().PkgPath()}

// Results loads the results that formulas quote.
type Results func() (formula.Tables, error)

// Extend appends a step's columns to each row as it passes. About count rows are to come.
func Extend(ctx context.Context, rows chunk.Rows, count int, step *query.Step, load Results) (chunk.Rows, error) {
	results, err := load()
	if err != nil {
		return chunk.Rows{}, err
	}
	extender, err := step.Bind(ctx, rows.Shape, results)
	if err != nil {
		return chunk.Rows{}, err
	}
	extender.Expect(count)
	return chunk.Rows{Shape: extender.Shape(), Samples: rows.Samples, Calls: rows.Calls, Each: func(visit func([]table.Value) error) error {
		var extended []table.Value
		return rows.Each(func(row []table.Value) (err error) {
			if extended, err = extender.Extend(append(extended[:0], row...)); err != nil {
				return err
			}
			return visit(extended)
		})
	}}, nil
}

// Summarise applies a step to the whole result of another experiment.
func Summarise(ctx context.Context, from string, step *query.Step, load Results) (rows chunk.Rows, notes []string, err error) {
	results, err := load()
	if err != nil {
		return chunk.Rows{}, nil, err
	}
	stream, err := step.Stream(ctx, results[from], results)
	if err != nil {
		return chunk.Rows{}, nil, err
	}
	return chunk.Rows{Shape: stream.Shape, Each: stream.Each}, stream.Notes, nil
}

// A Pointwise is a deterministic model whose derived columns are computed with
// each point, and so are cached, resumed and shared out with it.
type Pointwise struct {
	Model   *schema.Model
	Sweep   *chunk.Sweep
	Solve   *Solve       // may be nil
	Input   *table.Table // the swept columns, those of Solve, and the model's
	Step    *query.Step
	Results Results
}

// Declare returns the whole as one model.
func (p *Pointwise) Declare() *schema.Model {
	m := &schema.Model{
		Name: p.Model.Name, Params: slices.Clone(p.Model.Params), Columns: p.Step.Shape().Columns[p.Input.Swept:],
		Origin: slices.Concat(p.Model.Origin, Origin), Callers: p.Model.Callers, ReadsCase: true,
		Validate: p.Model.Validate, Prepare: p.prepare,
	}
	for i := range m.Params {
		m.Params[i].Shared = false
	}
	if p.Solve != nil {
		m.Validate = nil // the solved parameter has no value yet
	}
	return m
}

func (p *Pointwise) prepare(ctx context.Context) (schema.Compute, error) {
	results, err := p.Results()
	if err != nil {
		return nil, err
	}
	extender, err := p.Step.Bind(ctx, p.Input, results)
	if err != nil {
		return nil, err
	}
	extender.Expect(p.Sweep.Points())
	compute := p.Model.Compute
	if p.Model.Prepare != nil {
		if compute, err = p.Model.Prepare(ctx); err != nil {
			return nil, err
		}
	}
	rowsAt := func(point schema.Point) (schema.Rows, error) { return p.rowsAt(ctx, compute, point, extender) }
	if p.Solve != nil {
		s, err := p.newSearch(ctx, results, rowsAt)
		if err != nil {
			return nil, err
		}
		rowsAt = s.solve
	}
	return func(_ context.Context, points []schema.Point) ([]schema.Rows, error) {
		rows, err := rowsAt(points[0])
		for i := range rows {
			rows[i] = rows[i][p.Input.Swept:]
		}
		return []schema.Rows{rows}, err
	}, nil
}

// rowsAt returns whole rows, with the swept cells first.
func (p *Pointwise) rowsAt(ctx context.Context, compute schema.Compute, point schema.Point, extender *query.Extender) (schema.Rows, error) {
	all, err := compute(ctx, []schema.Point{point})
	if err != nil {
		return nil, err
	}
	rows := all[0]
	for i, cells := range rows {
		row := p.Sweep.AppendSwept(make([]table.Value, 0, p.Input.Swept+len(point.Columns)), point)
		for _, param := range p.Solve.Columns() {
			row = append(row, point.Values[param])
		}
		if rows[i], err = extender.Extend(append(row, cells...)); err != nil {
			return nil, chunk.Placed{Err: err}
		}
	}
	return rows, nil
}

// OneEmptyRow computes the formula model, which has no columns of its own.
func OneEmptyRow(context.Context, []schema.Point) ([]schema.Rows, error) {
	return []schema.Rows{{nil}}, nil
}
