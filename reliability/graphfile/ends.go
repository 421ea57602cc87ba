package graphfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/internal/textfile"
)

func takeEnds(source, target int) outcome {
	return func(l *list) { l.source, l.target = source, target }
}

// hasShortHeader reports whether a column has no name. It may be the first, where R writes a name for each row.
func (l *list) hasShortHeader() bool { return l.hasHeader() && l.width() > len(l.columns) }

// checkShortHeader does not trust names that may stand above other columns than their own.
func checkShortHeader(l *list) {
	if l.hasShortHeader() && !isWhole(l.options.SourceColumn) {
		checkRivals(l)
	}
}

func takeChosenEnds(l *list) {
	var ends [2]int
	width := max(l.width(), len(l.columns))
	for i, chosen := range [...]Setting{set("SourceColumn", l.options.SourceColumn), set("TargetColumn", l.options.TargetColumn)} {
		ends[i] = columnCalled(l.columns, chosen.Value)
		number, err := strconv.Atoi(chosen.Value)
		isNumber := err == nil && number >= 1 && number <= width
		switch {
		case isNumber && ends[i] >= 0 && ends[i] != number-1:
			l.refuse(l.header.Line, "%s could be a column's number or its name; name the columns anew with %s", chosen, option("Columns"))
		case isNumber:
			ends[i] = number - 1
		case ends[i] >= 0:
		case l.isNamed():
			l.refuse(l.header.Line, "%s: there is no such column; %s", chosen, fault.Suggest(chosen.Value, l.columns))
		default:
			l.refuse(l.rows[0].Line, "%s: no header has both names; give each end as its name or as a number from 1 to %d", chosen, width)
		}
	}
	if ends[0] == ends[1] {
		l.refuse(l.header.Line, "%s and %s name the same column", option("SourceColumn"), option("TargetColumn"))
	}
	l.source, l.target = ends[0], ends[1]
}

// findNamedEnds takes the ends from names that can mean nothing else, and reports whether there are such.
func (l *list) findNamedEnds() bool {
	l.pairs = endPairs(l.columns)
	l.endsAreNamed = l.decide(whichNamedEnds)
	return l.endsAreNamed
}

// usualEnds returns the columns with names such as source and target, or −1.
func (l *list) usualEnds() (source, target int) {
	return l.column(l.columns, asSource), l.column(l.columns, asTarget)
}

func takeUsualEnds(l *list) { l.source, l.target = l.usualEnds() }

// usualEndsAreVague reports whether they may be times or voltages: start and end, or u and v, after other columns.
func (l *list) usualEndsAreVague() bool {
	source, target := l.usualEnds()
	return min(source, target) > 1 && slices.Contains([]string{"start", "u"}, plainName(l.columns[source]))
}

func vagueEndsFollowBetter(l *list) bool {
	return l.usualEndsAreVague() && (slices.ContainsFunc(l.pairs, endPair.isFirstTwo) || l.holdWords(0) && l.shares(0, 1))
}

// usualEndsAreBest doubts two names that do not belong together. In source,node1,node2 the first column cites a source.
func usualEndsAreBest(l *list) bool {
	source, target := l.usualEnds()
	matched := slices.ContainsFunc(l.pairs, func(p endPair) bool { return p.source == min(source, target) && p.target == max(source, target) })
	return min(source, target) >= 0 && (matched && !l.usualEndsAreVague() || len(l.certainPairs()) == 0)
}

func (l *list) certainPairs() []endPair {
	return slices.DeleteFunc(slices.Clone(l.pairs), func(p endPair) bool { return !p.certain })
}

func takeCertainPair(l *list) {
	pair := l.certainPairs()[0]
	l.source, l.target = pair.source, pair.target
	if pair.reversed && !pair.isFirstTwo() {
		l.source, l.target = pair.target, pair.source
	}
}

// listsMore reports whether a numbered pair goes on, as in bus1, bus2 and bus3.
func (l *list) listsMore(pair endPair) bool {
	return pair.lettered && slices.ContainsFunc(l.pairs, func(other endPair) bool { return other.source == pair.target })
}

