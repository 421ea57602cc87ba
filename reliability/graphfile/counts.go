package graphfile

import (
	"slices"
	"strconv"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/internal/textfile"
)

// takeCounts removes the first rows of a list if they count its nodes and links:
// "4 5" on one line, or each on a line of its own. Such a line may well be a link.
func (l *list) takeCounts() {
	if l.options.Header == No || len(l.rows) < 2 {
		return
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
	if len(cells) > 3 || slices.ContainsFunc(cells, func(cell string) bool { return !isWhole(cell) }) {
		return
	}
	first, body := l.rows[0], l.rows[lines:]
	names := namesIn(body)
	nodes, counted := countOfNodes(cells, names, body)
	couldBeLink := len(first.Cells) > 1 && len(first.Cells) == len(body[0].Cells) && isNumeral(body[0].Cells[0])
	switch {
	case !counted && len(cells) == 2 && countsParts(cells, body):
		l.refuse(first.Line, "this row looks like a count of nodes and links, and not all the rows below it are links; "+
			"keep only the links, under the header source,target; if every row is a link, use %s", set("Header", No))
	case !counted && len(first.Cells) == 1 && l.about(0).distinct && l.sharesWithLater(0):
		l.adjacencyList(first.Line, "this row has one cell, which does not count the others")
	case !counted && len(first.Cells) == 1:
		l.refuse(first.Line, "this looks like a count, but the rows below have %s and %s; a list of links has two ends in each row",
			count(len(names), "node"), count(len(body), "link"))
	case !counted:
		countsNodes := len(cells) == 2 && cells[0] == strconv.Itoa(len(names)) && !names[cells[1]]
		countsLinks := len(cells) == 2 && cells[1] == strconv.Itoa(len(body)) && !names[cells[0]] && !names[cells[1]]
		if (countsNodes || countsLinks) && l.options.Header == "" && len(body) > 2 {
			l.notef("line %d was read as a link, though it may be a count of nodes and links that is out of date; if so, use %s", first.Line, set("Header", Yes))
		}
		return
	case couldBeLink && l.options.Header == "":
		l.refuse(first.Line, "this row is ambiguous: it could be a link, but it also counts the nodes and links below it; use %s if it is a count, or %s if it is a link",
			set("Header", Yes), set("Header", No))
	case l.options.Header == "":
		l.notef("the list starts with a count, which agrees with it")
	}
	l.rows, l.countedNodes, l.options.Header = body, nodes, No
}

// countsParts reports whether two cells count the rows below them in parts: a
// row for each node and then the links, as Inet writes, or links beside shorter rows.
func countsParts(cells []string, rows []textfile.Row) bool {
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

// checkWordedCounts refuses a row such as "nodes 4" or "5 rows" at either end of a list.
func (l *list) checkWordedCounts() {
	if len(l.rows) < 3 || l.options.Header == No {
		return
	}
	for _, row := range [...]textfile.Row{l.rows[0], l.rows[len(l.rows)-1]} {
		at := slices.IndexFunc(row.Cells, countWord().MatchString)
		if len(row.Cells) != 2 || at < 0 || !isWhole(row.Cells[1-at]) {
			continue
		}
		if len(row.Cells[at]) > 1 || isWhole(l.rows[len(l.rows)/2].Cell(at)) {
			l.refuse(row.Line, "this looks like a count, not a link; remove it, or start the line with #; if it is a link, use %s", set("Header", No))
		}
	}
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
