// Package kinds is the third stage of the pipeline. It makes a job from a planned
// experiment and the results that it needs.
//
// Each way of making rows is one implementation of kind, and nothing outside this
// package asks which one it has. The code that computes lies in other packages,
// since it is part of the results' keys and this one is not.
package kinds

import (
	"errors"
	"fmt"
	"slices"

	"wsnlab/pipeline/internal/datafile"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/schema"
)

// A kind is a plan.Kind that can also make a job.
type kind interface {
	plan.Kind
	// build gives the job its work, its way to finish, and the rest of its recipe.
	build(b *builder) error
}

// sweepKeys are taken by every kind that has parameters.
var sweepKeys = []string{"params", "cases", "profile"}

// All returns a kind for each registered model, and the pipeline's own kinds.
// A registered model keeps its name, even if the pipeline has since taken it.
func All(registered []schema.Handle) ([]plan.Kind, error) {
	all := []plan.Kind{dataKind{goKind{datafile.Model()}}}
	has := func(name string) bool {
		return slices.ContainsFunc(all, func(k plan.Kind) bool { return k.Model().Name == name })
	}
	for _, handle := range registered {
		switch m := schema.Unwrap(handle); {
		case m == nil:
			return nil, errors.New("a registered model was never declared")
		case has(m.Name):
			return nil, fmt.Errorf("two models are registered as %s", m.Name)
		default:
			all = append(all, goKind{withFormulaCode(m)})
		}
	}
	for _, own := range []kind{formulaKind{goKind{formulaModel}}, markovKind{}, scriptKind{}, tableKind{}} {
		if !has(own.Model().Name) {
			all = append(all, own)
		}
	}
	return all, nil
}
