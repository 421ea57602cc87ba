package graphfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/internal/textfile"
)

func (b *builder) readLinks(d *document) {
	l := b.newList(d)
	b.onlyLinks = true
	l.takeCounts()
	l.takeHeader()
	l.nameColumns()
	l.dropRepeatedHeaders()
	if len(l.rows) == 0 {
		l.refuse(0, "the file has no nodes")
	}
	l.dropTotals(l.isLinkAfterAll)
	l.checkWordedCounts()
	l.checkShape()
	source, target := l.findEnds()
	l.checkHeaderWidth(source, target)
	l.checkFirstRow(source, target)
	l.ends = l.describeColumn(source) + " and " + l.describeColumn(target)
	if l.name(source)+l.name(target) == "" {
		l.ends = fmt.Sprintf("columns %d and %d", source+1, target+1)
	}
	l.settleThirdColumn(source, target)
	l.noteEndMark()
	l.noteFurtherEnds(source, target)
	l.measured = slices.ContainsFunc(l.columns, func(name string) bool { return radioMeasure().MatchString(plainName(name)) })
	l.addLinks(source, target)
}

func (l *list) addLinks(source, target int) {
	kind := slices.IndexFunc(l.columns, func(name string) bool { return plainName(name) == "type" }) // Gephi's
	for _, row := range l.rows {
		attributes := l.linkAttributes(row, source, target)
		link := entry{source: row.Cell(source), target: row.Cell(target), sense: unstated, line: row.Line}
		if strings.EqualFold(row.Cell(kind), "directed") {
			link.sense = directed
		}
		for _, id := range [...]string{link.source, link.target} {
			if textfile.IsFormulaError(id) {
				l.refuse(row.Line, "the endpoint %.40q is a spreadsheet's error, not a node", id)
			}
			if isDictionary(id) {
				l.refuse(row.Line, "%.40q is no node; this looks like NetworkX's multiline adjacency list, which is not read; use its write_edgelist", id)
			}
		}
		l.addLink(link, attributes)
	}
}

// dropRepeatedHeaders joins two lists that were pasted one after the other,
// unless a node has one of the header's names.
func (l *list) dropRepeatedHeaders() {
	if !l.hasHeader() {
		return
	}
	source, target := 0, 1
	if l.names(l.columns, asSource, asTarget) {
		source, target = l.column(l.columns, asSource), l.column(l.columns, asTarget)
	}
	sharesName := slices.ContainsFunc(l.rows, func(row textfile.Row) bool {
		return (row.Cell(source) == l.header.Cell(source)) != (row.Cell(target) == l.header.Cell(target))
	})
	if !sharesName {
		l.rows = slices.DeleteFunc(l.rows, func(row textfile.Row) bool { return slices.Equal(row.Cells, l.header.Cells) })
	} else if l.options.Header == "" {
		l.notef("line %d was read as the header, though a node has one of its names; if it is a link, use %s", l.header.Line, set("Header", No))
	}
}

// isLinkAfterAll keeps a row such as "Sum,Out" if it joins the network, unless its second cell is a count or a sum.
func (l *list) isLinkAfterAll(row textfile.Row, above []textfile.Row) bool {
	if row.Cell(0) == "" || row.Cell(1) == "" {
		return false
	}
	if l.namesRecur(textfile.Row{Cells: row.Cells[:1]}, above) {
		return true
	}
	if row.Cell(1) == fmt.Sprint(len(above)) || l.sheet.IsSum(row.Cell(1), 1, above) || !l.namesRecur(row, above) {
		return false
	}
	l.notef("line %d was read as a link; if it is a row of totals, remove it", row.Line)
	return true
}

// checkHeaderWidth refuses a header whose names were split at their blanks, which moves the ends.
func (l *list) checkHeaderWidth(source, target int) {
	if l.sheet.Delimiter == ' ' && l.hasHeader() && len(l.columns) > l.width() && max(source, target) > 1 {
		l.refuse(l.header.Line, "the header has %d cells, but no row has more than %d; put quotes around a name that holds a blank", len(l.columns), l.width())
	}
}

// thirdColumn returns the first column beside the ends, but not an id before them.
func (l *list) thirdColumn(source, target int) int {
	if unclear := l.column(l.columns, asProbability); unclear >= 0 {
		return unclear
	}
	last := max(source, target)
	for i := range min(last, mostCompared) {
		isID := l.about(i).holds != measures && (!l.isNamed() || l.options.ThirdColumn != Weight && l.width() > last+1)
		if i != source && i != target && !isID {
			return i
		}
	}
	return last + 1
}

