package plan

import (
	"cmp"
	"fmt"
	"slices"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

const (
	defaultSolvePoints = 65
	mostSolvePoints    = 1_000_000
)

type solveDefinition struct {
	Param    string        `toml:"param" doc:"the parameter to find"`
	From     tomlfile.Node `toml:"from"`
	To       tomlfile.Node `toml:"to"`
	Smallest string        `toml:"smallest" doc:"a condition on the columns"`
	Largest  string        `toml:"largest" doc:"a condition on the columns"`
	Points   *int          `toml:"points" doc:"how many values to try before bisecting"`
	Whole    bool          `toml:"whole" doc:"try whole numbers only"`
}

// readSolve reads all but the condition, which needs the columns.
func (r *reading) readSolve() error {
	definition, node := r.definition.Solve, r.node.Get("solve")
	if definition == nil {
		return nil
	}
	if definition.Param == "" || !definition.From.Present() || !definition.To.Present() || (definition.Smallest == "") == (definition.Largest == "") {
		return node.Errorf("solve has param, from, to, and either smallest or largest")
	}
	s := &pointwise.Solve{Param: r.paramIndex(definition.Param), Points: *cmp.Or(definition.Points, new(defaultSolvePoints)), Largest: definition.Largest != ""}
	if s.Param < 0 {
		return node.Get("param").Errorf("%s has no parameter %q; %s", r.Model.Name, definition.Param, fault.Suggest(definition.Param, r.Model.ParamNames()))
	}
	param := &r.params[s.Param]
	switch {
	case param.Type != schema.Integer && param.Type != schema.Real:
		return node.Get("param").Errorf("%s is not a number", param.Name)
	case s.Points < 2 || s.Points > mostSolvePoints:
		return node.Get("points").Errorf("%d is outside the valid range [2, %d]", s.Points, mostSolvePoints)
	}
	s.Whole = definition.Whole || param.Type == schema.Integer
	reader := axisReader{reading: r, param: param, given: r.givenNames(nil)}
	var ends [2]float64
	for i, end := range []tomlfile.Node{definition.From, definition.To} {
		var err error
		if s.Ends[i], err = r.varyingEnd(end, s.Param); err != nil {
			return err
		}
		if s.Ends[i] != nil {
			continue
		}
		x, err := reader.readNumber(end)
		if err != nil {
			return err
		}
		if x == nil {
			continue
		}
		if _, err := param.Number(*x); err != nil {
			return end.Errorf("%v", err)
		}
		if _, err := (&schema.Param{Type: schema.Integer}).Number(*x); err != nil && s.Whole {
			return end.Errorf("%v", err)
		}
		ends[i] = *x
	}
	if s.From, s.To = ends[0], ends[1]; s.From > s.To && !reader.unknown && s.Ends == [2]*formula.Formula{} {
		return node.Errorf("from is above to")
	}
	r.solve, r.waits = s, r.waits || reader.unknown
	return nil
}

// varyingEnd compiles an end of the range if it is a formula of other parameters.
func (r *reading) varyingEnd(node tomlfile.Node, solved int) (*formula.Formula, error) {
	text, isFormula, err := formulaIn(node)
	if err != nil || !isFormula {
		return nil, err
	}
	if _, err := r.uses(text, node); err != nil {
		return nil, err
	}
	isGiven := func(param int) bool {
		return param < len(r.params) && (r.definition.Params.Get(r.params[param].Name).Present() || r.isSetByCase(r.params[param].Name))
	}
	compiled, err := formula.Compile(text, r.parameterScope(solved, isGiven))
	if err != nil {
		return nil, node.Errorf("%v", err)
	}
	if len(compiled.Names()) == 0 {
		return nil, nil
	}
	r.noteConstants(compiled.Constants())
	return compiled, nil
}

// setFollowers tells the search which parameters change with the solved one.
func (r *reading) setFollowers(followers []pointwise.Dependent) error {
	if r.solve == nil {
		return nil
	}
	same := func(a, b pointwise.Dependent) bool {
		return a.Param == b.Param && a.Formula.String() == b.Formula.String()
	}
	if len(r.cases) > 0 && !slices.EqualFunc(followers, r.solve.Dependents, same) {
		return r.node.Get("cases").Errorf("a formula of the solved parameter must be the same in all cases, so put it into params")
	}
	for _, follower := range followers {
		if param := r.params[follower.Param]; param.Type == schema.File {
			return r.place("params").Errorf("the file %s cannot depend on the solved parameter", param.Name)
		}
	}
	r.solve.Dependents = followers
	return nil
}

// readCondition compiles what must hold, and returns what the search adds to the
// key and the experiments that it quotes.
func (r *reading) readCondition(columns []table.Column) (settings, quoted []string, err error) {
	s := r.solve
	if s == nil {
		return nil, nil, nil
	}
	key, text := "smallest", r.definition.Solve.Smallest
	if s.Largest {
		key, text = "largest", r.definition.Solve.Largest
	}
	node := r.node.Get("solve").Get(key)
	if _, err := r.uses(text, node); err != nil {
		return nil, nil, err
	}
	s.Condition, err = formula.CompileCondition(text, formula.Scope{Row: columns, Constants: r.fixed, Shapes: r.project.shapes})
	if err != nil {
		return nil, nil, node.Errorf("%v", err)
	}
	r.noteConstants(s.Condition.Constants())
	formulas, ends := []*formula.Formula{s.Condition}, []fmt.Stringer{table.Float(s.From), table.Float(s.To)}
	for i, end := range s.Ends {
		if end != nil {
			formulas, ends[i] = append(formulas, end), end
		}
	}
	r.settings["solve"] = fmt.Sprintf("the %s %s from %s to %s, on %d points, with %s",
		key, r.params[s.Param].Name, ends[0], ends[1], s.Points, text)
	settings = []string{r.settings["solve"], fmt.Sprint(s.Whole)}
	for _, dependent := range s.Dependents {
		r.settings["params."+r.params[dependent.Param].Name] = dependent.Formula.String()
		formulas = append(formulas, dependent.Formula)
	}
	for _, f := range formulas {
		settings = append(append(settings, f.String()), describeConstants(f.Constants())...)
		quoted = append(quoted, f.Experiments()...)
	}
	return settings, quoted, nil
}
