package plan

import (
	"fmt"
	"slices"
	"strings"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// parameterScope is what the formula of one parameter sees: the others, and the
// name of the case. Its own name, and a default's, go to a constant if there is one.
func (r *reading) parameterScope(own int, isGiven func(param int) bool) formula.Scope {
	scope := formula.Scope{Constants: r.project.constantValues(), Shapes: r.project.shapes}
	for index, column := range pointwise.ParameterRow(r.params) {
		if _, isConstant := scope.Constants[column.Name]; index != own && (!isConstant || isGiven(index)) {
			scope.Row = append(scope.Row, column)
		}
	}
	return scope
}

func (r *reading) checkIdleFormulas(axes []axis) error {
	for _, a := range axes {
		if a.text == "" {
			continue
		}
		if _, err := formula.Compile(a.text, r.parameterScope(a.Param, func(int) bool { return false })); err != nil {
			return a.node.Errorf("%v", err)
		}
	}
	return nil
}

// compileFormulas returns the axes of a case that formulas give, each after those
// that it uses. It takes out those that follow a solved parameter, and hands them to the search.
func (r *reading) compileFormulas(c *sweepCase) (order []int, err error) {
	isSolved := func(param int) bool { return r.solve != nil && r.solve.Param == param }
	isGiven := func(param int) bool { return c.find(param) >= 0 || isSolved(param) }
	var followers []pointwise.Dependent
	follows := func(param int) bool {
		return isSolved(param) || slices.ContainsFunc(followers, func(d pointwise.Dependent) bool { return d.Param == param })
	}
	var compile func(a *axis, users []string) error
	compile = func(a *axis, users []string) (err error) {
		name := r.params[a.Param].Name
		if i := slices.Index(users, name); i >= 0 {
			return a.node.Errorf("the parameters define each other: %s → %s", strings.Join(users[i:], " → "), name)
		}
		if a.text == "" || a.formula != nil {
			return nil
		}
		if _, err := r.uses(a.text, a.node); err != nil {
			return err
		}
		if a.formula, err = formula.Compile(a.text, r.parameterScope(a.Param, isGiven)); err != nil {
			return a.node.Errorf("%v", err)
		}
		r.noteConstants(a.formula.Constants())
		a.Dependent, a.Computed = true, len(a.formula.Names()) > 0 || r.project.literalNamed(a.text) == nil
		a.unknown = r.results == nil && len(a.formula.Experiments()) > 0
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
			order = append(order, a.Param)
		}
		return nil
	}
	for i := range c.axes {
		if err := compile(&c.axes[i], nil); err != nil {
			return nil, err
		}
	}
	c.axes = slices.DeleteFunc(c.axes, func(a axis) bool { return follows(a.Param) })
	return order, r.setFollowers(followers)
}

func (r *reading) isSetByCase(name string) bool {
	for _, node := range r.definition.Cases {
		if node.Get(name).Present() {
			return true
		}
	}
	return false
}

// evaluateFormulas gives the parameters in order their value at each point of a case.
func (r *reading) evaluateFormulas(c sweepCase, order []int) error {
	size := int(c.work().Size())
	for _, param := range order {
		c.axes[c.find(param)].Values = make([]table.Value, size)
	}
	points, row := c.work(), make([]table.Value, len(r.params)+1)
	for i := range r.params {
		row[i] = r.params[i].Default
	}
	row[len(r.params)] = c.name
	for _, param := range order {
		a := c.axes[c.find(param)]
		set, err := r.setter(a)
		if err != nil {
			return a.node.Errorf("%v", err)
		}
		for index := range size {
			if index == 0 || a.swept && len(a.formula.Names()) > 0 {
				points.Fill(row, index)
				if err := set(row); err != nil {
					return a.node.Errorf("%s%v", r.describeInputs(a, row), err)
				}
			}
			a.Values[index] = row[param]
		}
	}
	return nil
}

// setter returns the function that sets a parameter by its formula.
func (r *reading) setter(a axis) (func(row []table.Value) error, error) {
	param := &r.params[a.Param]
	if !a.Computed {
		return func(row []table.Value) (err error) {
			row[a.Param], err = r.convert(r.project.literalNamed(a.text).value, a.formula, param)
			return err
		}, nil
	}
	results, err := r.loader(a.formula.Experiments())()
	if err != nil {
		return nil, err
	}
	set, err := pointwise.Dependent{Param: a.Param, Formula: a.formula}.Bind(r.ctx, r.params, results)
	if err != nil || param.Type != schema.File {
		return set, err
	}
	return func(row []table.Value) error {
		err := set(row)
		row[a.Param] = table.String(r.source.resolve(row[a.Param].String()))
		return err
	}, nil
}

// describeInputs words the values that a formula was given, to start a message.
func (r *reading) describeInputs(a axis, row []table.Value) string {
	var parts []string
	for _, name := range a.formula.Names() {
		if index := r.paramIndex(name); index >= 0 {
			parts = append(parts, fmt.Sprintf("%s=%s", name, row[index]))
		}
	}
	if parts == nil {
		return ""
	}
	return "at " + strings.Join(parts, ", ") + ": "
}
