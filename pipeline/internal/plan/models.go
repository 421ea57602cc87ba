package plan

import (
	"slices"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/scripted"
)

// The models that the definitions themselves fill in.
var (
	formulaModel = &schema.Model{
		Name: "formula", Origin: pointwise.Origin, Compute: pointwise.OneEmptyRow,
		Doc: "Evaluates the formulas of the key columns over a sweep. It takes any parameters, and has no columns of its own.",
	}
	scriptModel = &schema.Model{
		Name: "script", Origin: scripted.Origin,
		Doc: "Runs the program of the key script once for each point and run. It takes any parameters, and its columns are those that the program prints.",
	}
	tableModel = &schema.Model{
		Name: "table", Origin: pointwise.Origin,
		Doc: "Filters, joins and summarises the rows of other experiments. It has no parameters, but the keys from, join, on, where, by and columns.",
	}
)

// WithOwnModels adds the planner's models to registered ones, which keep their names.
func WithOwnModels(models []*schema.Model) []*schema.Model {
	for _, own := range []*schema.Model{formulaModel, scriptModel, tableModel} {
		if !slices.ContainsFunc(models, func(m *schema.Model) bool { return m.Name == own.Name }) {
			models = append(models, own)
		}
	}
	return models
}

// TakesAnyParameters reports whether the definitions declare a model's parameters.
func TakesAnyParameters(m *schema.Model) bool { return m == formulaModel || m == scriptModel }

// FindModel returns the model with a name, or an error that names the nearest.
func FindModel(models []*schema.Model, name string) (*schema.Model, error) {
	var names []string
	for _, m := range models {
		if m.Name == name {
			return m, nil
		}
		names = append(names, m.Name)
	}
	return nil, fault.Inputf("unknown model %q; %s", name, fault.Suggest(name, names))
}

// checkKeys refuses the keys that the model would ignore, and asks for those that it needs.
func (e *Experiment) checkKeys() error {
	isTable, isScript := e.Model == tableModel, e.Model == scriptModel
	isRandom := isScript || e.Model.Simulation != nil
	for _, rule := range []struct {
		keys    []string
		allowed bool
		reason  string
	}{
		{[]string{"from", "join", "on", "where", "by"}, isTable, `this key belongs to model = "table", which can take its rows from this experiment`},
		{[]string{"params", "cases", "profile"}, !isTable, "a table has no parameters; it takes the rows of the experiment in from"},
		{[]string{"script"}, isScript, `this key belongs to model = "script"`},
		{[]string{"solve"}, !isRandom && !isTable && e.Model.ColumnsOf == nil, "only a deterministic model with parameters can be solved, which " + e.Model.Name + " is not"},
		{[]string{"stream"}, isRandom, e.Model.Name + " draws no random numbers"},
	} {
		for _, key := range rule.keys {
			if node := e.node.Get(key); node.Present() && !rule.allowed {
				return node.Errorf("%s", rule.reason)
			}
		}
	}
	needed := map[*schema.Model]string{scriptModel: "script", tableModel: "from"}[e.Model]
	if needed != "" && !e.node.Get(needed).Present() {
		return e.node.Errorf("the model %s needs the key %s", e.Model.Name, needed)
	}
	return nil
}
