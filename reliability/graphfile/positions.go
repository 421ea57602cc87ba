package graphfile

import (
	"slices"
	"strconv"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/internal/textfile"
)

func (b *builder) readPositions(d *document) {
	if b.options.Range == 0 {
		b.refuse(0, "give the radio range with %s", option("Range"))
	}
	l := b.newList(d)
	if first := l.rows[0]; len(first.Cells) == 1 && len(l.rows) > 1 && first.Cells[0] == strconv.Itoa(len(l.rows)-1) {
		l.rows = l.rows[1:] // a count
	}
	l.decide(whichHeader)
	l.nameColumns()
	l.dropTotals(func(textfile.Row, []textfile.Row) bool { return false })
	l.dropSubtotals()
	l.decide(whichPositionColumns)
	for _, row := range l.rows {
		if !l.hasHeader() && len(row.Cells) != len(l.columns) {
			l.refuse(row.Line, "%d cells, but line %d has %d", len(row.Cells), l.rows[0].Line, len(l.columns))
		}
	}
	x, y := l.column(l.columns, asX), l.column(l.columns, asY)
	if x < 0 || y < 0 {
		x, y = l.column(l.columns, asLongitude), l.column(l.columns, asLatitude)
	}
	l.title += ", at " + quote(l.columns[x]) + " and " + quote(l.columns[y])
	l.notePositionDoubts()
	l.addNodes(true)
}

var heightName = lazy.Regexp(`^(height|alt|altitude|elev|elevation|depth)m?$`)

// notePositionDoubts points out a first row that may be no node, and heights that are not used.
func (l *list) notePositionDoubts() {
	first := l.rows[0]
	if !l.hasHeader() && l.options.Header == "" && len(l.rows) > 2 {
		isPandas := l.sheet.Delimiter != ' ' && countsFrom(0, first.Cells) && !l.about(0).counts
		isCount := len(first.Cells) == 2 && first.Cells[0] == strconv.Itoa(len(l.rows)-1)
		if isPandas || isCount {
			l.notef("line %d was read as a node; if it numbers the columns or counts the nodes, use %s", first.Line, set("Header", Yes))
		}
	}
	height := slices.IndexFunc(l.columns, func(name string) bool { return heightName().MatchString(plainName(name)) })
	if height >= 0 && l.column(l.columns, asZ) < 0 && l.names(l.columns, asX, asY) && len(l.about(height).values) > 1 {
		l.notef("%s is not used in distances; to use it, call it z", quote(l.columns[height]))
	}
}

// dropSubtotals removes the rows of totals that do not come last, which only their label gives away.
func (l *list) dropSubtotals() {
	first := l.rows[:1]
	rows := slices.DeleteFunc(slices.Clone(l.rows), func(row textfile.Row) bool {
		return strings.Contains(strings.ToLower(row.Cells[0]), "total") && l.sheet.IsTotals(row, first)
	})
	if len(rows) > 0 && len(rows) < len(l.rows) {
		l.notef("left out %s of totals", count(len(l.rows)-len(rows), "row"))
		l.rows = rows
	}
}

// numbers returns the cells of a column, with 0 for each that is no number.
func (l *list) numbers(column int) []float64 {
	values := make([]float64, len(l.rows))
	for i, row := range l.rows {
		values[i], _ = l.number(row.Cell(column))
	}
	return values
}

func startsWithSerialNumbers(l *list) bool {
	ids, coordinates := l.numbers(0), slices.Concat(l.numbers(1), l.numbers(2))
	farthest := max(slices.Max(coordinates), -slices.Min(coordinates))
	return slices.Max(ids)-slices.Min(ids) < 2*float64(len(ids)) || slices.Min(ids) > 10*farthest
}

// addNodes adds a node for each row. Its id is its number unless a column has one.
func (l *list) addNodes(needsPosition bool) {
	id := l.idColumn(l.columns)
	if id < 0 && l.meaning(l.columns[0]).role == asNothing {
		id = 0
	}
	if id < 0 && !needsPosition {
		l.refuse(l.header.Line, "expected a column called id, with the names that the links use")
	}
	var axes []int
	for r := asX; r <= asLatitude; r++ {
		if column := l.column(l.columns, r); column >= 0 {
			axes = append(axes, column)
		}
	}
	for i, row := range l.rows {
		attributes := l.attributes(row)
		for _, column := range axes {
			if _, err := l.number(row.Cell(column)); err != nil && (needsPosition || row.Cell(column) != "") {
				l.refuse(row.Line, "%s: %v", l.columns[column], err)
			}
		}
		name := strconv.Itoa(i + 1)
		if id >= 0 {
			name = row.Cell(id)
		}
		l.addNode(name, row.Line, attributes)
	}
}
