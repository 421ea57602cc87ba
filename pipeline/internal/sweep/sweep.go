// Package sweep is the part of planning that turns params, cases, profiles and
// solve into the points at which a model is computed.
//
// Read checks all of them once, and evaluates what it can. A value that a formula
// quotes from a result stays unknown, until Resolve is given that result.
package sweep

import (
	"context"
	"maps"
	"slices"

	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

// CaseKey names a case, and the column that holds the name.
const CaseKey = "case"

// A Sweep is the parameters of one experiment. It never changes.
type Sweep struct {
	Params []schema.Param
	// Solve is the search for one of the parameters, or nil. It has no Condition, which needs the columns.
	Solve *pointwise.Solve
	// Points is nil while some value is unknown.
	Points *chunk.Sweep
	// Constants are those that the parameters' formulas read.
	Constants formula.Constants

	project    *defs.Project
	experiment *defs.Experiment
	cases      []sweepCase
	functions  map[schema.FunctionName]*formula.Formula
	columns    []int    // the parameter behind each swept column
	solveEnds  [2]entry // those that do not vary with the point
}

// A sweepCase is one entry of cases, completed by params and the profile.
type sweepCase struct {
	name  table.Value
	axes  []axis
	order []int // the parameters that a formula gives, each after those that it uses
}

func (c sweepCase) find(param int) int {
	return slices.IndexFunc(c.axes, func(a axis) bool { return a.Param == param })
}

func (c sweepCase) points() chunk.Case {
	converted := chunk.Case{Name: c.name}
	for _, a := range c.axes {
		converted.Axes = append(converted.Axes, a.Axis)
	}
	return converted
}

// Results loads the results that some formula quotes.
type Results func(ids []string) (formula.Tables, error)

// Resolve returns the sweep with all its values known.
func (s *Sweep) Resolve(ctx context.Context, results Results) (*Sweep, error) {
	if s.Points != nil {
		return s, nil
	}
	resolved := *s
	resolved.Params, resolved.cases = slices.Clone(s.Params), slices.Clone(s.cases)
	for i := range resolved.cases {
		resolved.cases[i].axes = slices.Clone(s.cases[i].axes)
	}
	if s.Solve != nil {
		resolved.Solve = new(*s.Solve)
	}
	return &resolved, evaluator{&resolved, ctx, results}.fill()
}

func (s *Sweep) paramIndex(name string) int {
	return slices.IndexFunc(s.Params, func(p schema.Param) bool { return p.Name == name })
}

// Swept returns the columns that start each row.
func (s *Sweep) Swept() []table.Column {
	return (&chunk.Sweep{Params: s.Params, Columns: s.columns}).Shape()
}

// Unshared names the swept parameters that take part in seeding a simulation.
func (s *Sweep) Unshared() (names []string) {
	for _, param := range s.columns {
		if param != chunk.CaseColumn && !s.Params[param].Shared {
			names = append(names, s.Params[param].Name)
		}
	}
	return names
}

// Fixed returns what the experiment's formulas know beside a row: the constants, and
// the parameters that have one value. A given parameter hides a constant, but a default
// does not, so that a model can gain a parameter without changing what a formula means.
func (s *Sweep) Fixed() formula.Constants {
	values, first := s.project.Constants.Values(), s.cases[0]
	for index, param := range s.Params {
		_, isConstant := values[param.Name]
		switch i := first.find(index); {
		case slices.Contains(s.columns, index) || slices.Contains(s.Solve.Columns(), index):
		case i < 0 && !isConstant && param.Default.Kind() != table.Missing:
			values[param.Name] = param.Default
		case i < 0:
		case first.axes[i].Values == nil:
			values[param.Name] = formula.Unknown(param.Column().Kind)
		default:
			values[param.Name] = first.axes[i].Values[0]
		}
	}
	return values
}

// Describe returns the values of every parameter, defaults included, in each
// case. One that varies with others has the text of its formula instead.
func (s *Sweep) Describe() (cases []map[string][]table.Value) {
	for _, c := range s.cases {
		values := map[string][]table.Value{CaseKey: {c.name}}
		for index, param := range s.Params {
			if !slices.Contains(s.Solve.Columns(), index) {
				values[param.Name] = []table.Value{param.Default}
			}
		}
		for _, a := range c.axes {
			list := a.Values
			if a.Dependent && (len(list) == 0 || a.varies()) {
				list = []table.Value{table.String(a.text)}
			} else if a.Dependent {
				list = list[:1]
			}
			values[s.Params[a.Param].Name] = list
		}
		maps.DeleteFunc(values, func(_ string, list []table.Value) bool {
			return !slices.ContainsFunc(list, func(v table.Value) bool { return v.Kind() != table.Missing })
		})
		cases = append(cases, values)
	}
	return cases
}

// EachFile visits every file that a parameter is known to name, with the place that names it.
func (s *Sweep) EachFile(visit func(name string, node tomlfile.Node) error) error {
	for index, param := range s.Params {
		if param.Type != schema.File {
			continue
		}
		for _, c := range s.cases {
			names, node := []table.Value{param.Default}, s.experiment.Place("params")
			if i := c.find(index); i >= 0 {
				names, node = c.axes[i].known(), c.axes[i].node
			}
			for _, name := range names {
				if name.Kind() == table.Missing && !param.Required {
					continue
				}
				if err := visit(name.String(), node); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
