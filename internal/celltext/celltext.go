// Package celltext says what the text of a cell stands for: a number, a gap or a
// word. Our own CSV, users' files, scripts' output and printed claims all ask here.
package celltext

import (
	"slices"
	"strconv"
	"strings"
)

// A Form is what a text looks like.
type Form int

const (
	Word     Form = iota // anything else
	Gap                  // no value
	Whole                // digits, perhaps with a sign
	Decimal              // digits with a point or an exponent
	Infinite             // inf or infinity, in any case and perhaps with a sign
)

// gaps are what spreadsheets, R, Python, C and people write for no value, in lower case.
var gaps = []string{"", "na", "n/a", "#n/a", "nan", "-nan", "+nan", "-nan(ind)", "-1.#ind", "1.#qnan", "-1.#qnan", "null", "none", "-", "–"}

// FormOf classifies a text. It is stricter than strconv, which also takes 0x1p4 and 1_000 for numbers.
func FormOf(text string) Form {
	unsigned := withoutSign(text)
	rest, digits := skipDigits(unsigned)
	if digits > 0 && rest == "" {
		return Whole
	}
	rest, decimals := skipDigits(strings.TrimPrefix(rest, "."))
	switch {
	case digits+decimals > 0 && (rest == "" || isExponent(rest)):
		return Decimal
	case strings.EqualFold(unsigned, "inf"), strings.EqualFold(unsigned, "infinity"):
		return Infinite
	case slices.ContainsFunc(gaps, func(gap string) bool { return len(gap) == len(text) && strings.EqualFold(gap, text) }):
		return Gap
	}
	return Word
}

// HasDigits reports whether the form is that of a finite number.
func (f Form) HasDigits() bool { return f == Whole || f == Decimal }

// Float reads a number, which may be infinite. It refuses digits that are too large for a float64, such as 1e999.
func Float(text string) (x float64, ok bool) {
	if form := FormOf(text); form == Word || form == Gap {
		return 0, false
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

func withoutSign(text string) string {
	if text != "" && (text[0] == '+' || text[0] == '-') {
		return text[1:]
	}
	return text
}

func skipDigits(text string) (rest string, count int) {
	for count < len(text) && '0' <= text[count] && text[count] <= '9' {
		count++
	}
	return text[count:], count
}

func isExponent(text string) bool {
	rest, digits := skipDigits(withoutSign(text[1:]))
	return (text[0] == 'e' || text[0] == 'E') && digits > 0 && rest == ""
}

// Guard puts an apostrophe before text that a spreadsheet would run as a formula:
// text that starts with one of = + - @, even after blanks. Text that starts with
// an apostrophe gets one too, so that Unguard can undo this.
func Guard(text string) string {
	if strings.IndexAny(strings.TrimLeft(text, " \t\r\n"), "=+-@") == 0 || strings.IndexAny(text, "'\t\r") == 0 {
		return "'" + text
	}
	return text
}

// Unguard undoes Guard. It leaves an apostrophe that Guard would not have written, as in 'tis.
func Unguard(cell string) string {
	if text, ok := strings.CutPrefix(cell, "'"); ok && Guard(text) == cell {
		return text
	}
	return cell
}
