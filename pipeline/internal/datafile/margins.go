package datafile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"wsnlab/internal/textfile"
)

// unlabelledTotals is how many rows from the end a row of sums may stand if it has no label.
const unlabelledTotals = 5

func (f *file) note(line int, format string, args ...any) {
	f.notes = append(f.notes, fmt.Sprintf("%s:%d: %s", f.name, line, fmt.Sprintf(format, args...)))
}

// takeUnits takes a row of units off the top of the body.
func (f *file) takeUnits() {
	if len(f.body) > 1 && f.sheet.IsUnits(f.body[0], f.body[1:]) {
		f.units, f.body = f.body[0], f.body[1:]
		f.note(f.units.Line, "this row is read as the units of the columns, not as data")
	}
}

func (f *file) unit(column int) string {
	unit := f.units.Cell(column)
	if strings.HasPrefix(unit, "[") || strings.HasPrefix(unit, "(") {
		unit = strings.TrimSpace(unit[1 : len(unit)-1])
	}
	if strings.Trim(unit, "-–—") == "" {
		return ""
	}
	return unit
}

func label(row textfile.Row) string {
	return strings.ToLower(row.Cell(slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" })))
}

// findTotals looks for rows that sum up others. They stay unless the user says
// otherwise, since a method may well be called "mean", and a claim may quote a total.
func (f *file) findTotals(choice string) {
	if choice == "keep" {
		return
	}
	var found []textfile.Row
	uses := map[string]int{}
	for i, row := range f.body {
		others := f.body[:i]
		if i == 0 {
			others = f.body[1:]
		}
		initial, _ := utf8.DecodeRuneInString(row.Cell(0))
		if (unicode.IsLetter(initial) || i >= len(f.body)-unlabelledTotals) && f.sheet.IsTotals(row, others) {
			found = append(found, row)
			uses[label(row)]++
		}
	}
	for _, row := range found {
		// A label that comes back is a category, unless it is that of subtotals.
		if uses[label(row)] == 1 || strings.Contains(label(row), "total") {
			f.totals = append(f.totals, row.Line)
		}
	}
	switch {
	case f.totals == nil:
	case choice == "drop":
		f.body = slices.DeleteFunc(f.body, func(row textfile.Row) bool {
			_, isTotals := slices.BinarySearch(f.totals, row.Line)
			return isTotals
		})
		f.totals = nil
	case len(f.totals) == 1:
		f.note(f.totals[0], `this row looks like totals, but is read as data; set totals = "drop", or "keep" if it is data`)
	default:
		f.note(f.totals[0], `this row and %d more look like totals, but are read as data; set totals = "drop", or "keep" if they are data`, len(f.totals)-1)
	}
}

// noteWordyEnds points out a first or last row that is the only one without a
// number, as a row of dashes for units is, or a closing remark.
func (f *file) noteWordyEnds() {
	lacksNumber := func(row textfile.Row) bool { return !slices.ContainsFunc(row.Cells, f.sheet.IsNumber) }
	if len(f.body) < 3 {
		return
	}
	first, last := f.body[0], f.body[len(f.body)-1]
	if !lacksNumber(first) && !lacksNumber(last) || slices.ContainsFunc(f.body[1:len(f.body)-1], lacksNumber) {
		return
	}
	if lacksNumber(first) {
		f.note(first.Line, "this row has no number, but is read as data; delete it if it gives units")
	}
	if lacksNumber(last) {
		f.note(last.Line, "this row has no number, but is read as data; delete it if it is a remark")
	}
}
