package sweep

import (
	"cmp"
	"slices"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/tomlfile"
)

const (
	defaultSolvePoints = 65
	mostSolvePoints    = 1_000_000
)

func (s *Sweep) isSolved(param int) bool { return s.Solve != nil && s.Solve.Param == param }

// readSolve reads all but the condition, which needs the columns.
func (r reader) readSolve() (err error) {
	keys, node := r.keys.Solve, r.experiment.Node.Get("solve")
	if keys == nil {
		return nil
	}
	if keys.Param == "" || !keys.From.Present() || !keys.To.Present() || (keys.Smallest == "") == (keys.Largest == "") {
		return node.Errorf("solve has param, from, to, and either smallest or largest")
	}
	s := &pointwise.Solve{Param: r.paramIndex(keys.Param), Points: *cmp.Or(keys.Points, new(defaultSolvePoints)), Largest: keys.Largest != ""}
	switch {
	case s.Param < 0:
		return node.Get("param").Errorf("%s has no parameter %q; %s", r.Model.Name, keys.Param, fault.Suggest(keys.Param, r.Model.ParamNames()))
	case r.Params[s.Param].Type != schema.Integer && r.Params[s.Param].Type != schema.Real:
		return node.Get("param").Errorf("%s is not a number", keys.Param)
	case s.Points < 2 || s.Points > mostSolvePoints:
		return node.Get("points").Errorf("%d is outside the valid range [2, %d]", s.Points, mostSolvePoints)
	}
	s.Whole = keys.Whole || r.Params[s.Param].Type == schema.Integer
	for i, end := range []tomlfile.Node{keys.From, keys.To} {
		if s.Ends[i], err = r.varyingEnd(end, s.Param); err == nil && s.Ends[i] == nil {
			r.solveEnds[i], err = axisReader{reader: r, param: s.Param, given: r.givenNames(nil)}.readNumber(new(axis), end)
		}
		if err != nil {
			return err
		}
	}
	r.Solve = s
	return nil
}

// varyingEnd compiles an end of the range if it is a formula of other parameters.
func (r reader) varyingEnd(node tomlfile.Node, solved int) (*formula.Formula, error) {
	text, isFormula, err := defs.FormulaIn(node)
	if err != nil || !isFormula {
		return nil, err
	}
	f, err := r.compile(text, node, r.parameterRow(solved, r.isGiven), false)
	if err != nil || len(f.Names()) == 0 {
		return nil, err
	}
	return f, nil
}

// fillSolve evaluates the ends of the range that do not vary with the point.
func (v evaluator) fillSolve() error {
	s := v.Solve
	if s == nil {
		return nil
	}
	for i, end := range []*float64{&s.From, &s.To} {
		x, err := v.number(v.solveEnds[i])
		if err != nil {
			return err
		}
		if x == nil {
			continue
		}
		if _, err = v.Params[s.Param].Number(*x); err == nil && s.Whole {
			_, err = (&schema.Param{Type: schema.Integer}).Number(*x)
		}
		if err != nil {
			return v.solveEnds[i].node.Place(err)
		}
		*end = *x
	}
	if s.From > s.To && s.Ends == [2]*formula.Formula{} {
		return v.experiment.Node.Get("solve").Errorf("from is above to")
	}
	return nil
}

// setFollowers tells the search which parameters change with the solved one.
func (r reader) setFollowers(followers []pointwise.Dependent) error {
	if r.Solve == nil {
		return nil
	}
	same := func(a, b pointwise.Dependent) bool {
		return a.Param == b.Param && a.Formula.String() == b.Formula.String()
	}
	if len(r.cases) > 0 && !slices.EqualFunc(followers, r.Solve.Dependents, same) {
		return r.experiment.Node.Get("cases").Errorf("a formula of the solved parameter must be the same in all cases, so put it into params")
	}
	for _, follower := range followers {
		if param := r.Params[follower.Param]; param.Type == schema.File {
			return r.experiment.Place("params").Errorf("the file %s cannot depend on the solved parameter", param.Name)
		}
	}
	r.Solve.Dependents = followers
	return nil
}
