package catalog

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/term"

	"wsnlab/pipeline/internal/schema"
)

const (
	usualWidth       = 80
	narrowestMeaning = 30 // a table that leaves less for its last column is hard to read
)

// widthOf returns the width of the terminal behind w, or else that in $COLUMNS, or else 0.
func widthOf(w io.Writer) int {
	if file, ok := w.(*os.File); ok {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
			return width
		}
	}
	width, _ := strconv.Atoi(os.Getenv("COLUMNS"))
	return max(width, 0)
}

// WriteList writes each model's name and summary. In a pipe, each stays on one line, for grep.
func WriteList(w io.Writer, models []*schema.Model) error {
	var records [][]string
	for _, m := range models {
		records = append(records, []string{m.Name, Summary(m)})
	}
	_, err := io.WriteString(w, aligned(records, cmp.Or(widthOf(w), math.MaxInt)))
	return err
}

// WriteDetails writes a model's parameters and columns, no wider than the terminal.
func WriteDetails(w io.Writer, m *schema.Model) error {
	width := cmp.Or(widthOf(w), usualWidth)
	text := m.Name + "\n" + wrap("", m.Doc, width)
	for _, t := range describe(m) {
		records, room := t.Records(), narrowestMeaning
		for _, record := range records {
			for word := range strings.FieldsSeq(record[len(record)-1]) {
				room = max(room, utf8.RuneCountInString(word))
			}
		}
		if len(leads(records)[0])+room <= width {
			text += "\n" + aligned(records, width)
		} else {
			text += "\n" + stacked(records, width)
		}
	}
	_, err := io.WriteString(w, text)
	return err
}

// leads returns all cells but the last of each record, padded to form columns.
func leads(records [][]string) []string {
	lines := make([]string, len(records))
	for column := 0; len(records) > 0 && column < len(records[0])-1; column++ {
		widest := 0
		for _, record := range records {
			widest = max(widest, utf8.RuneCountInString(record[column]))
		}
		for i, record := range records {
			lines[i] += fmt.Sprintf("%-*s", widest+2, record[column])
		}
	}
	return lines
}

// aligned sets records as a table whose last column wraps.
func aligned(records [][]string, width int) (text string) {
	for i, lead := range leads(records) {
		text += wrap(lead, records[i][len(records[i])-1], width)
	}
	return text
}

// stacked gives each record a line for its name and short facts, and its meaning below that.
func stacked(records [][]string, width int) string {
	header := records[0]
	text, last := header[0]+"s:\n", len(header)-1
	for _, record := range records[1:] {
		facts := record[1]
		for column := 2; column < last; column++ {
			if cell := record[column]; cell == "required" {
				facts += "; required"
			} else if cell != "" && cell != "none" {
				facts += "; " + header[column] + " " + cell
			}
		}
		text += wrap("  "+record[0]+"  ", "("+facts+")", width) + wrap("      ", record[last], width)
	}
	return text
}

// wrap breaks text at blanks. Its first line follows lead, and the others are indented as far.
func wrap(lead, text string, width int) string {
	indent := strings.Repeat(" ", utf8.RuneCountInString(lead))
	done, line := "", lead
	for i, word := range strings.Fields(text) {
		if i > 0 && utf8.RuneCountInString(line+word) > width {
			done, line = done+strings.TrimRight(line, " ")+"\n", indent
		}
		line += word + " "
	}
	return done + strings.TrimRight(line, " ") + "\n"
}
