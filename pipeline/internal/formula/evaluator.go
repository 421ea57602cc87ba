package formula

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"wsnlab/pipeline/table"
)

// An Evaluator computes a formula for one row after another, in one goroutine.
type Evaluator struct {
	m           *machine
	root        term
	allowsPoles bool
	// How many values are to come in all, and how many have been computed.
	expected, done int
}

// Bind checks the formula again, against the columns that the rows will have
// and the results that it quotes.
func (f *Formula) Bind(ctx context.Context, columns []table.Column, results Tables) (*Evaluator, error) {
	c, err := f.compilerFor(ctx, columns, results)
	if err != nil {
		return nil, err
	}
	root, err := c.root(f)
	if err != nil {
		return nil, err
	}
	return &Evaluator{m: c.m, root: root}, nil
}

func (f *Formula) compilerFor(ctx context.Context, columns []table.Column, results Tables) (*compiler, error) {
	for _, id := range f.experiments {
		if results[id] == nil {
			return nil, fmt.Errorf("%s: the experiment has no result", id)
		}
	}
	scope := f.scope
	scope.Row, scope.OpenRow, scope.Shapes = columns, false, results
	c := newCompiler(ctx, f.source, scope)
	c.final, c.m.mostWork = true, f.mostWork
	c.m.allow(f.mostWork)
	return c, ctx.Err()
}

// Expect announces how many values will be asked for, so that a table that
// would take too long is refused after its first rows.
func (e *Evaluator) Expect(values int) { e.expected = values }

// A Group is the rows that a summary is taken over.
type Group struct {
	Rows [][]table.Value
	// Samples has a number for each row. Rows with the same number may rest on
	// the same random samples. It is nil if no two rows do.
	Samples []int32
	// All has the rows of every group. They show whether a column has only zeros and ones.
	All [][]table.Value
}

// SetGroup gives the rows for the values that follow, if the scope was Grouped.
func (e *Evaluator) SetGroup(g Group) { e.m.group = g }

// Skipped reports whether an aggregate has left out an empty cell of a group.
func (e *Evaluator) Skipped() bool { return e.m.skipped }

// Culprit returns the row of the group at which the last value failed, or −1 if no one row is at fault.
func (e *Evaluator) Culprit() int { return e.m.culprit }

func (e *Evaluator) begin(row []table.Value) {
	m := e.m
	m.row, m.err, m.pole, m.culprit = row, nil, nil, -1
	m.serial++
	m.allow(m.mostWork + workPerMember*float64(len(m.group.Rows)))
	if most := valuesPerColumn * m.mostWork; m.work > m.mostWork && e.done > 0 && m.work/float64(e.done)*float64(e.expected) > most {
		m.halt(fmt.Errorf("at this rate, %d rows are past the limit of %.3g steps of work for a column%s", e.expected, most, workRemedy))
	}
	e.done++
	m.spend(e.root.cost)
}

// Value returns the formula's value for a row. It is missing if a cell that it
// needs is empty. A division by zero that decides the value is an error.
func (e *Evaluator) Value(row []table.Value) (table.Value, error) {
	e.begin(row)
	return e.current()
}

func (e *Evaluator) current() (table.Value, error) {
	if e.root.cell != nil {
		value := e.root.cell()
		return value, e.m.failure()
	}
	x := e.root.eval()
	if err := e.m.failure(); err != nil {
		return table.Value{}, err
	}
	switch pole := e.m.pole; {
	case x.IsFinite() && math.IsInf(x.Float(), 0):
		return table.Value{}, fmt.Errorf("the value %v is too large for a number, whose limit is 1.8e+308; take its log", x)
	case !x.IsFinite() && !x.IsNaN() && pole != nil && !e.allowsPoles:
		return table.Value{}, e.m.errorf(pole.node.place, "%s is infinite, not a number; if that is meant, write if(…, inf, …)", pole)
	}
	return e.convert(x.Float())
}

