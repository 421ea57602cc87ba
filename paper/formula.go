package paper

import (
	"cmp"
	"html"
	"html/template"
	"strings"

	"wsnlab/figures/typeset"
	"wsnlab/internal/lazy"
	"wsnlab/internal/mathml"
)

var (
	quotation   = lazy.Regexp(`\{\{[^{}\\]*\}\}`)
	namesResult = lazy.Regexp("\\]\\.[\\pL_`]|\\|\\s*\\.\\d")
	hasName     = lazy.Regexp(`\pL`)
	refInTeX    = lazy.Regexp(`\\(eqref|ref)\{([^{}]*)\}`)
)

// prepare puts into a formula the results that it quotes, and expands its macros. Double
// braces are also TeX's own, and stay so around whatever neither resolves nor names a result.
func (b *builder) prepare(m *mark) {
	if m.kind != formula {
		return
	}
	var tex strings.Builder
	done := 0
	for _, span := range quotation().FindAllStringIndex(m.content, -1) {
		text := m.content[span[0]+2 : span[1]-2]
		value, format, err := b.quote(strings.TrimSpace(text))
		if !namesResult().MatchString(text) && (err != nil || !hasName().MatchString(text)) {
			continue
		} else if err != nil {
			b.fail(m.at.after(m.content[:span[0]]), "%v", err)
		}
		shown := typeset.TeXValue(value, format)
		tex.WriteString(m.content[done:span[0]] + shown + strings.Repeat("\n", strings.Count(text, "\n")))
		m.source = strings.Replace(m.source, m.content[span[0]:span[1]], shown[1:len(shown)-1], 1) // as a mistake shows it
		done = span[1]
	}
	m.tex, m.err = b.macros.Expand(tex.String() + m.content[done:])
}

// convert sets a formula, with the text that refer gives for each \ref and \eqref in it.
func (m *mark) convert(refer func(command, label string) string) (mathml.Formula, error) {
	if m.err != nil || strings.TrimSpace(m.tex) == "" && strings.TrimSpace(m.content) != "" { // it only defines macros
		return mathml.Formula{}, m.err
	}
	return mathml.Convert(refInTeX().ReplaceAllStringFunc(m.tex, func(ref string) string {
		match := refInTeX().FindStringSubmatch(ref)
		return `\text{` + refer(match[1], match[2]) + "}"
	}), m.mode)
}

func (b *builder) formula(m *mark) (string, error) {
	var unknown error
	formula, err := m.convert(func(command, label string) string {
		t, err := b.find(label)
		unknown = cmp.Or(unknown, err)
		return t.as(command)
	})
	if err = cmp.Or(err, unknown); err != nil || m.mode == mathml.Inline || formula.Markup == "" {
		return formula.Markup, err
	}
	var view struct {
		ID, Number string
		Markup     template.HTML
	}
	for i, number := range m.numbers {
		id := ""
		if label := formula.Numbers[i].Label; label != "" {
			id = labelID(label)
		}
		if !formula.Numbers[i].InRow {
			view.ID, view.Number = id, number
			continue
		}
		if id != "" {
			id = ` id="` + html.EscapeString(id) + `"`
		}
		cell := `<mtd class="number"><mtext` + id + ">(" + html.EscapeString(number) + ")</mtext></mtd>"
		formula.Markup = strings.Replace(formula.Markup, mathml.NumberSlot, cell, 1)
	}
	view.Markup = template.HTML(strings.ReplaceAll(formula.Markup, mathml.NumberSlot, ""))
	return string(part("equation", view)), nil
}

// keepPunctuation ties inline formulas to the brackets and stops that touch them.
// Browsers would break the line there, as around an image.
func keepPunctuation(markup template.HTML) template.HTML {
	if !strings.Contains(string(markup), "<math>") {
		return markup
	}
	var out strings.Builder
	for rest := string(markup); ; {
		start := strings.Index(rest, "<math>")
		if start < 0 {
			return template.HTML(out.String() + rest)
		}
		_, after, _ := strings.Cut(rest[start:], "</math>")
		before, after := strings.TrimRight(rest[:start], "([“"), strings.TrimLeft(after, ",.;:!?)]”-")
		out.WriteString(before + `<span class="unbroken">` + rest[len(before):len(rest)-len(after)] + "</span>")
		rest = after
	}
}
