package paper

import (
	"cmp"
	"fmt"
	"html"
	"html/template"
	"slices"
	"strconv"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	extended "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"wsnlab/internal/lazy"
)

// While Markdown is rendered, a number between private characters holds each mark's place.
const holdOpen, holdClose, abstractEnd = "\uE010", "\uE011", "\uE012"

var (
	held       = lazy.Regexp("(<p>)?" + holdOpen + `(\d+)` + holdClose + "(</p>)?")
	private    = strings.NewReplacer(holdOpen, "", holdClose, "", abstractEnd, "")
	bibHeading = lazy.Regexp(`(?i)^(references|bibliography|literature)$`)
)

// A document is the Markdown as HTML, with the marks' places still held.
type document struct {
	abstract, text, notes string
	title, references     heading // taken out of the text; without an ID if it has none
	contents              []heading
	links                 []link

	markdown goldmark.Markdown
	source   []byte
	origins  []origin
	ids      parser.IDs
}

// An origin says which line the source comes from, from an offset on.
type origin struct {
	offset int
	at     place
}

// newMarkdown leaves out the parsers of raw HTML, so that "<" is text like any other.
func newMarkdown() goldmark.Markdown {
	without := func(parsers []util.PrioritizedValue, raw any) []util.PrioritizedValue {
		return slices.DeleteFunc(parsers, func(p util.PrioritizedValue) bool { return p.Value == raw })
	}
	return goldmark.New(goldmark.WithParser(parser.NewParser(
		parser.WithBlockParsers(without(parser.DefaultBlockParsers(), parser.NewHTMLBlockParser())...),
		parser.WithInlineParsers(without(parser.DefaultInlineParsers(), parser.NewRawHTMLParser())...),
		parser.WithParagraphTransformers(parser.DefaultParagraphTransformers()...),
	)), goldmark.WithExtensions(extension.Table, extension.Footnote))
}

// parse reads the abstract and the pages as one text, so that they share links and footnotes.
func (b *builder) parse(pages []passage) *document {
	doc := &document{markdown: newMarkdown(), ids: parser.NewContext().IDs()}
	passages := append([]passage{{b.front.Abstract, b.front.placeOf("abstract")}}, pages...)
	for i := range passages {
		passages[i].text = private.Replace(passages[i].text)
	}
	inAbstract := 0
	for i, o := range b.outlines(passages) {
		b.hold(doc, scanner{builder: b, passage: passages[i], outline: o, report: b.fail})
		if i == 0 {
			doc.source, inAbstract = append(doc.source, abstractEnd+"\n\n"...), len(b.marks)
		}
	}
	for _, m := range slices.Concat(b.marks[inAbstract:], b.marks[:inAbstract]) { // the abstract may use the text's macros
		b.prepare(m)
	}
	tree := doc.markdown.Parser().Parse(text.NewReader(doc.source))
	b.findLinks(doc, tree, b.nameHeadings(doc, tree))
	b.arrangeCaptions(doc, tree)

	if notes := tree.LastChild(); notes.Kind() == extended.KindFootnoteList {
		doc.notes = strings.Replace(doc.render(notes), "<hr>", "", 1)
		tree.RemoveChild(tree, notes)
	}
	b.takeHeadings(doc, tree)
	abstract, body, _ := strings.Cut(doc.render(tree), "<p>"+abstractEnd+"</p>\n")
	if doc.text = body; abstract != "" {
		doc.abstract = string(part("abstract", template.HTML(abstract)))
	}
	return doc
}

// hold adds a passage to the source, with a number in the place of each mark.
func (b *builder) hold(doc *document, s scanner) {
	at := s.at
	s.scan(func(text string) {
		for line := range strings.Lines(text) {
			doc.origins = append(doc.origins, origin{len(doc.source), at})
			doc.source, at = append(doc.source, line...), at.after(line)
		}
	}, func(m *mark) {
		holder := holdOpen + strconv.Itoa(len(b.marks)) + holdClose
		if m.isBlock() {
			holder = "\n\n" + holder + "\n\n"
			b.place(m)
		} else if m.kind == comment {
			holder = ""
		}
		doc.source = append(doc.source, holder...)
		b.marks, at = append(b.marks, m), m.at.after(m.source)
	})
	doc.source = append(doc.source, "\n\n"...)
}

func (doc *document) placeOf(node ast.Node) place {
	offset := max(0, node.Pos())
	i, exact := slices.BinarySearchFunc(doc.origins, offset, func(o origin, offset int) int { return cmp.Compare(o.offset, offset) })
	if !exact {
		i--
	}
	if i < 0 {
		return place{}
	}
	return doc.origins[i].at
}

var proseTable = lazy.Regexp(`(?s)<table>.*?</table>`)

func (doc *document) render(node ast.Node) string {
	var out strings.Builder
	doc.markdown.Renderer().Render(&out, doc.source, node) // a Builder does not fail
	return proseTable().ReplaceAllStringFunc(out.String(), func(markup string) string {
		view := tableView{Rows: strings.Count(markup, "<tr>") - 1}
		view.Markup = template.HTML(strings.Replace(markup, "<table>", `<table class="prose">`, 1))
		return string(part("table", view))
	})
}

// lastLine is the text that Markdown names a heading by.
func (doc *document) lastLine(node ast.Node) string {
	if node.Lines().Len() == 0 {
		return ""
	}
	line := node.Lines().At(node.Lines().Len() - 1)
	return string(line.Value(doc.source))
}

