package typeset

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/internal/mathml"
	"wsnlab/pipeline/table"
)

// mostPivotValues is far more columns than a page holds.
const mostPivotValues = 200

// A pivot spreads a table: it has a line for each value of the keys, and each
// spread field has a column for each value of across.
type pivot struct {
	source       *table.Table
	across       field
	values       []table.Value
	keys, spread []field
	lines        []line
	clash        int // a source row whose cell an earlier one has taken, or −1
}

// A line is the source rows that share their keys.
type line struct {
	first int
	rows  map[table.Value]int // by their value of across
}

func (s TableSpec) checkPivot(t *table.Table) error {
	if t.Index(s.Pivot) < 0 {
		return fmt.Errorf("pivot: no column %q; %s", s.Pivot, fault.Suggest(s.Pivot, t.Names()))
	}
	if !slices.ContainsFunc(s.shown(t), func(name string) bool { return name != s.Pivot }) {
		return errors.New("pivot: the table shows no other column to fill the cells")
	}
	if count := len(distinct(t, t.Index(s.Pivot))); count > mostPivotValues {
		return fmt.Errorf("pivot: %s has %d values, past the limit of %d columns", s.Pivot, count, mostPivotValues)
	}
	p := s.pivot(t)
	if p.clash < 0 {
		return nil
	}
	var cell []string
	for _, f := range append(slices.Clone(p.keys), p.across) {
		cell = append(cell, f.Name+" = "+t.Rows[p.clash][f.index].String())
	}
	return fmt.Errorf("pivot: several rows have %s; show the column that tells them apart, keep one with where, or summarise them with the table model",
		strings.Join(cell, ", "))
}

// distinct returns the values of a column: numbers ascending, text as it comes.
func distinct(t *table.Table, column int) []table.Value {
	var values []table.Value
	seen := map[table.Value]bool{}
	for _, row := range t.Rows {
		if !seen[row[column]] {
			seen[row[column]] = true
			values = append(values, row[column])
		}
	}
	slices.SortStableFunc(values, func(a, b table.Value) int { return cmp.Compare(a.Float(), b.Float()) })
	return values
}

// pivot takes for keys the fields that stand before the pivot, or else the
// first; then those needed to tell the rows apart; then those that the keys
// decide. The last field is always spread.
func (s TableSpec) pivot(t *table.Table) pivot {
	fields := s.fields(t)
	p := pivot{source: t, across: newField(t, s.Pivot), values: distinct(t, t.Index(s.Pivot))}
	isPivot := func(f field) bool { return f.Name == s.Pivot }
	position := slices.IndexFunc(fields, isPivot)
	if position >= 0 {
		p.across = fields[position]
	}
	fields = slices.DeleteFunc(fields, isPivot)
	p = p.keyedBy(fields, min(max(position, 1), len(fields)-1))
	for count := len(p.keys) + 1; count < len(fields); count++ {
		next := p.keyedBy(fields, count)
		// Keys that leave each row on a line of its own are measurements, not names.
		gathers := len(next.lines) < len(t.Rows) || len(p.values) == 1
		if p.clash >= 0 && gathers || p.clash < 0 && len(next.lines) == len(p.lines) && len(p.lines) < len(t.Rows) {
			p = next
		} else {
			break
		}
	}
	return p
}

func (p pivot) keyedBy(fields []field, count int) pivot {
	p.keys, p.spread, p.lines, p.clash = fields[:count], fields[count:], nil, -1
	latest := map[string]int{}
	for i, row := range p.source.Rows {
		var key strings.Builder
		for _, f := range p.keys {
			key.WriteString(row[f.index].String())
			key.WriteByte(0)
		}
		value := row[p.across.index]
		number, known := latest[key.String()]
		if known {
			if _, taken := p.lines[number].rows[value]; taken {
				known = false // a new line, so that nothing is lost even without Check
				if p.clash < 0 {
					p.clash = i
				}
			}
		}
		if !known {
			number = len(p.lines)
			latest[key.String()] = number
			p.lines = append(p.lines, line{i, map[table.Value]int{}})
		}
		p.lines[number].rows[value] = i
	}
	return p
}

func (p pivot) grid(l Language) [][]Cell {
	grid := make([][]Cell, 1+len(p.lines))
	for _, f := range p.keys {
		grid[0] = append(grid[0], Cell{f.heading(l), f.Kind == table.Text, -1, f.Name})
		for i, line := range p.lines {
			grid[i+1] = append(grid[i+1], f.cell(p.source, line.first, l))
		}
	}
	values := p.values
	if len(values) == 0 {
		values = []table.Value{{}} // a table needs a column, even without rows
	}
	for _, f := range p.spread {
		for _, value := range values {
			grid[0] = append(grid[0], Cell{p.heading(f, value, l), f.Kind == table.Text, -1, f.Name})
			for i, line := range p.lines {
				cell := Cell{Text: f.Kind == table.Text, Row: line.first}
				if row, ok := line.rows[value]; ok {
					cell = f.cell(p.source, row, l)
				}
				grid[i+1] = append(grid[i+1], cell)
			}
		}
	}
	return grid
}

// heading is "D = 3", after the field's own heading if that is needed to read
// the cells. A header of the spec may instead say where the value goes: "{density} per cell".
func (p pivot) heading(f field, value table.Value, l Language) string {
	shown := cmp.Or(l.Value(value, p.across.format), l.Literal("(empty)"))
	placeholder := "{" + p.across.Name + "}"
	for start := range len(f.header) {
		after, found := strings.CutPrefix(f.header[start:], placeholder)
		if !found || !f.titled {
			continue
		}
		switch inFormula, isArgument := mathml.Locate(f.header, start); {
		case isArgument:
		case inFormula:
			return l.Rich(f.header[:start] + TeXValue(value, p.across.format) + after)
		case strings.HasSuffix(f.header[:start], "_") || strings.HasSuffix(f.header[:start], "^"): // p_{k} becomes p_{3}
			return l.Rich(f.header[:start] + "{" + value.String() + "}" + after)
		default:
			return l.Rich(f.header[:start]) + shown + l.Rich(after)
		}
	}
	if value.Kind() != table.Text {
		shown = p.across.heading(l) + " = " + shown
	}
	if len(p.spread) > 1 || f.Unit != "" && !f.titled {
		return f.heading(l) + ", " + shown
	}
	return shown
}
