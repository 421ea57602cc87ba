package query

import (
	"context"
	"fmt"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/table"
)

// recheck returns the step for the tables as they turned out.
func (s *Step) recheck(input *table.Table, results formula.Tables) (*Step, error) {
	quoted := formula.Tables{}
	for _, id := range s.Experiments() {
		if results[id] == nil {
			return nil, fmt.Errorf("the experiment %s has no result", id)
		}
		quoted[id] = settled(results[id])
	}
	return Check(s.spec, settled(input), quoted)
}

// settled tells a table that has no columns from one whose columns are not known.
func settled(t *table.Table) *table.Table {
	if t.Columns == nil {
		return &table.Table{Columns: []table.Column{}, Rows: t.Rows}
	}
	return t
}

// A Stream is the result of a step. Unless it is a summary, its rows are computed as they are visited.
type Stream struct {
	Shape *table.Table
	Notes []string // for the user
	// Each visits the rows in order. A row holds only until the next one, and must not be changed.
	Each func(visit func([]table.Value) error) error
}

// A view is the input after the join, whose rows are put together on demand.
type view struct {
	shape *table.Table
	count int
	// appendRow appends the cells of a row to a buffer.
	appendRow func(buffer []table.Value, row int) []table.Value
}

func (v view) describe(row int) string {
	return numbered(row, formula.DescribeCells(v.shape, v.appendRow(nil, row)))
}

// numbered names a row by its number, and by the description of its cells if there is one.
func numbered(row int, cells string) string {
	if cells == "" {
		return fmt.Sprint("row ", row+1)
	}
	return fmt.Sprintf("row %d (%s)", row+1, cells)
}

func (v view) table() *table.Table {
	t, width := &table.Table{Columns: v.shape.Columns, Swept: v.shape.Swept, Rows: make([][]table.Value, v.count)}, len(v.shape.Columns)
	for i := range t.Rows {
		t.Rows[i] = v.appendRow(make([]table.Value, 0, width), i)
	}
	return t
}

// Stream checks the step again, against the tables themselves, and carries it out. It leaves them as they are.
func (s *Step) Stream(ctx context.Context, input *table.Table, results formula.Tables) (*Stream, error) {
	s, err := s.recheck(input, results)
	if err != nil {
		return nil, err
	}
	out, own := &Stream{Shape: s.Shape()}, input.Rows
	rows := view{s.input, len(own), func(buffer []table.Value, row int) []table.Value { return append(buffer, own[row]...) }}
	if s.join != nil {
		if rows, out.Notes, err = s.join.apply(ctx, input, results[s.spec.Join]); err != nil {
			return nil, err
		}
	}
	kept, err := s.filter(ctx, rows, results)
	if err != nil {
		return nil, err
	}
	if len(kept) == 0 && rows.count > 0 {
		out.Notes = append(out.Notes, "where leaves out every row")
	}
	x, err := s.extender(ctx, results)
	if err != nil {
		return nil, err
	}
	if !s.spec.Grouped {
		out.Each = func(visit func([]table.Value) error) error { return x.extendRows(rows, kept, visit) }
		return out, nil
	}
	if s.join != nil {
		input = rows.table()
	}
	summary, err := s.summarise(ctx, x, input, kept)
	if err != nil {
		return nil, err
	}
	out.Notes = append(out.Notes, x.notes()...)
	out.Each = func(visit func([]table.Value) error) error {
		for _, row := range summary {
			if err := visit(row); err != nil {
				return err
			}
		}
		return nil
	}
	return out, nil
}

// filter returns the positions of the rows that where keeps.
func (s *Step) filter(ctx context.Context, rows view, results formula.Tables) ([]int32, error) {
	kept := make([]int32, 0, rows.count)
	if s.where == nil {
		for i := range rows.count {
			kept = append(kept, int32(i))
		}
		return kept, nil
	}
	e, err := s.where.Bind(ctx, rows.shape.Columns, results)
	if err != nil {
		return nil, &Error{Key: "where", Err: err}
	}
	e.Expect(rows.count)
	var row []table.Value
	for i := range rows.count {
		row = rows.appendRow(row[:0], i)
		holds, err := e.Holds(row)
		if err != nil {
			return nil, errorAt("where", "%s: %w", rows.describe(i), err)
		}
		if holds {
			kept = append(kept, int32(i))
		}
	}
	return kept, nil
}
