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
func (l Language) formula(part mathml.Part) (string, error) {
	if l == HTML {
		formula, err := mathml.Convert(part.TeX, mathml.Inline)
		return formula.Markup, err
	}
	markup, err := part.Write(l.notation())
	if l == LaTeX {
		markup = "$" + cmp.Or(strings.TrimSpace(markup), "{}") + "$"
	}
	return markup, err
}

func (l Language) notation() mathml.Notation {
	if l == LaTeX {
		return mathml.Notation{Token: mathToken, IsTeX: true}
	}
	return mathml.Notation{
		Token:  func(_, text string) string { return l.Literal(text) },
		Script: func(mark, text string, _ int) string { return l.script(mark, text) },
	}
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
		for _, part := range mathml.Split(header) {
			if _, err := part.Write(Markdown.notation()); err != nil {
				warnings = append(warnings, fmt.Sprintf("the table shows %s as typed: %v", part.Source, err))
			}
		}
	}
	return warnings
}

// mathToken writes letters and signs in LaTeX's mathematics, with no need of a package.
func mathToken(kind, text string) string {
	if kind == mathml.Word && strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLetter(r) }) {
		return `\textrm{` + escapeLaTeX(strings.NewReplacer("\u00a0", " ", "\u2009", " ").Replace(text)) + "}"
	} else if kind == mathml.Word {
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
			out.WriteString(font + "{" + mathToken(mathml.Variable, letter) + "}")
		case font != "":
			fmt.Fprintf(&out, `{\ifdefined%[1]s%[1]s{%[2]s}\else\mathbf{%[2]s}\fi}`, font, mathToken(mathml.Variable, letter))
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
