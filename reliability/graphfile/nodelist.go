package graphfile

import (
	"slices"
	"strings"

	"wsnlab/internal/textfile"
)

// readNodeList declares the nodes of a file that has only links. The links may
// know a node by its id, or by a label that no other has.
func (b *builder) readNodeList() {
	if b.options.NodeListName == "" {
		return
	}
	if !b.onlyLinks {
		b.refuse(0, "%s goes with a list of links, but this was read as %s, which has its own nodes", option("NodeList"), b.title)
	}
	defer func(name string) { b.Name = name }(b.Name)
	b.Name = b.options.NodeListName // for errors
	d := b.open(b.options.NodeList)
	if d.isXML() || d.isJSON() {
		b.refuse(0, "expected a list of nodes: a row for each, under a header such as id,label,failure")
	}
	l := b.newList(d)
	if hasRow(nodeHeaderRow)(l) {
		takeHeader(nodeHeaderRow)(l)
	}
	l.decide(whichNodeColumns)
	l.dropTotals(func(row textfile.Row, _ []textfile.Row) bool { return b.isLinked(row.Cell(0)) })
	l.addNodes(false)
	b.title += ", with the nodes of " + b.Name
	b.aliasLabels()
	if first := l.rows[0]; !l.hasHeader() && !b.isLinked(first.Cells[0]) {
		b.refuse(first.Line, "%.40q is ambiguous: it could be a header, or a node without links; start the list with a header that says id", first.Cells[0])
	}
}

func (b *builder) isLinked(name string) bool {
	name = folded(name)
	return slices.ContainsFunc(b.links, func(link entry) bool { return folded(link.source) == name || folded(link.target) == name })
}

// nodeHeaderRow looks for a row that names an id, coordinates or a probability, and is no node of the links.
func nodeHeaderRow(l *list) textfile.Row {
	for _, row := range l.rows[:min(len(l.rows), longestTitle)] {
		named := l.idColumn(row.Cells) >= 0 || l.namesPositions(row.Cells) || slices.ContainsFunc(row.Cells, l.namesProbability)
		if named && !slices.ContainsFunc(row.Cells, isNumeral) && !l.isLinked(row.Cells[0]) && !l.isLinked(strings.Join(row.Cells, " ")) {
			return row
		}
	}
	return textfile.Row{}
}

func rowsAreNames(l *list) bool {
	return l.width() == 1 || l.sheet.Delimiter == ' ' && (l.hasHeader() || l.isLinked(strings.Join(l.rows[0].Cells, " ")))
}

func joinCells(l *list) {
	for i, row := range l.rows {
		l.rows[i].Cells = []string{strings.Join(row.Cells, " ")}
	}
}

func (b *builder) aliasLabels() {
	uses := map[string]int{}
	for _, node := range b.Graph.Nodes {
		uses[folded(node.Label)]++
	}
	for v, node := range b.Graph.Nodes {
		if label := folded(node.Label); label != "" && uses[label] == 1 {
			b.aliases[label] = v
		}
	}
}
