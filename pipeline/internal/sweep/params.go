package sweep

import (
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/script"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

// declareParams gives a formula or a script the parameters that params, cases
// and solve name, with the types of their values.
func (r reader) declareParams() error {
	if !r.AnyParams {
		return nil
	}
	declare := func(name string, kind schema.Type, mayBeNew bool) {
		if i := r.paramIndex(name); i >= 0 {
			r.Params[i].Type = widen(r.Params[i].Type, kind)
		} else if mayBeNew {
			r.Params = append(r.Params, schema.Param{Name: name, Type: kind, Required: true})
		}
	}
	for i, node := range append([]tomlfile.Node{r.keys.Params}, r.keys.Cases...) {
		entries, _ := node.Entries()
		for _, entry := range entries {
			if entry.Key() == CaseKey && i > 0 {
				continue
			}
			if entry.Key() == CaseKey || entry.Key() == "" {
				return entry.Errorf("a parameter cannot have this name")
			}
			declare(entry.Key(), r.typeOf(entry), true)
		}
	}
	// A name that only a profile has is more likely misspelt than new.
	for _, name := range r.experiment.OwnProfiles() {
		entries, _ := r.keys.Profile[name].Entries()
		for _, entry := range entries {
			declare(entry.Key(), r.typeOf(entry), false)
		}
	}
	if solve := r.keys.Solve; solve != nil && solve.Param != "" && solve.Whole {
		declare(solve.Param, schema.Integer, true)
	} else if solve != nil && solve.Param != "" {
		declare(solve.Param, schema.Real, true)
	}
	if r.experiment.Runs {
		r.Params = append(r.Params, schema.Param{Name: script.Run, Type: schema.Integer, Doc: "number of the run"})
	}
	return nil
}

// widen returns the type of a parameter that has values of two types. If they
// do not fit together the first stays, and the other value is refused later.
func widen(first, other schema.Type) schema.Type {
	switch {
	case first == schema.Integer && (other == schema.Real || other == schema.Undecided), first == schema.Undecided && other == schema.Integer:
		return schema.Real
	case first == schema.Undecided:
		return other
	}
	return first
}

// typeOf infers a parameter's type from a value, a list, a range or a formula.
func (r reader) typeOf(node tomlfile.Node) schema.Type {
	_, isText := node.Text()
	_, isBool := node.Bool()
	items, _ := node.Items()
	text, isFormula, _ := defs.FormulaIn(node)
	switch from := node.Get("from"); {
	case isText:
		return schema.Text
	case isBool:
		return schema.Boolean
	case node.IsInteger():
		return schema.Integer
	case isFormula:
		return r.typeOfFormula(text, node)
	case len(items) > 0:
		kind := r.typeOf(items[0])
		for _, item := range items[1:] {
			kind = widen(kind, r.typeOf(item))
		}
		return kind
	case from.Present() && !node.Get("points").Present():
		if step := node.Get("step"); !step.Present() || step.IsInteger() && from.IsInteger() {
			return schema.Integer
		}
	}
	return schema.Real
}

// typeOfFormula leaves any mistake to be found when the formula is read.
func (r reader) typeOfFormula(text string, node tomlfile.Node) schema.Type {
	if r.Quote(text, node) != nil {
		return schema.Real
	}
	scope := formula.Scope{Row: pointwise.ParameterRow(r.Params), OpenRow: true, Constants: r.Project.Constants.Values(), Shapes: r.Shapes}
	switch f, err := formula.Compile(text, scope); {
	case err == nil && f.Kind() == table.Text:
		return schema.Text
	case err == nil && f.Kind() == table.Missing:
		return schema.Undecided
	}
	return schema.Real
}
