package kinds

import (
	"slices"

	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/query"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/simulated"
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

func (k goKind) Input(e *plan.Experiment, known plan.Known) (plan.Outline, error) {
	for _, swept := range outlineOf(known.Sweep, []table.Column{}).Shape.Columns {
		if slices.ContainsFunc(k.model.Columns, func(c table.Column) bool { return c.Name == swept.Name }) {
			return plan.Outline{}, e.Place("params").Errorf("%s must have one value, since %s has a column of that name", swept.Name, k.model.Name)
		}
	}
	outline := outlineOf(known.Sweep, k.columns(known.Sweep.Points))
	if k.model.Simulation != nil {
		outline.Sharing = query.Sharing{Shared: true, Apart: known.Sweep.Unshared()}
	}
	return outline, nil
}

// columns leaves out those that no point fills. While the points are not known, it returns all.
func (k goKind) columns(points *chunk.Sweep) []table.Column {
	columns, simulation := append([]table.Column{}, k.model.Columns...), k.model.Simulation
	if simulation == nil || simulation.Fills == nil || points == nil {
		return columns
	}
	filled := map[string]bool{}
	for index := range points.Points() {
		for _, name := range simulation.Fills(points.Point(index)) {
			filled[name] = true
		}
	}
	for name := range filled {
		if !slices.ContainsFunc(columns, func(c table.Column) bool { return c.Name == name }) {
			return columns // a misspelt name, which the model's Validate will explain
		}
	}
	return slices.DeleteFunc(columns, func(c table.Column) bool { return !filled[c.Name] && !filled[simulated.Owner(k.model.Columns, c.Name)] })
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
