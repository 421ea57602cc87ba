package graphfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"wsnlab/internal/fault"
)

// findEnds returns the two columns that hold the ends of the links. They are
// named, by the options or the header, or they are the only candidates.
func (l *list) findEnds() (source, target int) {
	if l.options.SourceColumn != "" {
		source, target = l.chosenEnds()
		l.checkNamedEnds(source, target)
		return source, target
	}
	if pair, found := l.namedEnds(); found {
		l.checkNamedEnds(pair.source, pair.target)
		return pair.source, pair.target
	}
	if l.namesPositions(l.columns) {
		l.refuse(l.header.Line, "this is a list of positions; give the radio range with %s", option("Range"))
	}
	if len(l.columns) == 2 && l.namesNodeList(l.columns) {
		l.refuse(l.header.Line, "this is a list of nodes; give it as %s, beside a list of links", option("NodeList"))
	}
	candidates := l.candidates()
	if pair, found := l.hintedEnds(candidates); found {
		return pair.source, pair.target
	}
	switch {
	case len(candidates) == 2:
		l.checkEnds(candidates[0], candidates[1])
		return candidates[0], candidates[1]
	case len(candidates) > 2:
		source, target = candidates[0], candidates[1]
		splitsPair := func(p endPair) bool {
			return (p.source == source || p.source == target) && slices.Contains(candidates[2:], p.target)
		}
		if slices.ContainsFunc(endPairs(l.columns), splitsPair) {
			l.uncertainEnds(candidates)
		}
		l.checkRivals(source, target)
		l.checkEnds(source, target)
		return source, target
	case l.isNamed():
		l.refuse(l.header.Line, "expected two columns for the ends of each link; call them source and target, or name them with %s and %s",
			option("SourceColumn"), option("TargetColumn"))
	}
	return 0, 1 // the missing end is reported with its row
}

// checkNamedEnds trusts the names, unless they may stand above other columns.
func (l *list) checkNamedEnds(source, target int) {
	if l.hasShortHeader() && !isWhole(l.options.SourceColumn) {
		l.checkRivals(source, target)
	}
	l.checkNeighbourLists(source, target)
}

// hasShortHeader reports whether a column has no name. It may be the first, where R writes a name for each row.
func (l *list) hasShortHeader() bool { return l.hasHeader() && l.width() > len(l.columns) }

func (l *list) chosenEnds() (source, target int) {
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
	return ends[0], ends[1]
}

// namedEnds finds names that can only mean the ends, such as source and target, or From Bus and To Bus.
func (l *list) namedEnds() (endPair, bool) {
	pairs := endPairs(l.columns)
	usual := endPair{source: l.column(l.columns, asSource), target: l.column(l.columns, asTarget)}
	certain := slices.DeleteFunc(slices.Clone(pairs), func(p endPair) bool { return !p.certain })
	firstTwo := func(p endPair) bool { return p.source == 0 && p.target == 1 }
	if usual.source >= 0 && usual.target >= 0 {
		// A column called source may cite one, and start, end, u and v may be times or voltages.
		matched := slices.ContainsFunc(pairs, func(p endPair) bool {
			return p.source == min(usual.source, usual.target) && p.target == max(usual.source, usual.target)
		})
		vague := slices.Contains([]string{"start", "u"}, plainName(l.columns[usual.source])) && min(usual.source, usual.target) > 1
		switch {
		case vague && (slices.ContainsFunc(pairs, firstTwo) || l.about(0).holds == words && l.shares(0, 1)):
			return endPair{source: 0, target: 1}, true
		case matched && !vague || len(certain) == 0:
			return usual, true
		}
	}
	if len(certain) == 1 {
		pair := certain[0]
		if pair.reversed && !firstTwo(pair) {
			pair.source, pair.target = pair.target, pair.source
		}
		return pair, true
	}
	if i := slices.IndexFunc(certain, firstTwo); i >= 0 && !l.listsMore(certain[i]) {
		return certain[i], true
	}
	return endPair{}, false
}

