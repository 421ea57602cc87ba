package datafile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"wsnlab/internal/celltext"
	"wsnlab/internal/textfile"
	"wsnlab/pipeline/table"
)

// noteCutRows points out rows whose end may be lost, as when a logger is switched off.
func (f *file) noteCutRows() {
	var short []textfile.Row
	for _, row := range f.body {
		if row.Width >= len(f.titles) {
			continue
		}
		// Totals and remarks have notes of their own.
		if _, isTotals := slices.BinarySearch(f.totals, row.Line); !isTotals && strings.ContainsAny(strings.Join(row.Cells, ""), "0123456789") {
			short = append(short, row)
		}
	}
	// Where most rows are short, that is how the file leaves out empty cells.
	if len(short) > 0 && 2*len(short) <= len(f.body) {
		row, others := short[len(short)-1], ""
		if len(short) > 1 {
			others = ", as " + strconv.Itoa(len(short)-1) + " above it may be"
		}
		last := len(row.Cells) - 1
		f.note(row.Line, "this row has %d of %d cells, so it may be cut off at %.40q in column %s%s; delete it, or write NA in the cells that it lacks",
			row.Width, len(f.titles), row.Cells[last], f.titles[last], others)
	} else if f.endsInCutNumber() {
		row, last := f.body[len(f.body)-1], len(f.titles)-1
		f.note(row.Line, "the file stops after %q in column %s, which is shorter than all above it and may be cut off; delete the row, or end its line if it is whole",
			row.Cell(last), f.titles[last])
	}
}

func (f *file) endsInCutNumber() bool {
	if !f.sheet.Unended || len(f.body) < 3 {
		return false
	}
	column, last := len(f.titles)-1, len(f.body)-1
	cell := f.body[last].Cell(column)
	return f.sheet.IsNumber(cell) && !slices.ContainsFunc(f.body[:last], func(row textfile.Row) bool { return len(row.Cell(column)) <= len(cell) })
}

// noteFalseNumbers points out the first cell in a column of numbers that may be an id or a list.
func (f *file) noteFalseNumbers(column int, value func(row int) table.Value) {
	var c *columnSurvey // made when first needed, since most columns have no such cell
	for i, row := range f.body {
		cell := row.Cell(column)
		mayBeList := strings.Contains(cell, ",")
		if !mayBeList && !isPadded(cell) && !isHexWithE(cell) {
			continue
		}
		if c == nil {
			c = f.survey(column)
		}
		kind := ""
		switch {
		case mayBeList && f.looksLikeList(cell, c):
			kind = "a list"
		case isPadded(cell), isHexWithE(cell) && (len(cell) >= len("2601E4") || c.evenWidth && c.wholes > 0 && len(cell) >= len("26E4")):
			kind = "an id"
		default:
			continue
		}
		f.note(row.Line, "column %s: %.40q is read as the number %v; if it is %s, name the column in text_columns", f.titles[column], cell, value(i), kind)
		return
	}
}

// isPadded reports whether a cell is like 0012. Shorter ones are mostly hours, days and counters.
func isPadded(cell string) bool {
	return len(cell) >= 4 && cell[0] == '0' && celltext.FormOf(cell) == celltext.Whole
}

// isHexWithE reports whether a number could as well be hexadecimal, as 260112E4 could.
func isHexWithE(cell string) bool {
	return !strings.ContainsAny(cell, ".,+-%") && strings.ContainsAny(cell, "eE") && celltext.FormOf(cell) == celltext.Decimal
}

// A columnSurvey describes the filled cells of a column.
type columnSurvey struct {
	evenWidth          bool
	wholes, withCommas int
	least, most        float64 // of the whole numbers
}

func (f *file) survey(column int) *columnSurvey {
	c, width := &columnSurvey{evenWidth: true, least: math.Inf(1), most: math.Inf(-1)}, 0
	for _, row := range f.body {
		cell := row.Cell(column)
		switch form := celltext.FormOf(cell); {
		case form == celltext.Gap:
			continue
		case form == celltext.Whole:
			x, _ := celltext.Float(cell)
			c.wholes, c.least, c.most = c.wholes+1, min(c.least, x), max(c.most, x)
		case strings.Contains(cell, ","):
			c.withCommas++
		}
		c.evenWidth, width = c.evenWidth && (width == 0 || width == len(cell)), len(cell)
	}
	return c
}

// looksLikeList reports whether a number such as 64,63 is rather several, as tshark
// writes a field that a packet has twice. Either its comma is read as a decimal mark
// in a file that has decimal points, or it is among whole numbers that are like its parts.
func (f *file) looksLikeList(cell string, c *columnSurvey) bool {
	if f.sheet.MixesMarks(cell) {
		return true
	}
	isUnlike := func(part string) bool {
		x, err := strconv.Atoi(part)
		return err != nil || x < 10 || float64(x) < c.least/2 || float64(x) > 2*c.most
	}
	return f.sheet.Delimiter != ';' && c.withCommas <= c.wholes && !slices.ContainsFunc(strings.Split(cell, ","), isUnlike)
}
