// Package typeset sets text, numbers and tables in HTML, Markdown and LaTeX.
//
// Text stays text: whatever a language would take for markup is escaped. A
// number is rounded, but never so far that a small probability reads as 0 or
// its complement as 1.
package typeset

import (
	"fmt"
	"html"
	"strings"
	"unicode"

	"wsnlab/internal/lazy"
	"wsnlab/internal/mathml"
)

// A Language is a target for text.
type Language int

// The languages.
const (
	HTML     Language = iota
	Markdown          // as GitHub renders it
	LaTeX             // for pdflatex, XeLaTeX and LuaLaTeX
)

// Literal returns markup that shows text as it is.
func (l Language) Literal(text string) string {
	switch l {
	case Markdown:
		return escapeMarkdown(text)
	case LaTeX:
		return escapeLaTeX(text)
	}
	return html.EscapeString(text)
}

var script = lazy.Regexp(`[_^]\{[^{}]*\}`)

// Rich is Literal, except that _{…} is a subscript, ^{…} a superscript, and $…$ a
// formula in TeX. A formula that cannot be set stays as typed, and \$, \%, \& and \# are those signs.
func (l Language) Rich(text string) string {
	markup, _ := mathml.SetLabel(text, l.withScripts, l.formula)
	return markup
}

func (l Language) withScripts(text string) string {
	text = mathml.Unescape(text)
	var out strings.Builder
	done := 0
	for _, span := range script().FindAllStringIndex(text, -1) {
		out.WriteString(l.Literal(text[done:span[0]]) + l.script(text[span[0]:span[0]+1], l.Literal(text[span[0]+2:span[1]-1])))
		done = span[1]
	}
	return out.String() + l.Literal(text[done:])
}

// script lowers markup if the mark is _, and raises it if it is ^.
func (l Language) script(mark, markup string) string {
	name := "sub"
	if mark == "^" {
		name = "super"
	}
	if l == LaTeX {
		return `\text` + name + "script{" + markup + "}"
	}
	return fmt.Sprintf("<%.3s>%s</%.3[1]s>", name, markup)
}

func escapeMarkdown(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case unicode.IsControl(r):
			out.WriteByte(' ')
		case strings.ContainsRune("<>&", r):
			out.WriteString(html.EscapeString(string(r)))
		case strings.ContainsRune("\\`*_[]|~$#!", r):
			out.WriteString(`\` + string(r))
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
