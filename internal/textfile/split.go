package textfile

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"wsnlab/internal/lazy"
)

// A splitter cuts text into rows by RFC 4180. Unlike encoding/csv, it allows
// blanks around quotes, and runs of blanks as the delimiter.
type splitter struct {
	name      string
	rest      string
	line      int
	delimiter rune
	cells     []string // of the current row; reused, so that each row is allocated once
	started   bool     // a row has had cells
	preamble  []Row
}

// row consumes one row. A blank row or a comment has no cells.
func (s *splitter) row() (Row, error) {
	s.skipEmptyRows()
	row := Row{Line: s.line}
	if s.atComment() {
		s.skipComment()
		return row, nil
	}
	s.cells = s.cells[:0]
	for more := true; more; {
		cell, err := s.cell()
		if err != nil {
			row.Cells = slices.Clone(s.cells)
			return row, err
		}
		if s.cells = append(s.cells, Trim(cell)); len(s.cells) > MaxColumns {
			row.Cells = slices.Clone(s.cells)
			return row, Errorf(s.name, row.Line, "more than %d cells in one row", MaxColumns)
		}
		end, size := utf8.DecodeRuneInString(s.rest)
		s.rest = s.rest[size:]
		more = size > 0 && end != '\n'
	}
	s.line++
	row.Width = len(s.cells)
	for len(s.cells) > 0 && s.cells[len(s.cells)-1] == "" {
		s.cells = s.cells[:len(s.cells)-1]
	}
	row.Cells = slices.Clone(s.cells)
	s.started = s.started || len(row.Cells) > 0
	return row, nil
}

// skipEmptyRows passes quickly over lines of nothing but delimiters, of which a spreadsheet may save millions.
func (s *splitter) skipEmptyRows() {
	text, start := s.rest, 0
	for i := 0; i < len(text) && i-start < MaxColumns; i++ {
		if text[i] == '\n' {
			s.line, start = s.line+1, i+1
		} else if text[i] >= utf8.RuneSelf || rune(text[i]) != s.delimiter {
			break
		}
	}
	s.rest = text[start:]
}

func (s *splitter) skipComment() {
	const mostKept = 5
	comment, rest, _ := strings.Cut(s.rest, "\n")
	if !s.started {
		s.preamble = append(s.preamble[max(0, len(s.preamble)+1-mostKept):], Row{Line: s.line, Cells: []string{comment}})
	}
	s.rest, s.line = rest, s.line+1
}

// atComment tells a comment from a first cell such as "#12" or "#N/A". Without
// a blank after its mark, a comment must come before the rows or hold no delimiter.
func (s *splitter) atComment() bool {
	line := strings.TrimLeft(s.rest, " ")
	if s.delimiter == ' ' && strings.HasPrefix(line, "%") || strings.HasPrefix(line, "// ") {
		return true
	}
	after, marked := strings.CutPrefix(line, "#")
	if !marked {
		return false
	}
	after, _, _ = strings.Cut(after, "\n")
	next, _ := utf8.DecodeRuneInString(after)
	return next == ' ' || next == '#' || !strings.ContainsFunc(after, s.ends) ||
		!s.started && unicode.IsLetter(next) && !strings.Contains(after, "#") && !IsFormulaError("#"+after)
}

func (s *splitter) ends(r rune) bool {
	return r == '\n' || r == s.delimiter || s.delimiter == ' ' && r == '\t'
}

func (s *splitter) skipBlanks() {
	s.rest = strings.TrimLeftFunc(s.rest, func(r rune) bool {
		return r == ' ' || r == '\u00A0' || r == '\t' && s.delimiter != '\t'
	})
}

