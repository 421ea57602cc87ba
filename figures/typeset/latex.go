package typeset

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// latexFor gives the markup for each character that LaTeX treats specially or lacks.
// None of it needs a package.
var latexFor = sync.OnceValue(func() map[rune]string {
	table := map[rune]string{
		'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`,
		'<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`, '`': `\textasciigrave{}`,
		// After \\ or a booktabs rule, these would start an argument.
		'[': `{[}`, ']': `{]}`, '*': `{*}`,
		'–': `--`, '—': `---`, '‘': "`", '’': `'`, '“': "``", '”': `''`, '…': `\dots{}`, '€': `\texteuro{}`,
		'ᵢ': `\textsubscript{i}`, '⁻': `\textsuperscript{\ensuremath{-}}`,
	}
	for _, r := range `&%$#_{}` {
		table[r] = `\` + string(r)
	}
	for r, name := range map[rune]string{'µ': "mu", '·': "cdot", '×': "times", '±': "pm"} {
		table[r] = `\ensuremath{\` + name + `}`
	}
	// pdflatex's default encoding lacks these. T1 has them, but only ASCII at its Unicode position.
	const inT1 = `{\fontencoding{T1}\selectfont %c}`
	table['"'] = fmt.Sprintf(inT1, '"')
	for _, r := range "«»ÐÞðþĄąĐđĘęĮįŊŋŲų" {
		table[r] = unicodeOr(r, fmt.Sprintf(inT1, r))
	}
	table['−'] = `\ensuremath{-}`
	for digit, r := range []rune("⁰¹²³⁴⁵⁶⁷⁸⁹") {
		table[r] = fmt.Sprintf(`\textsuperscript{%d}`, digit)
		table['₀'+rune(digit)] = fmt.Sprintf(`\textsubscript{%d}`, digit)
	}
	return table
})

// unicodeOr leaves r to XeLaTeX and LuaLaTeX, which can set it, and gives pdflatex the fallback.
func unicodeOr(r rune, fallback string) string {
	return fmt.Sprintf(`\ifdefined\Umathchar %c\else%s\fi{}`, r, fallback)
}

// ligatures are the pairs that TeX joins into a dash, a quotation mark, ¡ or ¿.
var ligatures = []string{"--", "''", "``", ",,", "!`", "?`"}

func escapeLaTeX(text string) string {
	var out strings.Builder
	last := ""
	for _, r := range text {
		// The pairs are sought in the output, since ’ and – are written as ' and --.
		markup := latexOf(r)
		if slices.Contains(ligatures, last+markup[:1]) {
			out.WriteString("{}")
		}
		out.WriteString(markup)
		last = markup[len(markup)-1:]
	}
	return out.String()
}

func latexOf(r rune) string {
	switch replacement, special := latexFor()[r]; {
	case special:
		return replacement
	case unicode.IsControl(r):
		return " "
	case r <= 0x17E && !strings.ContainsRune("ĦħĸĿŀŉŦŧ", r): // the Latin letters that pdflatex knows
		return string(r)
	case commandFor(r) != "":
		return `\ensuremath{` + commandFor(r) + "}"
	}
	return unicodeOr(r, fmt.Sprintf(`{[}U+%04X{]}`, r)) // pdflatex would stop at it
}