// listsMore reports whether a numbered pair goes on, as in bus1, bus2 and bus3.
func (l *list) listsMore(pair endPair) bool {
	return pair.lettered && slices.ContainsFunc(endPairs(l.columns), func(other endPair) bool { return other.source == pair.target })
}

// candidates are the columns that neither their names nor their cells rule out.
func (l *list) candidates() (candidates []int) {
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
	inPair := slices.ContainsFunc(endPairs(l.columns), func(p endPair) bool { return p.source == 0 })
	return inPair || l.shares(0, 1) && (!l.about(0).distinct || l.width() == 2)
}

// hintedEnds takes a pair such as a and b, or tx and rx, if nothing comes before
// it but an id of the link.
func (l *list) hintedEnds(candidates []int) (endPair, bool) {
	pairs := endPairs(l.columns)
	for _, pair := range pairs {
		before := slices.Index(candidates, pair.source)
		if before < 0 || before > 1 || !slices.Contains(candidates, pair.target) || l.width() > len(l.columns) {
			continue
		}
		isLinkID := func(i int) bool {
			numbersRows := plainName(l.name(i)) == "id" || l.about(i).counts && l.meaning(l.name(i)).role == asNothing
			return pair.stem == "" && numbersRows || l.about(i).distinct && !l.shares(i, pair.source) && !l.shares(i, pair.target)
		}
		adjacent := slices.Index(candidates, pair.target) == before+1
		if adjacent && (before == 0 || isLinkID(candidates[0]) && len(pairs) == 1) && attempt(func() { l.checkNeighbourLists(pair.source, pair.target) }) == nil && !l.listsMore(pair) {
			return pair, true
		}
	}
	return endPair{}, false
}

// checkRivals refuses a list in which another column could as well hold an end.
func (l *list) checkRivals(source, target int) {
	candidates := l.candidates()
	for i, other := range candidates {
		if other == source || other == target {
			continue
		}
		pairsWithNext := i+1 < len(candidates) && l.about(other).holds == words && l.makeNetwork(other, candidates[i+1])
		switch {
		case !l.rivals(source, target, other) && !(pairsWithNext && l.about(source).holds != words):
		case l.options.ThirdColumn == Weight && l.width() == 3 && l.isWeightedPath(source, target, other):
			l.notef("the rows were read as a path with weights; if the first column is an id, name the ends with %s and %s", option("SourceColumn"), option("TargetColumn"))
		default:
			l.uncertainEnds(candidates)
		}
	}
}

// rivals reports whether another column could hold an end in place of one of two.
func (l *list) rivals(source, target, other int) bool {
	first, second, third := l.about(source), l.about(target), l.about(other)
	shared := l.shares(source, target)
	isStar := len(first.values) == 1 && second.distinct && first.holds == second.holds
	switch {
	case third.holds == words && (l.shares(other, source) || l.shares(other, target)):
		return true
	case third.holds == words:
		return !shared && !isStar && (second.holds == words || first.holds != second.holds)
	case first.holds == words && second.holds == words:
		return !shared && l.makeNetwork(other, other+1)
	case first.ascends && len(second.values) == 1 && third.distinct: // numbered links from a hub
		return true
	case l.isRing(source, target):
		return false
	case !shared:
		return !isStar && (first.holds != second.holds || l.name(other) != "" || l.makeNetwork(target, other) || l.makeNetwork(other, other+1))
	}
	// Small whole numbers meet by chance, so the first column must also look like an id or a time.
	ours, theirs := l.try(source, target), l.try(target, other)
	switch {
	case !l.isPlausible(theirs):
		return false
	case ours.loops > theirs.loops, first.distinct && ours.components > theirs.components && l.shares(target, other):
		return true
	case l.name(other) != "":
		return first.counts || l.shares(target, other) && theirs.nodes <= ours.nodes
	}
	return first.ascends && l.shares(target, other) && theirs.nodes <= ours.nodes+1
}

