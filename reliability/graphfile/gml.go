package graphfile

import (
	"html"
	"strings"
	"unicode"
)

var gmlStart = textWith(`(?i)(^|\s)graph\s*\[`)

func isGML(d *document) bool {
	return (d.extension == ".gml" || gmlStart(d)) && !d.isXML() && !d.isJSON()
}

func (b *builder) readGML(d *document) {
	root := b.parseGML(d.text)
	g := b.only(root, "graph")
	for node := range g.all("node") {
		if isTrue(node.value("isGroup")) { // yEd's
			b.groups[node.value("id")] = true
		} else {
			b.addNode(node.value("id"), node.line, node.leaves())
		}
	}
	sense := senseOf(isTrue(g.value("directed")))
	for edge := range g.all("edge") {
		b.addLinkElement(edge, sense, edge.leaves())
	}
}

// parseGML reads pairs of a key and a word, a string or a list in brackets.
func (b *builder) parseGML(text string) *element {
	t, s := b.newTree(), gmlScanner{rest: text, line: 1}
	for key := s.next(); key != ""; key = s.next() {
		line := s.line
		if key == "]" && len(t.path) > 1 {
			t.close()
			continue
		}
		if first := rune(key[0]); !unicode.IsLetter(first) && first != '_' {
			b.refuse(line, "expected a GML key, found %.40q", key)
		}
		switch value := s.next(); {
		case value == "[":
			t.open(key, line)
		case value == "" || value == "]":
			b.refuse(line, "the key %.40q has no value", key)
		case value == `"`:
			b.refuse(s.line, "a quote is never closed")
		case value[0] == '"':
			t.leaf(element{name: key, text: html.UnescapeString(value[1 : len(value)-1]), line: line})
		default:
			t.leaf(element{name: key, text: value, line: line})
		}
	}
	if len(t.path) > 1 {
		b.refuse(t.top().line, "the bracket after %.40q is never closed", t.top().name)
	}
	return t.top()
}

type gmlScanner struct {
	rest string
	line int
}

// next returns a bracket, a word or a string with its quotes; a lone quote if
// it is never closed; and "" at the end.
func (s *gmlScanner) next() string {
	for {
		s.take(strings.IndexFunc(s.rest, func(r rune) bool { return !unicode.IsSpace(r) }))
		switch {
		case s.rest == "":
			return ""
		case s.rest[0] == '#':
			s.take(strings.IndexByte(s.rest, '\n'))
		case s.rest[0] == '[' || s.rest[0] == ']':
			return s.take(1)
		case s.rest[0] == '"':
			return s.take(strings.IndexByte(s.rest[1:], '"') + 2)
		default:
			return s.take(strings.IndexFunc(s.rest, func(r rune) bool { return unicode.IsSpace(r) || r == '[' || r == ']' || r == '"' }))
		}
	}
}

// take consumes n bytes, or all if n is negative.
func (s *gmlScanner) take(n int) string {
	if n < 0 {
		n = len(s.rest)
	}
	taken := s.rest[:n]
	s.rest, s.line = s.rest[n:], s.line+strings.Count(taken, "\n")
	return taken
}
