package graphfile

import (
	"slices"
	"strconv"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/internal/textfile"
)

// counts are the whole numbers that start a list, and may count its nodes and links.
type counts struct {
	cells       []string
	body        []textfile.Row  // the rows below them
	names       map[string]bool // in the first two columns of the body
	nodes       int             // how many they say there are, or 0
	agree       bool            // with the body
	couldBeLink bool
}

// findCounts looks for "4 5" on one line, or for each number on a line of its own.
func (l *list) findCounts() bool {
	if l.options.Header == No || len(l.rows) < 2 {
		return false
	}
	var cells []string
	lines := 0
	for lines < 2 && lines+1 < len(l.rows) && len(l.rows[lines].Cells) == 1 && isWhole(l.rows[lines].Cells[0]) {
		cells, lines = append(cells, l.rows[lines].Cells[0]), lines+1
	}
	if lines == 0 {
		cells, lines = l.rows[0].Cells, 1
	}
	if len(cells) == 1 { // blanks may divide the counts, whatever divides the rows
		cells = strings.Fields(cells[0])
	}
	if len(cells) > 3 || !every(cells, isWhole) {
		return false
	}
	first, body := l.rows[0].Cells, l.rows[lines:]
	c := counts{cells: cells, body: body, names: namesIn(body)}
	c.nodes, c.agree = countOfNodes(cells, c.names, body)
	c.couldBeLink = len(first) > 1 && len(first) == len(body[0].Cells) && isNumeral(body[0].Cells[0])
	l.counts = c
	return true
}

// takeCounts removes the counts. No header can follow them.
func takeCounts(l *list) {
	l.rows, l.countedNodes, l.options.Header = l.counts.body, l.counts.nodes, No
}

func countsAreStale(l *list) bool {
	c := l.counts
	if len(c.cells) != 2 || l.options.Header != "" || len(c.body) <= 2 || c.names[c.cells[1]] {
		return false
	}
	return c.cells[0] == strconv.Itoa(len(c.names)) || c.cells[1] == strconv.Itoa(len(c.body)) && !c.names[c.cells[0]]
}

// countsParts reports whether two cells count the rows below them in parts: a
// row for each node and then the links, as Inet writes, or links beside shorter rows.
func countsParts(l *list) bool {
	cells, rows := l.counts.cells, l.counts.body
	if len(cells) != 2 {
		return false
	}
	nodes, _ := strconv.Atoi(cells[0])
	links, _ := strconv.Atoi(cells[1])
	if nodes < 3 || links < 2 || nodes > len(rows) {
		return false
	}
	wider := 0
	var heads []string
	for _, row := range rows {
		if len(row.Cells) > 2 {
			wider++
		}
		heads = append(heads, row.Cells[0])
	}
	numbered := countsFrom(0, heads[:nodes]) || countsFrom(1, heads[:nodes])
	return nodes+links == len(rows) && numbered && wider >= nodes || links > 2 && links == wider && wider < len(rows)
}

var countWord = lazy.Regexp(`(?i)^#?(nodes|vertices|edges|links|arcs|rows|[nm])[:=]?$`)

func wordedCountRow(l *list) textfile.Row {
	if len(l.rows) < 3 || l.options.Header == No {
		return textfile.Row{}
	}
	for _, row := range [...]textfile.Row{firstRow(l), lastRow(l)} {
		at := slices.IndexFunc(row.Cells, countWord().MatchString)
		if len(row.Cells) != 2 || at < 0 || !isWhole(row.Cells[1-at]) {
			continue
		}
		if len(row.Cells[at]) > 1 || isWhole(l.rows[len(l.rows)/2].Cell(at)) { // n or m may be a node, but not among numbers
			return row
		}
	}
	return textfile.Row{}
}

func namesIn(rows []textfile.Row) map[string]bool {
	names := map[string]bool{}
	for _, row := range rows {
		names[row.Cell(0)], names[row.Cell(1)] = true, true
	}
	return names
}

// countOfNodes reports whether the cells agree with the rows as counts, in either
// order. Nodes without links may make up a larger count, if the nodes are numbered.
func countOfNodes(cells []string, names map[string]bool, rows []textfile.Row) (nodes int, counted bool) {
	if len(cells) == 3 && cells[0] == cells[1] && cells[2] == strconv.Itoa(len(rows)) { // the rows, columns and entries of a sparse matrix
		cells = cells[1:]
	} else if len(cells) == 3 && cells[0] == strconv.Itoa(len(names)) { // and a flag
		cells = cells[:2]
	}
	highest := 0
	for name := range names {
		number, _ := strconv.Atoi(name)
		highest = max(highest, number)
	}
	fits := func(cell string) bool {
		nodes, _ = strconv.Atoi(cell)
		if nodes < highest { // then the counts would be names only by chance
			return nodes == len(names) && !slices.ContainsFunc(cells, func(cell string) bool { return names[cell] })
		}
		return nodes >= len(names) && nodes <= 2*len(names)
	}
	isLinks := func(cell string) bool { return cell == strconv.Itoa(len(rows)) }
	switch len(cells) {
	case 1:
		if isLinks(cells[0]) && cells[0] != strconv.Itoa(highest) {
			return 0, true
		}
		counted = fits(cells[0])
	case 2:
		bothWays := len(rows)%2 == 0 && cells[1] == strconv.Itoa(len(rows)/2) && len(rows) > 2 && hasReverse(rows)
		counted = (isLinks(cells[1]) || bothWays) && fits(cells[0]) || isLinks(cells[0]) && fits(cells[1]) && nodes == len(names) && len(rows) > 2 && !names[cells[0]]
	}
	return nodes, counted
}

// hasReverse reports whether the first row is listed in the other direction too.
func hasReverse(rows []textfile.Row) bool {
	return slices.ContainsFunc(rows[1:], func(row textfile.Row) bool {
		return row.Cell(0) == rows[0].Cell(1) && row.Cell(1) == rows[0].Cell(0)
	})
}
