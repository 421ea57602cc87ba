package paper

import (
	"errors"
	"fmt"
	"html"
	"html/template"
	"slices"
	"strings"

	"wsnlab/figures/typeset"
	"wsnlab/internal/fault"
	"wsnlab/internal/mathml"
	"wsnlab/pipeline/findings"
	"wsnlab/pipeline/table"
)

// A reporter is fail, doubt or warn.
type reporter func(at place, format string, args ...any)

// reporterFor returns where a mark's mistakes go.
func (b *builder) reporterFor(m *mark, usual reporter) reporter {
	if m.pasted {
		return b.warn
	}
	return usual
}

func (m *mark) verb() (verb, argument string) {
	verb, argument, _ = strings.Cut(m.content, " ")
	return verb, strings.TrimSpace(argument)
}

// place notes what a block puts into the text, so that the rest can follow it.
func (b *builder) place(m *mark) {
	switch verb, name := m.verb(); {
	case verb == "findings":
		b.placedFindings = true
	case verb == "claims" && !slices.Contains(b.papers(), name):
		b.fail(m.at, "no claims of a paper %q; %s", name, fault.Suggest(name, b.papers()))
	case verb == "claims":
		b.placedClaims[name] = true
	case !slices.Contains(b.itemIDs(), name):
		b.fail(m.at, "no experiment %q; %s", name, fault.Suggest(name, b.itemIDs()))
	case b.placedItems[name]:
		b.fail(m.at, "%s is placed twice; refer to it with {{ref %[1]s}}", name)
	default:
		b.placedItems[name] = true
	}
}

func (b *builder) itemIDs() (ids []string) {
	for _, item := range b.Items {
		ids = append(ids, item.ID)
	}
	return ids
}

func (b *builder) itemOf(id string) (findings.Item, bool) {
	if i := slices.IndexFunc(b.Items, func(item findings.Item) bool { return item.ID == id }); i >= 0 {
		return b.Items[i], true
	}
	return findings.Item{}, false
}

// set returns the HTML of a mark, or else reports why and returns it as typed.
func (b *builder) set(m *mark, report reporter) template.HTML {
	var markup string
	var err error
	switch m.kind {
	case directive:
		markup, err = b.directive(m)
	case script:
		markup = typeset.HTML.Rich(m.source)
	case formula:
		markup, err = b.formula(m)
	case citation:
		markup, err = b.cite(m)
	case reference:
		markup, err = b.reference(m.command, m.content)
	case section, subequations:
		if m.content != "" {
			markup = fmt.Sprintf(`<span id="%s"></span>`, html.EscapeString(labelID(m.content)))
		}
	case caption:
		markup = fmt.Sprintf(`<strong id="%s">Table %s.</strong>`, html.EscapeString(labelID(m.content)), m.numbers[0])
	}
	if err == nil {
		if m.source[0] == '~' && m.kind != formula { // LaTeX's space that does not break
			markup = "\u00a0" + markup
		}
		return template.HTML(markup)
	}
	at := m.at
	if mistake, ok := errors.AsType[*mathml.Error](err); ok {
		at.line += mistake.Line
	}
	b.reporterFor(m, report)(at, "%v", err)
	return template.HTML(html.EscapeString(m.source))
}

func (b *builder) directive(m *mark) (string, error) {
	switch verb, name := m.verb(); verb {
	case "findings":
		return string(b.findings()), nil
	case "claims":
		return string(b.statements(name)), nil
	case "item":
		if item, ok := b.itemOf(name); ok {
			return string(b.item(item)), nil
		}
		return "", nil // place has said so
	case "ref":
		if !strings.Contains(name, "].") { // else a formula, on an experiment whose id starts so
			return b.reference("", name)
		}
	}
	value, format, err := b.quote(m.content)
	return quoted(m.content, typeset.HTML.Value(value, format)), err
}

func (b *builder) quote(text string) (table.Value, string, error) {
	if b.Quote == nil {
		return table.Value{}, "", fmt.Errorf("there are no results to quote %s from", text)
	}
	return b.Quote(text)
}

func quoted(formula, markup string) string {
	return `<span class="quoted" title="` + html.EscapeString(formula) + `">` + markup + "</span>"
}

// line sets text that is not Markdown, such as a title, with its mathematics, citations and quotations.
func (b *builder) line(text string, at place, report reporter) template.HTML {
	return b.lineWith(text, at, report, func(m *mark) template.HTML { return b.set(m, report) })
}

func (b *builder) lineWith(text string, at place, report reporter, set func(*mark) template.HTML) (markup template.HTML) {
	if !strings.ContainsAny(text, `$[{\@<`) {
		return template.HTML(html.EscapeString(text))
	}
	s := scanner{builder: b, passage: passage{text, at}, outline: outline{literal: make([]bool, len(text))}, isLine: true, report: report}
	s.protectAddresses(text)
	s.scan(func(text string) {
		markup += template.HTML(html.EscapeString(strings.NewReplacer(`\$`, "$", `\[@`, "[@", `\@`, "@").Replace(text)))
	}, func(m *mark) {
		if m.isBlock() {
			report(m.at, "%s belongs in the report's text", m.source)
			markup += template.HTML(html.EscapeString(m.source))
			return
		}
		b.prepare(m)
		markup += set(m)
	})
	return markup
}

// caption sets an experiment's caption, which has scripts and the report's mathematics, and no other marks.
func (b *builder) caption(item findings.Item) template.HTML {
	markup, warnings := mathml.SetLabel(item.Caption, typeset.HTML.Rich, func(tex string) (string, error) {
		m := &mark{kind: formula, content: tex}
		m.tex, m.err = b.macros.Expand(tex)
		return b.formula(m)
	})
	for _, warning := range warnings {
		b.warn(place{file: "the caption of " + item.ID}, "it shows %s", warning)
	}
	return template.HTML(markup)
}
