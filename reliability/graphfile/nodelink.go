package graphfile

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A nodeLink holds the nodes and links of a JSON document, whatever it calls them.
type nodeLink struct {
	root         *element
	nodes, links []element
	hasNodes     bool
	linksKey     string // "" if it has no list of links
}

var (
	nodeKeys = []string{"nodes", "vertices"}
	linkKeys = []string{"links", "edges", "adjacency"}
	endKeys  = [][2]string{{"source", "target"}, {"from", "to"}, {"src", "dst"}}
)

func findNodeLink(root *element) nodeLink {
	if graphs := root.child("graphs"); len(graphs.children) == 1 && !root.has("nodes") {
		root = graphs.first()
	}
	for _, wrapper := range []string{"elements", "graph", "batadv"} {
		if inner := root.child(wrapper); !root.has("nodes") && !slices.ContainsFunc(linkKeys, root.has) && len(inner.children) > 0 {
			if root.has("directed") && !inner.array {
				inner.children = append(inner.children, *root.child("directed"))
			}
			root = inner
		}
	}
	n := nodeLink{root: root}
	if i := slices.IndexFunc(nodeKeys, root.has); i >= 0 {
		n.nodes, n.hasNodes = root.child(nodeKeys[i]).children, true
	}
	for _, key := range linkKeys {
		if root.has(key) && len(n.links) == 0 {
			n.linksKey, n.links = key, root.child(key).children
		}
	}
	if root.array { // links alone, or Cytoscape's mixture
		for _, item := range root.children {
			if data := item.child("data"); data.has("id") && !data.has("source") {
				n.nodes, n.hasNodes = append(n.nodes, item), true
			} else {
				n.links = append(n.links, item)
			}
		}
	}
	return n
}

func isNodeLink(d *document) bool {
	root := d.jsonRoot()
	n := findNodeLink(root)
	if n.hasNodes || strings.HasPrefix(root.value("type"), "Network") {
		return true
	}
	if len(n.links) == 0 {
		return false
	}
	_, _, found := linkEnds(&n.links[0], d.options)
	return found
}

// fields returns the part of a node or link that has its id or ends.
func fields(e *element) *element {
	if data := e.child("data"); !e.has("id") && data.has("id") || !e.has("source") && data.has("source") {
		return data
	}
	return e
}

// linkEnds finds the ends of a link, which may also be a pair [a, b] or [a, b, {attributes}].
func linkEnds(link *element, options Options) (source, target *element, found bool) {
	if link.array {
		if items := link.children; len(items) == 2 || len(items) == 3 && items[2].text == "" && !items[2].array {
			return &items[0], &items[1], true
		}
		return nil, nil, false
	}
	keys := endKeys
	if options.SourceColumn != "" {
		keys = [][2]string{{options.SourceColumn, options.TargetColumn}}
	}
	link = fields(link)
	for _, key := range keys {
		if link.has(key[0]) && link.has(key[1]) {
			return link.child(key[0]), link.child(key[1]), true
		}
	}
	return nil, nil, false
}

// idOf spells an id. NetworkX writes a tuple as an array, and d3 puts a whole node at a link's end.
func idOf(e *element) string {
	if e.array {
		var items []string
		for i := range e.children {
			items = append(items, idOf(&e.children[i]))
		}
		return "(" + strings.Join(items, ", ") + ")"
	}
	for _, key := range []string{"id", "key", "node_id", "name"} {
		if e.has(key) {
			return idOf(e.child(key))
		}
	}
	return strings.TrimSpace(e.text)
}

