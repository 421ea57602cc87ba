// Package formulas makes a [model.Formula] from text, for commands and tests.
//
// It is apart from package model because it holds the formula language, and a
// model is recomputed whenever a package that it imports has changed.
package formulas

import (
	"context"
	"fmt"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/model"
)

// Compile checks a formula of some variables. It knows no project, and so no constants.
func Compile(text string, variables ...string) (model.Formula, error) {
	f, err := pointwise.CompileFunction(text, variables, formula.Scope{})
	if err != nil {
		return model.Formula{}, err
	}
	function := pointwise.NewFunction(f, variables, nil, nil)
	open := func(ctx context.Context) (func(...float64) (float64, error), error) { return function.Open(ctx, nil) }
	return model.Formula{Text: text, Key: fmt.Sprintf("%q %q", text, variables), Open: open}, nil
}
