// Package paper builds the report: one HTML page that needs no script, no network and no TeX.
//
// Its text is Markdown with mathematics, citations and references, as docs/report.md
// describes. Results are never typed into it. They are quoted as {{formula | format}},
// and one that does not resolve fails the build with its file and line.
package paper

import (
	"bytes"
	"cmp"
	_ "embed"
	"errors"
	"html"
	"html/template"
	"slices"
	"strings"
	"sync"

	"wsnlab/figures/typeset"
	"wsnlab/internal/fault"
	"wsnlab/internal/lazy"
	"wsnlab/internal/mathml"
	"wsnlab/internal/textfile"
	"wsnlab/pipeline/findings"
)

var (
	//go:embed report.html
	layout string
	//go:embed report.css
	style string
)

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"rich":   func(text string) template.HTML { return template.HTML(typeset.HTML.Rich(text)) },
		"anchor": anchor,
	}).Parse(layout))
})

const (
	mostMistakes  = 50 // that are shown
	mostPageBytes = 10 << 20
)

// A builder makes the page in three passes. It finds the marks in the text, then
// numbers what they place, and then sets each, so that a reference may point ahead.
type builder struct {
	findings.Project
	front frontMatter
	marks []*mark

	numbering
	citations
	placedItems, placedClaims map[string]bool
	placedFindings            bool

	macros mathml.Macros

	plainly bool // the text is read without what is pasted from LaTeX, Quarto and GitHub

	mistakes, warnings []error
}

// A place is a line of a file.
type place struct {
	file string
	line int
}

// after returns the place that follows some text.
func (p place) after(text string) place { return place{p.file, p.line + strings.Count(text, "\n")} }

func (b *builder) fail(at place, format string, args ...any) {
	b.mistakes = append(b.mistakes, textfile.Errorf(at.file, at.line, format, args...))
}

// warn is for a mistake in what is pasted, which may always be plain text.
func (b *builder) warn(at place, format string, args ...any) {
	b.warnings = append(b.warnings, textfile.Errorf(at.file, at.line, format, args...))
}

// doubt is for what is a mistake in today's syntax, and was plain text before there
// was one. Only a text with front matter is known to mean today's.
func (b *builder) doubt(at place, format string, args ...any) {
	b.doubtful(textfile.Errorf(at.file, at.line, format, args...))
}

func (b *builder) doubtful(mistake error) {
	if b.front.present {
		b.mistakes = append(b.mistakes, mistake)
	} else {
		b.warnings = append(b.warnings, mistake)
	}
}

// suggest names the nearest of the valid names. That is slow, so it stops when no more messages are shown.
func (b *builder) suggest(name string, valid func() []string) string {
	if len(b.mistakes)+len(b.warnings) > 10*mostMistakes {
		return "check its spelling"
	}
	return fault.Suggest(name, valid())
}

// firstDistinct returns the messages that are shown.
func firstDistinct(all []error) (distinct []error) {
	seen := map[string]bool{}
	for _, mistake := range all {
		if len(distinct) == mostMistakes {
			return append(distinct, errors.New("and more"))
		} else if !seen[mistake.Error()] {
			seen[mistake.Error()] = true
			distinct = append(distinct, mistake)
		}
	}
	return distinct
}

type page struct {
	findings.Project
	Style           template.CSS
	Title           heading
	Authors         []string
	Date            string
	Contents        []heading
	Failed, Drifted []findings.Item
	FailedClaims    []findings.Claim
	Body            []template.HTML
}

// Build returns the page, or every mistake in its sources.
func Build(project findings.Project) ([]byte, error) {
	b := newBuilder(project)
	markup := b.build()
	if len(b.mistakes) > 0 {
		// Pasted forms were once plain text, and must not fail a report that built then. They can
		// cause a mistake elsewhere, as when a comment hides a label. So try again without them.
		plain := newBuilder(project)
		plain.plainly = true
		if plain.build(); plain.mistakes == nil {
			b.warnings, b.mistakes = append(b.warnings, b.mistakes...), nil
		}
	}
	mistakes := firstDistinct(b.mistakes)
	for _, warning := range firstDistinct(b.warnings) {
		if project.Warn != nil && !slices.Contains(mistakes, warning) {
			project.Warn(warning)
		}
	}
	if mistakes != nil {
		return nil, errors.Join(mistakes...)
	}
	return markup, nil
}

func newBuilder(project findings.Project) *builder {
	return &builder{Project: project, placedItems: map[string]bool{}, placedClaims: map[string]bool{}}
}

