package pointwise

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// A Term is a formula in the definition of a model, such as a rate of a Markov chain.
// It reads the parameters of a point, and perhaps the model's own variables.
type Term struct {
	Key     string // where it is written, such as "chain.means.load"
	Formula *formula.Formula
	Index   int // among Terms.All
}

// Terms are all the formulas that define one model.
type Terms struct {
	Params    []schema.Param
	Variables []table.Column
	All       []*Term
}

// Row describes what a term can see: the parameters, the case, and then the variables.
func (t *Terms) Row() []table.Column { return slices.Concat(ParameterRow(t.Params), t.Variables) }

// A Frame evaluates terms, in one goroutine. It keeps the first error, so that a run of calls needs one check.
type Frame struct {
	Variables []table.Value // for the caller to set
	Err       error

	terms      *Terms
	row        []table.Value
	evaluators []*formula.Evaluator
}

// Prepare returns the Prepare function of a model that calls rowsAt for each point, with a frame that holds the point's parameters.
func (t *Terms) Prepare(load Results, rowsAt func(context.Context, *Frame) (schema.Rows, error)) func(context.Context) (schema.Compute, error) {
	return func(ctx context.Context) (schema.Compute, error) {
		results, err := load()
		if err != nil {
			return nil, err
		}
		f := &Frame{terms: t, row: make([]table.Value, len(t.Row()))}
		f.Variables = f.row[len(f.row)-len(t.Variables):]
		for _, term := range t.All {
			e, err := bindToRow(ctx, term.Formula, t.Row(), results)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", term.Key, err)
			}
			f.evaluators = append(f.evaluators, e)
		}
		return func(ctx context.Context, points []schema.Point) ([]schema.Rows, error) {
			clear(f.row)
			f.row[copy(f.row, points[0].Values)], f.Err = points[0].Case, nil
			rows, err := rowsAt(ctx, f)
			return []schema.Rows{rows}, err
		}, nil
	}
}

// Number returns a term's value, which may be infinite.
func (f *Frame) Number(t *Term) float64 {
	value, err := f.evaluators[t.Index].Value(f.row)
	if err != nil {
		f.Fail(t, "%w", err)
	} else if !value.IsNumber() {
		f.Fail(t, "the value is not a number")
	}
	return value.Float()
}

// Finite returns a term's value, which must be finite.
func (f *Frame) Finite(t *Term) float64 {
	x := f.Number(t)
	if math.IsInf(x, 0) {
		f.Fail(t, "the value is infinite")
	}
	return x
}

// Holds reports whether a condition is true.
func (f *Frame) Holds(t *Term) bool {
	holds, err := f.evaluators[t.Index].Holds(f.row)
	if err != nil {
		f.Fail(t, "%w", err)
	}
	return holds
}

// Fail records an error that names the term and the variables, unless there is one already.
func (f *Frame) Fail(t *Term, format string, args ...any) {
	if f.Err != nil {
		return
	}
	place := t.Key
	if variables := f.Describe(); variables != "" {
		place += ", with " + variables
	}
	f.Err = fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
}

// Describe lists the variables that have a value, as in "up=3".
func (f *Frame) Describe() string {
	var parts []string
	for i, value := range f.Variables {
		if value.IsNumber() {
			parts = append(parts, fmt.Sprintf("%s=%.9g", f.terms.Variables[i].Name, value.Float()))
		}
	}
	return strings.Join(parts, ", ")
}
