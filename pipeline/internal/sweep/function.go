package sweep

import (
	"fmt"
	"maps"
	"slices"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

// This file is about parameters whose values are formulas for the model to call, such as a law of the distance.

// readFunctions reads one formula or a list of them. Each is text, a number or { formula = "…" }.
func (r axisReader) readFunctions(a *axis) error {
	nodes, isList := a.node.Items()
	if a.swept = isList; len(nodes) == 0 {
		nodes = []tomlfile.Node{a.node}
	}
	for _, node := range nodes {
		text, ok, err := defs.FormulaIn(node)
		if x, isNumber := node.Number(); isNumber {
			text, ok = table.Float(x).String(), true
		} else if !ok {
			text, ok = node.Text()
		}
		if err != nil {
			return err
		}
		if !ok || text == "" {
			return node.Errorf("expected %s, found %s", r.Params[r.param].Expected(), node.Describe())
		}
		if err := r.compileFunction(r.param, text, node, r.idle); err != nil {
			return err
		}
		a.Values = append(a.Values, table.String(text))
	}
	return nil
}

func (r reader) compileDefaultFunctions() error {
	for index, param := range r.Params {
		if param.Type == schema.Formula && param.Default.Kind() != table.Missing {
			if err := r.compileFunction(index, param.Default.String(), r.experiment.Place("params"), false); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r reader) compileFunction(param int, text string, node tomlfile.Node, idle bool) error {
	if !idle {
		if err := r.Quote(text, node); err != nil {
			return err
		}
	}
	row := r.parameterRow(param, func(other int) bool { return r.isGiven(other) || r.isSolved(other) })
	scope := formula.Scope{Row: row, Constants: r.Project.Constants.Values(), Shapes: r.Shapes}
	scope.Row = slices.DeleteFunc(scope.Row, func(c table.Column) bool { return r.paramIndex(c.Name) < 0 })
	f, err := pointwise.CompileFunction(text, r.Params[param].Variables, scope)
	if err != nil || idle {
		return node.Place(err)
	}
	for _, other := range r.Params {
		if other.Shared && slices.Contains(f.Names(), other.Name) {
			return node.Errorf("the formula cannot use %s, since one computation serves all values of that; use a constant", other.Name)
		}
	}
	maps.Copy(r.Constants, f.Constants())
	r.functions[schema.FunctionName{Param: param, Text: text}] = f
	return nil
}

// bindFunctions gives the formulas the results that they quote. It returns nil while one of those is unknown.
func (v evaluator) bindFunctions() (map[schema.FunctionName]schema.Function, error) {
	bound := map[schema.FunctionName]schema.Function{}
	for name, f := range v.functions {
		if !v.canEvaluate(f) {
			return nil, nil
		}
		results, err := v.quoted(f)
		if err != nil {
			return nil, err
		}
		var parts []string
		for _, constant := range slices.Sorted(maps.Keys(f.Constants())) {
			value := f.Constants()[constant]
			parts = append(parts, constant, fmt.Sprint(value.Kind()), value.String())
		}
		for _, id := range f.Experiments() {
			parts = append(parts, string(results[id].CSV()))
		}
		function := pointwise.NewFunction(f, v.Params[name.Param].Variables, v.Params, results)
		function.Digest = cache.KeyOf(slices.Concat(f.Names(), parts)...).String()
		bound[name] = function
	}
	return bound, nil
}