func (doc *document) newID(words string) string {
	return string(doc.ids.Generate([]byte(words), ast.KindHeading))
}

// nameHeadings makes each heading's id from its text as typed. The first release
// put a count of the quotations and scripts before in the place of each, so the
// ids of then are returned too, each with today's.
func (b *builder) nameHeadings(doc *document, tree ast.Node) (former map[string]string) {
	counts, count := map[*mark]string{}, 0
	for _, m := range b.marks {
		if counts[m] = m.source; m.kind == directive || m.kind == script {
			counts[m], count = strconv.Itoa(count), count+1
		}
	}
	former, formerIDs := map[string]string{}, parser.NewContext().IDs()
	walk(tree, func(node ast.Node) {
		if node.Kind() == ast.KindHeading {
			id := doc.newID(b.replaceHeld(doc.lastLine(node), func(m *mark) string { return m.source }))
			node.SetAttributeString("id", []byte(id))
			words := b.replaceHeld(doc.lastLine(node), func(m *mark) string { return counts[m] })
			former[string(formerIDs.Generate([]byte(words), ast.KindHeading))] = id
		}
	})
	return former
}

// takeHeadings lists the contents. It takes out the first top heading, if that is
// the title, and a last heading that waits for the list of references.
func (b *builder) takeHeadings(doc *document, tree ast.Node) {
	var nodes []*ast.Heading
	walk(tree, func(node ast.Node) {
		if h, ok := node.(*ast.Heading); ok {
			nodes = append(nodes, h)
		}
	})
	for _, node := range nodes {
		id, _ := node.AttributeString("id")
		_, markup, _ := strings.Cut(doc.render(node), ">")
		h := heading{node.Level, string(id.([]byte)), template.HTML(markup[:strings.LastIndex(markup, "</h")])}
		switch {
		case h.Level == 1 && b.front.Title == "" && doc.title.ID == "":
			doc.title = h
			node.Parent().RemoveChild(node.Parent(), node)
		case node == tree.LastChild() && bibHeading().MatchString(doc.lastLine(node)):
			doc.references = h
			tree.RemoveChild(tree, node)
		case h.Level <= 3:
			doc.contents = append(doc.contents, h)
		}
	}
}

// section returns the heading of a section that follows the text, and lists it.
func (doc *document) section(title template.HTML, id string) template.HTML {
	if id == "" {
		id = doc.newID(string(title))
	}
	doc.contents = append(doc.contents, heading{2, id, title})
	return template.HTML(fmt.Sprintf("<h2 id=\"%s\">%s</h2>\n", html.EscapeString(id), title))
}

// arrangeCaptions puts each caption above its table, where those of results stand.
func (b *builder) arrangeCaptions(doc *document, tree ast.Node) {
	paragraphs := map[*mark]ast.Node{}
	walk(tree, func(node ast.Node) {
		if node.Kind() != ast.KindParagraph || node.Lines().Len() == 0 {
			return
		}
		line := node.Lines().At(0)
		if match := held().FindSubmatch(line.Value(doc.source)); match != nil {
			if m := b.heldMark(string(match[2])); m != nil && m.kind == caption {
				paragraphs[m] = node
			}
		}
	})
	captioned := map[ast.Node]bool{}
	isFree := func(node ast.Node) bool { return node != nil && node.Kind() == extended.KindTable && !captioned[node] }
	for _, m := range b.marks {
		if m.kind != caption {
			continue
		}
		node := paragraphs[m]
		if node != nil && isFree(node.PreviousSibling()) {
			parent, table := node.Parent(), node.PreviousSibling()
			parent.RemoveChild(parent, node)
			parent.InsertBefore(parent, table, node)
		}
		if node == nil || !isFree(node.NextSibling()) {
			b.reporterFor(m, b.doubt)(m.at, "a caption stands next to its table, with a blank line between them")
			continue
		}
		captioned[node.NextSibling()] = true
		node.SetAttributeString("class", []byte("caption"))
	}
}

func (b *builder) heldMark(number string) *mark {
	if i, err := strconv.Atoi(number); err == nil && i < len(b.marks) {
		return b.marks[i]
	}
	return nil
}

// replaceHeld puts something in the place of each mark. A block takes that of its paragraph.
func (b *builder) replaceHeld(markup string, by func(*mark) string) string {
	return held().ReplaceAllStringFunc(markup, func(holder string) string {
		match := held().FindStringSubmatch(holder)
		switch m := b.heldMark(match[2]); {
		case m == nil:
			return holder
		case m.isBlock():
			return by(m)
		default:
			return match[1] + by(m) + match[3]
		}
	})
}

var titleAttribute = lazy.Regexp(` title="[^"]*"`)

// fill sets the marks in rendered Markdown. In the title of a link they stay as typed.
func (b *builder) fill(markup string) template.HTML {
	markup = titleAttribute().ReplaceAllStringFunc(markup, func(title string) string {
		return b.replaceHeld(title, func(m *mark) string { return html.EscapeString(m.source) })
	})
	return template.HTML(b.replaceHeld(markup, func(m *mark) string {
		if !m.isSet {
			report := b.doubt
			if m.kind == directive {
				report = b.fail
			}
			m.markup, m.isSet = b.set(m, report), true
		}
		return string(m.markup)
	}))
}
