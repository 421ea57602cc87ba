// Package query makes tables of tables: it appends columns given by formulas,
// filters rows, summarises groups, fits and joins. [experiment.columns] and the table
// model are both a Step. docs/results.md describes them.
package query

import (
	"fmt"
	"maps"
	"slices"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/table"
)

// A Column is a new column's name and formula.
type Column struct{ Name, Formula string }

// A Spec says what to do with a table: first join, then where, then the fit, then the columns.
type Spec struct {
	From, Join string   // ids of the input and of the table to join to it, if any
	On         []string // the columns to join on; nil for the default
	Where      string
	// Grouped makes one row of all that agree in By. Otherwise Columns are appended to each row.
	Grouped   bool
	By        []string
	Fit       *Fit // with Grouped; may be nil
	Columns   []Column
	Sharing   Sharing // of the input's rows
	Constants formula.Constants
}

// Sharing says which rows may rest on the same random samples. In the zero value none do.
type Sharing struct {
	Shared bool
	Apart  []string // with Shared: rows that differ in one of these columns are independent
	Common []string // simulated columns whose error may be the same even in rows that are otherwise independent
}

// An Error says which part of a Spec is at fault.
type Error struct {
	Key    string // columns, where, by, fit, join or on
	Column string // with columns, its name; with fit, one of its keys
	Err    error
}

func (e *Error) Error() string { return e.Err.Error() }

func (e *Error) Unwrap() error { return e.Err }

func errorAt(key, format string, args ...any) error {
	return &Error{Key: key, Err: fmt.Errorf(format, args...)}
}

// A Step is a Spec that has been checked against shapes.
type Step struct {
	spec    Spec
	known   bool         // the columns of the input and of the joined table are known
	join    *join        // nil without one
	input   *table.Table // the shape after the join
	where   *formula.Formula
	by      []int // positions in input
	fit     *fit  // nil without one
	columns []derived
	output  *table.Table
	common  []string // Sharing.Common, with the columns that the step has added so far
}

// Check finds what mistakes it can without rows. The input's Columns, like those
// of the shapes, are nil if they are not known until the experiment has run.
func Check(spec Spec, input *table.Table, shapes formula.Tables) (*Step, error) {
	s := &Step{spec: spec, known: input.Columns != nil, common: slices.Clone(spec.Sharing.Common)}
	s.input = &table.Table{Columns: input.Columns, Swept: input.Swept}
	for _, check := range []func(formula.Tables) error{s.checkJoin, s.checkWhere, s.checkGroups, s.checkFit, s.checkColumns} {
		if err := check(shapes); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Step) checkWhere(shapes formula.Tables) (err error) {
	if s.spec.Where == "" {
		return nil
	}
	scope := formula.Scope{Row: s.input.Columns, OpenRow: !s.known, Constants: s.spec.Constants, Shapes: shapes}
	if s.where, err = formula.CompileCondition(s.spec.Where, scope); err != nil {
		names, _, _ := formula.Uses(s.spec.Where, shapes)
		if i := slices.IndexFunc(names, s.isNew); i >= 0 {
			err = fmt.Errorf("%w; where comes before columns, so filter on the new %s in a further table, or in the figure", err, names[i])
		}
		return &Error{Key: "where", Err: err}
	}
	return nil
}

// isNew reports whether the name is that of a column which the step adds, and of nothing else.
func (s *Step) isNew(name string) bool {
	_, isConstant := s.spec.Constants[name]
	return s.known && !isConstant && s.input.Index(name) < 0 && slices.ContainsFunc(s.spec.Columns, func(c Column) bool { return c.Name == name })
}

func (s *Step) formulas() (all []*formula.Formula) {
	if s.where != nil {
		all = append(all, s.where)
	}
	if s.fit != nil {
		all = append(all, s.fit.y, s.fit.model)
	}
	for _, column := range s.columns {
		all = append(all, column.formula)
	}
	return all
}

// Experiments returns those that the step needs besides From.
func (s *Step) Experiments() (ids []string) {
	if s.spec.Join != "" {
		ids = append(ids, s.spec.Join)
	}
	for _, f := range s.formulas() {
		ids = append(ids, f.Experiments()...)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// Constants returns the constants that the step's formulas read.
func (s *Step) Constants() formula.Constants {
	used := formula.Constants{}
	for _, f := range s.formulas() {
		maps.Copy(used, f.Constants())
	}
	return used
}

// Shape returns the columns of the result. They are nil if they depend on a shape that is not known yet.
func (s *Step) Shape() *table.Table {
	if !s.known {
		return &table.Table{Swept: s.output.Swept}
	}
	return &table.Table{Columns: slices.Clone(s.output.Columns), Swept: s.output.Swept}
}

// Sharing describes the rows of the result. Its Common is complete only if Shape is known.
func (s *Step) Sharing() Sharing {
	sharing := s.spec.Sharing
	sharing.Common = s.common
	if s.spec.Grouped {
		sharing.Apart = slices.DeleteFunc(slices.Clone(sharing.Apart), func(name string) bool { return !slices.Contains(s.spec.By, name) })
		sharing.Common = nil
		for _, column := range s.columns {
			if column.formula.HasCommonError() {
				sharing.Common = append(sharing.Common, column.name)
			}
		}
	}
	return sharing
}