func (l *list) uncertainEnds(candidates []int) {
	if l.hasShortHeader() {
		l.refuse(l.header.Line, "the ends of the links are ambiguous: the header has fewer names than a row has cells, as when R numbers the rows; "+
			"name all the columns with %s, as in id,source,target", option("Columns"))
	}
	isNeighbour := func(i int) bool { return furtherEnd().MatchString(plainName(l.name(i))) }
	if len(candidates) > 2 && isNeighbour(candidates[1]) && isNeighbour(candidates[2]) && l.sharesWithLater(0) {
		l.adjacencyList(l.header.Line, "several columns name neighbours")
	}
	var names []string
	for _, i := range candidates[:min(len(candidates), 6)] {
		names = append(names, l.describeColumn(i))
	}
	line, advice := l.rows[0].Line, ""
	if l.hasHeader() {
		line = l.header.Line
	} else if l.sheet.Delimiter == ' ' && l.about(candidates[len(candidates)-1]).holds == words {
		advice = "; if instead the names hold blanks, put quotes around them"
	}
	l.refuse(line, "the ends of the links are ambiguous: they could be any two of %s; name them with %s and %s%s",
		strings.Join(names, ", "), option("SourceColumn"), option("TargetColumn"), advice)
}

func (l *list) describeColumn(i int) string {
	if name := l.name(i); name != "" {
		return quote(name)
	}
	return fmt.Sprint("column ", i+1)
}

// checkEnds refuses unnamed ends whose cells are not the names of nodes.
func (l *list) checkEnds(source, target int) {
	fractions := l.about(source).fractions || l.about(target).fractions
	couldBePositions := !l.isNamed() && len(l.rows) > 2 && l.width() == 3 && l.about(0).distinct && l.about(1).holds != words && l.about(2).holds != words
	l.checkNeighbourLists(source, target)
	if !fractions && !l.about(source).distinct {
		return
	}
	pieces := l.try(source, target).components
	scattered := pieces > 1 && 2*pieces > len(l.rows)+1
	switch {
	case fractions && pieces > 1, couldBePositions && scattered:
		l.refuse(l.rows[0].Line, "%s and %s look like measurements, not the ends of links; for positions, give %s; otherwise name the ends with %s and %s",
			l.describeColumn(source), l.describeColumn(target), option("Range"), option("SourceColumn"), option("TargetColumn"))
	case scattered && len(l.rows) > 2:
		l.notef("hardly any two rows share a node, so this may be no list of links; for positions, give %s", option("Range"))
	}
}

// noteFurtherEnds points out another column of nodes, such as a second parent or a next hop.
func (l *list) noteFurtherEnds(source, target int) {
	for i, name := range l.columns[:min(len(l.columns), mostCompared)] {
		if i != source && i != target && furtherEnd().MatchString(plainName(name)) && (l.shares(i, source) || l.shares(i, target)) {
			l.notef("%s also names nodes, but gives no links; each link needs a row, and %s and %s name its ends", quote(name), option("SourceColumn"), option("TargetColumn"))
			return
		}
	}
}

// checkNeighbourLists refuses a row such as a,"b c", whose second cell lists several nodes.
func (l *list) checkNeighbourLists(source, target int) {
	nodes := l.about(source)
	if !nodes.distinct {
		return
	}
	for _, row := range l.rows {
		cell := row.Cell(target)
		names := strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(" ,;|[]'", r) })
		if len(names) > 1 && !nodes.values[cell] && !slices.ContainsFunc(names, func(name string) bool { return !nodes.values[name] && !l.about(target).values[name] }) {
			l.refuse(row.Line, "%.40q looks like a list of neighbours; give each link a row of its own", cell)
		}
	}
}
