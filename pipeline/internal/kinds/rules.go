package kinds

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/recipe"
	"wsnlab/pipeline/table"
)

// addRules adds to the recipe what the step makes of the kind's rows.
func (b *builder) addRules() {
	step, spec := b.layout.Step, b.layout.Spec
	if step == nil {
		return
	}
	for _, rule := range []struct {
		key, text string
		isSet     bool
	}{
		{"from", spec.From, spec.From != ""},
		{"join", spec.Join, spec.Join != ""},
		{"on", strings.Join(spec.On, ", "), spec.On != nil},
		{"where", spec.Where, spec.Where != ""},
		{"by", strings.Join(spec.By, ", "), spec.Grouped},
	} {
		if rule.isSet {
			b.recipe.Settings[rule.key] = rule.text
		}
	}
	if fit := spec.Fit; fit != nil {
		b.recipe.Settings["fit.y"], b.recipe.Settings["fit.model"] = fit.Y, fit.Model
		for i, name := range fit.Names {
			b.recipe.Settings["fit.start."+name] = table.Float(fit.Start[i]).String()
		}
	}
	for _, column := range spec.Columns {
		b.recipe.Settings["columns."+column.Name] = column.Formula
	}
	spec.Constants = nil // only those that are read count
	recipe.AddJSON(&b.recipe.Rules, "step", spec)
	b.reads(step.Constants(), step.Experiments())

	withFormulas := *b.e.Model
	withFormulas.Origin = slices.Concat(withFormulas.Origin, pointwise.Origin)
	b.recipe.Code = b.Program.Model(&withFormulas)
}

// reads adds to the rules the constants and the results that some formulas read.
func (b *builder) reads(constants formula.Constants, results []string) {
	b.recipe.Rules.AddConstants(constants)
	b.noteConstants(constants)
	for _, id := range results {
		b.recipe.Rules.AddResult(id, b.needs[id].Result)
		b.quoted = append(b.quoted, id)
	}
}

// noteConstants adds to the settings those of some values that are the project's constants or functions.
func (b *builder) noteConstants(used formula.Constants) {
	for name, value := range used {
		if key, ok := b.Project.Constants.Setting(name, value); ok {
			b.recipe.Settings[key] = value.String()
		}
	}
}

// quotedResults returns a function that loads the results that the rules read.
func (b *builder) quotedResults() pointwise.Results {
	return sync.OnceValues(func() (formula.Tables, error) { return b.needs.Tables(b.quoted) })
}

// addSolve adds the search to the rules, and returns it. It is nil if there is none.
func (b *builder) addSolve() *pointwise.Solve {
	s := b.layout.Known.Sweep
	if s.Solve == nil {
		return nil
	}
	solve := *s.Solve
	solve.Condition = b.layout.Condition
	formulas, ends := []*formula.Formula{solve.Condition}, []fmt.Stringer{table.Float(solve.From), table.Float(solve.To)}
	for i, end := range solve.Ends {
		if end != nil {
			formulas, ends[i] = append(formulas, end), end
		}
	}
	end, condition := b.e.Keys.Solve.Condition()
	b.recipe.AddRule("solve", fmt.Sprintf("the %s %s from %s to %s, on %d points, with %s", end, s.Params[solve.Param].Name, ends[0], ends[1], solve.Points, condition))
	b.recipe.Rules.Add("solve.whole", fmt.Sprint(solve.Whole))
	for _, dependent := range solve.Dependents {
		b.recipe.AddRule("params."+s.Params[dependent.Param].Name, dependent.Formula.String())
		formulas = append(formulas, dependent.Formula)
	}
	for _, f := range formulas {
		b.reads(f.Constants(), f.Experiments())
	}
	return &solve
}
