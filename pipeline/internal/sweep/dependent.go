package sweep

import (
	"slices"
	"strings"

	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

// parameterRow is what the formula of one parameter sees: the others, and the
// name of the case. Its own name, and a default's, go to a constant if there is one.
func (r reader) parameterRow(own int, isGiven func(param int) bool) (row []table.Column) {
	for index, column := range pointwise.ParameterRow(r.Params) {
		if index != own && (r.Project.Constants[column.Name] == nil || isGiven(index)) {
			row = append(row, column)
		}
	}
	return row
}

// compileDependents compiles the axes of a case that a formula gives, and puts them in order.
// Those that follow a solved parameter leave the case, and go to the search.
func (r reader) compileDependents(c *sweepCase) error {
	isGiven := func(param int) bool { return c.find(param) >= 0 || r.isSolved(param) }
	var followers []pointwise.Dependent
	follows := func(param int) bool {
		return r.isSolved(param) || slices.ContainsFunc(followers, func(d pointwise.Dependent) bool { return d.Param == param })
	}
	var compile func(a *axis, users []string) error
	compile = func(a *axis, users []string) (err error) {
		name := r.Params[a.Param].Name
		if i := slices.Index(users, name); i >= 0 {
			return a.node.Errorf("the parameters define each other: %s → %s", strings.Join(users[i:], " → "), name)
		}
		if a.text == "" || a.formula != nil {
			return nil
		}
		if a.formula, err = r.compile(a.text, a.node, r.parameterRow(a.Param, isGiven), false); err != nil {
			return err
		}
		a.Dependent, a.Computed = true, r.Project.Constants.Literal(a.formula) == nil
		isFollower := false
		for _, used := range a.formula.Names() {
			if i := c.find(r.paramIndex(used)); i >= 0 {
				if err := compile(&c.axes[i], append(users, name)); err != nil {
					return err
				}
				a.swept = a.swept || c.axes[i].swept
			}
			// With cases, any parameter may be one that another case sets.
			a.swept = a.swept || r.isSetByCase(used)
			isFollower = isFollower || follows(r.paramIndex(used))
		}
		if isFollower {
			followers = append(followers, pointwise.Dependent{Param: a.Param, Formula: a.formula})
		} else {
			c.order = append(c.order, a.Param)
		}
		return nil
	}
	for i := range c.axes {
		if err := compile(&c.axes[i], nil); err != nil {
			return err
		}
	}
	c.axes = slices.DeleteFunc(c.axes, func(a axis) bool { return follows(a.Param) })
	return r.setFollowers(followers)
}

func (r reader) isSetByCase(name string) bool {
	return slices.ContainsFunc(r.keys.Cases, func(node tomlfile.Node) bool { return node.Get(name).Present() })
}

// isGiven reports whether params or any case sets a parameter.
func (r reader) isGiven(param int) bool {
	return param < len(r.Params) && (r.keys.Params.Get(r.Params[param].Name).Present() || r.isSetByCase(r.Params[param].Name))
}
