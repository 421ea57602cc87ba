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
	highest     int             // among the names that are numbers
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
	l.counts = newCounts(cells, body)
	l.counts.couldBeLink = len(first) > 1 && len(first) == len(body[0].Cells) && isNumeral(body[0].Cells[0])
	l.counts.agree = l.decide(whetherCountsAgree)
	return true
}

// takeCounts removes the counts. No header can follow them.
func takeCounts(l *list) {
	l.rows, l.options.Header = l.counts.body, No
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

func newCounts(cells []string, body []textfile.Row) counts {
	c := counts{cells: cells, body: body, names: map[string]bool{}}
	for _, row := range body {
		c.names[row.Cell(0)], c.names[row.Cell(1)] = true, true
	}
	for name := range c.names {
		number, _ := strconv.Atoi(name)
		c.highest = max(c.highest, number)
	}
	return c
}

// essential returns the counts without a third number that adds nothing.
func (c counts) essential() []string {
	switch {
	case len(c.cells) != 3:
	case c.cells[0] == c.cells[1] && c.isRows(c.cells[2]): // the rows, columns and entries of a sparse matrix
		return c.cells[1:]
	case c.cells[0] == strconv.Itoa(len(c.names)): // the last is a flag
		return c.cells[:2]
	}
	return c.cells
}

// countsAre is the condition that there are n counts, and that they pass a test.
func countsAre(n int, test func(c counts, cells []string) bool) func(*list) bool {
	return func(l *list) bool { return len(l.counts.essential()) == n && test(l.counts, l.counts.essential()) }
}

func takeNodeCount(at int) outcome {
	return func(l *list) { l.countedNodes, _ = strconv.Atoi(l.counts.essential()[at]) }
}

func (c counts) isRows(cell string) bool { return cell == strconv.Itoa(len(c.body)) }

// isHalfOfRows reports whether a cell counts links that are listed in both directions.
func (c counts) isHalfOfRows(cell string) bool {
	return len(c.body)%2 == 0 && len(c.body) > 2 && cell == strconv.Itoa(len(c.body)/2) && hasReverse(c.body)
}

// isNodes reports whether a cell could count the nodes. Up to half of them may have no link.
// If some node has a higher number, the count must be exact, and no count may be a node's name.
func (c counts) isNodes(cell string) bool {
	nodes, _ := strconv.Atoi(cell)
	if nodes < c.highest {
		return nodes == len(c.names) && every(c.essential(), func(cell string) bool { return !c.names[cell] })
	}
	return nodes >= len(c.names) && nodes <= 2*len(c.names)
}

func linksComeFirst(c counts, cells []string) bool {
	nodes, _ := strconv.Atoi(cells[1])
	return c.isRows(cells[0]) && !c.names[cells[0]] && len(c.body) > 2 && c.isNodes(cells[1]) && nodes == len(c.names)
}

// hasReverse reports whether the first row is listed in the other direction too.
func hasReverse(rows []textfile.Row) bool {
	return slices.ContainsFunc(rows[1:], func(row textfile.Row) bool {
		return row.Cell(0) == rows[0].Cell(1) && row.Cell(1) == rows[0].Cell(0)
	})
}
