package textfile

import (
	"fmt"
	"math"
	"strings"

	"wsnlab/internal/celltext"
	"wsnlab/internal/lazy"
)

var (
	withDecimalPoint = lazy.Regexp(`^[-+−]?\d*\.\d+([eE][-+]?\d+)?%?$`)
	withDecimalComma = lazy.Regexp(`^[-+−]?\d+,\d+([eE][-+]?\d+)?%?$`)
	eitherMark       = lazy.Regexp(`^[-+−]?[1-9]\d{0,2}[.,]\d{3}%?$`)
	groupedByCommas  = lazy.Regexp(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	groupedByPoints  = lazy.Regexp(`^[-+]?[1-9]\d{0,2}(\.\d{3})+,\d*$`)
	groupedByBlanks  = lazy.Regexp(`^[-+]?[1-9]\d{0,2}([ '’\x{A0}\x{202F}]\d{3})+([.,]\d*)?$`)
	groupBlanks      = strings.NewReplacer(" ", "", "'", "", "’", "", "\u00A0", "", "\u202F", "")
)

func (s *Sheet) findDecimalMarks() {
	for _, row := range s.Rows {
		for _, cell := range row.Cells {
			if !s.decimalPoint && strings.Contains(cell, ".") {
				s.decimalPoint = withDecimalPoint().MatchString(cell) && !eitherMark().MatchString(cell)
			}
			if !s.decimalComma && strings.Contains(cell, ",") {
				s.decimalComma = withDecimalComma().MatchString(cell) && !eitherMark().MatchString(cell)
			}
		}
	}
}

// Number reads a finite number that stands alone, as [Sheet.Number] does.
func Number(text string) (float64, error) { return new(Sheet).Number(text) }

// IsNumber reports whether a cell is a number, if perhaps an ambiguous one.
func (s *Sheet) IsNumber(cell string) bool {
	_, err := s.Number(cell)
	return err == nil || eitherMark().MatchString(cell)
}

// Number reads a finite number with a decimal point or comma, and perhaps
// grouped digits or a percent sign. The sheet's other cells settle whether 1,234
// is above a thousand; where they do not, it is an error. Errors carry no position.
func (s *Sheet) Number(cell string) (float64, error) {
	text, percent := strings.CutSuffix(strings.Replace(Trim(cell), "−", "-", 2), "%")
	text = Trim(text)
	if !s.settles(text) {
		return 0, fmt.Errorf("%q is ambiguous: its mark may group thousands or start the decimals; drop the mark or add a trailing 0", cell)
	}
	text = s.plain(text)
	if percent && !strings.ContainsAny(text, "eE") {
		text, percent = text+"e-2", false // rounds once, so 0.7% is 0.007 to the bit
	}
	x, ok := celltext.Float(text)
	if !ok || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%.40q is not a number", cell)
	}
	if percent {
		x /= 100
	}
	return x, nil
}

// MixesMarks reports whether a cell is read with a decimal comma, although others have a decimal point.
func (s *Sheet) MixesMarks(cell string) bool {
	return s.decimalPoint && withDecimalComma().MatchString(cell) && !eitherMark().MatchString(cell)
}

func (s *Sheet) commaIsDecimal() bool {
	return !s.decimalPoint && (s.decimalComma || s.Delimiter == ';')
}

func (s *Sheet) settles(text string) bool {
	if !s.decimalComma && !strings.Contains(text, ",") || !eitherMark().MatchString(text) {
		return true
	}
	if strings.Contains(text, ".") {
		return s.decimalPoint
	}
	return s.commaIsDecimal() || s.decimalPoint && !s.decimalComma
}

// plain removes grouping, and makes the decimal mark a point.
func (s *Sheet) plain(text string) string {
	switch {
	case !strings.ContainsAny(text, ", '’\u00A0\u202F"):
		return text
	case groupedByBlanks().MatchString(text):
		text = groupBlanks.Replace(text)
	case groupedByPoints().MatchString(text):
		text = strings.ReplaceAll(text, ".", "")
	case groupedByCommas().MatchString(text) && !(eitherMark().MatchString(text) && s.commaIsDecimal()):
		return strings.ReplaceAll(text, ",", "")
	}
	return strings.Replace(text, ",", ".", 1)
}
