package script

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"wsnlab/internal/celltext"
	"wsnlab/internal/lazy"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// summariseStderr returns all that the calls wrote to stderr, and a note with its most telling lines.
func summariseStderr(id string, stderr []string, describe func(call int) string) (log string, notes []string) {
	const mostLogBytes, mostLines = 4 << 20, 3
	type remark struct {
		line         string
		first, calls int
	}
	var all strings.Builder
	var remarks []*remark
	byWords, talkers := map[string]*remark{}, 0
	for call, text := range stderr {
		if text == "" {
			continue
		}
		if talkers++; all.Len() < mostLogBytes {
			fmt.Fprintf(&all, "--- %s\n%s\n", cmp.Or(describe(call), "the call"), text)
		}
		lines := splitLines(text)
		line := lines[len(lines)-1]
		if i := slices.IndexFunc(lines, soundsLikeTrouble); i >= 0 {
			line = lines[i]
		}
		words := strings.Join(strings.FieldsFunc(line, unicode.IsDigit), "#") // lines that differ only in numbers are one remark
		if byWords[words] == nil {
			byWords[words] = &remark{line: line, first: call}
			remarks = append(remarks, byWords[words])
		}
		byWords[words].calls++
	}
	if talkers == 0 {
		return "", nil
	}
	if all.Len() >= mostLogBytes {
		fmt.Fprintf(&all, "--- the rest is past the limit of %d MiB\n", mostLogBytes>>20)
	}
	note := fmt.Sprintf("%d of %d calls wrote to stderr, which is in %s.log in the output folder", talkers, len(stderr), id)
	for _, isTrouble := range []bool{true, false} {
		for _, r := range remarks {
			if soundsLikeTrouble(r.line) == isTrouble && strings.Count(note, "\n") < mostLines {
				line := []rune(printable(r.line))
				note += fmt.Sprintf("\n  | %s  (%d×, first at %s)", string(line[:min(len(line), 160)]), r.calls, cmp.Or(describe(r.first), "the only call"))
			}
		}
	}
	return all.String(), []string{note}
}

var (
	// A label with its number, a number with its unit, or values with only blanks between them.
	proseCell = lazy.Regexp(`[:=]\s*[-+]?\.?\d|(^|\s)[-+]?[\d.]+(e[-+]?\d+)?(\s+\S|%)|\S\s+[-+]?[\d.]+(e[-+]?\d+)?$|\S\s{2,}\S`)
	clockTime = lazy.Regexp(`\d\d:\d\d`)
)

// warnOfProse speaks up if what the calls printed is plainly meant for people: it then reads as CSV of one column of text.
func warnOfProse(columns []table.Column, calls []schema.Rows) []string {
	if slices.ContainsFunc(columns, func(c table.Column) bool { return c.Kind != table.Text }) || len(columns) == 0 {
		return nil
	}
	name, isProse, hasNumber := columns[0].Name, false, false
	for _, rows := range calls {
		for i, row := range rows {
			cell := row[0].String()
			isNumber := celltext.FormOf(cell).HasDigits()
			isMessage := len(columns) == 1 && hasNumber && !isNumber && (i == len(rows)-1 && i > 0 && unicode.IsUpper([]rune(cell + " ")[0]) || strings.Contains(cell, " "))
			isProse, hasNumber = isProse || isMessage || proseCell().MatchString(cell) && !clockTime().MatchString(cell) && strings.ContainsAny(name, " :="), hasNumber || isNumber
		}
	}
	if !isProse && !strings.ContainsAny(name, ":=") {
		return nil
	}
	return []string{fmt.Sprintf("warning: the script's output looks like prose or a printed data frame, and was read as text under the header %s; "+
		"print CSV with commas, as df.to_csv(sys.stdout, index=False) does, or JSON, and send messages to stderr", excerpt(name))}
}
