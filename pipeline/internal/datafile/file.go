package datafile

import (
	"fmt"
	"slices"
	"strings"

	"wsnlab/internal/celltext"
	"wsnlab/internal/textfile"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

const mostAbsentCells = 20_000_000

// A file is one sheet of measurements, split into cells.
type file struct {
	name   string
	sheet  *textfile.Sheet
	titles []string
	asText []string
	units  textfile.Row
	body   []textfile.Row
	totals []int // the lines of the totals that are still in the body
	notes  []string
}

func open(point schema.Point) (*file, error) {
	f := &file{name: point.Values[fileParam].String()}
	var err error
	if f.sheet, err = readSheet(f.name, point.Files[f.name]); err != nil {
		return nil, err
	}
	if err := f.findHeader(commaList(point.Values[columnNamesParam]), point.Values[firstRowParam].String()); err != nil {
		return nil, err
	}
	// A cell takes a byte of the file, unless its row ends early.
	if cells := len(f.body) * len(f.titles); cells > len(point.Files[f.name])+mostAbsentCells {
		return nil, textfile.Errorf(f.name, 0, "the rows are shorter than the header by more than the limit of %d cells in all", mostAbsentCells)
	}
	for _, title := range commaList(point.Values[textColumnsParam]) {
		if !slices.Contains(f.titles, title) {
			return nil, fmt.Errorf("text_columns: %s has no column %q", f.name, title)
		}
		f.asText = append(f.asText, title)
	}
	f.takeUnits()
	f.findTotals(point.Values[totalsParam].String())
	f.noteWordyEnds()
	f.noteCutRows()
	return f, nil
}

func commaList(parameter table.Value) (items []string) {
	for item := range strings.SplitSeq(parameter.String(), ",") {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

// typed turns the cells into values. A column with nothing but gaps is of kind table.Missing.
func (f *file) typed() (*contents, error) {
	width := len(f.titles)
	c := &contents{name: f.name, shape: new(table.Table), cells: make([]table.Value, len(f.body)*width)}
	for column, title := range f.titles {
		kind := table.Text
		if !slices.Contains(f.asText, title) && f.holdsNumbers(column) {
			kind = table.Missing
		}
		for i, row := range f.body {
			if kind == table.Text {
				c.cells[i*width+column] = table.String(celltext.Unguard(row.Cell(column)))
				continue
			}
			value, err := f.number(row, column)
			if err != nil {
				return nil, err
			}
			c.cells[i*width+column], kind = value, max(kind, value.Kind())
		}
		if kind != table.Text {
			f.noteFalseNumbers(column, func(row int) table.Value { return c.cells[row*width+column] })
		}
		// The clones let go of the file's text.
		c.shape.Columns = append(c.shape.Columns, table.Column{Name: strings.Clone(title), Kind: kind, Unit: strings.Clone(f.unit(column))})
	}
	c.notes = f.notes
	return c, nil
}

// holdsNumbers goes by the majority, so that one mistyped number is an error
// rather than the silent end of a numeric column.
func (f *file) holdsNumbers(column int) bool {
	isGuarded := func(row textfile.Row) bool { return celltext.Unguard(row.Cell(column)) != row.Cell(column) }
	if slices.ContainsFunc(f.body, isGuarded) {
		return false // we wrote it as text
	}
	// None and inf may name a choice. They count as words unless all else is numbers and gaps.
	var numbers, words, doubtful int
	for _, row := range f.body {
		cell := row.Cell(column)
		switch form := celltext.FormOf(cell); {
		case cell == "+Inf" || cell == "-Inf":
			numbers++
		case cell == "None" || form == celltext.Infinite:
			doubtful++
		case form == celltext.Gap && !strings.EqualFold(cell, "none"):
		case form.HasDigits() || f.sheet.IsNumber(cell):
			numbers++
		default:
			words++
		}
		if 2*max(numbers, words) > len(f.body) {
			break
		}
	}
	return numbers >= words+doubtful || numbers > 0 && words == 0
}

func (f *file) number(row textfile.Row, column int) (table.Value, error) {
	cell := row.Cell(column)
	if !strings.Contains(cell, ".") || celltext.FormOf(cell) == celltext.Gap { // only the sheet knows whether a point groups thousands
		if value, ok := table.ParseNumber(cell); ok {
			return value, nil
		}
	}
	x, err := f.sheet.Number(cell)
	if err == nil {
		return table.Float(x), nil
	}
	remedy := "mend it, or name the column in text_columns"
	if slices.Contains(f.totals, row.Line) {
		remedy = `the row looks like totals, which totals = "drop" leaves out`
	} else if row.Line == f.sheet.Rows[0].Line && !slices.ContainsFunc(row.Cells, f.sheet.IsNumber) {
		remedy = `if this row is a header, set first_row = "header"`
	}
	return table.Value{}, textfile.Errorf(f.name, row.Line, "column %s: %v; %s", f.titles[column], err, remedy)
}