// findCandidates returns the columns that could be ends, by their names and their cells.
func (l *list) findCandidates() (candidates []int) {
	for i := range min(l.width(), mostCompared) {
		name := plainName(l.name(i))
		switch r := l.meaning(l.name(i)).role; {
		case i < len(l.columns) && (r >= asStatus || describesRow().MatchString(name) || radioMeasure().MatchString(name)):
		case i < len(l.columns) && numbersRow().MatchString(name) && !l.startsWithEnd(i):
		case l.about(i).holdsNames(), len(candidates) < 2 && l.about(i).holds == measures && !isDictionary(l.rows[0].Cell(i)):
			candidates = append(candidates, i)
		}
	}
	return candidates
}

// startsWithEnd reports whether a column with a name such as row or index is the
// first, and does not number the rows: it repeats itself, is one of a pair, or
// leaves no other two columns for the ends.
func (l *list) startsWithEnd(column int) bool {
	if column > 0 || len(l.about(0).values) == 0 {
		return false
	}
	inPair := slices.ContainsFunc(l.pairs, func(p endPair) bool { return p.source == 0 })
	return inPair || l.shares(0, 1) && (!l.about(0).distinct || l.width() == 2)
}

func takeFirstCandidates(l *list) { l.source, l.target = l.candidates()[0], l.candidates()[1] }

func candidatesSplitPair(l *list) bool {
	candidates := l.candidates()
	return len(candidates) > 2 && slices.ContainsFunc(l.pairs, func(p endPair) bool {
		return slices.Contains(candidates[:2], p.source) && slices.Contains(candidates[2:], p.target)
	})
}

// isHint reports whether a pair of names is two adjacent candidates, with nothing before them but an id of the link.
func (l *list) isHint(pair endPair) bool {
	candidates := l.candidates()
	before := slices.Index(candidates, pair.source)
	if before < 0 || slices.Index(candidates, pair.target) != before+1 || l.width() > len(l.columns) || l.listsMore(pair) {
		return false
	}
	comesFirst := before == 0 || before == 1 && len(l.pairs) == 1 && l.isLinkID(candidates[0], pair)
	return comesFirst && l.rowWithNeighbours(pair.source, pair.target).Line == 0
}

func (l *list) isLinkID(column int, ends endPair) bool {
	name, cells := l.name(column), l.about(column)
	numbersRows := plainName(name) == "id" || cells.counts && l.meaning(name).role == asNothing
	return ends.stem == "" && numbersRows || cells.distinct && !l.shares(column, ends.source) && !l.shares(column, ends.target)
}

func takeHintedEnds(l *list) {
	pair := l.pairs[slices.IndexFunc(l.pairs, l.isHint)]
	l.source, l.target = pair.source, pair.target
}

func (l *list) describeColumn(i int) string {
	if name := l.name(i); name != "" {
		return quote(name)
	}
	return fmt.Sprint("column ", i+1)
}

func (l *list) namesFurtherEnd(column int) bool {
	return furtherEnd().MatchString(plainName(l.name(column)))
}

// furtherEndColumn returns another column of nodes, such as a second parent or a next hop, or −1.
func (l *list) furtherEndColumn() int {
	for i := range min(len(l.columns), mostCompared) {
		if i != l.source && i != l.target && l.namesFurtherEnd(i) && (l.shares(i, l.source) || l.shares(i, l.target)) {
			return i
		}
	}
	return -1
}

func noteFurtherEnd(l *list) {
	l.notef("%s also names nodes, but gives no links; each link needs a row, and %s and %s name its ends",
		l.describeColumn(l.furtherEndColumn()), option("SourceColumn"), option("TargetColumn"))
}

func neighbourListRow(l *list) textfile.Row { return l.rowWithNeighbours(l.source, l.target) }

// rowWithNeighbours looks for a row such as a,"b c", whose target is a list of nodes.
func (l *list) rowWithNeighbours(source, target int) textfile.Row {
	nodes := l.about(source)
	if !nodes.distinct {
		return textfile.Row{}
	}
	isNode := func(name string) bool { return nodes.values[name] || l.about(target).values[name] }
	return l.rowWhere(func(row textfile.Row) bool {
		names := strings.FieldsFunc(row.Cell(target), func(r rune) bool { return strings.ContainsRune(" ,;|[]'", r) })
		return len(names) > 1 && !nodes.values[row.Cell(target)] && every(names, isNode)
	})
}