// readNodeLink reads JSON with a list of nodes and a list of links: NetJSON, ffmap's
// graph.json, the JSON Graph Format, and the files of NetworkX, d3, Cytoscape, vis.js and graphology.
func (b *builder) readNodeLink(d *document) {
	root := d.json()
	n := findNodeLink(root)
	b.checkNodeLink(n)
	if n.linksKey == "adjacency" {
		n.links = b.linksOfAdjacency(n)
	}
	ends := make([]*element, 0, 2*len(n.links))
	for i := range n.links {
		source, target := b.endsOf(&n.links[i])
		if !n.hasNodes {
			b.checkUndeclaredEnd(source)
			b.checkUndeclaredEnd(target)
		}
		ends = append(ends, source, target)
	}
	ids := nodeIDs(n)
	byPosition := b.endsArePositions(n, ids, ends)
	b.addJSONNodes(n, ids, byPosition)
	sense := n.sense()
	for i := range n.links {
		e := &n.links[i]
		link := entry{source: idOf(ends[2*i]), target: idOf(ends[2*i+1]), sense: ownSense(e, sense), line: e.line}
		if byPosition {
			source, _ := strconv.Atoi(link.source)
			target, _ := strconv.Atoi(link.target)
			link.source, link.target = ids[source], ids[target]
		}
		b.addLink(link, linkLeaves(e, ends[2*i], ends[2*i+1]))
	}
	b.onlyLinks = !n.hasNodes
	if b.options.SourceColumn != "" {
		b.ends = quote(b.options.SourceColumn) + " and " + quote(b.options.TargetColumn)
	}
	b.noteInfiniteCosts(n)
}

func (b *builder) checkNodeLink(n nodeLink) {
	if kind := n.root.child("type"); strings.EqualFold(strings.TrimSpace(kind.text), "NetworkGraph") {
		b.title = "NetJSON"
	} else if strings.HasPrefix(kind.text, "Network") {
		b.refuse(kind.line, "the type is %.40q, not NetworkGraph; save one graph by itself", kind.text)
	}
	if n.root.array {
		return
	}
	if hyperedges := n.root.child("hyperedges"); len(hyperedges.children) > 0 {
		b.refuse(hyperedges.line, "a hyperedge is not a link between two nodes")
	}
	if n.root.has("nodes") {
		b.only(n.root, "nodes")
	}
	if n.linksKey == "" && b.options.Range > 0 {
		return
	}
	links := b.only(n.root, cmp.Or(n.linksKey, "links"))
	if links.text != "" {
		b.refuse(links.line, "%s must be a list", links.name)
	}
}

// sense follows NetJSON, where each end may report a link, unless the document says that it is undirected.
func (n nodeLink) sense() sense {
	switch declared := n.root.value("directed"); {
	case n.linksKey == "adjacency":
		return directed
	case declared != "":
		return senseOf(isTrue(declared))
	case n.root.child("options").value("type") == "undirected":
		return undirected
	}
	return directed
}

// ownSense lets a link differ from its graph, as graphology and the JSON Graph Format do.
func ownSense(link *element, usual sense) sense {
	switch {
	case link.value("undirected") == "true", link.value("directed") == "false":
		return undirected
	case link.value("directed") == "true":
		return directed
	}
	return usual
}

// checkUndeclaredEnd refuses an end that is unlike a node, where no list of nodes could show the mistake.
func (b *builder) checkUndeclaredEnd(end *element) {
	if x, err := strconv.ParseFloat(end.text, 64); err == nil && !end.quoted && x != math.Trunc(x) {
		b.refuse(end.line, "%.40s looks like a measurement, not the end of a link; for positions, "+saveAsPositions, end.text)
	}
	if end.has("name") && len(end.children) > 1 && !end.has("id") && !end.has("key") && !end.has("node_id") {
		b.refuse(end.line, "an end of the link has a name but no id, so it may be a port, not a node; "+saveAsLinks)
	}
}

func (b *builder) endsOf(link *element) (source, target *element) {
	source, target, found := linkEnds(link, b.options)
	switch {
	case !found && link.array:
		b.refuse(link.line, "expected a link as two ends, and perhaps an object that names its other values")
	case !found:
		b.refuse(link.line, "empty endpoint: the link has no source or no target; if they have other keys, name those with %s and %s",
			option("SourceColumn"), option("TargetColumn"))
	case source.name != "": // refuse a key that is given twice
		b.only(fields(link), source.name)
		b.only(fields(link), target.name)
	}
	return source, target
}

