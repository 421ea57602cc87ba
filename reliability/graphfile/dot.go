package graphfile

import (
	"cmp"
	"slices"
	"strings"
)

var dotStart = textWith(`^(\s|//.*|#.*|(?s:/\*.*?\*/))*(?i:(strict\s+)?(di)?graph)\b\s*("[^"]*"|[^\s{\[,;]*)\s*\{`)

func isDOT(d *document) bool {
	named := (d.extension == ".dot" || d.extension == ".gv") && strings.Contains(d.start, "{")
	return (named || dotStart(d)) && !isOLSRDrawing(d)
}

func (b *builder) readDOT(d *document) { b.readDOTText(d.text) }

func (b *builder) readDOTText(text string) {
	g := b.parseDOT(text)
	for _, id := range g.order {
		b.addNode(id, g.nodes[id].line, dotNodeAttributes(id, g.nodes[id]))
	}
	edges := g.edges
	if g.strict {
		edges = g.distinctEdges()
	}
	invisible := 0
	for _, edge := range edges {
		if strings.Contains(edge.attribute("style"), "invis") {
			invisible++
			continue
		}
		link := entry{source: edge.source, target: edge.target, sense: senseOf(g.directed), line: edge.line}
		if direction := edge.attribute("dir"); direction == "both" || direction == "none" {
			link.sense = undirected
		}
		b.addLink(link, edge.settled())
	}
	if invisible > 0 {
		b.notef("left out %s, which only steer the layout", count(invisible, "invisible edge"))
	}
}

// distinctEdges follows the rule of a strict graph: an edge that is repeated only gains attributes.
func (g *dotGraph) distinctEdges() (edges []dotPart) {
	index := map[[3]string]int{}
	for _, edge := range g.edges {
		pair := entry{source: edge.source, target: edge.target, sense: senseOf(g.directed)}.pair()
		if i, seen := index[pair]; seen {
			edges[i].attributes = append(edges[i].attributes, edge.attributes...)
		} else {
			edge.attributes = slices.Clip(edge.attributes) // the edges of a chain share theirs
			index[pair], edges = len(edges), append(edges, edge)
		}
	}
	return edges
}

// dotNodeAttributes decodes what Graphviz encodes in its own way. Of a record,
// or a label of several lines, the first part names the node.
func dotNodeAttributes(id string, node *dotPart) []element {
	label := strings.ReplaceAll(node.attribute("label"), `\N`, id)
	label, _, _ = strings.Cut(label, `\n`)
	if strings.HasPrefix(label, "{") {
		label, _, _ = strings.Cut(strings.Trim(label, "{}"), "|")
	}
	attributes := node.settled()
	attributes = slices.DeleteFunc(attributes, func(a element) bool { return a.name == "label" })
	attributes = append(attributes, element{name: "label", text: label})
	if x, rest, found := strings.Cut(strings.TrimSuffix(node.attribute("pos"), "!"), ","); found {
		y, z, _ := strings.Cut(rest, ",")
		attributes = append(attributes, element{name: "x", text: x}, element{name: "y", text: y}, element{name: "z", text: cmp.Or(z, "0")})
	}
	return attributes
}
