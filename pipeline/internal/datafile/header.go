package datafile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"wsnlab/internal/celltext"
	"wsnlab/internal/lazy"
	"wsnlab/internal/textfile"
)

const (
	headerFirst, dataFirst = "header", "data" // the choices of first_row

	nameTheColumns = `name the columns, as in column_names = "time,node,rssi"`
	sampledRows    = 50 // enough to tell what a column holds
)

// findHeader divides the sheet into titles and body. Its arguments are column_names and first_row.
func (f *file) findHeader(names []string, firstRow string) error {
	rows := f.sheet.Rows
	if len(rows) == 0 {
		return textfile.Errorf(f.name, 0, "the file is empty")
	}
	// A file may repeat the given names, as one of several may do.
	if firstRow == dataFirst || firstRow == "" && names != nil && !slices.EqualFunc(rows[0].Cells, names, strings.EqualFold) {
		return f.takeAllRows(names)
	}
	header, body, err := f.sheet.Table()
	f.body = body
	switch {
	case firstRow == "" && names == nil && f.onlyNumbers(header):
		return f.takeCommentedHeader(header)
	case err != nil:
		return err
	case names != nil:
		return f.takeNames(names, len(header.Cells), header.Width)
	case firstRow == "" && f.looksLikeData(header):
		remedy := nameTheColumns
		if comment := f.commentedHeader(); comment.Line > 0 {
			remedy = fmt.Sprintf(`set first_row = "data" to take the names from line %d`, comment.Line)
		}
		f.note(header.Line, `this row looks like data, but is read as the header; %s, or set first_row = "header" if it is one`, remedy)
	}
	f.takeTitles(header)
	return nil
}

// takeAllRows reads a file that has no header. Without names, a comment may give them.
func (f *file) takeAllRows(names []string) error {
	f.body = f.sheet.Rows
	filled, width := f.widths()
	if names != nil {
		return f.takeNames(names, filled, width)
	}
	header := f.commentedHeader()
	if header.Line == 0 {
		header.Cells = make([]string, filled)
	}
	f.takeTitles(header)
	return nil
}

// takeCommentedHeader reads a file that starts with numbers, if a comment above them can name them.
func (f *file) takeCommentedHeader(first textfile.Row) error {
	comment := f.commentedHeader()
	if comment.Line == 0 || first.Line != f.sheet.Rows[0].Line {
		return textfile.Errorf(f.name, first.Line, `expected a header that names every column, found numbers; %s, or set first_row = "header" if it is one`, nameTheColumns)
	}
	f.note(comment.Line, `this comment is read as the header; set first_row = "data" to end this note, or give column_names`)
	return f.takeAllRows(nil)
}

// widths returns the most cells that a row has, without and with the empty ones at its end.
func (f *file) widths() (filled, width int) {
	for _, row := range f.sheet.Rows {
		filled, width = max(filled, len(row.Cells)), max(width, row.Width)
	}
	return filled, width
}

func (f *file) takeNames(names []string, fewest, most int) error {
	if len(names) < fewest || len(names) > most {
		return fmt.Errorf("column_names has %d names, but %s has %d columns", len(names), f.name, fewest)
	}
	if sorted := slices.Sorted(slices.Values(names)); len(slices.Compact(sorted)) < len(names) {
		return errors.New("column_names has a name twice")
	}
	f.titles = names
	return nil
}

// takeTitles names the columns after a header. An empty title becomes column3, say, and a repeated one sd_2.
func (f *file) takeTitles(header textfile.Row) {
	taken := map[string]bool{}
	for column, title := range header.Cells {
		if title = celltext.Unguard(title); title == "" {
			title = fmt.Sprint("column", column+1)
		}
		f.titles, taken[title] = append(f.titles, title), true
	}
	uses := map[string]int{}
	var renamed []string
	for column, title := range f.titles {
		if uses[title]++; uses[title] == 1 {
			continue
		}
		for taken[fmt.Sprint(title, "_", uses[title])] {
			uses[title]++
		}
		f.titles[column] = fmt.Sprint(title, "_", uses[title])
		renamed = append(renamed, f.titles[column])
	}
	if renamed != nil {
		f.note(header.Line, `names that repeat get a number: %.200s; to choose others, give column_names with first_row = "header"`, strings.Join(renamed, ", "))
	}
}

// commentedHeader returns the last comment above the rows that has a name for each
// column, as in "# time rssi". Its Line is 0 if there is none.
func (f *file) commentedHeader() textfile.Row {
	filled, _ := f.widths()
	isNoName := func(cell string) bool { return f.sheet.IsNumber(cell) || !strings.ContainsFunc(cell, unicode.IsLetter) }
	for i, comment := range slices.Backward(f.sheet.Preamble) {
		for _, delimiter := range []rune{f.sheet.Delimiter, ',', ' '} {
			split, err := textfile.SplitSheet(f.name, strings.TrimLeft(comment.Cell(0), "#%/ \t"), delimiter)
			if err != nil || len(split.Rows) != 1 {
				continue
			}
			if row := split.Rows[0]; len(row.Cells) == filled && !slices.ContainsFunc(row.Cells, isNoName) {
				if f.sheet.IsUnits(row, f.sheet.Rows) && i > 0 {
					break // the names stand above their units
				}
				row.Line = comment.Line
				return row
			}
		}
	}
	return textfile.Row{}
}

func (f *file) onlyNumbers(row textfile.Row) bool {
	return row.Cells != nil && !slices.ContainsFunc(row.Cells, func(cell string) bool { return cell != "" && !f.sheet.IsNumber(cell) })
}

var digits = lazy.Regexp(`\d+`)

// looksLikeData reports whether a header has no word above a column of numbers, and
// has a cell that is like one below it: a number, or the same text but for its digits.
func (f *file) looksLikeData(header textfile.Row) bool {
	below, alike := f.body[:min(len(f.body), sampledRows)], false
	for column, title := range header.Cells {
		if celltext.FormOf(title) == celltext.Gap {
			continue
		}
		numbers, pattern := 0, digits().ReplaceAllString(title, "0")
		for _, row := range below {
			if cell := row.Cell(column); f.sheet.IsNumber(cell) {
				numbers++
			} else if digits().ReplaceAllString(cell, "0") == pattern {
				alike = true
			}
		}
		if f.sheet.IsNumber(title) {
			alike = true
		} else if 2*numbers > len(below) {
			return false
		}
	}
	return alike
}