// linkLeaves returns a link's attributes, without those of nodes that stand at its ends.
func linkLeaves(link, source, target *element) []element {
	var own element
	for i := range link.children {
		if child := &link.children[i]; child != source && child != target {
			own.children = append(own.children, *child)
		}
	}
	return own.leaves()
}

// linksOfAdjacency translates NetworkX's adjacency_data, which lists the neighbours of each node in turn.
func (b *builder) linksOfAdjacency(n nodeLink) (links []element) {
	if len(n.links) != len(n.nodes) {
		b.refuse(n.root.child("adjacency").line, "%d lists of neighbours, but %d nodes", len(n.links), len(n.nodes))
	}
	for v, neighbours := range n.links {
		source := element{name: "source", text: idOf(&n.nodes[v])}
		for _, neighbour := range neighbours.children {
			if neighbour.array || !neighbour.has("id") {
				b.refuse(neighbour.line, "expected a neighbour with an id")
			}
			target := element{name: "target", text: idOf(neighbour.child("id"))}
			links = append(links, element{line: neighbour.line, children: append([]element{source, target}, neighbour.children...)})
		}
	}
	return links
}

// nodeIDs returns "" for a node without an id. If the nodes are an object, their keys are their ids.
func nodeIDs(n nodeLink) []string {
	ids := make([]string, len(n.nodes))
	for v := range n.nodes {
		node := &n.nodes[v]
		if ids[v] = idOf(fields(node)); node.name != "" && !node.has("id") {
			ids[v] = node.name
		}
	}
	return ids
}

// endsArePositions reports whether links count their way into the list of nodes,
// as in d3 and early NetworkX, and do not name them.
func (b *builder) endsArePositions(n nodeLink, ids []string, ends []*element) bool {
	isID := map[string]bool{}
	for _, id := range ids {
		isID[id] = true
	}
	named, moved := 0, false
	for _, end := range ends {
		position, err := strconv.Atoi(end.text)
		if err != nil || end.quoted || position < 0 || position >= len(ids) {
			return false
		}
		if isID[end.text] {
			named++
		}
		moved = moved || ids[position] != end.text
	}
	allNamed := named == len(ends) && len(n.nodes) > 0 && fields(&n.nodes[0]).has("id")
	if moved && named > 0 && !allNamed && b.options.UndeclaredNodes == "" {
		b.refuse(n.links[0].line, "the ends of the links could be the names of nodes, or positions in their list from 0; "+
			"give each node an id, and name it in its links")
	}
	return moved && named == 0
}

// addJSONNodes changes ids to positions where links go by those and the nodes have only names, which may repeat.
func (b *builder) addJSONNodes(n nodeLink, ids []string, byPosition bool) {
	for _, node := range n.nodes {
		if parent := node.child("data").value("parent"); parent != "" && !node.has("id") { // Cytoscape's compound nodes
			b.groups[parent] = true
		}
	}
	for v := range n.nodes {
		node := &n.nodes[v]
		if byPosition && (ids[v] == "" || node.has("name") && !node.has("id")) {
			ids[v] = strconv.Itoa(v)
		}
		if b.groups[ids[v]] {
			continue
		}
		b.addNode(ids[v], node.line, node.leaves())
		for _, address := range node.child("local_addresses").children {
			b.aliases[address.text] = len(b.Graph.Nodes) - 1
		}
	}
}

// noteInfiniteCosts points out the links to which OLSR gives its highest ETX.
func (b *builder) noteInfiniteCosts(n nodeLink) {
	const infiniteETX = 4096
	isETX := strings.Contains(strings.ToLower(n.root.value("metric")), "etx")
	var lines []int
	for _, link := range n.links {
		cost, _ := strconv.ParseFloat(link.value("cost"), 64)
		if isETX && cost >= infiniteETX || strings.HasPrefix(strings.ToLower(link.value("cost")), "inf") {
			lines = append(lines, link.line)
		}
	}
	if len(lines) > 0 {
		b.notef(`kept %s with an infinite cost (an ETX of %d or more), the first on line %d; such a link carries no traffic, and "status": "down" leaves it out`,
			count(len(lines), "link"), infiniteETX, lines[0])
	}
}
