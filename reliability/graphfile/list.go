package graphfile

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"wsnlab/internal/textfile"
)

// A list is rows of links, of positions or of nodes.
type list struct {
	*builder
	sheet   *textfile.Sheet
	header  textfile.Row // without cells if the file has none
	rows    []textfile.Row
	columns []string // the header's names, and those that follow from the options

	rules        map[question][]rule
	counts       counts
	pairs        []endPair // among the names of the columns
	endsAreNamed bool      // for certain

	source, target int // the columns of the ends
	third          int // the column beside them
	other          int // the column that is being tried as their rival

	// What has been worked out from the cells.
	facts      map[int]*column
	trials     map[[2]int]trial
	candidates func() []int
}

func (b *builder) newList(d *document) *list {
	l := &list{builder: b, sheet: d.sheet(), rules: rules(), facts: map[int]*column{}, trials: map[[2]int]trial{}}
	b.number, l.candidates = l.sheet.Number, sync.OnceValue(l.findCandidates)
	l.keep(slices.DeleteFunc(slices.Clone(l.sheet.Rows), isDecoration))
	return l
}

// keep replaces the rows, and refuses the list if none is left.
func (l *list) keep(rows []textfile.Row) {
	if l.rows = rows; len(rows) == 0 {
		l.refuse(0, "the file has no nodes")
	}
}

// isDecoration reports whether a row is the line that Markdown draws below a header, or around code.
func isDecoration(row textfile.Row) bool {
	isLine := func(cell string) bool { return len(cell) >= 3 && strings.Trim(cell, "-=:+") == "" }
	return len(row.Cells) == 1 && strings.HasPrefix(row.Cells[0], "```") || every(row.Cells, isLine)
}

func (l *list) takeUnits() {
	if !l.hasHeader() || len(l.rows) < 2 {
		return
	}
	units, below := l.rows[0], l.rows[1:]
	onlyDashes := strings.Trim(strings.Join(units.Cells, ""), "-–—") == ""
	if !onlyDashes && (!l.sheet.IsUnits(units, below) || l.namesRecur(units, below)) {
		return
	}
	l.notef("line %d was read as units", units.Line)
	for i := range l.columns {
		if percentUnit().MatchString(units.Cell(i)) {
			l.columns[i] += " (%)"
		}
	}
	l.rows = below
}

// namesRecur reports whether one of the first two cells of a row is also one of the first two of another row.
func (l *list) namesRecur(row textfile.Row, others []textfile.Row) bool {
	return slices.ContainsFunc(others, func(other textfile.Row) bool {
		for _, name := range row.Cells[:min(2, len(row.Cells))] {
			if name != "" && (other.Cell(0) == name || other.Cell(1) == name) {
				return true
			}
		}
		return false
	})
}

// nameColumns applies the names that the options give.
func (l *list) nameColumns() {
	names := l.options.Columns
	if len(names) == 0 {
		return
	}
	for _, row := range l.rows {
		if len(row.Cells) > len(names) {
			l.refuse(row.Line, "%d cells, but %s names %d", len(row.Cells), option("Columns"), len(names))
		}
	}
	if width := max(l.width(), len(l.header.Cells)); width < len(names) {
		l.refuse(l.rows[0].Line, "%s names %d columns, but the list has %d", option("Columns"), len(names), width)
	}
	l.hasColumns, l.columns = true, slices.Clone(names)
}

func callColumns(names ...string) outcome { return func(l *list) { l.columns = slices.Clone(names) } }

func (l *list) hasHeader() bool { return len(l.header.Cells) > 0 }

// isNamed reports whether the columns have names, from the file or the options.
func (l *list) isNamed() bool { return l.hasHeader() || l.hasColumns }

func (l *list) name(column int) string { return textfile.Row{Cells: l.columns}.Cell(column) }

func (l *list) width() (widest int) {
	for _, row := range l.rows {
		widest = max(widest, len(row.Cells))
	}
	return widest
}

// dropTotals removes the last rows if they sum up the others, unless one is a record after all.
func (l *list) dropTotals(isRecord func(row textfile.Row, above []textfile.Row) bool) {
	const most = 4
	for range most {
		last, above := l.rows[len(l.rows)-1], l.rows[:len(l.rows)-1]
		if !l.sheet.IsTotals(last, above) || isRecord(last, above) {
			return
		}
		l.notef("line %d was left out as a row of totals", last.Line)
		l.rows = above
	}
}

// column returns the first of the named columns that has the role, or −1.
func (l *list) column(names []string, r role) int {
	return slices.IndexFunc(names, func(name string) bool { return l.meaning(name).role == r })
}

// idColumn returns the column that best names a node, or −1.
func (l *list) idColumn(names []string) int {
	for _, r := range [...]role{asID, asName, asLabel} {
		if i := l.column(names, r); i >= 0 {
			return i
		}
	}
	return -1
}

// names reports whether the cells name a column for each of two roles.
func (l *list) names(cells []string, first, second role) bool {
	return l.column(cells, first) >= 0 && l.column(cells, second) >= 0
}

func (l *list) headerHasUsualEnds() bool {
	return l.hasHeader() && l.names(l.columns, asSource, asTarget)
}

func (l *list) namesProbability(name string) bool { return l.meaning(name).isProbability() }

func (l *list) namesPositions(cells []string) bool {
	return l.names(cells, asX, asY) || l.names(cells, asLongitude, asLatitude)
}

// attributes pairs the cells of a row with the names of their columns.
func (l *list) attributes(row textfile.Row) []element {
	if l.hasHeader() && len(row.Cells) > len(l.columns) {
		l.refuseText(l.sheet.TooWide(row, l.header))
	}
	attributes := make([]element, min(len(row.Cells), len(l.columns)))
	for i := range attributes {
		attributes[i] = element{name: l.columns[i], text: row.Cells[i], line: row.Line}
	}
	return attributes
}

// isWhole reports whether a cell is a whole number without a sign.
func isWhole(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }

// isNumeral is a quick test for a number, whichever mark it has.
func isNumeral(cell string) bool {
	cell = strings.TrimLeft(cell, "+-−")
	if cell == "" || !strings.Contains("0123456789.", cell[:1]) {
		return false
	}
	return isWhole(cell) || new(textfile.Sheet).IsNumber(cell)
}

// countsFrom reports whether cells hold the numbers from a start, in order.
func countsFrom(start int, cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(start+i) {
			return false
		}
	}
	return true
}
