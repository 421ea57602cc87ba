package typeset

import (
	"fmt"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/internal/interval"
	"wsnlab/pipeline/table"
)

// A TableSpec says how to set a table; docs/figures.md describes its keys. The
// zero TableSpec shows every column under its own name.
type TableSpec struct {
	Columns   []string `toml:"columns" doc:"which, in what order"`
	Headers   []string `toml:"headers" doc:"one for each column, in which $…$ is TeX"`
	Formats   []string `toml:"formats" doc:"one for each column, like .3f, .4g, .2e or .1%"`
	Pivot     string   `toml:"pivot" doc:"a column whose values become columns"`
	Transpose bool     `toml:"transpose" doc:"turns rows into columns"`
}

// Check holds the spec against a table, which the other methods take as done.
// An error starts with the key at fault. A table without rows shows every
// mistake but a pivot that puts two rows in one cell.
func (s TableSpec) Check(t *table.Table) error {
	for _, name := range s.Columns {
		if t.Index(name) < 0 {
			return fmt.Errorf("columns: no column %q; %s", name, fault.Suggest(name, t.Names()))
		}
	}
	count := len(s.shown(t))
	if s.Headers != nil && len(s.Headers) != count {
		return fmt.Errorf("headers: has %d entries, for %d columns", len(s.Headers), count)
	}
	if s.Formats != nil && len(s.Formats) != count {
		return fmt.Errorf("formats: has %d entries, for %d columns", len(s.Formats), count)
	}
	for _, format := range s.Formats {
		if err := CheckFormat(format); err != nil {
			return fmt.Errorf("formats: %w", err)
		}
	}
	if s.Pivot != "" {
		return s.checkPivot(t)
	}
	return nil
}

// shown names the columns of the table. By default these are all, except that
// a simulated column carries its interval itself.
func (s TableSpec) shown(t *table.Table) []string {
	if len(s.Columns) > 0 {
		return s.Columns
	}
	names := t.Names()
	for _, name := range t.Names() {
		if interval.Find(name, t.Index).HasEnds() {
			companions := interval.Names(name)[1:]
			names = slices.DeleteFunc(names, func(other string) bool { return slices.Contains(companions, other) })
		}
	}
	return names
}

// A Cell is one field of a set table.
type Cell struct {
	Markup string
	Text   bool   // aligns left
	Row    int    // in the source table; −1 for a header
	Column string // in the source table; empty where a pivot has no row for the cell
}

// A field is a column of the source, with how to set it.
type field struct {
	table.Column
	index, low, high int // in the source; low and high are −1 without an interval
	header, format   string
	titled           bool // the header is the spec's own
}

func (s TableSpec) fields(t *table.Table) []field {
	var fields []field
	for k, name := range s.shown(t) {
		f := newField(t, name)
		if s.Headers != nil {
			f.header, f.titled = s.Headers[k], true
		}
		if s.Formats != nil {
			f.format = s.Formats[k]
		}
		fields = append(fields, f)
	}
	return fields
}

func newField(t *table.Table, name string) field {
	f := field{Column: t.Columns[t.Index(name)], index: t.Index(name), low: -1, high: -1, header: name}
	if at := interval.Find(name, t.Index); at.HasEnds() {
		f.low, f.high = at.Low, at.High
	}
	if f.Unit != "" {
		f.header += " (" + f.Unit + ")"
	}
	return f
}

func (f field) heading(l Language) string {
	if f.titled {
		return l.Rich(f.header)
	}
	return l.Literal(f.header)
}

func (f field) cell(t *table.Table, row int, l Language) Cell {
	values := t.Rows[row]
	markup := l.Value(values[f.index], f.format)
	if f.low >= 0 && values[f.low].Float() < values[f.high].Float() {
		markup += " (" + l.Value(values[f.low], f.format) + " to " + l.Value(values[f.high], f.format) + ")"
	}
	return Cell{markup, f.Kind == table.Text, row, f.Name}
}

// Grid sets the table in a language. The first row is the header.
func (s TableSpec) Grid(t *table.Table, l Language) [][]Cell {
	var grid [][]Cell
	if s.Pivot != "" {
		grid = s.pivot(t).grid(l)
	} else {
		grid = make([][]Cell, 1+len(t.Rows))
		for _, f := range s.fields(t) {
			grid[0] = append(grid[0], Cell{f.heading(l), f.Kind == table.Text, -1, f.Name})
			for i := range t.Rows {
				grid[i+1] = append(grid[i+1], f.cell(t, i, l))
			}
		}
	}
	if !s.Transpose {
		return grid
	}
	turned := make([][]Cell, len(grid[0]))
	for i, row := range grid {
		for k, cell := range row {
			cell.Text = i == 0
			turned[k] = append(turned[k], cell)
		}
	}
	return turned
}

func join(row []Cell, separator string, each func(Cell) string) string {
	parts := make([]string, len(row))
	for i, cell := range row {
		parts[i] = each(cell)
	}
	return strings.Join(parts, separator)
}

func content(cell Cell) string { return cell.Markup }

func alignment(left, right string) func(Cell) string {
	return func(cell Cell) string {
		if cell.Text {
			return left
		}
		return right
	}
}

// Markdown returns the table as GitHub renders it.
func (s TableSpec) Markdown(t *table.Table) []byte {
	var out []byte
	for i, row := range s.Grid(t, Markdown) {
		out = fmt.Appendf(out, "| %s |\n", join(row, " | ", content))
		if i == 0 {
			out = fmt.Appendf(out, "| %s |\n", join(row, " | ", alignment(":--", "--:")))
		}
	}
	return out
}

// LaTeX returns the table as a tabular environment with booktabs rules.
func (s TableSpec) LaTeX(t *table.Table) []byte {
	grid := s.Grid(t, LaTeX)
	out := fmt.Appendf(nil, "\\begin{tabular}{%s}\n\\toprule\n", join(grid[0], "", alignment("l", "r")))
	for i, row := range grid {
		out = fmt.Appendf(out, "%s \\\\\n", join(row, " & ", content))
		if i == 0 {
			out = append(out, "\\midrule\n"...)
		}
	}
	return append(out, "\\bottomrule\n\\end{tabular}\n"...)
}
