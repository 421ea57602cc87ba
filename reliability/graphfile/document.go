package graphfile

import (
	"bytes"
	"compress/gzip"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"wsnlab/internal/textfile"
)

// A document is the text of a file. Several formats share a syntax, so each
// syntax is parsed when a format first asks for it, and only once.
type document struct {
	text      string
	start     string // the first few lines, without leading blanks
	extension string // in lower case, and without .gz
	options   Options

	// These refuse the file if it is not in their syntax.
	xml, json func() *element
	sheet     func() *textfile.Sheet
}

func (b *builder) open(data []byte) *document {
	const startLength = 1 << 14
	text, err := textfile.Decode(b.unpack(data))
	if err != nil {
		b.refuse(0, "%v", err)
	}
	start := strings.TrimSpace(text)
	if start == "" {
		b.refuse(0, "the file is empty")
	}
	return &document{
		text: text, start: start[:min(len(start), startLength)], options: b.options,
		extension: filepath.Ext(strings.TrimSuffix(strings.ToLower(b.Name), ".gz")),
		xml:       sync.OnceValue(func() *element { return b.parseXML(text) }),
		json:      sync.OnceValue(func() *element { return b.parseJSON(text) }),
		sheet:     sync.OnceValue(func() *textfile.Sheet { return b.parseSheet(text) }),
	}
}

// rows is for recognising. It returns none unless the document is valid delimited text.
func (d *document) rows() (rows []textfile.Row) {
	_ = attempt(func() { rows = d.sheet().Rows })
	return rows
}

func (b *builder) unpack(data []byte) []byte {
	if len(data) > MaxBytes {
		b.refuse(0, "the file is larger than the limit of %d MiB", MaxBytes>>20)
	}
	otherPackings := map[string]string{"BZh91AY&SY": "bzip2", "\xFD7zXZ\x00": "xz", "\x28\xB5\x2F\xFD": "Zstandard", "7z\xBC\xAF": "7-Zip"}
	for magic, name := range otherPackings {
		if bytes.HasPrefix(data, []byte(magic)) {
			b.refuse(0, "this is an archive in the format %s, and only gzip is read; unpack it", name)
		}
	}
	if !bytes.HasPrefix(data, []byte("\x1F\x8B")) {
		return data
	}
	reader, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(reader, MaxBytes+1))
	}
	const tarMagicAt = 257
	switch {
	case err != nil:
		b.refuse(0, "the gzip archive is damaged: %v", err)
	case len(data) > MaxBytes:
		b.refuse(0, "unpacked, the file is larger than the limit of %d MiB", MaxBytes>>20)
	case len(data) > tarMagicAt && bytes.HasPrefix(data[tarMagicAt:], []byte("ustar\x00")):
		b.refuse(0, "this is a tar archive; unpack it, and name one of its files")
	}
	return data
}

func (b *builder) parseSheet(text string) *textfile.Sheet {
	separators, words := 0, 0
	for _, separator := range []string{"\n", ",", ";", "\t", "|"} {
		separators += strings.Count(text, separator)
	}
	for range strings.FieldsSeq(text) {
		words++
	}
	// A cell may hold several words.
	if separators > maxValues || words > 2*maxValues || strings.Count(text, "\n") > 2*MaxLinks {
		b.refuse(0, "more than the limit of %d links or %d values", MaxLinks, maxValues)
	}
	sheet, err := textfile.ParseSheet(b.Name, text)
	if err != nil || sheet.Delimiter == ';' {
		if delimiter := delimiterBesideGroups(text); delimiter != 0 {
			sheet, err = textfile.SplitSheet(b.Name, text, delimiter)
		}
	}
	if err != nil {
		b.refuseText(err)
	}
	if sheet.Delimiter == ',' && !endsRecur(sheet.Rows) {
		// Names may hold commas where blanks divide them, as in "Rome,IT Oslo,NO".
		if other, err := textfile.SplitSheet(b.Name, text, ' '); err == nil && isEven(other.Rows) && endsRecur(other.Rows) {
			return other
		}
	}
	dropTerminators(sheet.Rows)
	return sheet
}

// dropTerminators removes the semicolons that end the rows of "1 2;", as in MATLAB, where the last needs none.
func dropTerminators(rows []textfile.Row) {
	lacksOne := func(row textfile.Row) bool { return !strings.HasSuffix(row.Cells[len(row.Cells)-1], ";") }
	if len(rows) < 2 || slices.ContainsFunc(rows[:len(rows)-1], lacksOne) {
		return
	}
	for _, row := range rows {
		if last := &row.Cells[len(row.Cells)-1]; *last != ";" {
			*last = strings.TrimSuffix(*last, ";")
		}
	}
}

// endsRecur reports whether a name is both first in one row and second in another.
func endsRecur(rows []textfile.Row) bool {
	firsts := map[string]bool{}
	for _, row := range rows {
		firsts[row.Cell(0)] = true
	}
	for _, row := range rows {
		if second := row.Cell(1); second != "" && firsts[second] {
			return true
		}
	}
	return false
}

func isEven(rows []textfile.Row) bool {
	return every(rows, func(row textfile.Row) bool { return len(row.Cells) == len(rows[0].Cells) })
}
