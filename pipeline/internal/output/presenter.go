package output

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"wsnlab/figures"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/recipe"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

// A Presenter makes figures and typeset tables. Packages figures and typeset know no
// formulas, so it filters the rows for them. The results tell it what the plan could
// not know. Those that it lacks are taken as planned.
type Presenter struct {
	Project *plan.Project
	Results kinds.Results
}

func (p Presenter) outline(e *plan.Experiment) plan.Outline {
	if result := p.Results[e.ID]; result != nil {
		return result.Outline()
	}
	return e.Layout.Outline
}

// Check holds each figure and table against the columns, where those are known.
func (p Presenter) Check() error {
	var mistakes []error
	shapes := p.Project.Shapes()
	for _, e := range p.Project.Experiments {
		mistakes = append(mistakes, p.check(e, shapes))
	}
	return errors.Join(mistakes...)
}

func (p Presenter) check(e *plan.Experiment, shapes formula.Tables) (err error) {
	isUnknown := func(e *plan.Experiment) bool {
		columns := e.Layout.Shape.Columns
		return columns == nil || slices.ContainsFunc(columns, func(c table.Column) bool { return c.Kind == table.Missing })
	}
	if e.Table != nil {
		if _, err = p.condition(e, e.Keys.Table.Where); err == nil && !isUnknown(e) {
			_, err = p.Typeset(e, shapes)
		}
	}
	for i := 0; i < len(e.LayerFilters) && err == nil; i++ {
		_, err = p.condition(e.Layers()[i], e.LayerFilters[i])
	}
	if err == nil && e.Figure != nil && !slices.ContainsFunc(e.Layers(), isUnknown) {
		_, err = p.Draw(e, shapes)
	}
	return err
}

// condition compiles a filter on an experiment's rows. It is nil if the node is absent.
func (p Presenter) condition(e *plan.Experiment, node tomlfile.Node) (*formula.Formula, error) {
	if !node.Present() {
		return nil, nil
	}
	var text string
	if err := node.Decode(&text); err != nil {
		return nil, err
	}
	if _, quoted, _ := formula.Reads(text, p.Project.Scope()); len(quoted) > 0 {
		return nil, node.Errorf("this filter cannot quote a result; derive a column that does, and filter by that")
	}
	outline := p.outline(e)
	compiled, err := formula.CompileCondition(text, formula.Scope{Row: outline.Shape.Columns, OpenRow: outline.Shape.Columns == nil, Constants: outline.Fixed})
	return compiled, node.Place(err)
}

func (p Presenter) filter(e *plan.Experiment, node tomlfile.Node, rows *table.Table) (*table.Table, error) {
	condition, err := p.condition(e, node)
	if condition == nil || len(rows.Rows) == 0 {
		return rows, err
	}
	kept, err := condition.Filter(context.Background(), rows, nil)
	if err == nil && len(kept.Rows) == 0 {
		err = fmt.Errorf("the filter keeps none of the %d rows of %s", len(rows.Rows), e.ID)
	}
	return kept, node.Place(err)
}

func (p Presenter) addFilter(rules *recipe.Rules, e *plan.Experiment, node tomlfile.Node) {
	text, _ := node.Text()
	rules.Add("where", text)
	if condition, _ := p.condition(e, node); condition != nil {
		rules.AddConstants(condition.Constants())
	}
}

// tableRules returns all that a table depends on beside its rows and the code.
func (p Presenter) tableRules(e *plan.Experiment) (rules recipe.Rules) {
	p.addFilter(&rules, e, e.Keys.Table.Where)
	recipe.AddJSON(&rules, "table", e.Table)
	return rules
}

// FigureRules returns all that a figure depends on beside its rows and the code.
func (p Presenter) FigureRules(e *plan.Experiment) (rules recipe.Rules) {
	for i, layer := range e.Layers() {
		p.addFilter(&rules, layer, e.LayerFilters[i])
		rules.Add("swept", p.swept(layer)...)
	}
	recipe.AddJSON(&rules, "figure", e.Figure)
	return rules
}

func (p Presenter) swept(e *plan.Experiment) []string {
	shape := p.outline(e).Shape
	if shape.Columns == nil && e.Sweep != nil {
		return (&table.Table{Columns: e.Sweep.Swept()}).Names()
	}
	return shape.Names()[:min(shape.Swept, len(shape.Columns))]
}

// Typeset returns the rows of an experiment's table.
func (p Presenter) Typeset(e *plan.Experiment, tables formula.Tables) (*table.Table, error) {
	if e.Table == nil {
		return tables[e.ID], nil
	}
	rows, err := p.filter(e, e.Keys.Table.Where, tables[e.ID])
	if err != nil {
		return nil, err
	}
	return rows, e.Node.Get("table").Blame(e.Table.Check(rows))
}

// Draw makes an experiment's figure from results or from goldens.
func (p Presenter) Draw(e *plan.Experiment, tables formula.Tables) (*figures.Figure, error) {
	var sources []figures.Source
	for i, layer := range e.Layers() {
		if tables[layer.ID] == nil {
			return nil, fmt.Errorf("its figure needs %s, which is missing", layer.ID)
		}
		rows, err := p.filter(layer, e.LayerFilters[i], tables[layer.ID])
		if err != nil {
			return nil, err
		}
		sources = append(sources, figures.Source{Table: rows, Swept: p.swept(layer)})
	}
	figure, err := figures.New(*e.Figure, sources...)
	return figure, e.Node.Get("figure").Blame(err)
}