func (b *builder) build() []byte {
	doc := b.parse(b.readFrontMatter())
	further, supporting := b.unplacedItems()
	b.number(slices.Concat(further, supporting))

	p := page{Project: b.Project, Style: template.CSS(style), Authors: b.front.Authors, Date: b.front.Date}
	p.Title = b.title(doc)
	p.Body = b.body(doc, further, supporting)
	p.Contents = doc.contents
	for _, item := range b.Items {
		if findings.Fails(item.Differences) {
			p.Failed = append(p.Failed, item)
		} else if item.Differences != nil {
			p.Drifted = append(p.Drifted, item)
		}
	}
	p.FailedClaims = slices.DeleteFunc(slices.Clone(b.Claims), func(c findings.Claim) bool { return c.Failure == "" })
	var out bytes.Buffer
	size := 2 * len(style) // the figures make megabytes, which are slow to move as a buffer grows
	for i, markup := range p.Body {
		p.Body[i] = keepPunctuation(markup)
		size += len(p.Body[i])
	}
	out.Grow(size)
	if err := templates().Execute(&out, p); err != nil {
		b.mistakes = append(b.mistakes, err)
	}
	b.checkLinks(doc, out.Bytes())
	return out.Bytes()
}

func (b *builder) title(doc *document) heading {
	if b.front.Title != "" {
		return heading{ID: doc.newID("title"), Markup: b.line(b.front.Title, b.front.placeOf("title"), b.fail)}
	}
	return heading{ID: cmp.Or(doc.title.ID, doc.newID("title")), Markup: cmp.Or(b.fill(string(doc.title.Markup)), "Results")}
}

// body sets the text, and after it all that the text does not place.
func (b *builder) body(doc *document, further, supporting []findings.Item) []template.HTML {
	body := []template.HTML{b.fill(doc.abstract)}
	if !b.placedFindings {
		body = append(body, b.findings())
	}
	for _, block := range strings.SplitAfter(doc.text, "</p>\n") { // so that no part holds many figures
		body = append(body, b.fill(block))
	}
	for i, h := range doc.contents {
		doc.contents[i].Markup = template.HTML(linkTag().ReplaceAllString(string(b.fill(string(h.Markup))), ""))
	}

	var rest []template.HTML
	for _, item := range further {
		rest = append(rest, b.item(item))
	}
	for _, paper := range b.papers() {
		if b.placedClaims[paper] {
			continue
		}
		if statements := b.statements(paper); statements != "" {
			rest = append(rest, statements)
		}
	}
	if len(supporting) > 0 {
		var items []template.HTML
		for _, item := range supporting {
			items = append(items, b.item(item))
		}
		rest = append(rest, part("supporting", items))
	}
	if len(rest) > 0 && doc.text != "" {
		body = append(body, doc.section("Further results", ""))
	}
	body = append(body, rest...)

	if doc.notes != "" {
		body = append(body, doc.section("Notes", ""), b.fill(doc.notes))
	}
	if len(b.cited) > 0 || doc.references.ID != "" {
		body = append(body, doc.section(cmp.Or(doc.references.Markup, "References"), doc.references.ID), b.referenceList())
	}
	return body
}

// unplacedItems returns the experiments that follow the text. Those with neither a
// figure nor a table of their own design are folded away, if they are many.
func (b *builder) unplacedItems() (further, supporting []findings.Item) {
	const few = 3
	for _, item := range b.Items {
		switch {
		case b.placedItems[item.ID]:
		case len(b.placedItems) == 0 || item.SVG != "" || item.Table != nil || item.Differences != nil || len(b.claimsAt(item.ID)) > 0:
			further = append(further, item)
		default:
			supporting = append(supporting, item)
		}
	}
	if len(supporting) <= few {
		return slices.DeleteFunc(slices.Clone(b.Items), func(item findings.Item) bool { return b.placedItems[item.ID] }), nil
	}
	return further, supporting
}

// part renders one of the page's named templates, which cannot fail on our own types.
func part[T any](name string, data T) template.HTML {
	var out strings.Builder
	if err := templates().ExecuteTemplate(&out, name, data); err != nil {
		panic(err)
	}
	return template.HTML(out.String())
}

// anchor is the fragment under which an item can be linked.
func anchor(id string) string { return "item-" + strings.NewReplacer("/", "--", " ", "_").Replace(id) }

var (
	anyTag  = lazy.Regexp(`<[^>]*>`)
	linkTag = lazy.Regexp(`<sup id="fnref.*?</sup>|<span id="label-[^"]*"></span>|</?a( [^>]*)?>`)
)

// A heading is an entry of the contents, or the title.
type heading struct {
	Level  int
	ID     string
	Markup template.HTML
}

// Plain is for where no markup can stand.
func (h heading) Plain() string {
	return html.UnescapeString(anyTag().ReplaceAllString(linkTag().ReplaceAllString(string(h.Markup), ""), ""))
}
