// Package mathml turns a subset of TeX's mathematics into MathML Core, which
// browsers set without a script. What lies outside the subset is an error, never a
// guess. Labels of figures and tables are written from the same MathML, in label.go.
package mathml

import (
	"fmt"
	"html"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The limits of one formula.
const (
	mostBytes = 20_000
	mostDepth = 100
)

// Browsers never break a line inside <math>. An inline formula with more signs
// than this, which could be too wide for a phone, is cut after its operators.
const mostUnbroken = 24

// A Formula is ready for a page.
type Formula struct {
	Markup  string
	Numbers []Number
}

// A Mode says where a formula stands.
type Mode int

// The modes.
const (
	Inline  Mode = iota
	Display      // has numbers only where \label or \tag asks for one
	Bare         // a display without dollars, whose environment numbers it as in LaTeX
)

// An Error is a mistake in a formula.
type Error struct {
	Line  int // of the formula, from 0
	Cause string
}

func (e *Error) Error() string { return e.Cause }

// Convert sets TeX, without its dollars. Its error is an *Error.
func Convert(tex string, mode Mode) (Formula, error) {
	if len(tex) > mostBytes {
		return Formula{}, &Error{0, fmt.Sprintf("the formula has %d bytes, and the limit is %d", len(tex), mostBytes)}
	}
	p := &parser{source: tex, mode: mode, number: new(Number)}
	if at := strings.IndexFunc(tex, isUnprintable); at >= 0 {
		p.failAt(at, `the formula has a control character; in TOML, put TeX in single quotes, where \b and \r stay as typed`)
	}
	rows := p.rows(gathered)
	p.expect("")
	switch {
	case len(rows) == 0:
		p.fail("the formula is empty")
	case widest(rows) > 1:
		p.failAt(strings.IndexByte(tex, '&'), `& needs an environment such as \begin{aligned}; write \& for the sign`)
	case len(rows) > 1 && mode == Inline:
		p.failAt(strings.Index(tex, `\\`), `\\ breaks lines only in a display, between $$ and $$`)
	}
	if p.err != nil {
		return Formula{}, p.err
	}
	switch {
	case len(rows) > 1:
		return p.numbered(`<math display="block">` + p.table(rows, gathered) + "</math>"), nil
	case mode == Inline:
		return Formula{Markup: p.inline(rows[0].cells[0])}, nil
	}
	rows[0].number.InRow = false
	return p.numbered(`<math display="block">` + p.row(rows[0].cells[0]) + "</math>"), nil
}

func isUnprintable(r rune) bool {
	return r == utf8.RuneError || r != '\n' && r != '\t' && !unicode.IsGraphic(r) && !unicode.Is(unicode.Cf, r)
}

func (p *parser) inline(atoms []atom) string {
	if signs(p.row(atoms)) <= mostUnbroken {
		return "<math>" + p.row(atoms) + "</math>"
	}
	var out strings.Builder
	out.WriteString("<math>")
	for i, markup := range p.spaced(atoms) {
		out.WriteString(markup)
		if class := atoms[i].class; i+1 < len(atoms) && (class == relation || class == punctuation || class == binary && !isUnary(atoms, i)) {
			out.WriteString("<mrow></mrow></math><wbr><math><mrow></mrow>") // the empty rows keep operators infix
		}
	}
	return out.String() + "</math>"
}

// signs counts the characters that markup shows.
func signs(markup string) (count int) {
	for part := range strings.SplitSeq(markup, "<") {
		_, shown, _ := strings.Cut(part, ">")
		count += utf8.RuneCountInString(shown)
	}
	return count
}

// element wraps markup. The opening tag may hold attributes.
func element(tag string, children ...string) string {
	name, _, _ := strings.Cut(tag, " ")
	return "<" + tag + ">" + strings.Join(children, "") + "</" + name + ">"
}

// token wraps text.
func token(tag, text string) string { return element(tag, html.EscapeString(text)) }

func space(width string) string { return element(`mspace width="` + width + `"`) }
