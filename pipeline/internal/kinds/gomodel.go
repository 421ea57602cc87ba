package kinds

import (
	"slices"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/query"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// A goKind is a model that is written in Go: a deterministic one, or a simulation.
type goKind struct{ model *schema.Model }

func (k goKind) Model() *schema.Model { return k.model }

func (k goKind) Traits() plan.Traits {
	if k.model.Simulation != nil {
		return plan.Traits{Keys: slices.Concat(sweepKeys, []string{"stream"}), Costly: true}
	}
	return plan.Traits{Keys: slices.Concat(sweepKeys, []string{"solve"})}
}

func (k goKind) Input(_ *plan.Experiment, known plan.Known) (plan.Outline, error) {
	outline := outlineOf(known.Sweep, append([]table.Column{}, k.model.Columns...))
	if k.model.Simulation != nil {
		outline.Sharing = query.Sharing{Shared: true, Apart: known.Sweep.Unshared()}
	}
	return outline, nil
}

func (k goKind) build(b *builder) error {
	if b.e.Keys.Solve != nil {
		return b.deriveWithin(b.newWork())
	}
	return b.deriveAfter(b.newWork())
}

// withFormulaCode adds the formula language to the code of a model that takes a formula.
func withFormulaCode(m *schema.Model) *schema.Model {
	if !slices.ContainsFunc(m.Params, func(p schema.Param) bool { return p.Type == schema.Formula }) {
		return m
	}
	extended := *m
	extended.Origin = slices.Concat(m.Origin, pointwise.Origin)
	return &extended
}
