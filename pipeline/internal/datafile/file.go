package datafile

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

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
	if line := foreignLine(point.Files[f.name]); line > 0 {
		return nil, textfile.Errorf(f.name, line, "the text seems to be neither Unicode nor Windows-1252; save the file as UTF-8")
	}
	var err error
	if f.sheet, err = textfile.ReadSheet(f.name, point.Files[f.name]); err != nil {
		return nil, err
	}
	header, body, err := f.sheet.Table()
	if err != nil {
		return nil, err
	}
	f.body = body
	for column, title := range header.Cells {
		if title == "" {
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

// foreignLine returns the first line that looks like Cyrillic or East Asian text
// in a legacy code page, or 0. Western words never have four high bytes in a row,
// and text here goes into tables, where a wrong guess would show as nonsense.
func foreignLine(data []byte) int {
	if utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
		return 0
	}
	run := 0
	for i, b := range data {
		if run++; b < utf8.RuneSelf {
			run = 0
		} else if run == 4 {
			return 1 + bytes.Count(data[:i], []byte("\n"))
		}
	}
	return 0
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
				c.cells[i*width+column] = table.String(row.Cell(column))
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

var gaps = []string{"", "na", "n/a", "#n/a", "nan", "null", "-", "–"}

func isGap(cell string) bool { return len(cell) <= 4 && slices.Contains(gaps, strings.ToLower(cell)) }

// holdsNumbers goes by the majority, so that one mistyped number is an error
// rather than the silent end of a numeric column.
func (f *file) holdsNumbers(column int) bool {
	balance := 0
	for i, row := range f.body {
		if cell := row.Cell(column); f.sheet.IsNumber(cell) {
			balance++
		} else if !isGap(cell) {
			balance--
		}
		if left := len(f.body) - i; balance > left || -balance > left {
			break
		}
	}
	return balance >= 0
}

func (f *file) number(row textfile.Row, column int) (table.Value, error) {
	cell := row.Cell(column)
	if isGap(cell) {
		return table.Value{}, nil
	}
	if !strings.ContainsAny(cell, ".,eE") {
		if whole, err := strconv.Atoi(cell); err == nil {
			return table.Int(whole), nil
		}
		if whole, ok := new(big.Int).SetString(cell, 10); ok {
			return table.BigInt(whole), nil
		}
	}
	x, err := f.sheet.Number(cell)
	if err == nil {
		return table.Float(x), nil
	}
	if x, _ := strconv.ParseFloat(cell, 64); math.IsInf(x, 0) && !strings.ContainsAny(cell, "0123456789") { // but not 1e999
		return table.Float(x), nil
	}
	remedy := "mend it, or name the column in text_columns"
	if slices.Contains(f.totals, row.Line) {
		remedy = `the row looks like totals, which totals = "drop" leaves out`
	}
	return table.Value{}, textfile.Errorf(f.name, row.Line, "column %s: %v; %s", f.titles[column], err, remedy)
}