func (e *Evaluator) convert(x float64) (table.Value, error) {
	switch {
	case math.IsNaN(x):
		return table.Value{}, nil
	case e.root.kind == table.Text:
		return table.String(e.m.texts[int(x)]), nil
	case e.root.kind != table.Integer:
		return table.Float(x), nil
	case math.Abs(x) < 1<<53:
		return table.Int(int(x)), nil
	case math.IsInf(x, 0):
		return table.Value{}, fmt.Errorf("the value %v is not a whole number", x)
	}
	// The digits past a double's sixteen are not known, and are written as zeros.
	whole, _ := new(big.Int).SetString(strconv.FormatFloat(x, 'f', -1, 64), 10)
	return table.BigInt(whole), nil
}

// Values is Formula.Value for a formula that may be a list. It returns every item.
func (f *Formula) Values(ctx context.Context, results Tables) ([]table.Value, error) {
	c, err := f.compilerFor(ctx, nil, results)
	if err != nil {
		return nil, err
	}
	s := &sequence{m: c.m}
	c.lists = s
	if s.body, err = c.root(f); err != nil {
		return nil, err
	}
	e := &Evaluator{m: c.m, root: s.body, allowsPoles: true}
	var values []table.Value
	s.each(func() {
		value, err := e.current()
		if err == nil && value.Kind() == table.Missing {
			err = errNotANumber
		}
		c.m.halt(err)
		values = append(values, value)
	})
	if err := c.m.failure(); err != nil {
		return nil, err
	}
	return values, nil
}

// Estimate returns the value for a row, its standard error and the ends of its
// 95% interval. The value may be infinite, since a simulated count may be 0 by chance.
func (e *Evaluator) Estimate(row []table.Value) ([4]table.Value, error) {
	e.begin(row)
	estimate := e.m.estimate(e.root)
	if err := e.m.failure(); err != nil {
		return [4]table.Value{}, err
	}
	value, err := e.convert(estimate.Value)
	return [4]table.Value{value, table.Float(estimate.Stderr), table.Float(estimate.Low), table.Float(estimate.High)}, err
}

// Holds reports whether a condition is true for a row. It is not if an empty cell leaves it undecided.
func (e *Evaluator) Holds(row []table.Value) (bool, error) {
	e.begin(row)
	holds := e.root.eval().Sign() != 0
	if err := e.m.failure(); err != nil {
		return false, err
	}
	return holds, nil
}

// Keep returns the positions of the rows for which a condition holds. RowAt gives each of the count rows.
func (f *Formula) Keep(ctx context.Context, shape *table.Table, count int, rowAt func(int) []table.Value, results Tables) ([]int32, error) {
	e, err := f.Bind(ctx, shape.Columns, results)
	if err != nil {
		return nil, err
	}
	e.Expect(count)
	kept := make([]int32, 0, count)
	for i := range count {
		holds, err := e.Holds(rowAt(i))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", DescribeRow(shape, i, rowAt(i)), err)
		}
		if holds {
			kept = append(kept, int32(i))
		}
	}
	return kept, nil
}

// Filter returns the rows of t for which a condition holds. They are not copied.
func (f *Formula) Filter(ctx context.Context, t *table.Table, results Tables) (*table.Table, error) {
	positions, err := f.Keep(ctx, t, len(t.Rows), func(i int) []table.Value { return t.Rows[i] }, results)
	if err != nil {
		return nil, err
	}
	kept := &table.Table{Columns: t.Columns, Swept: t.Swept}
	for _, i := range positions {
		kept.Rows = append(kept.Rows, t.Rows[i])
	}
	return kept, nil
}

// DescribeRow names a row in a message, by its number and its cells.
func DescribeRow(shape *table.Table, index int, row []table.Value) string {
	if cells := DescribeCells(shape, row); cells != "" {
		return fmt.Sprintf("row %d (%s)", index+1, cells)
	}
	return fmt.Sprint("row ", index+1)
}

// DescribeCells lists the swept values of a row, or its first cells if nothing is swept.
func DescribeCells(shape *table.Table, row []table.Value) string {
	var parts []string
	for i := range min(cmp.Or(shape.Swept, 3), len(row), len(shape.Columns)) {
		parts = append(parts, fmt.Sprintf("%s=%.60s", shape.Columns[i].Name, row[i]))
	}
	return strings.Join(parts, ", ")
}
