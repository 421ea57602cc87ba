package mathml

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"wsnlab/internal/lazy"
)

// This file tells formulas from text: from prices, shell variables and escaped brackets.

// Farthest is how many bytes ahead the end of a formula is sought, which is more than one may have.
const Farthest = 32 << 10

var (
	looksLikeTeX = lazy.Regexp(`^[_^]|\\[A-Za-z]`)
	// "$5 (or 4$)" has an amount and then words, and nothing that a formula would.
	priceAndWords = lazy.Regexp(`^(\d|\{\{.*?\}\})[^\\^_=+<>]*[\s(]\pL{2,}[\s,.][^\\^_=+<>]*$`)
	linkAddress   = lazy.Regexp(`\]\((#|\.|[a-z]+://)`)
	blankLine     = lazy.Regexp(`\n[ \t>]*\n`)
	quotation     = lazy.Regexp(`\{\{[^{}\\]*\}\}`)
	backticked    = lazy.Regexp("^\\$`([^`]+)`\\$")
	mathSign      = lazy.Regexp(`\\[A-Za-z]|(^|[^\\])[_^=+<>]`)
	// Between escaped brackets, a long word or two short ones are prose. "O(n log n)" is not.
	prose = lazy.Regexp(`\p{Ll}{4}|\pL\pL\.?\s+\pL\pL`)
)

// InlineAt returns the formula that starts at text[start], and where it ends, or 0 if none does.
// It knows $…$, GitHub's $`…`$, and \(…\).
func InlineAt(text string, start int) (tex string, end int) {
	ahead := text[start:min(len(text), start+Farthest)]
	if rest, found := strings.CutPrefix(ahead, `\(`); found {
		tex, _, closed := strings.Cut(rest, `\)`)
		if !closed || strings.TrimSpace(tex) == "" || blankLine().MatchString(tex) || !HasSigns(tex) && prose().MatchString(quotation().ReplaceAllString(tex, "")) {
			return "", 0
		}
		return tex, start + len(tex) + 4
	}
	if match := backticked().FindStringSubmatch(ahead); match != nil && !blankLine().MatchString(match[1]) {
		return match[1], start + len(match[0])
	}
	if end = ClosingDollar(text, start+1); end <= start+1 || !isFormula(text[:start], text[start+1:end], text[end+1:]) {
		return "", 0
	}
	return text[start+1 : end], end + 1
}

// HasSigns reports whether text has a command, a script or an operator.
func HasSigns(text string) bool { return mathSign().MatchString(text) }

// ClosingDollar returns the first dollar from i on that is no part of a formula's own text, or −1.
func ClosingDollar(text string, i int) int {
	depth := 0 // of braces, within \text{…}
	for limit := min(len(text), i+Farthest); i < limit; i++ {
		switch sign := text[i]; {
		case sign == '\\' && depth == 0 && strings.HasPrefix(text[i:], `\text{`):
			depth, i = 1, i+len(`\text`)
		case sign == '\\':
			i++
		case sign == '{' && depth > 0:
			depth++
		case sign == '}' && depth > 0:
			depth--
		case sign == '$' && (depth == 0 || strings.HasPrefix(text[i:], "$$")):
			return i
		}
	}
	return -1
}

// isFormula judges what stands between two dollars.
func isFormula(lead, tex, rest string) bool {
	before, _ := utf8.DecodeLastRuneInString(lead)
	first, _ := utf8.DecodeRuneInString(tex)
	last, _ := utf8.DecodeLastRuneInString(tex)
	next, _ := utf8.DecodeRuneInString(rest)
	switch {
	case unicode.IsSpace(first) || unicode.IsSpace(last):
		return false
	case blankLine().MatchString(tex) || strings.Contains(quotation().ReplaceAllString(tex, ""), "`"):
		return false
	case looksLikeTeX().MatchString(tex): // m$^2$, $\pm$5
		return true
	case unicode.IsLetter(before) || unicode.IsDigit(before): // US$, 5$
		return false
	case unicode.IsDigit(next) || strings.HasPrefix(rest, "{"): // $5–$6, ${A}${B}
		return false
	case strings.ContainsRune(`"'”’)],;:?/*`, first) || linkAddress().MatchString(tex): // ($), $/GB
		return false
	case (unicode.IsLetter(next) || next == '(') && strings.ContainsRune(`/\,.:;-–_*"'“‘()[|=`, last): // $HOME/$USER, $(A)$(B)
		return false
	}
	return !priceAndWords().MatchString(tex)
}

// MissedFormula matches two dollars that look meant as a formula, though a space inside makes them text.
const MissedFormula = `(\$(?: \pL |[^$\\\n]*[_^=][^$\\\n]*)\$)(?:[^\pL\d{(]|$)`

var (
	opener = lazy.Regexp(`\\.|\$+`)
	// The parts of a path such as C:\in\log are no commands.
	strayTeX = lazy.Regexp(`(?:^|[\s$({~])(\\[A-Za-z]{2,})|` + MissedFormula)
	escaped  = lazy.Regexp(`\\([$%&#])`)
)

// Unescape turns \$, \%, \& and \# in a label's words into the signs.
func Unescape(words string) string { return escaped().ReplaceAllString(words, "$1") }

// A span is where a formula stands in a label, with its dollars.
type span struct {
	start, end int
	tex        string
}

func formulasIn(label string) (spans []span) {
	done := 0
	for _, at := range opener().FindAllStringIndex(label, -1) {
		if sign := label[at[0]:at[1]]; at[0] < done || sign != "$" && sign != `\(` || len(label) > mostBytes {
			continue
		}
		if tex, end := InlineAt(label, at[0]); end > 0 {
			spans, done = append(spans, span{at[0], end, tex}), end
		}
	}
	return spans
}

// SetLabel writes a label's words with one function, and its formulas with the other. A formula that fails
// counts as words. Each warning names some TeX that is shown as typed, and completes "the figure shows".
func SetLabel(label string, words func(string) string, formula func(tex string) (string, error)) (text string, warnings []string) {
	done := 0
	addWordsUpTo := func(end int) {
		if stray := strayTeX().FindStringSubmatch(label[done:end]); stray != nil {
			warnings = append(warnings, stray[1]+stray[2]+" as typed: TeX stands between two $, with no space just inside them")
		}
		text += words(label[done:end])
	}
	for _, s := range formulasIn(label) {
		addWordsUpTo(s.start)
		markup, err := formula(s.tex)
		if source := label[s.start:s.end]; err != nil {
			markup, warnings = words(source), append(warnings, source+" as typed: "+err.Error())
		}
		text, done = text+markup, s.end
	}
	addWordsUpTo(len(label))
	return text, warnings
}

var takesName = lazy.Regexp(`\\(math[a-z]+|text[a-z]*|operatorname|mbox|bm|boldsymbol|(wide)?(hat|tilde)|bar|vec|dot|overline)$`)

// Locate reports whether a label's byte lies in a formula, and whether it starts the
// argument of a font or an accent there. In \mathrm{n}, the braces are no placeholder.
func Locate(label string, offset int) (inFormula, isArgument bool) {
	inFormula = slices.ContainsFunc(formulasIn(label), func(s span) bool { return s.start <= offset && offset < s.end })
	return inFormula, inFormula && takesName().MatchString(label[:offset])
}
