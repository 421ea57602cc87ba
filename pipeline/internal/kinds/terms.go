package kinds

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/recipe"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

// A writtenModel is one that the definition itself gives by formulas: a Markov chain, or equations.
// Its methods keep the first mistake, so that reading needs one check at its end.
type writtenModel struct {
	pointwise.Terms
	e       *plan.Experiment
	known   plan.Known
	columns []table.Column
	rowsAt  func(context.Context, *pointwise.Frame) (schema.Rows, error)
	err     error
}

func newWrittenModel(e *plan.Experiment, known plan.Known) *writtenModel {
	return &writtenModel{Terms: pointwise.Terms{Params: known.Sweep.Params}, e: e, known: known}
}

func (w *writtenModel) fail(err error) { w.err = cmp.Or(w.err, err) }

// entries returns those of a table, which may have up to most.
func (w *writtenModel) entries(node tomlfile.Node, most int) []tomlfile.Node {
	entries, err := node.Table()
	if w.fail(err); len(entries) > most {
		w.fail(node.Errorf("%d entries are past the limit of %d", len(entries), most))
		return nil
	}
	return entries
}

// appendNamed appends a column with the key of an entry for its name, which must be new.
func (w *writtenModel) appendNamed(columns []table.Column, entry tomlfile.Node, kind table.Kind) []table.Column {
	name := entry.Key()
	w.fail(entry.Place(formula.CheckName(name)))
	if (&table.Table{Columns: slices.Concat(pointwise.ParameterRow(w.Params), columns)}).Index(name) >= 0 {
		w.fail(entry.Errorf("there is a parameter or a column %s already; choose another name", name))
	}
	return append(columns, table.Column{Name: name, Kind: kind})
}

// What a term is, and what it may read.
type termRole int

const (
	ofParams    termRole = iota // a number that reads no variable
	ofVariables                 // a number
	condition
)

// read compiles the formula that a node holds.
func (w *writtenModel) read(key string, node tomlfile.Node, role termRole) *pointwise.Term {
	text, err := defs.ReadTerm(node)
	w.fail(err)
	return w.compile(key, text, node, role)
}

func (w *writtenModel) compile(key, text string, node tomlfile.Node, role termRole) *pointwise.Term {
	if w.err != nil {
		return nil
	}
	scope, compile := formula.Scope{Row: w.Row(), Constants: w.known.Sweep.Fixed(), Shapes: w.known.Shapes}, formula.CompileNumber
	switch role {
	case ofParams:
		scope.Row = pointwise.ParameterRow(w.Params)
	case condition:
		compile = formula.CompileCondition
	}
	f, err := compile(text, scope)
	if err != nil {
		names, _, _ := formula.Uses(text, scope.Shapes)
		if i := slices.IndexFunc(names, func(name string) bool { return w.e.Keys.Columns.Get(name).Present() }); i >= 0 {
			err = fmt.Errorf("%w; the column %s is derived afterwards, so write it out here, or define it in [functions]", err, names[i])
		}
	}
	w.fail(node.Place(err))
	term := &pointwise.Term{Key: key, Formula: f, Index: len(w.All)}
	w.All = append(w.All, term)
	return term
}

func (w *writtenModel) outline() (plan.Outline, error) {
	return outlineOf(w.known.Sweep, w.columns), w.err
}

// buildWritten gives the job the work of a written model. The keys of its chunks hold the terms
// and what those read, but not the derived columns, so editing a column does not solve the model again.
func (b *builder) buildWritten(w *writtenModel) error {
	if w.err != nil {
		return w.err
	}
	var rules recipe.Rules
	for _, term := range w.All {
		f := term.Formula
		b.recipe.AddRule(term.Key, f.String())
		b.reads(f.Constants(), f.Experiments())
		rules.Add(term.Key, f.String())
		rules.AddConstants(f.Constants())
		for _, id := range f.Experiments() {
			rules.AddResult(id, b.needs[id].Result)
		}
	}
	work := b.newWork()
	work.Code = rules.Key(work.Code).String()
	work.Model.Compute, work.Model.Prepare, work.Model.ReadsCase = nil, w.Prepare(b.quotedResults(), w.rowsAt), true
	if b.e.Keys.Solve != nil {
		return b.deriveWithin(work)
	}
	return b.deriveAfter(work)
}
