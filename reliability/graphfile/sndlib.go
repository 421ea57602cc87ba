package graphfile

import (
	"math"
	"slices"
	"strings"

	"wsnlab/reliability/graph"
)

var sndlibStart = textWith(`^\?SNDlib native format|(?m)^NODES \(\s*$`)

func isSNDlib(d *document) bool {
	return sndlibStart(d) || d.xmlRoot() == "network" && strings.Contains(d.text, "networkStructure")
}

// readSNDlib leaves the sense of links unstated, since the file does: whether
// they are directed is part of SNDlib's separate model file.
func (b *builder) readSNDlib(d *document) {
	read := b.readSNDlibNative
	if d.isXML() {
		read = b.readSNDlibXML
	}
	read(d)
	if len(b.links) == 0 && b.options.Range == 0 {
		b.refuse(0, "this SNDlib file has no links, as in a matrix of demands or a solution; use the file of the network itself")
	}
}

func (b *builder) readSNDlibXML(d *document) {
	structure := b.only(b.only(d.xml(), "network"), "networkStructure")
	nodes := structure.child("nodes")
	for node := range nodes.all("node") {
		b.addNode(node.value("id"), node.line, node.leaves())
	}
	if b.options.Coordinates == "" {
		b.Geographic = nodes.value("coordinatesType") == "geographical"
	}
	for link := range structure.child("links").all("link") {
		b.addLinkElement(link, unstated, link.leaves())
	}
}

var parenthesesApart = strings.NewReplacer("(", " ( ", ")", " ) ")

// readSNDlibNative reads the lines "id ( longitude latitude )" of the section
// NODES, and "id ( source target ) …" of LINKS.
func (b *builder) readSNDlibNative(d *document) {
	const wordsRead = 6
	section, opened, line := "", 0, 0
	for text := range strings.Lines(d.text) {
		line++
		text, _, _ = strings.Cut(text, "#")
		words := firstWords(parenthesesApart.Replace(text), wordsRead)
		bracketed := len(words) >= 5 && words[1] == "(" && words[4] == ")"
		switch {
		case len(words) == 0:
		case section == "" && len(words) == 2 && words[1] == "(" && (words[0] == "NODES" || words[0] == "LINKS"):
			section, opened = words[0], line
		case section == "":
		case words[0] == ")":
			section = ""
		case section == "NODES" && len(words) == 1:
			b.addNode(words[0], line, nil)
		case section == "NODES" && bracketed && len(words) == 5:
			b.addNode(words[0], line, []element{{name: "x", text: words[2]}, {name: "y", text: words[3]}})
		case section == "LINKS" && bracketed:
			b.addLink(entry{source: words[2], target: words[3], sense: unstated, line: line}, nil)
		case section == "NODES":
			b.refuse(line, "expected a node, as in: id ( longitude latitude )")
		default:
			b.refuse(line, "expected a link, as in: id ( source target )")
		}
	}
	if section != "" {
		b.refuse(opened, "the section %s is never closed", section)
	}
	if b.options.Coordinates == "" { // some instances have pixels instead
		b.Geographic = !slices.ContainsFunc(b.Graph.Nodes, func(node graph.Node) bool { return math.Abs(node.X) > 180 || math.Abs(node.Y) > 90 })
	}
}

func firstWords(line string, most int) (words []string) {
	for word := range strings.FieldsSeq(line) {
		if words = append(words, word); len(words) == most {
			break
		}
	}
	return words
}
