package graphfile

import (
	"slices"
	"strconv"
	"strings"

	"wsnlab/internal/textfile"
	"wsnlab/reliability/graph"
)

// isAdjacency looks for the extension, or a colon after each node. Nothing else
// tells rows of a node and its neighbours from a list of links with certainty.
func isAdjacency(d *document) bool {
	rows := neighbourRows(d.start)
	return d.extension == ".adjlist" || len(rows) > 1 && every(rows, func(row textfile.Row) bool {
		return strings.HasSuffix(row.Cells[0], ":") && !strings.HasSuffix(row.Cells[0], "::")
	})
}

var listMarks = strings.NewReplacer(",", " ", ": [", ": ", "]\n", "\n")

// neighbourRows splits lines at blanks and commas alike, as in "a: b, c" or "a: [b, c]".
func neighbourRows(text string) (rows []textfile.Row) {
	number := 0
	for line := range strings.Lines(text) {
		number++
		line, _, _ = strings.Cut(line, "#")
		if cells := strings.Fields(listMarks.Replace(strings.TrimSpace(line) + "\n")); len(cells) > 0 {
			rows = append(rows, textfile.Row{Line: number, Cells: cells})
		}
	}
	return rows
}

// readAdjacency makes one link of a pair, whether one of them names the other or both do.
func (b *builder) readAdjacency(d *document) {
	l := b.newList(d)
	if strings.Contains(l.rows[0].Cells[0], ": ") || strings.HasSuffix(l.rows[0].Cells[0], ":") {
		l.keep(neighbourRows(d.text))
	}
	l.takeAdjacencyHeader()
	for _, row := range l.rows {
		b.addNode(strings.TrimSuffix(row.Cells[0], ":"), row.Line, nil)
	}
	l.checkNeighbourNames()
	l.decide(whetherNeighbours)
	for v, row := range l.rows {
		for _, neighbour := range row.Cells[1:] {
			if neighbour == "" {
				continue
			}
			if !b.hasNode(neighbour) {
				b.addNode(neighbour, row.Line, nil)
			}
			b.addLink(entry{source: b.Graph.Nodes[v].ID, target: neighbour, sense: directed, line: row.Line}, nil)
		}
	}
	if added := len(b.Graph.Nodes) - len(l.rows); added > 0 {
		b.notef("added %s without a row, such as %.40q; every cell was read as a node, so remove any weights", count(added, "node"), b.Graph.Nodes[len(l.rows)].ID)
	}
}

// checkNeighbourNames refuses a cell that starts no row, and is unlike the name of a node.
func (l *list) checkNeighbourNames() {
	numbered := slices.ContainsFunc(l.Graph.Nodes, func(node graph.Node) bool { return isWhole(node.ID) })
	for _, row := range l.rows {
		for _, cell := range row.Cells[1:] {
			content := contentOf(cell)
			isName := content == numbers && numbered || content == words && !strings.ContainsAny(cell, "()[]{}<>=") && !l.isNodeWithValue(cell)
			if cell != "" && !isName && !l.hasNode(cell) {
				l.refuse(row.Line, "expected the name of a neighbour, found %.40q"+nothingButNodes, cell)
			}
		}
	}
}

func holdsDegrees(l *list) bool {
	return every(l.rows, func(row textfile.Row) bool { return row.Cell(1) == strconv.Itoa(len(row.Cells)-2) })
}

func holdsKind(l *list) bool {
	kind := l.rows[0].Cell(1)
	return !l.hasNode(kind) && every(l.rows, func(row textfile.Row) bool { return row.Cell(1) == kind })
}

// holdsWeights reports whether the cells after each node come in pairs, and the
// second of some pair repeats another cell of its row, as a neighbour would not.
func holdsWeights(l *list) (repeats bool) {
	for _, row := range l.rows {
		if len(row.Cells)%2 == 0 {
			return false
		}
		seen := map[string]bool{}
		for i, cell := range row.Cells {
			repeats = repeats || seen[cell] && i%2 == 0 && isWhole(cell)
			seen[cell] = true
		}
	}
	return repeats
}

// isNodeWithValue reports whether a cell is such as b:3 or 2,80.
func (l *list) isNodeWithValue(cell string) bool {
	at := strings.LastIndexAny(cell, ":,;/")
	return at > 0 && l.hasNode(cell[:at]) && isNumeral(cell[at+1:])
}

// takeAdjacencyHeader leaves out a first row such as node,neighbours.
func (l *list) takeAdjacencyHeader() {
	first := l.rows[0]
	named := len(first.Cells) > 1 && l.standsApart(0) && (l.meaning(first.Cells[0]).role == asID || l.headsNumbers(0))
	if l.options.Header == Yes || l.options.Header == "" && named {
		l.keep(l.rows[1:])
	}
}

// namesOnlyHeads reports whether each row starts with a new name, and goes on with
// different names that start other rows.
func namesOnlyHeads(rows []textfile.Row) bool {
	heads := map[string]bool{}
	for _, row := range rows {
		if heads[row.Cells[0]] {
			return false
		}
		heads[row.Cells[0]] = true
	}
	for _, row := range rows {
		seen := map[string]bool{}
		for _, cell := range row.Cells {
			if !heads[cell] || seen[cell] {
				return false
			}
			seen[cell] = true
		}
	}
	return true
}

// listEachOther reports whether namesOnlyHeads holds, and each neighbour names the node in turn.
func listEachOther(rows []textfile.Row) bool {
	if !namesOnlyHeads(rows) {
		return false
	}
	unreturned := map[[2]string]bool{}
	for _, row := range rows {
		for _, cell := range row.Cells[1:] {
			if back := [2]string{cell, row.Cells[0]}; unreturned[back] {
				delete(unreturned, back)
			} else {
				unreturned[[2]string{row.Cells[0], cell}] = true
			}
		}
	}
	return len(unreturned) == 0
}
