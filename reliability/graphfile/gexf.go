package graphfile

import (
	"cmp"
	"slices"
	"strings"
)

// A gexfClass holds the declarations of the attributes of nodes, or of edges.
type gexfClass struct {
	titles   map[string]string // by id
	defaults defaults
}

func (b *builder) readGEXF(d *document) {
	g := b.only(b.only(d.xml(), "gexf"), "graph")
	nodeClass := b.readGEXFClass(g, "node")
	edgeClass := b.readGEXFClass(g, "edge")
	nodes, edges := gexfParts(g)
	for _, part := range slices.Concat(nodes, edges) {
		if slices.ContainsFunc([]string{"start", "end", "timestamp", "timestamps", "intervals", "spells"}, part.has) {
			b.refuse(part.line, "the network changes over time, and only a static one is read; export one moment of it")
		}
	}
	for _, node := range nodes {
		if node.child("nodes").has("node") {
			b.groups[node.value("id")] = true
		}
		if parent := node.value("pid"); parent != "" {
			b.groups[parent] = true
		}
	}
	for _, node := range nodes {
		if b.groups[node.value("id")] {
			continue
		}
		attributes := append(nodeClass.attributes(node), element{name: "label", text: node.value("label")})
		b.addNode(node.value("id"), node.line, append(attributes, node.child("position").children...))
	}
	byDefault := g.value("defaultedgetype")
	for _, edge := range edges {
		attributes := append(edgeClass.attributes(edge), *edge.child("weight"))
		b.addLinkElement(edge, senseOf(strings.EqualFold(cmp.Or(edge.value("type"), byDefault), "directed")), attributes)
	}
}

// gexfParts returns the nodes and edges at every level of a hierarchy.
func gexfParts(parent *element) (nodes, edges []*element) {
	for list := range parent.all("nodes") {
		for node := range list.all("node") {
			innerNodes, innerEdges := gexfParts(node)
			nodes, edges = append(append(nodes, node), innerNodes...), append(edges, innerEdges...)
		}
	}
	for list := range parent.all("edges") {
		edges = slices.AppendSeq(edges, list.all("edge"))
	}
	return nodes, edges
}

func (b *builder) readGEXFClass(g *element, name string) (class gexfClass) {
	class.titles = map[string]string{}
	for list := range g.all("attributes") {
		if list.value("class") != name {
			continue
		}
		for attribute := range list.all("attribute") {
			title := cmp.Or(attribute.value("title"), attribute.value("id"))
			class.titles[attribute.value("id")] = title
			fallback := attribute.child("default")
			if fallback.text == "" {
				continue
			}
			class.defaults = b.withDefault(class.defaults, element{name: title, text: fallback.text, line: fallback.line})
		}
	}
	return class
}

func (class gexfClass) attributes(owner *element) []element {
	var attributes []element
	for value := range owner.child("attvalues").all("attvalue") {
		id := cmp.Or(value.value("for"), value.value("id"))
		attributes = append(attributes, element{name: cmp.Or(class.titles[id], id), text: value.value("value"), line: value.line})
	}
	return class.defaults.fill(attributes)
}
