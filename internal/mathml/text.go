package mathml

import (
	"strings"

	"wsnlab/internal/lazy"
)

var (
	textStyles = map[string]string{
		`\text`: "mtext", `\textrm`: "mtext", `\textnormal`: "mtext", `\mbox`: "mtext",
		`\textit`: `mtext class="italic"`, `\textbf`: `mtext class="bold"`, `\texttt`: `mtext class="mono"`,
	}
	textSwitches = pairs(`\bf \textbf \it \textit \em \textit \tt \texttt \sf \text \boldmath \text`) // at the start of a text
	blanks       = lazy.Regexp(`\s+`)
)

// text reads words, among which $…$ is mathematics again.
func (p *parser) text(command string) atom {
	var parts []string
	p.expect("{")
	defer func(was string) { p.alphabet = was }(p.alphabet)
	if first := firstToken(p.source[p.at:]); textSwitches[first] != "" {
		p.at = len(p.source) - len(strings.TrimLeft(p.source[p.at+len(first):], " "))
		if command = textSwitches[first]; first == `\boldmath` {
			p.alphabet = `\bm`
		}
	}
	start := p.at
	flush := func() {
		if words := p.plainText(p.source[start : p.at-1]); words != "" {
			parts = append(parts, token(textStyles[command], words))
		}
	}
	for depth := 1; depth > 0; {
		next := firstToken(p.source[p.at:])
		p.at += len(next)
		switch next {
		case "":
			p.failAt(start, "the { after %s is never closed", command)
			return atom{}
		case "{":
			depth++
		case "}":
			depth--
		case "$":
			flush()
			parts = append(parts, p.row(p.list("$")))
			p.expect("$")
			start = p.at
		}
	}
	flush()
	return atom{nucleus: element("mrow", parts...)}
}

// plainText reads TeX's text mode. Its spaces do not break, since MathML trims the others.
func (p *parser) plainText(tex string) string {
	var out strings.Builder
	for tex = blanks().ReplaceAllString(tex, " "); tex != ""; {
		next := firstToken(tex)
		tex = tex[len(next):]
		switch {
		case next == "{" || next == "}":
		case next == `\rm` || next == `\mathrm` || textStyles[next] == "mtext": // the text is upright already
			tex = strings.TrimLeft(tex, " ")
		case next == " " || next == "~" || next == `\ ` || next == `\;` || next == `\quad`:
			out.WriteString("\u00a0")
		case next == `\,`:
			out.WriteString("\u2009")
		case next[0] != '\\':
			out.WriteString(next)
		case len(next) == 2 && strings.Contains(`%&#$_{}`, next[1:]):
			out.WriteString(next[1:])
		default:
			p.fail("%s is not read in text; put it outside the braces", next)
		}
	}
	return out.String()
}
