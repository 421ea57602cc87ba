package query

import (
	"context"
	"fmt"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/table"
)

// recheck checks the step again, now that the columns of all tables are known.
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

// settled gives a table with no columns an empty list of them, since nil would mean that they are not known.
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

// A view is the input after the join. Its rows are put together on demand, so that a join copies no table.
type view struct {
	count int
	// appendRow appends the cells of a row to a buffer.
	appendRow func(buffer []table.Value, row int) []table.Value
}

// Stream checks the step again, against the tables themselves, and carries it out. It leaves them as they are.
func (s *Step) Stream(ctx context.Context, input *table.Table, results formula.Tables) (*Stream, error) {
	s, err := s.recheck(input, results)
	if err != nil {
		return nil, err
	}
	out := &Stream{Shape: s.Shape()}
	rows := view{len(input.Rows), func(buffer []table.Value, row int) []table.Value { return append(buffer, input.Rows[row]...) }}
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
	whole := input.Rows
	if s.join != nil { // aggregates need all rows of a group at once
		whole = make([][]table.Value, rows.count)
		for i := range whole {
			whole[i] = rows.appendRow(make([]table.Value, 0, len(s.input.Columns)), i)
		}
	}
	summary, err := s.summarise(ctx, x, whole, kept)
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
	if s.where == nil {
		return allRows(rows.count), nil
	}
	var buffer []table.Value
	kept, err := s.where.Keep(ctx, s.input, rows.count, func(i int) []table.Value {
		buffer = rows.appendRow(buffer[:0], i)
		return buffer
	}, results)
	if err != nil {
		return nil, &Error{Key: "where", Err: err}
	}
	return kept, nil
}
