package plan

import (
	"errors"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/query"
	"wsnlab/pipeline/internal/sweep"
	"wsnlab/pipeline/table"
)

// An Outline describes a table without its rows.
type Outline struct {
	// Shape has no columns while only a result can tell them.
	Shape *table.Table
	// Fixed is what a formula on the rows knows beside a row.
	Fixed   formula.Constants
	Sharing query.Sharing
}

// Known is what a layout is made from. The plan knows a part of it, and a job all.
type Known struct {
	Sweep  *sweep.Sweep
	Files  map[string][]byte // those that parameters name; nil while one is not known
	Needs  map[string]Outline
	Shapes formula.Tables // of all experiments
}

// A Layout says how the columns of a result come about.
type Layout struct {
	Outline // of the result

	Known     Known
	Input     *table.Table // what the kind makes, without rows
	Spec      query.Spec
	Step      *query.Step      // from the input to the result; nil if they are the same
	Condition *formula.Formula // of solve; nil without one
}

// Lay checks the derived columns, a table's other keys and the condition of solve
// against the rows that they will get.
func (e *Experiment) Lay(known Known) (l Layout, err error) {
	if l.Outline, err = e.Kind.Input(e, known); err != nil {
		return l, err
	}
	keys := e.Keys
	l.Known, l.Input, l.Spec = known, l.Shape, query.Spec{
		From: keys.From, Join: keys.Join, On: keys.On, Where: keys.Where, By: keys.By, Grouped: e.Node.Get("by").Present() || e.Fit != nil,
		Fit: e.Fit, Columns: e.Columns, Constants: l.Fixed, Sharing: l.Sharing,
	}
	if keys.From == "" && !keys.Columns.Present() && keys.Solve == nil {
		return l, nil
	}
	if l.Step, err = query.Check(l.Spec, l.Input, known.Shapes); err != nil {
		return l, e.Blame(err)
	}
	l.Shape, l.Sharing = l.Step.Shape(), l.Step.Sharing()
	if keys.Solve != nil {
		end, text := keys.Solve.Condition()
		l.Condition, err = formula.CompileCondition(text, formula.Scope{Row: l.Shape.Columns, Constants: l.Fixed, Shapes: known.Shapes})
		err = e.Node.Get("solve").Get(end).Place(err)
	}
	return l, err
}

// Blame places the error of a step at the key that it concerns.
func (e *Experiment) Blame(err error) error {
	stepErr, ok := errors.AsType[*query.Error](err)
	if !ok {
		return err
	}
	node := e.Place(stepErr.Key)
	if column := node.Get(stepErr.Column); column.Present() {
		node = column
	}
	return node.Place(err)
}
