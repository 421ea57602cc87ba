package kinds

import (
	"slices"
	"wsnlab/pipeline/internal/plan"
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
