package graphfile

import (
	"math"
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
	l.takeHeader()
	l.nameColumns()
	l.dropTotals(func(textfile.Row, []textfile.Row) bool { return false })
	l.dropSubtotals()
	if !l.namesPositions(l.columns) {
		l.guessPositionColumns()
	}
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

// guessPositionColumns names two columns x and y, and three id, x and y, if the first cannot be x.
func (l *list) guessPositionColumns() {
	first := l.rows[0]
	if _, named := l.namedEnds(); named {
		l.refuse(l.header.Line, "this is a list of links, but %s is for a list of positions", option("Range"))
	}
	switch {
	case l.hasColumns:
		l.refuse(0, "%s must name x and y, or lon and lat", option("Columns"))
	case len(first.Cells) == 2:
		l.columns = []string{"x", "y"}
	case len(first.Cells) == 3 && l.startsWithCoordinate():
		l.refuse(first.Line, "the first column is ambiguous, since it looks more like x than like an id; use %s for positions in space, or %s if it is an id",
			set("Columns", "x,y,z"), set("Columns", "id,x,y"))
	case len(first.Cells) == 3:
		l.columns = []string{"id", "x", "y"}
	default:
		l.refuse(first.Line, "expected the columns id, x and y; name others in a header or with %s, as in id,x,y,z", option("Columns"))
	}
}

// startsWithCoordinate reports whether the first of three columns is unlike ids.
// Those are words, or whole numbers that differ and are in order, close together or far larger than the positions.
func (l *list) startsWithCoordinate() bool {
	first := l.about(0)
	if first.holds == words || len(l.rows) == 1 && first.holds == numbers {
		return false
	}
	if first.holds == measures || !first.distinct || len(l.about(1).values) == 1 && len(l.about(2).values) == 1 {
		return true
	}
	var ids []float64
	largest := 0.0
	for _, row := range l.rows {
		id, _ := l.number(row.Cell(0))
		x, _ := l.number(row.Cell(1))
		y, _ := l.number(row.Cell(2))
		ids, largest = append(ids, id), max(largest, math.Abs(x), math.Abs(y))
	}
	if slices.Max(ids)-slices.Min(ids) < 2*float64(len(ids)) || slices.Min(ids) > 10*largest {
		return false
	}
	height, _ := l.number(l.rows[0].Cell(2))
	if !slices.IsSorted(ids) || len(l.about(2).values) == 1 && height != 0 {
		return true
	}
	l.notef("the first column was read as ids; if it is x, use %s", set("Columns", "x,y,z"))
	return false
}

// addNodes adds a node for each row. Its id is its number unless a column has one.
func (l *list) addNodes(needsPosition bool) {
	id := -1
	for _, r := range [...]role{asID, asName, asLabel} {
		if id < 0 {
			id = l.column(l.columns, r)
		}
	}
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
