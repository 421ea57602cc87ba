package kinds

import (
	"slices"

	"wsnlab/pipeline/internal/equations"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
)

var formulaModel = &schema.Model{
	Name: "formula", Origin: slices.Concat(pointwise.Origin, equations.Origin), Compute: pointwise.OneEmptyRow,
	Doc: "Evaluates the formulas of the key columns over a sweep. It takes any parameters, and has no columns of its own but the unknowns of its equations.",
}

// The formulaKind has no columns but its unknowns. Without those, the derived columns are all its work.
type formulaKind struct{ goKind }

func (k formulaKind) Traits() plan.Traits {
	traits := k.goKind.Traits()
	traits.Keys, traits.AnyParams = append(traits.Keys, "unknowns", "equations"), true
	return traits
}

func (k formulaKind) Input(e *plan.Experiment, known plan.Known) (plan.Outline, error) {
	if hasEquations(e) {
		return readEquations(e, known).outline()
	}
	outline, err := k.goKind.Input(e, known)
	if len(outline.Shape.Columns)+len(e.Columns) == 0 {
		err = e.Node.Errorf("the model formula needs the key columns")
	}
	return outline, err
}

func (k formulaKind) build(b *builder) error {
	if hasEquations(b.e) {
		return b.buildEquations()
	}
	if b.layout.Step == nil {
		return b.deriveAfter(b.newWork())
	}
	return b.deriveWithin(b.newWork())
}
