package typeset

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"

	"wsnlab/internal/mathml"
	"wsnlab/pipeline/table"
)

// formula sets TeX in the language. Markdown gets letters and scripts, which every viewer shows.
func (l Language) formula(tex string) (string, error) {
	switch l {
	case Markdown:
		return mathml.Notation{
			Token:  func(text string, _ bool) string { return l.Literal(text) },
			Script: func(mark, text string, _ int) string { return l.script(mark, text) },
		}.Write(tex)
	case LaTeX:
		markup, err := mathml.Notation{Token: mathToken, IsTeX: true}.Write(tex)
		return "$" + cmp.Or(strings.TrimSpace(markup), "{}") + "$", err
	}
	formula, err := mathml.Convert(tex, mathml.Inline)
	return formula.Markup, err
}

var (
	numberToTeX = strings.NewReplacer("<sup>", "^{", "</sup>", "}", "%", `\%`)
	textToTeX   = strings.NewReplacer("{", `\{`, "}", `\}`, "$", `\$`, `\`, "∖")
)

// TeXValue is [Language.Value] for the inside of a formula. It is one group, in braces.
func TeXValue(value table.Value, format string) string {
	if value.IsNumber() {
		return "{" + numberToTeX.Replace(HTML.Value(value, format)) + "}"
	}
	return `{\text{` + textToTeX.Replace(value.String()) + "}}"
}

// Warnings names each formula in the headers that a table shows as typed.
func (s TableSpec) Warnings() (warnings []string) {
	for _, header := range s.Headers {
		_, shown := mathml.SetLabel(header, Markdown.withScripts, Markdown.formula)
		for _, warning := range shown {
			warnings = append(warnings, "the table shows "+warning)
		}
	}
	return warnings
}

// mathToken writes letters and signs in LaTeX's mathematics, with no need of a package.
func mathToken(text string, isWord bool) string {
	if isWord && strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLetter(r) }) {
		return `\textrm{` + escapeLaTeX(strings.NewReplacer("\u00a0", " ", "\u2009", " ").Replace(text)) + "}"
	} else if isWord {
		return `\mathrm{` + text + "}"
	}
	var out strings.Builder
	for _, r := range strings.NewReplacer("−", "-", "∶", ":").Replace(text) {
		switch font, letter := mathml.Unstyle(r); {
		case r < unicode.MaxASCII && !strings.ContainsRune(`\~^&%$#_{}"`, r):
			out.WriteRune(r)
		case commandFor(r) != "":
			out.WriteString(commandFor(r) + " ")
		case font != "" && IsTaken(font[1:]):
			out.WriteString(font + "{" + mathToken(letter, false) + "}")
		case font != "":
			fmt.Fprintf(&out, `{\ifdefined%[1]s%[1]s{%[2]s}\else\mathbf{%[2]s}\fi}`, font, mathToken(letter, false))
		case r > unicode.MaxLatin1 && mathml.Names(r) != nil: // the document may have loaded amssymb
			fmt.Fprintf(&out, `\ifdefined%[1]s%[1]s\else\mbox{[U+%04X]}\fi `, mathml.Names(r)[0], r)
		default:
			out.WriteString(`\mbox{` + latexOf(r) + "}")
		}
	}
	return out.String()
}

// commandFor returns LaTeX's own command for a sign, or "" if it has none.
func commandFor(r rune) string {
	for _, name := range mathml.Names(r) {
		if len(name) == 2 || IsTaken(name[1:]) {
			return name
		}
	}
	return ""
}
