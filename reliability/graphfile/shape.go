package graphfile

import (
	"slices"
	"strings"
	"unicode"

	"wsnlab/internal/textfile"
)

func opensBracket(l *list) bool {
	cell := l.rows[0].Cell(0)
	return strings.ContainsAny(cell, "([") && !strings.ContainsAny(cell, ")]")
}

func unevenRow(l *list) textfile.Row {
	return l.rowWhere(func(row textfile.Row) bool { return len(row.Cells) != len(l.rows[0].Cells) })
}

// thirdHoldsValues takes whole numbers for values if the nodes are words, or if the options call them probabilities.
func thirdHoldsValues(l *list) bool {
	isProbability := l.options.ThirdColumn == Failure || l.options.ThirdColumn == Success
	third := l.about(2).holds
	return l.width() == 3 && (third == measures || third == numbers && (l.holdWords(0) && !l.shares(2, 0) || isProbability))
}

func namesWereSplit(l *list) bool {
	return l.headerHasUsualEnds() && (l.width() > 3 || l.sheet.Delimiter == ' ' && l.holdWords(2))
}

func refuseWideRow(l *list) {
	wide := l.rowWhere(func(row textfile.Row) bool { return len(row.Cells) > len(l.columns) })
	l.refuseText(l.sheet.TooWide(wide, l.header))
}

// startsWithOwners reports whether the first column is like that of an adjacency list.
func (l *list) startsWithOwners() bool { return l.about(0).distinct && l.firstColumnRecurs() }

// firstColumnRecurs reports whether a value of the first column stands in another.
func (l *list) firstColumnRecurs() bool {
	values := l.about(0).values
	return slices.ContainsFunc(l.rows, func(row textfile.Row) bool {
		return slices.ContainsFunc(row.Cells[1:], func(cell string) bool { return values[cell] })
	})
}

func (l *list) couldBePositions() bool {
	return !l.isNamed() && l.width() == 3 && l.about(0).distinct && !l.holdWords(1)
}

func endsWithZeros(l *list) bool {
	last, above := lastRow(l), l.rows[:len(l.rows)-1]
	return !l.isNamed() && last.Cell(0) == "0" && last.Cell(1) == "0" && len(above) > 0 && !l.namesRecur(last, above)
}

func startsLikePandas(l *list) bool {
	first := l.rows[0]
	ends := []string{first.Cell(l.source), first.Cell(l.target)}
	repeatsFirst := func(row textfile.Row) bool { return slices.Equal(row.Cells[:min(2, len(row.Cells))], ends) }
	return countsFrom(0, first.Cells) && l.sheet.Delimiter != ' ' && (!l.isMetAgain(l.source) || slices.ContainsFunc(l.rows[1:], repeatsFirst))
}

// isMetAgain reports whether the first row's cell in a column is an end of a later link.
func (l *list) isMetAgain(column int) bool {
	return l.someLaterEnd(func(name string) bool { return name == l.rows[0].Cell(column) })
}

func (l *list) firstNameHasItsLike() bool {
	return l.someLaterEnd(func(name string) bool { return sameSeries(name, l.rows[0].Cell(l.source)) })
}

func (l *list) someLaterEnd(test func(name string) bool) bool {
	return slices.ContainsFunc(l.rows[1:], func(row textfile.Row) bool { return test(row.Cell(l.source)) || test(row.Cell(l.target)) })
}

// sameSeries reports whether two names are like a and c, or n1 and n7.
func sameSeries(first, second string) bool {
	stem := func(name string) string { return strings.TrimRightFunc(name, unicode.IsDigit) }
	return len(first) == 1 && len(second) == 1 || stem(first) != first && stem(second) != second && stem(first) == stem(second)
}
