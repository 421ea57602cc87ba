package pointwise

import (
	"context"
	"errors"
	"slices"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// CompileFunction checks a formula that a Go model will call with numbers for some
// variables. The scope's Row has the parameters that it may read too.
func CompileFunction(text string, variables []string, scope formula.Scope) (*formula.Formula, error) {
	scope.Row = append(ParameterRow(asParams(variables))[:len(variables)], scope.Row...)
	return formula.CompileNumber(text, scope)
}

func asParams(variables []string) (params []schema.Param) {
	for _, name := range variables {
		params = append(params, schema.Param{Name: name, Type: schema.Real})
	}
	return params
}

// NewFunction makes what CompileFunction returned callable. It leaves the Digest empty.
func NewFunction(f *formula.Formula, variables []string, params []schema.Param, results formula.Tables) (function schema.Function) {
	row := asParams(variables)
	for i, param := range params {
		if slices.Contains(f.Names(), param.Name) && !slices.Contains(variables, param.Name) {
			function.Reads, row = append(function.Reads, i), append(row, param)
		}
	}
	function.Open = func(ctx context.Context, values []table.Value) (func(...float64) (float64, error), error) {
		evaluator, err := BindToParameters(ctx, f, row, results)
		if err != nil {
			return nil, err
		}
		cells := make([]table.Value, len(row))
		for i, param := range function.Reads {
			cells[len(variables)+i] = values[param]
		}
		return func(arguments ...float64) (float64, error) {
			for i := range variables {
				cells[i] = table.Float(arguments[i])
			}
			value, err := evaluator.Value(cells)
			if err == nil && value.Kind() == table.Missing {
				err = errors.New("the formula has no value")
			}
			return value.Float(), err
		}, nil
	}
	return function
}
