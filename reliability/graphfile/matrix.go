package graphfile

import (
	"slices"
	"strconv"
	"strings"

	"wsnlab/internal/textfile"
)

const maxMatrixNodes = 1400

// A matrix is square. Its rows have lost their names, and may lack their last cells.
type matrix struct {
	rows     []textfile.Row
	names    []string // of the rows
	columns  []int    // the row that each column stands for
	labelled bool     // both rows and columns have names
}

func isMatrix(d *document) bool {
	m, found := findMatrix(d.rows())
	if !found {
		return false
	}
	binary, hollow := allBinary(m.rows, 0), hasZeroDiagonal(m.rows)
	if m.labelled { // pandas numbers the rows and columns of a short list of links in the same way
		return len(m.rows) > 3 || !countsFrom(0, m.names) || hollow || binary
	}
	return len(m.rows) > 2 && (binary && (hollow || isNumeral(m.names[0]) || len(endPairs(m.names)) == 0) || hollow && isSymmetric(m.rows))
}

// findMatrix tries each way in which names can stand above and beside the entries, below a title or a count.
func findMatrix(rows []textfile.Row) (matrix, bool) {
	for len(rows) > 0 && len(rows[0].Cells) == 1 {
		rows = rows[1:]
	}
	if len(rows) < 2 {
		return matrix{}, false
	}
	if m, found := labelledMatrix(rows[0].Cells, rows[1:]); found {
		return m, true
	}
	var m matrix
	switch header, width := rows[0].Cells, len(rows[1].Cells); {
	case !isEven(rows):
		return m, false
	case len(rows) == width:
		m.rows = rows
		for v := range rows {
			m.names = append(m.names, strconv.Itoa(v+1))
		}
	case len(rows) == width+1 && (countsFrom(0, header) || countsFrom(1, header) || !slices.ContainsFunc(header, isNumeral)):
		m.rows, m.names = rows[1:], header
	case len(rows) == width-1:
		m.rows, m.names = withoutNames(rows)
		if !countsFrom(0, m.names) && !countsFrom(1, m.names) && slices.ContainsFunc(m.names, isNumeral) {
			return m, false
		}
	default:
		return m, false
	}
	for v := range m.rows {
		m.columns = append(m.columns, v)
	}
	return m, holdsEntries(m.rows)
}

// labelledMatrix looks for a header with the names that start the rows, after a corner that is no number.
func labelledMatrix(header []string, body []textfile.Row) (m matrix, found bool) {
	if len(header) == len(body)+1 && !isNumeral(header[0]) {
		header = header[1:]
	}
	if len(header) != len(body) || len(body) < 2 {
		return m, false
	}
	m.rows, m.names = withoutNames(body)
	index := map[string]int{}
	for v, name := range m.names {
		index[name] = v
	}
	for _, name := range header {
		v, known := index[name]
		if !known {
			return m, false
		}
		m.columns = append(m.columns, v)
		delete(index, name)
	}
	m.labelled = true
	tooWide := slices.ContainsFunc(m.rows, func(row textfile.Row) bool { return len(row.Cells) > len(header) })
	// Without a corner, rows as short as the header make a list of links.
	even := len(body[0].Cells) == len(header) && isEven(body) && isNumeral(header[0])
	return m, !tooWide && !even && holdsEntries(m.rows)
}

func withoutNames(named []textfile.Row) (rows []textfile.Row, names []string) {
	for _, row := range named {
		rows, names = append(rows, textfile.Row{Line: row.Line, Cells: row.Cells[1:]}), append(names, row.Cells[0])
	}
	return rows, names
}

var (
	absentEntries  = []string{"", "0", "-", "–", ".", "inf", "∞", "nan", "na", "n/a", "false"}
	presentEntries = []string{"1", "x", "true"}
)

// entryValue returns 0 for a cell that says that there is no link.
func entryValue(cell string, number func(string) (float64, error)) (float64, error) {
	switch cell = strings.ToLower(cell); {
	case slices.Contains(absentEntries, cell):
		return 0, nil
	case slices.Contains(presentEntries, cell):
		return 1, nil
	}
	return number(cell)
}

func holdsEntries(rows []textfile.Row) bool {
	isEntry := func(cell string) bool {
		cell = strings.ToLower(cell)
		return isNumeral(cell) || slices.Contains(absentEntries, cell) || slices.Contains(presentEntries, cell)
	}
	return every(rows, func(row textfile.Row) bool { return every(row.Cells, isEntry) })
}

// allBinary reports whether the cells from a column on are all 0 or 1.
func allBinary(rows []textfile.Row, from int) bool {
	for _, row := range rows {
		for _, cell := range row.Cells[min(from, len(row.Cells)):] {
			if x, err := entryValue(cell, textfile.Number); err != nil || x != 0 && x != 1 {
				return false
			}
		}
	}
	return true
}

func isSymmetric(rows []textfile.Row) bool {
	for i := range rows {
		for j := range i {
			if rows[i].Cell(j) != rows[j].Cell(i) {
				return false
			}
		}
	}
	return true
}

func hasZeroDiagonal(rows []textfile.Row) bool {
	for i, row := range rows {
		if x, err := entryValue(row.Cell(i), textfile.Number); err != nil || x != 0 {
			return false
		}
	}
	return true
}

