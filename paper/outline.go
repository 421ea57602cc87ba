package paper

import (
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"wsnlab/internal/lazy"
)

// An outline is what the scanner must know of a passage's Markdown.
type outline struct {
	literal []bool // for each byte, whether it is code or part of an address

	// These are shared by all passages.
	linkLabels, footnotes map[string]bool
}

var (
	address            = lazy.Regexp(`\]\([^\s()]*|\b(?:https?|ftp)://[^\s<>\[\]]*`)
	footnoteDefinition = lazy.Regexp(`(?m)^[ >]*\[\^([^\[\]\n]+)\]:`)
)

func (b *builder) outlines(passages []passage) []outline {
	outlines := make([]outline, len(passages))
	linkLabels, footnotes := map[string]bool{}, map[string]bool{}
	for i, p := range passages {
		o := outline{make([]bool, len(p.text)), linkLabels, footnotes}
		o.protectAddresses(p.text)
		// Markdown drops a footnote that nothing in the passage refers to, so its parser cannot list them.
		context := parser.NewContext()
		tree := newMarkdown().Parser().Parse(text.NewReader([]byte(p.text)), parser.WithContext(context))
		walk(tree, o.protectCode)
		for _, link := range context.References() {
			linkLabels[util.ToLinkReference(link.Label())] = true
		}
		for _, match := range footnoteDefinition().FindAllStringSubmatchIndex(p.text, -1) {
			if o.literal[match[2]] {
				continue
			}
			name, at := p.text[match[2]:match[3]], p.at.after(p.text[:match[0]])
			if footnotes[name] {
				b.fail(at, "the footnote [^%s] is written twice; its name is shared by all files", name)
			}
			footnotes[name] = true
			if !isReferred(passages, name) {
				b.doubt(at, "nothing refers to the footnote [^%s], so it is not shown", name)
			}
		}
		outlines[i] = o
	}
	return outlines
}

func isReferred(passages []passage, footnote string) bool {
	count := 0
	for _, p := range passages {
		count += strings.Count(p.text, "[^"+footnote+"]")
	}
	return count > 1
}

func (o outline) protect(start, stop int) {
	for i := start; i < min(stop, len(o.literal)); i++ {
		o.literal[i] = true
	}
}

func (o outline) protectAddresses(text string) {
	for _, span := range address().FindAllStringIndex(text, -1) {
		o.protect(span[0], span[1])
	}
}

func (o outline) protectCode(node ast.Node) {
	switch node := node.(type) {
	case *ast.CodeBlock, *ast.FencedCodeBlock, *ast.LinkReferenceDefinition:
		for i := range node.Lines().Len() {
			o.protect(node.Lines().At(i).Start, node.Lines().At(i).Stop)
		}
	case *ast.Text:
		if node.Parent().Kind() == ast.KindCodeSpan {
			o.protect(node.Segment.Start, node.Segment.Stop)
		}
	}
}

func (s *scanner) isLiteral(i int) bool { return s.literal[i] || isEscaped(s.text, i) }

func (o outline) isLinkLabel(label string) bool {
	return o.linkLabels[util.ToLinkReference([]byte(label))]
}

// walk visits a tree from the top.
func walk(node ast.Node, visit func(ast.Node)) {
	visit(node)
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		walk(child, visit)
	}
}
