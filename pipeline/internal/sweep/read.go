package sweep

import (
	"context"
	"maps"
	"slices"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/script"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

// runsKey in a profile overrides the runs of a script.
const runsKey = "runs"

// A Context is what Read needs beside the experiment.
type Context struct {
	Project *defs.Project
	Model   *schema.Model
	// AnyParams says that the definition declares the parameters, and not the model.
	AnyParams bool
	// Quote is told of each formula before it is compiled. It makes the experiments
	// that the formula quotes needs, and brings their Shapes up to date.
	Quote  func(text string, node tomlfile.Node) error
	Shapes formula.Tables
}

// A reader builds a Sweep.
type reader struct {
	evaluator
	Context
	keys defs.Keys
}

// Read checks the parameters of an experiment.
func Read(ctx context.Context, e *defs.Experiment, c Context) (*Sweep, error) {
	s := &Sweep{Params: c.Model.Params, Constants: formula.Constants{}, project: c.Project, experiment: e}
	s.functions = map[schema.FunctionName]*formula.Formula{}
	r := reader{evaluator{Sweep: s, ctx: ctx}, c, e.Keys}
	for _, step := range []func() error{r.declareParams, r.readSolve, r.readCases, r.compileDefaultFunctions, r.fill} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// compile checks a formula of the parameters. If it is not idle, the sweep depends on what it reads.
func (r reader) compile(text string, node tomlfile.Node, row []table.Column, idle bool) (*formula.Formula, error) {
	if !idle {
		if err := r.Quote(text, node); err != nil {
			return nil, err
		}
	}
	f, err := formula.Compile(text, formula.Scope{Row: row, Constants: r.Project.Constants.Values(), Shapes: r.Shapes})
	if err == nil && !idle {
		maps.Copy(r.Constants, f.Constants())
	}
	return f, node.Place(err)
}

func (r reader) readCases() error {
	base, err := r.readAxes(r.keys.Params, false)
	if err != nil {
		return err
	}
	overrides, err := r.readOverrides()
	if err != nil {
		return err
	}
	nodes := r.keys.Cases
	if len(nodes) == 0 {
		nodes = []tomlfile.Node{{}}
	}
	for _, node := range nodes {
		own, err := r.readAxes(node, false, CaseKey)
		if err != nil {
			return err
		}
		for i := range own {
			own[i].swept = true
		}
		c := sweepCase{axes: override(override(own, base, false), overrides, true)}
		if name := node.Get(CaseKey); name.Present() {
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
// runs. The other profiles are idle. They are read too, so that their mistakes show at once.
func (r reader) readOverrides() (overrides []axis, err error) {
	runs, ignored := 0, []string{}
	if r.experiment.Runs {
		runs = *r.keys.Script.Runs
		if err := script.CheckRuns(runs); err != nil {
			return nil, r.experiment.Node.Get("script").Blame(err)
		}
		if r.paramIndex(runsKey) < 0 {
			ignored = append(ignored, runsKey)
		}
	}
	for _, name := range r.experiment.OwnProfiles() {
		node, idle := r.keys.Profile[name], name != r.Project.Profile
		axes, err := r.readAxes(node, idle, ignored...)
		if err != nil {
			return nil, err
		}
		ownRuns := runs
		if node = node.Get(runsKey); node.Present() && len(ignored) > 0 {
			if node.Decode(&ownRuns) != nil || script.CheckRuns(ownRuns) != nil {
				return nil, node.Errorf("expected a whole number from 1 to %d, found %s", script.MostRuns, node.Describe())
			}
		}
		if !idle {
			overrides, runs = axes, ownRuns
		}
	}
	if r.experiment.Runs {
		numbers := axis{Axis: chunk.Axis{Param: len(r.Params) - 1}, swept: true}
		for run := range runs {
			numbers.Values = append(numbers.Values, table.Int(run+1))
		}
		overrides = append(overrides, numbers)
	}
	return overrides, nil
}

func (r reader) readAxes(node tomlfile.Node, idle bool, ignored ...string) ([]axis, error) {
	entries, err := node.Table()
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
		if index < 0 || r.experiment.Runs && entry.Key() == script.Run {
			names := (&schema.Model{Params: r.Params}).ParamNames()
			return nil, entry.Errorf("%s has no such parameter; %s", r.Model.Name, fault.Suggest(entry.Key(), append(names, ignored...)))
		}
		a, err := axisReader{r, index, given, idle}.read(entry)
		if err != nil {
			return nil, err
		}
		axes = append(axes, a)
	}
	return axes, nil
}

// givenNames returns the keys of params, and those of some further entries.
func (r reader) givenNames(entries []tomlfile.Node) (names []string) {
	base, _ := r.keys.Params.Entries()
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

func (r reader) addCase(c sweepCase) error {
	for index, param := range r.Params {
		if i := c.find(index); i >= 0 && r.isSolved(index) {
			return c.axes[i].node.Errorf("solve finds this parameter, so it cannot be given too")
		} else if i < 0 && param.Required && !r.isSolved(index) {
			return r.experiment.Place("params").Errorf("%s needs the parameter %s: %s", r.Model.Name, param.Name, param.Expected())
		}
	}
	if err := r.compileDependents(&c); err != nil {
		return err
	}
	r.cases = append(r.cases, c)
	return nil
}

func (r reader) listSweptColumns() {
	if slices.ContainsFunc(r.cases, func(c sweepCase) bool { return c.name.Kind() != table.Missing }) {
		r.columns = []int{chunk.CaseColumn}
	}
	for _, c := range r.cases {
		for _, a := range c.axes {
			if a.swept && !slices.Contains(r.columns, a.Param) {
				r.columns = append(r.columns, a.Param)
			}
		}
	}
}
