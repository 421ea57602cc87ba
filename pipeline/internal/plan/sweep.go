package plan

import (
	"maps"
	"slices"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/script"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

const (
	// caseKey names a case, and the column that holds the name.
	caseKey = "case"
	// runsKey in a profile overrides the runs of a script.
	runsKey = "runs"
)

// A sweepCase is one entry of cases, completed by params and the profile.
type sweepCase struct {
	name table.Value
	axes []axis
}

func (c sweepCase) find(param int) int {
	return slices.IndexFunc(c.axes, func(a axis) bool { return a.Param == param })
}

func (c sweepCase) work() chunk.Case {
	converted := chunk.Case{Name: c.name}
	for _, a := range c.axes {
		converted.Axes = append(converted.Axes, a.Axis)
	}
	return converted
}

func (r *reading) paramIndex(name string) int {
	return slices.IndexFunc(r.params, func(p schema.Param) bool { return p.Name == name })
}

// readSweep reads the cases. The sweep gets its columns in any event, and its
// points unless they hang on a result.
func (r *reading) readSweep() error {
	base, err := r.readAxes(r.definition.Params, false)
	if err != nil {
		return err
	}
	overrides, err := r.readOverrides()
	if err != nil {
		return err
	}
	nodes := r.definition.Cases
	if len(nodes) == 0 {
		nodes = []tomlfile.Node{{}}
	}
	for _, node := range nodes {
		own, err := r.readAxes(node, false, caseKey)
		if err != nil {
			return err
		}
		for i := range own {
			own[i].swept = true
		}
		c := sweepCase{axes: override(override(own, base, false), overrides, true)}
		if name := node.Get(caseKey); name.Present() {
			var text string
			if err := name.Decode(&text); err != nil {
				return err
			}
			c.name = table.String(text)
		}
		if err := r.addCase(c); err != nil {
			return err
		}
	}
	r.listSweptColumns()
	return nil
}

// readOverrides returns the axes of the run's profile, and then that of a script's
// runs. Other profiles are read too, so that their mistakes show at once.
func (r *reading) readOverrides() (overrides []axis, err error) {
	runs, ignored := 0, []string{}
	if r.Runs {
		runs = *r.definition.Script.Runs
		if r.paramIndex(runsKey) < 0 {
			ignored = append(ignored, runsKey)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(r.definition.Profile)) {
		node, idle := r.definition.Profile[name], name != r.project.Profile
		axes, err := r.readAxes(node, idle, ignored...)
		if err != nil {
			return nil, err
		}
		ownRuns := runs
		if node = node.Get(runsKey); node.Present() && len(ignored) > 0 {
			if node.Decode(&ownRuns) != nil || ownRuns < 1 || ownRuns > script.MostRuns {
				return nil, node.Errorf("expected a whole number from 1 to %d, found %s", script.MostRuns, node.Describe())
			}
		}
		if !idle {
			overrides, runs = axes, ownRuns
		} else if err := r.checkIdleFormulas(axes); err != nil {
			return nil, err
		}
	}
	if r.Runs {
		numbers := axis{Axis: chunk.Axis{Param: len(r.params) - 1}, swept: true}
		for run := range runs {
			numbers.Values = append(numbers.Values, table.Int(run+1))
		}
		overrides = append(overrides, numbers)
	}
	return overrides, nil
}

func (r *reading) readAxes(node tomlfile.Node, idle bool, ignored ...string) ([]axis, error) {
	entries, err := entriesOf(node)
	if err != nil {
		return nil, err
	}
	var axes []axis
	given := r.givenNames(entries)
	for _, entry := range entries {
		if slices.Contains(ignored, entry.Key()) {
			continue
		}
		index := r.paramIndex(entry.Key())
		if index < 0 || r.Runs && entry.Key() == script.Run {
			names := (&schema.Model{Params: r.params}).ParamNames()
			return nil, entry.Errorf("%s has no such parameter; %s", r.Model.Name, fault.Suggest(entry.Key(), append(names, ignored...)))
		}
		reader := axisReader{reading: r, axis: axis{Axis: chunk.Axis{Param: index}, node: entry}, param: &r.params[index], given: given, idle: idle}
		if err := reader.read(); err != nil {
			return nil, err
		}
		axes = append(axes, reader.axis)
	}
	return axes, nil
}

// givenNames returns the keys of params, and those of some further entries.
func (r *reading) givenNames(entries []tomlfile.Node) (names []string) {
	base, _ := r.definition.Params.Entries()
	for _, entry := range slices.Concat(base, entries) {
		names = append(names, entry.Key())
	}
	return names
}

// override merges two lists of axes. Where both have a parameter, the second
// wins if replace is set; the parameter stays a column if the first made it one.
func override(axes, others []axis, replace bool) []axis {
	axes = slices.Clone(axes)
	for _, other := range others {
		i := slices.IndexFunc(axes, func(a axis) bool { return a.Param == other.Param })
		if i < 0 {
			axes = append(axes, other)
		} else if replace {
			other.swept = other.swept || axes[i].swept
			axes[i] = other
		}
	}
	return axes
}

func (r *reading) addCase(c sweepCase) error {
	for index, param := range r.params {
		isSolved := r.solve != nil && r.solve.Param == index
		if i := c.find(index); i >= 0 && isSolved {
			return c.axes[i].node.Errorf("solve finds this parameter, so it cannot be given too")
		} else if i < 0 && param.Required && !isSolved {
			return r.place("params").Errorf("%s needs the parameter %s: %s", r.Model.Name, param.Name, param.Expected())
		}
	}
	order, err := r.compileFormulas(&c)
	if err != nil {
		return err
	}
	r.waits = r.waits || slices.ContainsFunc(c.axes, func(a axis) bool { return a.unknown })
	if !r.waits {
		if total := c.work().Size() + float64(r.sweep.Points()); total > MostPoints {
			return r.place("params").Errorf("%v", tooManyPoints(total))
		}
		if err := r.evaluateFormulas(c, order); err != nil {
			return err
		}
		r.sweep.Add(c.work())
	}
	r.cases = append(r.cases, c)
	return nil
}

func (r *reading) listSweptColumns() {
	if slices.ContainsFunc(r.cases, func(c sweepCase) bool { return c.name.Kind() != table.Missing }) {
		r.sweep.Columns = []int{chunk.CaseColumn}
	}
	for _, c := range r.cases {
		for _, a := range c.axes {
			if a.swept && !slices.Contains(r.sweep.Columns, a.Param) {
				r.sweep.Columns = append(r.sweep.Columns, a.Param)
			}
		}
	}
	r.Swept = r.sweep.Shape()
}

// fixedValues returns what the experiment's formulas know beside a row. A given
// parameter hides a constant, but a default does not, so that a model can gain
// a parameter without changing what a formula means.
func (r *reading) fixedValues() map[string]table.Value {
	values := r.project.constantValues()
	for index, param := range r.params {
		_, isConstant := values[param.Name]
		switch i := r.cases[0].find(index); {
		case slices.Contains(r.sweep.Columns, index) || slices.Contains(r.solve.Columns(), index):
		case i < 0 && !isConstant && param.Default.Kind() != table.Missing:
			values[param.Name] = param.Default
		case i < 0:
		case len(r.cases[0].axes[i].Values) > 0:
			values[param.Name] = r.cases[0].axes[i].Values[0]
		case param.Column().Kind == table.Text: // the value is not known yet, but its type is
			values[param.Name] = table.String(param.Name)
		default:
			values[param.Name] = table.Float(1)
		}
	}
	return values
}
