package paper

import (
	"fmt"
	"html/template"
	"strings"

	"wsnlab/figures/typeset"
	"wsnlab/internal/lazy"
	"wsnlab/paper/internal/mathml"
)

func (b *builder) formula(m *mark) (string, error) {
	formula, err := b.convert(m)
	if err != nil || m.kind == inlineMath {
		return formula.Markup, err
	}
	view := struct {
		ID, Number string
		Markup     template.HTML
	}{Number: m.number, Markup: template.HTML(formula.Markup)}
	if formula.Label != "" {
		view.ID = labelID(formula.Label)
	}
	return string(part("equation", view)), nil
}

var (
	namesResult = lazy.Regexp("\\]\\.[\\pL_`]|\\|\\s*\\.\\d")
	hasName     = lazy.Regexp(`\pL`)
	valueToTeX  = strings.NewReplacer("<sup>", "^{", "</sup>", "}", "%", `\%`)
	textToTeX   = strings.NewReplacer("{", `\{`, "}", `\}`, "$", `\$`, `\`, "∖")
)

// convert sets a formula with the results that it quotes. Double braces are also
// TeX's own, and stay so around whatever neither resolves nor names a result.
func (b *builder) convert(m *mark) (mathml.Formula, error) {
	var tex strings.Builder
	done := 0
	for _, span := range quotation().FindAllStringIndex(m.content, -1) {
		text := m.content[span[0]+2 : span[1]-2]
		value, format, err := b.quote(strings.TrimSpace(text))
		if !namesResult().MatchString(text) && (err != nil || !hasName().MatchString(text)) {
			continue
		} else if err != nil {
			return mathml.Formula{}, &mathml.Error{Line: strings.Count(m.content[:span[0]], "\n"), Cause: err.Error()}
		}
		shown := `\text{` + textToTeX.Replace(value.String()) + "}"
		if value.IsNumber() {
			shown = valueToTeX.Replace(typeset.HTML.Value(value, format))
		}
		fmt.Fprintf(&tex, "%s{%s}%s", m.content[done:span[0]], shown, strings.Repeat("\n", strings.Count(text, "\n")))
		done = span[1]
	}
	return mathml.Convert(tex.String()+m.content[done:], m.kind == displayMath)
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
