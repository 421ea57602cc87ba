package graphfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/internal/textfile"
)

// readLinks asks the questions of rules.go in turn, and then adds a link for each row.
func (b *builder) readLinks(d *document) {
	l := b.newList(d)
	b.onlyLinks = true
	if l.findCounts() {
		l.decide(whetherCounts)
	}
	l.decide(whichHeader)
	l.nameColumns()
	l.dropRepeatedHeaders()
	l.dropTotals(l.isLinkAfterAll)
	l.findNamedEnds()
	l.decide(whetherUneven)
	l.decide(whetherLinks)
	l.decide(whichEnds)
	l.decide(whetherHeaderIsRight)
	l.ends = l.describeColumn(l.source) + " and " + l.describeColumn(l.target)
	if l.name(l.source)+l.name(l.target) == "" {
		l.ends = fmt.Sprintf("columns %d and %d", l.source+1, l.target+1)
	}
	l.third = l.thirdColumn()
	l.decide(whetherLinksAreAbsent)
	l.decide(whatThirdColumn)
	l.decide(whetherDoubts)
	l.measured = slices.ContainsFunc(l.columns, func(name string) bool { return radioMeasure().MatchString(plainName(name)) })
	l.addLinks()
}

func (l *list) addLinks() {
	kind := slices.IndexFunc(l.columns, func(name string) bool { return plainName(name) == "type" }) // Gephi's
	for _, row := range l.rows {
		attributes := l.linkAttributes(row)
		link := entry{source: row.Cell(l.source), target: row.Cell(l.target), sense: unstated, line: row.Line}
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
	if l.headerHasUsualEnds() {
		source, target = l.usualEnds()
	}
	sharesName := slices.ContainsFunc(l.rows, func(row textfile.Row) bool {
		return (row.Cell(source) == l.header.Cell(source)) != (row.Cell(target) == l.header.Cell(target))
	})
	if !sharesName {
		l.keep(slices.DeleteFunc(l.rows, func(row textfile.Row) bool { return slices.Equal(row.Cells, l.header.Cells) }))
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

// thirdColumn returns the first column beside the ends, but not an id before them.
func (l *list) thirdColumn() int {
	if unclear := l.column(l.columns, asProbability); unclear >= 0 {
		return unclear
	}
	last := max(l.source, l.target)
	for i := range min(last, mostCompared) {
		isID := l.about(i).holds != measures && (!l.isNamed() || l.options.ThirdColumn != Weight && l.width() > last+1)
		if i != l.source && i != l.target && !isID {
			return i
		}
	}
	return last + 1
}

// nameThirdColumn gives that column the meaning that the options choose.
func nameThirdColumn(l *list) {
	name, choice := l.name(l.third), l.options.ThirdColumn
	if l.namesProbability(name) && l.meaning(name).role != l.meaning(choice).role && choice != Weight {
		l.refuse(l.header.Line, "the header calls the column %q, which contradicts %s", name, set("ThirdColumn", choice))
	}
	spelling := l.describeColumn(l.third) + " as " + choice
	if l.meaning(name).percent {
		choice += " (%)"
	}
	l.columns = append(l.columns, make([]string, max(0, l.third+1-len(l.columns)))...)
	l.columns[l.third], l.spellings[choice] = choice, spelling
}

func thirdValueRow(l *list) textfile.Row {
	return l.rowWhere(func(row textfile.Row) bool { return row.Cell(l.third) != "" && !isDictionary(row.Cell(l.third)) })
}

func weightsAreBits(l *list) bool {
	choice := l.options.ThirdColumn
	if choice != Weight && (choice != "" || !slices.Contains([]string{"weight", "value"}, plainName(l.name(l.third)))) {
		return false
	}
	values := l.about(l.third).values
	return len(values) == 2 && (values["0"] && values["1"] || values["0.0"] && values["1.0"])
}

// signalStrength matches measures that may lie between 0 and 1, and still are no probabilities.
var signalStrength = lazy.Regexp(`lqi|rssi|snr|sinr|etx`)

func thirdCouldBeProbabilities(l *list) bool {
	name := l.name(l.third)
	return l.meaning(name).role < asStatus && !signalStrength().MatchString(plainName(name)) && every(l.rows, func(row textfile.Row) bool {
		x, err := l.number(cmp.Or(row.Cell(l.third), "0"))
		return err == nil && isProbability(x)
	})
}

// dictionaryItem matches one item of the {'key': value} that NetworkX's
// write_edgelist appends. NumPy 2 writes a value as np.float64(0.1).
var dictionaryItem = lazy.Regexp(`['"]([^'"]+)['"]\s*:\s*(?:np\.\w+\(['"]?([^)'"]*)|['"]?([^,}'"]*))`)

func isDictionary(cell string) bool {
	return strings.HasPrefix(cell, "{") && strings.HasSuffix(cell, "}") && (cell == "{}" || strings.Contains(cell, ":"))
}

func (l *list) linkAttributes(row textfile.Row) []element {
	if l.isNamed() {
		return l.attributes(row)
	}
	third := max(l.source, l.target) + 1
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
