package graphfile

import (
	"slices"
	"strings"

	"wsnlab/internal/textfile"
)

const longestTitle = 20 // rows

// takeHeader removes the header, the title above it and a row of units from the rows.
func takeHeader(at place) outcome {
	return func(l *list) {
		l.header = at(l)
		l.columns = slices.Clone(l.header.Cells)
		l.keep(slices.DeleteFunc(l.rows, func(row textfile.Row) bool { return row.Line <= l.header.Line }))
		l.takeUnits()
	}
}

// namingRow looks for the names of ends or coordinates, down to the first row of numbers.
func namingRow(l *list) textfile.Row {
	for at, row := range l.rows[:min(len(l.rows), longestTitle)] {
		if l.options.Header == No || len(row.Cells) > 1 && slices.ContainsFunc(row.Cells, l.sheet.IsNumber) && !l.isProse(row) {
			break
		}
		if (l.names(row.Cells, asSource, asTarget) || l.namesPositions(row.Cells)) && !l.namesNodes(at) || l.namesEnds(at) {
			return row
		}
	}
	return textfile.Row{}
}

func hasSeveralCells(row textfile.Row) bool { return len(row.Cells) > 1 }

func topRow(l *list) textfile.Row { return l.rowWhere(hasSeveralCells) }

// topRowIs is the condition that the top row may be a header, and passes a test.
func topRowIs(test func(l *list, at int) bool) func(*list) bool {
	return func(l *list) bool {
		at := slices.IndexFunc(l.rows, hasSeveralCells)
		return at >= 0 && l.options.Header != No && test(l, at)
	}
}

func startsWithTitle(l *list) bool {
	first := l.rows[0].Cells
	return len(l.rows) > 1 && len(first) == 1 && !l.sheet.IsNumber(first[0]) && l.allNumbers(0, l.rows[1:])
}

// namesEnds reports whether a row has the names that the options give to the
// ends, or else a pair of names such as "From Bus" and "To Bus".
func (l *list) namesEnds(at int) bool {
	cells, below := l.rows[at].Cells, l.rows[at+1:]
	if o := l.options; o.SourceColumn != "" && !isWhole(o.SourceColumn) {
		return columnCalled(cells, o.SourceColumn) >= 0 && columnCalled(cells, o.TargetColumn) >= 0
	}
	if len(cells) < 2 || len(below) == 0 || l.options.Range > 0 || !l.standsApart(at) || slices.ContainsFunc(cells, isNumeral) {
		return false
	}
	for _, pair := range endPairs(cells) {
		// Nodes may be called a and b, or hostA and hostB; if they are, later rows have similar names.
		first := plainName(cells[pair.source])
		metAgain := slices.ContainsFunc(below[:min(len(below), longestTitle)], func(row textfile.Row) bool {
			other := plainName(row.Cell(pair.source))
			return other == first || pair.lettered && strings.Contains(other, pair.stem) && len(other) <= len(first)+min(len(pair.stem), 2)
		})
		if !metAgain && (!pair.lettered || pair.certain || pair.stem == "") {
			return true
		}
	}
	return false
}

// isNumberedHeader recognises the 0,1 that pandas writes for columns without names, where it cannot be a link.
func (l *list) isNumberedHeader(at int) bool {
	cells := l.rows[at].Cells
	if at+1 == len(l.rows) {
		return false
	}
	if cells[0] == "" {
		return len(cells) > 2 && countsFrom(0, cells[1:])
	}
	return countsFrom(0, cells) && !slices.ContainsFunc(l.rows[at+1:], func(row textfile.Row) bool { return isNumeral(row.Cell(0)) || isNumeral(row.Cell(1)) })
}

func (l *list) namesNodeList(cells []string) bool {
	return l.meaning(cells[0]).role == asID && (l.meaning(cells[1]).role == asLabel || l.meaning(cells[1]).role == asName)
}

// namesNodes reports whether a row that reads as a header is a link after all.
// Nodes may be called u and v, or node1 and node2. If they are, later rows
// have the same names or similar ones.
func (l *list) namesNodes(at int) bool {
	cells := l.rows[at].Cells
	usual := slices.Contains([]string{"source target", "from to"}, strings.ToLower(cells[0]+" "+cells[1]))
	first := !slices.ContainsFunc(l.rows[:at], hasSeveralCells)
	if usual && first || l.options.Range > 0 {
		return false
	}
	if at+1 == len(l.rows) || !l.standsApart(at) {
		return true
	}
	stem := func(name string) string { return strings.TrimRight(name, "0123456789") }
	return len(cells) == 2 && stem(cells[0]) != cells[0] && stem(l.rows[at+1].Cells[0]) == stem(cells[0])
}

// isProse reports whether a row is a title that was split at its blanks or commas.
func (l *list) isProse(row textfile.Row) bool {
	return !l.sheet.IsNumber(row.Cells[0]) && (row.Line == l.rows[0].Line || len(row.Cells) > 3)
}

// standsApart reports whether no other row starts with either of a row's first two cells.
func (l *list) standsApart(at int) bool {
	ends := l.rows[at].Cells[:2]
	for i, row := range l.rows {
		if i != at && len(row.Cells) > 1 && !slices.Equal(row.Cells, l.rows[at].Cells) &&
			slices.ContainsFunc(row.Cells[:2], func(cell string) bool { return cell != "" && slices.Contains(ends, cell) }) {
			return false
		}
	}
	return true
}

// headsNumbers reports whether a row has no number, and has a word above a column of numbers.
func (l *list) headsNumbers(at int) bool {
	if slices.ContainsFunc(l.rows[at].Cells, l.sheet.IsNumber) {
		return false
	}
	for column, name := range l.rows[at].Cells {
		if name != "" && at+1 < len(l.rows) && l.allNumbers(column, l.rows[at+1:]) {
			return true
		}
	}
	return false
}

func (l *list) allNumbers(column int, rows []textfile.Row) bool {
	return every(rows, func(row textfile.Row) bool { return l.sheet.IsNumber(row.Cell(column)) })
}
