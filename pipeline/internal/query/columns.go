package query

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/simulated"
	"wsnlab/pipeline/table"
)

const mostColumns = 1000

type derived struct {
	name    string
	formula *formula.Formula
	at      int // its position in the result; its formula sees the columns before that
}

// checkColumns appends the derived columns to the output's shape.
func (s *Step) checkColumns(shapes formula.Tables) error {
	if len(s.spec.Columns) > mostColumns {
		return errorAt("columns", "%d columns are past the limit of %d", len(s.spec.Columns), mostColumns)
	}
	quotesUnknown := false
	var scattered []string
	for i, column := range s.spec.Columns {
		scope := formula.Scope{
			Row: slices.Clip(s.output.Columns), OpenRow: !s.known, Constants: s.spec.Constants, Shapes: shapes,
			Grouped: s.spec.Grouped, Common: slices.Clip(s.common), Scattered: slices.Clip(scattered),
		}
		if s.spec.Grouped {
			scope.Group = s.input.Columns
		}
		if quotesUnknown { // an earlier column may turn out to have an interval
			scope.Row = slices.Concat(scope.Row, s.possibleCompanions())
		}
		f, err := formula.Compile(column.Formula, scope)
		if err == nil {
			err = s.addColumn(column.Name, f)
		}
		if err != nil {
			return &Error{"columns", column.Name, cmp.Or(s.usedTooEarly(i, shapes), err)}
		}
		if f.IsScattered() {
			scattered = append(scattered, column.Name)
		}
		quotesUnknown = quotesUnknown || slices.ContainsFunc(f.Experiments(), func(id string) bool { return shapes[id] == nil || shapes[id].Columns == nil })
	}
	s.known = s.known && !quotesUnknown
	return nil
}

func (s *Step) possibleCompanions() (columns []table.Column) {
	for _, column := range s.columns {
		columns = append(columns, simulated.WithCompanions(table.Column{Name: column.name})[1:]...)
	}
	return columns
}

// usedTooEarly explains a failure of the i-th column, if it names itself or a later one.
func (s *Step) usedTooEarly(i int, shapes formula.Tables) error {
	names, _, _ := formula.Uses(s.spec.Columns[i].Formula, shapes)
	for _, later := range s.spec.Columns[i:] {
		_, isConstant := s.spec.Constants[later.Name]
		if s.known && !isConstant && s.input.Index(later.Name) < 0 && s.output.Index(later.Name) < 0 && slices.Contains(names, later.Name) {
			return fmt.Errorf("the column %s is used before it is defined; a formula sees only the columns above it", later.Name)
		}
	}
	return nil
}

func (s *Step) addColumn(name string, f *formula.Formula) error {
	if name == "" || name != strings.TrimSpace(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return errors.New("a column needs a name, with no blank at its ends and no control character")
	}
	if s.output.Index(name) >= 0 {
		return fmt.Errorf("there is a column %s already; choose another name", name)
	}
	added := []table.Column{{Name: name, Kind: f.Kind(), Unit: f.Unit(), Doc: f.String()}}
	if f.Kind() == table.Missing && s.known && len(f.Experiments()) == 0 {
		added[0].Kind = table.Real // it is empty throughout
	}
	if f.HasInterval() {
		added = simulated.WithCompanions(added[0])
	}
	for _, companion := range added[1:] {
		if s.output.Index(companion.Name) >= 0 {
			return fmt.Errorf("its interval needs the column %s, which is there already; choose another name", companion.Name)
		}
	}
	if f.HasCommonError() {
		s.common = append(s.common, name)
	}
	s.columns = append(s.columns, derived{name, f, len(s.output.Columns)})
	s.output.Columns = append(s.output.Columns, added...)
	return nil
}

// An Extender appends a step's columns to one row after another, in one goroutine.
type Extender struct {
	step       *Step
	evaluators []*formula.Evaluator
	fitter     *fitter // nil without a fit
	rows       int     // how many Extend has seen
	unmeasured []int   // for each column, the values whose interval is unknown
}

