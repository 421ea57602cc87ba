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
	header, body, err := f.sheet.Table()
	if err != nil {
		return nil, err
	}
	f.body = body
	for column, title := range header.Cells {
		if title = celltext.Unguard(title); title == "" {
			title = fmt.Sprint("column", column+1)
		}
		if slices.Contains(f.titles, title) {
			return nil, textfile.Errorf(f.name, header.Line, "two columns are called %q", title)
		}
		f.titles = append(f.titles, title)
	}
	for _, title := range strings.FieldsFunc(point.Values[textColumnsParam].String(), func(r rune) bool { return r == ',' }) {
		title = strings.TrimSpace(title)
		if !slices.Contains(f.titles, title) {
			return nil, fmt.Errorf("text_columns: %s has no column %q", f.name, title)
		}
		f.asText = append(f.asText, title)
	}
	f.takeUnits()
	f.findTotals(point.Values[totalsParam].String())
	f.noteWordyEnds()
	return f, nil
}

// typed turns the cells into values. A column with nothing but gaps is of kind table.Missing.
func (f *file) typed() (*contents, error) {
	width := len(f.titles)
	c := &contents{name: f.name, notes: f.notes, shape: new(table.Table), cells: make([]table.Value, len(f.body)*width)}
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
		// The clones let go of the file's text.
		c.shape.Columns = append(c.shape.Columns, table.Column{Name: strings.Clone(title), Kind: kind, Unit: strings.Clone(f.unit(column))})
	}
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
	if !strings.Contains(cell, ".") { // only the sheet knows whether a point groups thousands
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
	}
	return table.Value{}, textfile.Errorf(f.name, row.Line, "column %s: %v; %s", f.titles[column], err, remedy)
}
