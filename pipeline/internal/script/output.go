package script

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"wsnlab/internal/celltext"
)

const (
	mostRows    = 1_000_000 // of one call
	mostColumns = 1000
	mostCells   = 10_000_000
)

// A sheet is what one call printed. Its cells stay as they were spelt, because
// the type of a column depends on the other calls too.
type sheet struct {
	names  []string
	rows   [][]cell
	echoes []string // the columns that repeat the call's values
}

// readOutput checks what a program printed, and returns it as it is stored.
func readOutput(printed []byte, given map[string]string, taken []string) ([]byte, error) {
	printed = bytes.TrimPrefix(printed, []byte("\ufeff"))
	start := bytes.TrimSpace(printed)
	if len(start) == 0 {
		return nil, errors.New("printed nothing; a script prints CSV with a header, or JSON")
	}
	if !utf8.Valid(printed) || bytes.IndexByte(printed, 0) >= 0 {
		return nil, errors.New("printed something that is not UTF-8 text")
	}
	read, format := readCSV, "CSV"
	if start[0] == '{' || start[0] == '[' {
		read, format = readJSON, "JSON"
	}
	s, err := read(printed)
	if err == nil {
		err = s.checkColumns()
	}
	if err != nil {
		first, _, _ := bytes.Cut(start, []byte("\n"))
		return nil, fmt.Errorf("printed malformed %s: %v\nits output starts with %s; anything but results belongs on stderr", format, err, excerpt(string(first)))
	}
	s.markEchoes(given)
	if err := s.checkTaken(taken); err != nil {
		return nil, err
	}
	return s.encode(), nil
}

func (s *sheet) checkColumns() error {
	for i, name := range s.names {
		switch {
		case name == "":
			return fmt.Errorf("column %d has no name (with pandas, pass index=False; with R, row.names=FALSE)", i+1)
		case len(name) > 200 || strings.ContainsFunc(name, unicode.IsControl):
			return fmt.Errorf("the name %s has a control character, or is past the limit of 200 bytes", excerpt(name))
		case slices.Index(s.names, name) < i:
			return fmt.Errorf("two columns are called %q", name)
		}
		var evidence kindEvidence
		for _, row := range s.rows {
			evidence.add(row[i], 0)
		}
		if _, ok := evidence.kind(); !ok {
			return fmt.Errorf("the column %q has the number %s and the text %s", name, evidence.real.cell, excerpt(evidence.text.cell.text()))
		}
	}
	return nil
}

func (s *sheet) add(row []cell) error {
	if len(s.rows) == mostRows || (len(s.rows)+1)*len(row) > mostCells {
		return fmt.Errorf("one call is past the limit of %d rows or %d values", mostRows, mostCells)
	}
	for _, c := range row {
		if c.overflows() {
			return fmt.Errorf("the number %s is too large to compute with", excerpt(string(c)))
		}
	}
	s.rows = append(s.rows, row)
	return nil
}

var errTooWide = fmt.Errorf("it is past the limit of %d columns", mostColumns)

// checkWidth refuses a line of too many fields before the CSV reader, which takes 50 bytes for each, sees it.
func checkWidth(printed []byte) error {
	line, commas, inQuotes := 1, 0, false
	for _, b := range printed {
		switch {
		case b == '"':
			inQuotes = !inQuotes
		case b == '\n':
			if line++; !inQuotes {
				commas = 0
			}
		case b == ',' && !inQuotes:
			if commas++; commas >= mostColumns {
				return fmt.Errorf("line %d: %w", line, errTooWide)
			}
		}
	}
	return nil
}

func readCSV(printed []byte) (*sheet, error) {
	if err := checkWidth(printed); err != nil {
		return nil, err
	}
	reader := csv.NewReader(bytes.NewReader(printed))
	reader.FieldsPerRecord, reader.TrimLeadingSpace = -1, true
	s := new(sheet)
	for {
		record, err := reader.Read()
		if err == io.EOF {
			break
		} else if err != nil {
			return nil, err
		}
		for i := range record {
			record[i] = strings.TrimSpace(record[i])
		}
		line, column := reader.FieldPos(0)
		if len(record) == 1 && record[0] == "" && (column > 1 || s.names == nil) {
			continue // a line of blanks
		}
		if err := s.addRecord(record); err != nil {
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
	}
	// A header alone says that there are no rows, unless it could be a message.
	hasBlank := func(name string) bool { return strings.Contains(name, " ") }
	if len(s.rows) == 0 && (len(s.names) < 2 || slices.ContainsFunc(s.names, hasBlank)) {
		return nil, errors.New("no row follows the header (print [] if there are none)")
	}
	return s, nil
}

func (s *sheet) addRecord(record []string) error {
	switch {
	case s.names == nil:
		s.names = record
		return checkHeader(record)
	case len(record) != len(s.names):
		return fmt.Errorf("%s has %d values, but the header names %d", excerpt(strings.Join(record, ",")), len(record), len(s.names))
	case slices.Equal(record, s.names):
		return errors.New("the header is repeated")
	case len(record) == 1 && strings.HasPrefix(record[0], "{"):
		return errors.New("JSON follows other text")
	}
	row := make([]cell, len(record))
	for i, field := range record {
		row[i] = spelt(field)
	}
	return s.add(row)
}

func checkHeader(names []string) error {
	if len(names) == 1 && strings.ContainsAny(names[0], "\t;") {
		return errors.New("separate the columns with commas")
	}
	for _, name := range names {
		if celltext.FormOf(name).HasDigits() {
			return fmt.Errorf("the first line must name the columns, but has the number %s", excerpt(name))
		}
	}
	return nil
}

// The stored form is a line of names, a line of echoes and the rows, with these
// separators. Neither can occur in valid UTF-8, so nothing needs quoting.
const (
	cellEnd = "\xfe"
	rowEnd  = "\xff"
)

func (s *sheet) encode() []byte {
	stored := []byte(strings.Join(s.names, cellEnd) + rowEnd + strings.Join(s.echoes, cellEnd) + rowEnd)
	for _, row := range s.rows {
		for i, c := range row {
			if i > 0 {
				stored = append(stored, cellEnd...)
			}
			stored = append(stored, c...)
		}
		stored = append(stored, rowEnd...)
	}
	return stored
}

func decode(stored []byte) (*sheet, error) {
	lines := strings.Split(string(stored), rowEnd)
	s := &sheet{names: strings.Split(lines[0], cellEnd)}
	whole := len(lines) > 2 && lines[len(lines)-1] == ""
	for i := 2; i < len(lines)-1; i++ {
		row := make([]cell, 0, len(s.names))
		for c := range strings.SplitSeq(lines[i], cellEnd) {
			row = append(row, cell(c))
		}
		whole = whole && len(row) == len(s.names)
		s.rows = append(s.rows, row)
	}
	if !whole {
		return nil, errors.New("its stored output is damaged")
	}
	s.echoes = strings.Split(lines[1], cellEnd)
	if lines[0] == "" {
		s.names = nil
	}
	return s, nil
}
