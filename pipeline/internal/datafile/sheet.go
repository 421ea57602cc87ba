package datafile

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"slices"
	"strings"

	"wsnlab/internal/textfile"
)

// readSheet splits a file into cells. The delimiter is guessed, unless the file is
// laid out as our own CSV, whose text may hold other delimiters without quotes.
func readSheet(name string, data []byte) (*textfile.Sheet, error) {
	if err := textfile.CheckEncoding(name, data); err != nil {
		return nil, err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, textfile.Errorf(name, 0, "%v", err)
	}
	if markup := markupOf(text); markup != "" {
		return nil, textfile.Errorf(name, 0, "this is %s, not a table; save it as CSV, or let a script print its rows", markup)
	}
	if strings.Trim(text, ",;|\t \n") == "" {
		return nil, textfile.Errorf(name, 0, "the file is empty, or has nothing but delimiters")
	}
	guessed, err := textfile.ParseSheet(name, text)
	if err == nil && guessed.Delimiter == ',' {
		return guessed, nil
	}
	if width := commaWidth(text); width > 1 || width == 1 && err == nil && isPhrases(guessed) {
		return textfile.SplitSheet(name, text, ',')
	}
	return guessed, err
}

// markupOf returns "XML" or "JSON" for a text in that syntax, and else "".
func markupOf(text string) string {
	text = strings.TrimSpace(text)
	isBetween := func(start, end string) bool { return strings.HasPrefix(text, start) && strings.HasSuffix(text, end) }
	firstLine, _, _ := strings.Cut(text, "\n")
	switch {
	case strings.HasPrefix(text, "<?xml"), isBetween("<", ">") && (strings.Contains(text, "</") || strings.HasSuffix(text, "/>")):
		return "XML"
	case (isBetween("{", "}") || isBetween("[", "]")) && (json.Valid([]byte(firstLine)) || json.Valid([]byte(text))):
		return "JSON"
	}
	return ""
}

// commaWidth returns the number of columns if the text is strict CSV, and its
// first line has no other delimiter and is no comment. Otherwise it returns 0.
func commaWidth(text string) int {
	first, _, _ := strings.Cut(text, "\n")
	if strings.ContainsAny(first, "\t;|#") || strings.Contains(first, ", ") {
		return 0
	}
	for line := range strings.Lines(text) {
		if strings.Count(line, ",") > textfile.MaxColumns {
			return 0 // encoding/csv would hold all its cells at once
		}
	}
	reader := csv.NewReader(strings.NewReader(text))
	reader.ReuseRecord = true
	for {
		if _, err := reader.Read(); err == io.EOF {
			return reader.FieldsPerRecord
		} else if err != nil {
			return 0
		}
	}
}

// isPhrases reports whether a sheet that was split at blanks is one column of phrases
// under a name, such as "site A" or "node 1". A table under a title has words above numbers.
func isPhrases(s *textfile.Sheet) bool {
	if s.Delimiter != ' ' || len(s.Rows) < 2 || len(s.Rows[0].Cells) > 1 {
		return false
	}
	hasNumber := func(row textfile.Row) bool { return slices.ContainsFunc(row.Cells, s.IsNumber) }
	return !slices.ContainsFunc(s.Rows, hasNumber) || hasNumber(s.Rows[1]) && !s.IsNumber(s.Rows[1].Cells[0])
}