// Bind prepares a step that has only Columns for rows of the given shape.
func (s *Step) Bind(ctx context.Context, input *table.Table, results formula.Tables) (*Extender, error) {
	s, err := s.recheck(input, results)
	if err != nil {
		return nil, err
	}
	return s.extender(ctx, results)
}

func (s *Step) extender(ctx context.Context, results formula.Tables) (*Extender, error) {
	x := &Extender{step: s, unmeasured: make([]int, len(s.columns))}
	if s.fit != nil {
		var err error
		if x.fitter, err = s.newFitter(ctx, results); err != nil {
			return nil, &Error{Key: "fit", Err: err}
		}
	}
	for _, column := range s.columns {
		e, err := column.formula.Bind(ctx, s.output.Columns[:column.at], results)
		if err != nil {
			return nil, &Error{"columns", column.name, err}
		}
		x.evaluators = append(x.evaluators, e)
	}
	return x, nil
}

// Shape returns the columns of an extended row.
func (x *Extender) Shape() *table.Table { return x.step.Shape() }

// Expect announces how many rows are to come, so that too much work is refused early.
func (x *Extender) Expect(rows int) {
	for _, e := range x.evaluators {
		e.Expect(rows)
	}
}

// Extend appends the new cells to the row, as append does. An error names the row by its swept values.
func (x *Extender) Extend(row []table.Value) ([]table.Value, error) {
	x.rows++
	extended, failed, err := x.extend(row)
	if err == nil {
		return extended, nil
	}
	if x.step.input.Swept > 0 {
		return nil, x.errorAt(failed, "at "+formula.DescribeCells(x.step.input, row), err)
	}
	return nil, x.errorAt(failed, formula.DescribeRow(x.step.input, x.rows-1, row), err)
}

func (x *Extender) errorAt(column int, row string, err error) error {
	return &Error{"columns", x.step.columns[column].name, fmt.Errorf("%s: %w", row, err)}
}

func (x *Extender) extend(row []table.Value) (extended []table.Value, failed int, err error) {
	if width := len(x.step.output.Columns); cap(row) < width {
		row = append(make([]table.Value, 0, width), row...)
	}
	for i, e := range x.evaluators {
		if !x.step.columns[i].formula.HasInterval() {
			value, err := e.Value(row)
			if err != nil {
				return nil, i, err
			}
			row = append(row, value)
			continue
		}
		cells, err := e.Estimate(row)
		if err != nil {
			return nil, i, err
		}
		if cells[0].IsNumber() && !cells[2].IsNumber() {
			x.unmeasured[i]++
		}
		row = append(row, cells[:]...)
	}
	return row, 0, nil
}

func (x *Extender) extendRows(rows view, kept []int32, visit func([]table.Value) error) error {
	x.Expect(len(kept))
	buffer := make([]table.Value, 0, len(x.step.output.Columns))
	for _, i := range kept {
		row, failed, err := x.extend(rows.appendRow(buffer, int(i)))
		if err != nil {
			return x.errorAt(failed, formula.DescribeRow(x.step.input, int(i), rows.appendRow(nil, int(i))), err)
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}

// notes tell the user which columns of a summary left out empty cells, or lack an interval.
func (x *Extender) notes() (notes []string) {
	if x.fitter != nil {
		notes = x.fitter.notes()
	}
	for i, column := range x.step.columns {
		if x.evaluators[i].Skipped() {
			notes = append(notes, fmt.Sprintf("column %s leaves out empty cells", column.name))
		}
		if column.formula.IsLikeSlope() {
			notes = append(notes, fmt.Sprintf("column %s takes the worst case of several means, so its error may be far too large; for a slope, use fit", column.name))
		}
		if x.unmeasured[i] > 0 {
			notes = append(notes, fmt.Sprintf("column %s has no interval in %s: a mean needs two rows that share no samples", column.name, counted(x.unmeasured[i], "group")))
		}
	}
	return notes
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
