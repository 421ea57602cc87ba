package sweep

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// An evaluator fills in the values of a sweep that is still being built.
type evaluator struct {
	*Sweep
	ctx     context.Context
	results Results // nil while there are none
}

// canEvaluate reports whether the results that a formula quotes are there.
func (v evaluator) canEvaluate(f *formula.Formula) bool {
	return v.results != nil || len(f.Experiments()) == 0
}

func (v evaluator) quoted(f *formula.Formula) (formula.Tables, error) {
	if len(f.Experiments()) == 0 {
		return nil, nil
	}
	return v.results(f.Experiments())
}

// isKnown reports whether some entries have their values, or can have them now.
func (v evaluator) isKnown(entries ...entry) bool {
	return v.results != nil || !slices.ContainsFunc(entries, func(item entry) bool { return item.formula != nil && item.values == nil })
}

// fill evaluates all that can be evaluated, and lists the points if that is everything.
func (v evaluator) fill() error {
	complete := v.isKnown(v.solveEnds[:]...)
	if complete {
		if err := v.fillSolve(); err != nil {
			return err
		}
	}
	functions, err := v.bindFunctions()
	if err != nil {
		return err
	}
	complete = complete && functions != nil
	points := &chunk.Sweep{Params: v.Params, Columns: v.columns, Functions: functions}
	for _, c := range v.cases {
		known := true
		for i := range c.axes {
			a := &c.axes[i]
			if err := v.fillAxis(a); err != nil {
				return err
			}
			known = known && (a.Values != nil || a.Dependent && v.canEvaluate(a.formula))
		}
		if complete = complete && known; !known {
			continue
		}
		if total := c.points().Size() + float64(points.Points()); total > MostPoints {
			return v.experiment.Place("params").Place(tooManyPoints(total))
		}
		if err := v.fillDependents(c); err != nil {
			return err
		}
		points.Add(c.points())
	}
	if complete {
		for _, param := range v.Solve.Columns() { // these get their values only in the search
			decide(&v.Params[param], table.Float(0))
		}
		v.Points = points
	}
	return nil
}

// fillAxis gives a list or a range its values, if they can be known.
func (v evaluator) fillAxis(a *axis) error {
	param := &v.Params[a.Param]
	switch {
	case a.Values != nil:
	case a.span != nil && v.isKnown(a.span.from, a.span.to, a.span.step):
		return v.fillRange(a, param)
	case a.list != nil && v.isKnown(a.list...):
		for _, item := range a.list {
			values, err := v.evaluate(item, param)
			if err != nil {
				return err
			}
			a.Values = append(a.Values, values...)
		}
	}
	return nil
}

func (v evaluator) fillRange(a *axis, param *schema.Param) (err error) {
	s := span{Points: a.span.points, Log: a.span.log}
	if s.From, err = v.number(a.span.from); err != nil {
		return err
	}
	if s.To, err = v.number(a.span.to); err != nil {
		return err
	}
	if s.Step, err = v.number(a.span.step); err != nil {
		return err
	}
	whole := param.Type == schema.Integer
	if s.Step == nil && s.Points == nil && whole && !s.Log {
		s.Step = new(1.0)
	}
	numbers, err := s.expand(whole)
	a.Values = make([]table.Value, len(numbers))
	for i := 0; i < len(numbers) && err == nil; i++ {
		a.Values[i], err = param.Number(numbers[i])
	}
	return a.node.Place(err)
}

// number returns the one value of an entry, or nil if the entry is absent.
func (v evaluator) number(item entry) (*float64, error) {
	values, err := v.evaluate(item, &schema.Param{Type: schema.Real})
	switch {
	case err != nil || values == nil:
		return nil, err
	case len(values) > 1:
		return nil, item.node.Errorf("the formula has %d values, not one; add conditions, or take min or max", len(values))
	}
	return new(values[0].Float()), nil
}

// evaluate returns the values of an entry, as those of a parameter.
func (v evaluator) evaluate(item entry, param *schema.Param) ([]table.Value, error) {
	if item.formula == nil || item.values != nil {
		return item.values, nil
	}
	results, err := v.quoted(item.formula)
	if err != nil {
		return nil, err
	}
	values, err := item.formula.Values(v.ctx, results)
	if err == nil && len(values) == 0 {
		err = errors.New("the formula has no values")
	}
	for i := 0; i < len(values) && err == nil; i++ {
		values[i], err = v.convert(values[i], item.formula, param)
	}
	return values, item.node.Place(err)
}

// fillDependents gives each parameter that a formula defines its value at each point of a case.
func (v evaluator) fillDependents(c sweepCase) error {
	size := int(c.points().Size())
	for _, param := range c.order {
		c.axes[c.find(param)].Values = make([]table.Value, size)
	}
	points, row := c.points(), make([]table.Value, len(v.Params)+1)
	for i := range v.Params {
		row[i] = v.Params[i].Default
	}
	row[len(v.Params)] = c.name
	for _, param := range c.order {
		a := c.axes[c.find(param)]
		results, err := v.quoted(a.formula)
		if err != nil {
			return a.node.Place(err)
		}
		bound, err := pointwise.BindToParameters(v.ctx, a.formula, v.Params, results)
		if err != nil {
			return a.node.Place(err)
		}
		for index := range size {
			if index > 0 && !a.varies() {
				a.Values[index] = a.Values[0]
				continue
			}
			points.Fill(row, index)
			value, err := bound.Value(row)
			if err == nil {
				a.Values[index], err = v.convert(value, a.formula, &v.Params[param])
			}
			if err != nil {
				return a.node.Errorf("%s%v", v.describeInputs(a.formula, row), err)
			}
		}
	}
	return nil
}

// describeInputs words the values that a formula was given, to start a message.
func (v evaluator) describeInputs(f *formula.Formula, row []table.Value) string {
	var parts []string
	for _, name := range f.Names() {
		if index := v.paramIndex(name); index >= 0 {
			parts = append(parts, fmt.Sprintf("%s=%s", name, row[index]))
		}
	}
	if parts == nil {
		return ""
	}
	return "at " + strings.Join(parts, ", ") + ": "
}

// convert makes a formula's value one of a parameter. A constant that is written
// out stays as it is, and as a path it is relative to its own file.
func (v evaluator) convert(value table.Value, f *formula.Formula, param *schema.Param) (table.Value, error) {
	decide(param, value)
	from := v.experiment.Source
	if literal := v.project.Constants.Literal(f); literal != nil {
		from = literal.Source
		if value.IsNumber() && param.Type != schema.Boolean {
			return param.Number(value.Float())
		}
	}
	value, err := pointwise.Convert(value, f, param)
	if err == nil && param.Type == schema.File {
		value = table.String(from.Resolve(value.String()))
	}
	return value, err
}

// decide gives a parameter whose type is still open that of its first value.
func decide(param *schema.Param, value table.Value) {
	switch {
	case param.Type != schema.Undecided:
	case value.Kind() == table.Text:
		param.Type = schema.Text
	default:
		param.Type = schema.Real
	}
}
