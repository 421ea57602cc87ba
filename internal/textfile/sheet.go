package textfile

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"wsnlab/internal/lazy"
)

// MaxColumns is the width of an Excel worksheet.
const MaxColumns = 16384

// A Sheet is delimited text, split into cells.
type Sheet struct {
	Name      string
	Delimiter rune  // ' ' for runs of blanks, 0 for a single column
	Rows      []Row // without blank rows, comments and an empty left margin
	Preamble  []Row // the last few comments above the first row, each whole in one cell
	Unended   bool  // the last line has no line end

	decimalPoint, decimalComma bool // some cell can only be read with this mark
}

// A Row holds cells without their quotes and surrounding blanks. Empty cells at
// its end are dropped.
type Row struct {
	Line  int
	Cells []string
	Width int // the number of cells, with the dropped ones
}

// Cell returns the cell in a column, or "" if the row has none there.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// ParseSheet splits decoded text at tabs, semicolons, commas, bars or blanks,
// whichever it uses or a first line such as "sep=;" declares.
func ParseSheet(name, text string) (*Sheet, error) {
	s := splitter{name: name, rest: text, line: 1}
	first, rest, _ := strings.Cut(text, "\n")
	if declared := strings.TrimPrefix(first, `"`); len(declared) > 4 && strings.EqualFold(declared[:4], "sep=") {
		s.delimiter, _ = utf8.DecodeRuneInString(declared[4:])
		s.rest, s.line = rest, 2
	} else {
		s.delimiter = detectDelimiter(text)
	}
	return s.sheet()
}

// SplitSheet is ParseSheet with a given delimiter.
func SplitSheet(name, text string, delimiter rune) (*Sheet, error) {
	s := splitter{name: name, rest: text, line: 1, delimiter: delimiter}
	return s.sheet()
}

func (s *splitter) sheet() (*Sheet, error) {
	sheet := &Sheet{Name: s.name, Delimiter: s.delimiter, Unended: !strings.HasSuffix(s.rest, "\n")}
	sheet.Rows = make([]Row, 0, min(strings.Count(s.rest, "\n"), len(s.rest)/4)+1)
	for s.rest != "" {
		row, err := s.row()
		if err != nil {
			return nil, err
		}
		if len(row.Cells) > 0 {
			sheet.Rows = append(sheet.Rows, row)
		}
	}
	sheet.Preamble = s.preamble
	sheet.dropMargin()
	sheet.findDecimalMarks()
	return sheet, nil
}

// dropMargin removes the leading columns that are empty in every row, titles
// apart. A single row has no margin: its empty cell is a missing value.
func (s *Sheet) dropMargin() {
	margin, rows := MaxColumns, 0
	for _, row := range s.Rows {
		if len(row.Cells) > 1 {
			margin = min(margin, slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" }))
			rows++
		}
	}
	for i, row := range s.Rows {
		if rows > 1 && len(row.Cells) > 1 {
			s.Rows[i].Cells, s.Rows[i].Width = row.Cells[margin:], row.Width-margin
		}
	}
}

// Table returns the header of a sheet that must have one, and the rows below
// it. Lines of a title above the header are told from it by being narrower than
// most rows. The header is returned even if a row is too wide for it.
func (s *Sheet) Table() (header Row, body []Row, err error) {
	if len(s.Rows) == 0 {
		return Row{}, nil, Errorf(s.Name, 0, "the file is empty")
	}
	rowsOfWidth, usual := map[int]int{}, 0
	for _, row := range s.Rows {
		width := len(row.Cells)
		if rowsOfWidth[width]++; rowsOfWidth[width] >= rowsOfWidth[usual] {
			usual = width
		}
	}
	start := slices.IndexFunc(s.Rows, func(row Row) bool { return len(row.Cells) >= usual })
	if len(s.Rows[start].Cells) == 1 && start+1 < len(s.Rows) && len(s.Rows[start+1].Cells) > 1 {
		start++
	}
	header, body = s.Rows[start], s.Rows[start+1:]
	for _, row := range body {
		if len(row.Cells) > len(header.Cells) {
			return header, nil, s.TooWide(row, header)
		}
	}
	return header, body, nil
}

// TooWide returns the error for a row that has more cells than its header.
func (s *Sheet) TooWide(row, header Row) error {
	remedy := "name every column"
	switch s.Delimiter {
	case ',':
		remedy = "put quotes around a value that holds a comma"
	case ' ':
		remedy = "put quotes around a value that holds a space"
	}
	return Errorf(s.Name, row.Line, "%d cells, but the header on line %d has %d; %s", len(row.Cells), header.Line, len(header.Cells), remedy)
}

var formulaError = lazy.Regexp(`^#(N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!)`)

// IsFormulaError reports whether a cell starts with what a spreadsheet writes for a failed formula.
func IsFormulaError(cell string) bool { return formulaError().MatchString(cell) }

// Trim removes blanks, and the invisible characters that pasting leaves, from both ends.
func Trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200B' || r == '\uFEFF' })
}