// cell consumes one cell, up to the character that ends it.
func (s *splitter) cell() (string, error) {
	s.skipBlanks()
	switch {
	case strings.HasPrefix(s.rest, `"`):
		return s.quotedCell()
	case s.delimiter == ' ' && strings.HasPrefix(s.rest, "{"): // NetworkX ends a line with a dictionary
		return s.takeUntil(func(r rune) bool { return r == '\n' }), nil
	case s.delimiter == ' ' && strings.HasPrefix(s.rest, "# "):
		s.takeUntil(func(r rune) bool { return r == '\n' })
		return "", nil
	}
	cell := s.takeUntil(s.ends)
	if len(cell) > 3 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) { // how Excel keeps leading zeros
		cell = cell[2 : len(cell)-1]
	}
	return cell, nil
}

func (s *splitter) takeUntil(stop func(rune) bool) string {
	end := strings.IndexFunc(s.rest, stop)
	if end < 0 {
		end = len(s.rest)
	}
	taken := s.rest[:end]
	s.rest = s.rest[end:]
	return taken
}

func (s *splitter) quotedCell() (string, error) {
	end := 0
	for strings.HasPrefix(s.rest[end:], `"`) { // a doubled quote closes and reopens
		length := strings.IndexByte(s.rest[end+1:], '"')
		if length < 0 {
			return "", Errorf(s.name, s.line, "a quote is never closed")
		}
		end += length + 2
	}
	cell := strings.ReplaceAll(s.rest[1:end-1], `""`, `"`)
	s.rest = s.rest[end:]
	if stray := Trim(s.takeUntil(s.ends)); stray != "" {
		return "", Errorf(s.name, s.line, "%.40q follows a closing quote; write a quote within a value as two", stray)
	}
	s.line += strings.Count(cell, "\n")
	return cell, nil
}

// detectDelimiter returns the first candidate that splits half the rows or
// more. Semicolons come before commas, which beside them are decimal marks.
func detectDelimiter(text string) rune {
	for _, candidate := range "\t;,| " {
		rows, split := sampleRows(text, candidate), 0
		for _, row := range rows {
			if len(row.Cells) > 1 {
				split++
			}
		}
		if split == 0 || 2*split < len(rows) || candidate != ' ' && onlyWithinQuotes(text, candidate) {
			continue
		}
		if candidate == ',' && commasAreWithinValues(sampleRows(text, ' ')) {
			return ' '
		}
		return candidate
	}
	if i := strings.IndexAny(text, "\t;"); i >= 0 {
		return rune(text[i])
	}
	if strings.Contains(text, ",") && !commasAreDecimal(sampleRows(text, 0)) {
		return ','
	}
	return 0
}

var quotedWord = lazy.Regexp(`(?m)(^| )"[^"\n]*"`)

// onlyWithinQuotes reports whether the start of a text has a character only as in: a b "c, d".
func onlyWithinQuotes(text string, r rune) bool {
	const enough = 1 << 16
	if len(text) > enough {
		text = text[:strings.LastIndexByte(text[:enough], '\n')+1]
	}
	return strings.ContainsRune(text, r) && !strings.ContainsRune(quotedWord().ReplaceAllString(text, ""), r)
}

func sampleRows(text string, delimiter rune) []Row {
	const enough = 200
	var rows []Row
	for s := (splitter{rest: text, delimiter: delimiter}); s.rest != "" && len(rows) < enough; {
		row, err := s.row()
		if err != nil {
			// The broken cell counts as one that is no number, so that the right delimiter still wins.
			row.Cells = append(row.Cells, ",")
			_, s.rest, _ = strings.Cut(s.rest, "\n")
		}
		if len(row.Cells) > 0 {
			rows = append(rows, row)
		}
	}
	return rows
}

// commasAreWithinValues reports whether rows that were split at blanks look like "a b 0,5".
func commasAreWithinValues(rows []Row) bool {
	return commasAreDecimal(rows) && !slices.ContainsFunc(rows, func(row Row) bool {
		return len(row.Cells) < 2 && strings.Contains(row.Cells[0], ",")
	})
}

func commasAreDecimal(rows []Row) bool {
	for _, row := range rows {
		for _, cell := range row.Cells {
			if strings.Contains(cell, ",") && cell[0] != '{' && !withDecimalComma().MatchString(cell) {
				return false
			}
		}
	}
	return true
}
