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
	// These give the end for each start.
	comments, mathFences map[int]int

	// These are shared by all passages.
	linkLabels, footnotes map[string]bool
}

var (
	address            = lazy.Regexp(`\]\([^\s()]*|\b(?:https?|ftp)://[^\s<>\[\]]*`)
	footnoteMention    = lazy.Regexp(`\[\^[^\[\]\n]+\]`)
	footnoteDefinition = lazy.Regexp(`(?m)^[ >]*\[\^([^\[\]\n]+)\]:`)
)

func (b *builder) outlines(passages []passage) []outline {
	outlines := make([]outline, len(passages))
	linkLabels, footnotes := map[string]bool{}, map[string]bool{}
	mentions := map[string]int{}
	for _, p := range passages {
		for _, mention := range footnoteMention().FindAllString(p.text, -1) {
			mentions[mention]++
		}
	}
	for i, p := range passages {
		o := outline{make([]bool, len(p.text)), map[int]int{}, map[int]int{}, linkLabels, footnotes}
		o.protectAddresses(p.text)
		// Markdown drops a footnote that nothing in the passage refers to, so its parser cannot list them.
		context := parser.NewContext()
		tree := newMarkdown().Parser().Parse(text.NewReader([]byte(p.text)), parser.WithContext(context))
		walk(tree, o.protectCode)
		if !b.plainly {
			b.findComments(o, p)
			walk(tree, func(node ast.Node) { o.findMathFence(node, p.text) })
		}
		for _, link := range context.References() {
			linkLabels[util.ToLinkReference(link.Label())] = true
		}
		at, done := p.at, 0
		for _, match := range footnoteDefinition().FindAllStringSubmatchIndex(p.text, -1) {
			at, done = at.after(p.text[done:match[0]]), match[0]
			if o.literal[match[2]] {
				continue
			}
			name := p.text[match[2]:match[3]]
			if footnotes[name] {
				b.doubt(at, "the footnote [^%s] is written twice; its name is shared by all files", name)
			}
			footnotes[name] = true
			if mentions["[^"+name+"]"] < 2 {
				b.doubt(at, "nothing refers to the footnote [^%s], so it is not shown", name)
			}
		}
		outlines[i] = o
	}
	return outlines
}

// findComments finds each <!-- … --> outside code.
func (b *builder) findComments(o outline, p passage) {
	for from := 0; ; {
		start := strings.Index(p.text[from:], "<!--") + from
		if start < from {
			return
		}
		if from = start + 1; o.literal[start] || isEscaped(p.text, start) {
			continue
		}
		size := strings.Index(p.text[start:], "-->")
		if size < 0 {
			b.warn(p.at.after(p.text[:start]), "this comment is shown, since no --> closes it")
			return
		}
		from = start + size + len("-->")
		o.comments[start] = from
		o.protect(start, from)
	}
}

var closingFence = lazy.Regexp("^[ \t>]*(```+|~~~+)")

// findMathFence finds GitHub's display: a block of code in the language math.
func (o outline) findMathFence(node ast.Node, text string) {
	block, ok := node.(*ast.FencedCodeBlock)
	if !ok || block.Info == nil || block.Lines().Len() == 0 || strings.TrimSpace(text[block.Info.Segment.Start:block.Info.Segment.Stop]) != "math" {
		return
	}
	start := len(strings.TrimRight(strings.TrimRight(text[:block.Info.Segment.Start], " "), "`~"))
	end := block.Lines().At(block.Lines().Len() - 1).Stop
	if fence := closingFence().FindString(text[end:]); fence != "" {
		o.mathFences[start] = end + len(fence)
	}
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