// settleThirdColumn names that column, where the header leaves its meaning open.
func (l *list) settleThirdColumn(source, target int) {
	third := l.thirdColumn(source, target)
	name, choice := l.name(third), l.options.ThirdColumn
	if choice == Weight || choice == "" && slices.Contains([]string{"weight", "value"}, plainName(name)) {
		l.noteAbsentLinks(third)
	}
	if choice != "" {
		if l.meaning(name).isProbability() && l.meaning(name).role != l.meaning(choice).role && choice != Weight {
			l.refuse(l.header.Line, "the header calls the column %q, which contradicts %s", name, set("ThirdColumn", choice))
		}
		l.columns = append(l.columns, make([]string, max(0, third+1-len(l.columns)))...)
		if l.columns[third] = choice; l.meaning(name).percent {
			l.columns[third] += " (%)"
		}
		l.spellings[l.columns[third]] = cmp.Or(quoteIfAny(name), fmt.Sprint("column ", third+1)) + " as " + choice
		return
	}
	if slices.ContainsFunc(l.columns, l.namesProbability) || l.isNamed() && third < max(source, target) && name == "" {
		return
	}
	at := slices.IndexFunc(l.rows, func(row textfile.Row) bool { return row.Cell(third) != "" && !isDictionary(row.Cell(third)) })
	weight, failure, success := set("ThirdColumn", Weight), set("ThirdColumn", Failure), set("ThirdColumn", Success)
	switch {
	case at < 0:
	case name == "" && l.width() == 3 && !l.isNamed() && l.about(0).distinct && l.about(1).holds != words:
		l.refuse(l.rows[at].Line, "the third column (%.40q) has no name, which is ambiguous: if each row is a node with its x and y, give %s; "+
			"if %s are the ends of a link, use %s, %s or %s", l.rows[at].Cell(third), option("Range"), l.ends, weight, failure, success)
	case name == "":
		l.refuse(l.rows[at].Line, "the third column (%.40q) has no name, which is ambiguous: it could be a weight, a failure or a success probability; "+
			"if %s are the ends, use %s, %s or %s", l.rows[at].Cell(third), l.ends, weight, failure, success)
	case l.meaning(name).role == asProbability:
		l.refuse(l.header.Line, "the column %q is ambiguous: it could be the probability of failure or of success; use %s, %s or %s", name, failure, success, weight)
	case l.meaning(name).role < asStatus && !signalStrength().MatchString(plainName(name)) && l.holdsFractions(third):
		l.ignored = mention(l.ignored, name)
	}
}

// noteAbsentLinks points out weights of only 0 and 1, as in a matrix that was written out pair by pair.
func (l *list) noteAbsentLinks(weight int) {
	if values := l.about(weight).values; len(values) == 2 && (values["0"] && values["1"] || values["0.0"] && values["1.0"]) {
		l.notef("%s holds only 0 and 1, and every row was read as a link; if 0 means that there is none, remove those rows", l.describeColumn(weight))
	}
}

func quoteIfAny(name string) string {
	if name == "" {
		return ""
	}
	return quote(name)
}

// signalStrength matches measures that may lie between 0 and 1, and still are no probabilities.
var signalStrength = lazy.Regexp(`lqi|rssi|snr|sinr|etx`)

func (l *list) holdsFractions(column int) bool {
	return !slices.ContainsFunc(l.rows, func(row textfile.Row) bool {
		x, err := l.number(cmp.Or(row.Cell(column), "0"))
		return err != nil || !isProbability(x)
	})
}

// dictionaryItem matches one item of the {'key': value} that NetworkX's
// write_edgelist appends. NumPy 2 writes a value as np.float64(0.1).
var dictionaryItem = lazy.Regexp(`['"]([^'"]+)['"]\s*:\s*(?:np\.\w+\(['"]?([^)'"]*)|['"]?([^,}'"]*))`)

func isDictionary(cell string) bool {
	return strings.HasPrefix(cell, "{") && strings.HasSuffix(cell, "}") && (cell == "{}" || strings.Contains(cell, ":"))
}

func (l *list) linkAttributes(row textfile.Row, source, target int) []element {
	if l.isNamed() {
		return l.attributes(row)
	}
	third := max(source, target) + 1
	if len(row.Cells) > third+1 && l.options.ThirdColumn != Weight {
		l.refuse(row.Line, "%d cells, but a list without a header has one at most after the ends; name the columns in a header or with %s, "+
			"or put quotes around a value that holds the delimiter", len(row.Cells), option("Columns"))
	}
	if !isDictionary(row.Cell(third)) {
		return l.attributes(row)
	}
	var attributes []element
	for _, item := range dictionaryItem().FindAllStringSubmatch(row.Cell(third), -1) {
		attributes = append(attributes, element{name: item[1], text: item[2] + item[3], line: row.Line})
	}
	return attributes
}
