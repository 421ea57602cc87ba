package graphfile

import (
	"cmp"
	"strings"
)

// isGraphML also claims XML that is broken before its first element, to say where.
func isGraphML(d *document) bool {
	root := d.xmlRoot()
	return root == "graphml" || root == "" && (d.isXML() || d.extension == ".graphml")
}

func (b *builder) readGraphML(d *document) {
	root := b.only(d.xml(), "graphml")
	g := b.only(root, "graph")
	keys := b.readKeys(root)
	b.readGraphMLGraph(g, keys)
}

// readGraphMLGraph takes a node that holds a graph for a group, as yEd does.
func (b *builder) readGraphMLGraph(g *element, keys graphMLKeys) {
	for hyperedge := range g.all("hyperedge") {
		b.refuse(hyperedge.line, "a hyperedge is not a link between two nodes")
	}
	for node := range g.all("node") {
		switch nested := node.child("graph"); {
		case nested.name == "":
			b.addNode(node.value("id"), node.line, keys.attributes(node))
		case nested.has("node") || node.has("yfiles.foldertype"):
			b.groups[node.value("id")] = true
			b.readGraphMLGraph(b.only(node, "graph"), keys)
		default:
			b.refuse(nested.line, "a graph within a node is a group, but this one has no nodes; remove it")
		}
	}
	byDefault := strings.EqualFold(g.value("edgedefault"), "directed")
	for edge := range g.all("edge") {
		own := edge.value("directed")
		b.addLinkElement(edge, senseOf(isTrue(own) || own == "" && byDefault), keys.attributes(edge))
	}
}

// graphMLKeys are the declarations of a document's attributes.
type graphMLKeys struct {
	names    map[string]string   // by id
	defaults map[string]defaults // by "node" or "edge"
}

func (b *builder) readKeys(root *element) (keys graphMLKeys) {
	keys = graphMLKeys{map[string]string{}, map[string]defaults{}}
	for key := range root.all("key") {
		name := cmp.Or(key.value("attr.name"), key.value("id"))
		keys.names[key.value("id")] = name
		fallback, scope := key.child("default"), strings.ToLower(cmp.Or(key.value("for"), "all"))
		for _, kind := range [...]string{"node", "edge"} {
			if fallback.text == "" || scope != kind && scope != "all" {
				continue
			}
			keys.defaults[kind] = b.withDefault(keys.defaults[kind], element{name: name, text: fallback.text, line: fallback.line})
		}
	}
	return keys
}

func (keys graphMLKeys) attributes(owner *element) []element {
	var attributes []element
	for data := range owner.all("data") {
		id := data.value("key")
		attributes = append(attributes, element{name: cmp.Or(keys.names[id], id), text: data.text, line: data.line})
	}
	attributes = keys.defaults[strings.ToLower(owner.name)].fill(attributes)
	return append(attributes, owner.leaves()...) // yEd nests labels and positions in its own elements
}
