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
	freeCommand   = lazy.Regexp(`(?:^|[\s$({])(\\[A-Za-z]{2,})`)
	word          = lazy.Regexp(`\p{Ll}{3}|\pL\pL\s|\s\pL\pL`)
)

// InlineAt returns the formula that starts at text[start], and where it ends, or 0 if none does.
// It knows $…$, GitHub's $`…`$, and \(…\).
func InlineAt(text string, start int) (tex string, end int) {
	ahead := text[start:min(len(text), start+Farthest)]
	if rest, found := strings.CutPrefix(ahead, `\(`); found {
		tex, _, closed := strings.Cut(rest, `\)`)
		if !closed || strings.TrimSpace(tex) == "" || blankLine().MatchString(tex) || !HasSigns(tex) && word().MatchString(quotation().ReplaceAllString(tex, "")) {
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

// hasCommand reports whether text has a command such as \lambda. The parts of C:\in\log do not count.
func hasCommand(text string) bool {
	return slices.ContainsFunc(freeCommand().FindAllStringSubmatch(text, -1), func(match []string) bool { return IsCommand(match[1]) })
}

// HasSigns reports whether text has a command, a script or an operator, as words have not.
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

// A Part of a label is words, or a formula.
type Part struct {
	Source string // as typed
	TeX    string // empty for words
}

var opener = lazy.Regexp(`\\.|\$+`)

// Split divides a label. One that is too long for a formula is all words.
func Split(label string) (parts []Part) {
	done := 0
	for _, span := range opener().FindAllStringIndex(label, -1) {
		if sign := label[span[0]:span[1]]; span[0] < done || sign != "$" && sign != `\(` || len(label) > mostBytes {
			continue
		}
		if tex, end := InlineAt(label, span[0]); end > 0 {
			parts, done = append(parts, Part{Source: label[done:span[0]]}, Part{label[span[0]:end], tex}), end
		}
	}
	return append(parts, Part{Source: label[done:]})
}

var takesName = lazy.Regexp(`\\(math[a-z]+|text[a-z]*|operatorname|mbox|bm|boldsymbol|(wide)?(hat|tilde)|bar|vec|dot|overline)$`)

// Locate reports whether a label's byte lies in a formula, and whether it starts the
// argument of a font or an accent there. In \mathrm{n}, the braces are no placeholder.
func Locate(label string, offset int) (inFormula, isArgument bool) {
	for _, part := range Split(label) {
		if offset < len(part.Source) {
			return part.TeX != "", part.TeX != "" && takesName().MatchString(part.Source[:offset])
		}
		offset -= len(part.Source)
	}
	return false, false
}
