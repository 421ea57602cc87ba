package graphfile

import (
	"slices"
	"strings"
	"unicode"

	"wsnlab/internal/textfile"
)

// checkShape refuses rows that are something other than a link each, before any
// advice on their columns could make them pass for links.
func (l *list) checkShape() {
	if l.options.Format != "" {
		return
	}
	chosen := l.options.SourceColumn != "" || l.hasColumns
	l.checkUnevenRows()
	if chosen {
		return
	}
	if _, named := l.namedEnds(); named {
		return
	}
	first, width := l.rows[0], l.width()
	switch {
	case width > 2 && listEachOther(l.rows):
		l.adjacencyList(first.Line, "each row names a node and then others, which name it in turn")
	case width > 2 && !l.isNamed() && namesOnlyHeads(l.rows) && !(width == 3 && l.isRing(0, 1)):
		l.refuse(first.Line, "the rows are ambiguous: if each is a node and its neighbours, use %s; if each is one link, name its ends with %s and %s",
			set("Format", "adjacency"), option("SourceColumn"), option("TargetColumn"))
	case len(l.rows) == 2 && width > 4 && !l.isNamed() && isEven(l.rows) && !slices.ContainsFunc(first.Cells, func(cell string) bool { return !isWhole(cell) }):
		l.refuse(first.Line, "this looks like a row of sources above a row of targets; transpose it, so that each link has a row")
	case looksLikeMatrix(l.rows):
		l.refuse(first.Line, "this looks like a matrix, not a list of links; if it has a row and a column for each node, use %s", set("Format", "matrix"))
	case strings.ContainsAny(first.Cell(0), "([") && !strings.ContainsAny(first.Cell(0), ")]"):
		l.refuse(first.Line, "%.40q opens a bracket that another cell closes; write the ends without brackets, or put quotes around each", first.Cell(0))
	}
}

// checkUnevenRows allows a row to lack its last cells where those are certain to
// be values of the link: they have a name, or they cannot be nodes.
func (l *list) checkUnevenRows() {
	width := l.width()
	if width <= max(2, len(l.columns)) || isEven(l.rows) {
		return
	}
	at := slices.IndexFunc(l.rows, func(row textfile.Row) bool { return len(row.Cells) != len(l.rows[0].Cells) })
	first, odd := l.rows[0], l.rows[at]
	heads, third := l.about(0), l.about(2)
	isProbability := l.options.ThirdColumn == Failure || l.options.ThirdColumn == Success
	switch {
	case width == 3 && (third.holds == measures || third.holds == numbers && (heads.holds == words && !l.shares(2, 0) || isProbability)):
		return
	case l.hasHeader() && l.names(l.columns, asSource, asTarget) && (width > 3 || l.sheet.Delimiter == ' ' && third.holds == words):
		l.refuseText(l.sheet.TooWide(l.rows[slices.IndexFunc(l.rows, func(row textfile.Row) bool { return len(row.Cells) > len(l.columns) })], l.header))
	case l.hasHeader() && l.names(l.columns, asSource, asTarget):
		return
	case heads.distinct && third.holds != measures && l.sharesWithLater(0):
		l.adjacencyList(odd.Line, count(len(odd.Cells), "cell")+" here, but "+count(len(first.Cells), "cell")+" in the first row")
	case width == 3 && !heads.distinct && (third.holds == numbers || l.sheet.Delimiter != ' '):
		return
	}
	l.refuse(odd.Line, "%s, but line %d has %d; a list of links needs even rows, or a header such as source,target,weight, "+
		"and quotes around a name that holds the delimiter", count(len(odd.Cells), "cell"), first.Line, len(first.Cells))
}

// sharesWithLater reports whether a value of a column stands in another.
func (l *list) sharesWithLater(column int) bool {
	values := l.about(column).values
	return slices.ContainsFunc(l.rows, func(row textfile.Row) bool {
		return len(row.Cells) > column && slices.ContainsFunc(row.Cells[column+1:], func(cell string) bool { return values[cell] })
	})
}

func (l *list) adjacencyList(line int, evidence string) {
	l.refuse(line, "%s, so this looks like an adjacency list; if each row is a node and its neighbours, use %s; "+
		"a list of links needs a header such as source,target,weight, and quotes around names with blanks", evidence, set("Format", "adjacency"))
}

// noteEndMark points out a last row such as "0 0", with which some programs end their input.
func (l *list) noteEndMark() {
	last, above := l.rows[len(l.rows)-1], l.rows[:len(l.rows)-1]
	if !l.isNamed() && last.Cell(0) == "0" && last.Cell(1) == "0" && len(above) > 0 && !l.namesRecur(last, above) {
		l.notef("line %d was read as a node without links; if it only marks the end, remove it", last.Line)
	}
}

// checkFirstRow looks for a header of unknown words, which would pass for a link that touches no other.
func (l *list) checkFirstRow(source, target int) {
	if l.hasHeader() || l.options.Header != "" || len(l.rows) < 3 {
		return
	}
	first := l.rows[0]
	ends := []string{first.Cell(source), first.Cell(target)}
	touches := [2]int{}
	alike := false
	for _, row := range l.rows[1:] {
		for _, name := range [...]string{row.Cell(source), row.Cell(target)} {
			if i := slices.Index(ends, name); i >= 0 {
				touches[i]++
			}
			alike = alike || sameSeries(name, ends[0])
		}
	}
	repeated := slices.ContainsFunc(l.rows[1:], func(row textfile.Row) bool { return slices.Equal(row.Cells[:min(2, len(row.Cells))], ends) })
	switch {
	case countsFrom(0, first.Cells) && l.sheet.Delimiter != ' ' && (touches[0] == 0 || repeated):
		l.notef("line %d was read as a link, though it is also the header that pandas gives to columns without names; if it is that, use %s",
			first.Line, set("Header", Yes))
	case touches != [2]int{} || l.sheet.IsNumber(ends[0]):
	case !alike && len(l.rows) > 3 && l.try(source, target).components == 2:
		l.refuse(first.Line, "this row is ambiguous: it would be the only link apart from the others; use %s if it names the columns, or %s if it is a link",
			set("Header", Yes), set("Header", No))
	default:
		l.notef("line %d was read as a link, which touches no other; if it is a header, use %s", first.Line, set("Header", Yes))
	}
}

// sameSeries reports whether two names are like a and c, or n1 and n7.
func sameSeries(first, second string) bool {
	stem := func(name string) string { return strings.TrimRightFunc(name, unicode.IsDigit) }
	return len(first) == 1 && len(second) == 1 || stem(first) != first && stem(second) != second && stem(first) == stem(second)
}