// holdsOnlyBits allows a first column of names.
func holdsOnlyBits(l *list) bool {
	rows, width := l.rows, len(l.rows[0].Cells)
	if width < 3 || len(rows) < 2 || !isEven(rows) {
		return false
	}
	return allBinary(rows, 0) && len(rows) > 2 || allBinary(rows, 1) && (width > 3 || !isNumeral(rows[0].Cells[0]))
}

// isSquareLikeMatrix asks more of three rows, since three weighted links also make a square.
func isSquareLikeMatrix(l *list) bool {
	m, found := findMatrix(l.rows)
	if !found || len(m.rows) < 3 || len(l.rows[0].Cells) < 3 || !isEven(l.rows) {
		return false
	}
	for i, row := range m.rows {
		if row.Cell(i) != m.rows[0].Cell(0) {
			return len(m.rows) > 3 && isSymmetric(m.rows)
		}
	}
	return len(m.rows) > 3 || hasZeroDiagonal(m.rows) || slices.ContainsFunc(m.rows, func(row textfile.Row) bool { return contentOf(row.Cell(0)) == measures })
}

// readMatrix reads a row and a column for each node, with names or without.
func (b *builder) readMatrix(d *document) {
	l := b.newList(d)
	m, found := findMatrix(l.rows)
	switch {
	case !found:
		b.refuse(l.rows[0].Line, "expected a square matrix of numbers, whose rows and columns have the same names or none; otherwise save a list of links")
	case len(m.rows) > maxMatrixNodes:
		b.refuse(0, "a matrix of more than the limit of %d nodes; save a list of links", maxMatrixNodes)
	}
	for v, name := range m.names {
		b.addNode(name, m.rows[v].Line, nil)
	}
	if !m.labelled && m.names[0] == "1" {
		b.title += ", with nodes numbered from 1"
	}
	b.checkEntries(m)
	meaning := b.options.ThirdColumn
	b.spellings[meaning] = "the entries as " + meaning
	for v, row := range m.rows {
		for column, cell := range row.Cells {
			x, _ := entryValue(cell, b.number)
			if x == 0 || m.columns[column] == v || meaning == Failure && x == 1 {
				continue
			}
			link := entry{source: b.Graph.Nodes[v].ID, target: b.Graph.Nodes[m.columns[column]].ID, sense: directed, line: row.Line}
			b.addLink(link, []element{{name: meaning, text: cell, line: row.Line}})
		}
	}
	b.noteMatrixDoubts(len(m.rows))
}

// checkEntries makes sure that it is known what the entries off the diagonal mean, and which stand for no link.
func (b *builder) checkEntries(m matrix) {
	var zero, one, negative, positive bool
	largest, second := 0.0, 0.0
	for v, row := range m.rows {
		for column, cell := range row.Cells {
			x, err := entryValue(cell, b.number)
			switch {
			case m.columns[column] == v:
				continue
			case err != nil:
				b.refuse(row.Line, "%v", err)
			case x != 0 && x != 1 && b.options.ThirdColumn == "":
				b.refuse(row.Line, "this is a matrix, and its entry %.40q is ambiguous: it could be a weight, a failure or a success probability; "+
					"use %s, %s or %s; 0 or an empty cell is no link", cell, set("ThirdColumn", Weight), set("ThirdColumn", Failure), set("ThirdColumn", Success))
			}
			zero, one, negative, positive = zero || x == 0 && isNumeral(cell), one || x == 1, negative || x < 0, positive || x > 0
			if x != largest {
				largest, second = max(largest, x), max(second, min(largest, x))
			}
		}
	}
	switch {
	case negative && positive:
		b.refuse(0, "this is a matrix with entries of both signs, so some may stand for no link; write 0 for those, and 1 for the others")
	case standsForInfinity(largest, second):
		b.refuse(0, "this is a matrix whose largest entry, %v, may stand for no link; write 0 for no link, and 1 for the others", largest)
	case zero && one && b.options.ThirdColumn == Failure:
		b.refuse(0, "this is a matrix of failure probabilities with both 0 and 1, and either could stand for no link; give success probabilities instead")
	case zero && b.options.ThirdColumn == Failure:
		b.notef("a 0 in the matrix was read as no link, not as a link that never fails")
	}
}

// standsForInfinity reports whether the largest entry is such as 999, or out of all proportion to the next.
func standsForInfinity(largest, second float64) bool {
	nines := largest >= 99 && strings.Trim(strconv.FormatFloat(largest, 'f', -1, 64), "9") == ""
	return second > 0 && largest > 1 && (nines && largest > 2*second || largest >= 1e4*second)
}

func (b *builder) noteMatrixDoubts(nodes int) {
	pairs := len(b.opposites(func(entry) bool { return true }))
	if oneWay := len(b.links) - 2*pairs; pairs > 0 && oneWay > 0 {
		b.notef("the matrix is not symmetric: it has %s in one direction only, and links have no direction here", count(oneWay, "link"))
	}
	if nodes > 3 && len(b.links) == nodes*(nodes-1) && b.options.ThirdColumn == Weight {
		b.notef("no entry off the diagonal is 0, so every pair of nodes is linked; a table of distances is no adjacency matrix")
	}
}
