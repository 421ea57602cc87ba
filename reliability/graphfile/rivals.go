package graphfile

import (
	"cmp"
	"slices"
	"strings"
)

// checkRivals tries each candidate beside the ends.
func checkRivals(l *list) {
	for _, l.other = range l.candidates() {
		if l.other != l.source && l.other != l.target {
			l.decide(whetherRival)
		}
	}
}

// rival refuses the list, unless it is a path and the options say that it has weights.
func rival(l *list) {
	if l.options.ThirdColumn != Weight || l.width() != 3 || !l.isWeightedPath(l.source, l.target, l.other) {
		refuseUncertainEnds(l)
	}
	note(wholeFile, "the rows were read as a path with weights; if the first column is an id, name the ends with "+nameEnds)(l)
}

func (l *list) ours() trial   { return l.try(l.source, l.target) }
func (l *list) theirs() trial { return l.try(l.target, l.other) }

// theirsIsAsSmall reports whether the target and the other column meet, and have at most so many more nodes than the ends.
func (l *list) theirsIsAsSmall(more int) bool {
	return l.shares(l.target, l.other) && l.theirs().nodes <= l.ours().nodes+more
}

func otherStartsNetworkOfWords(l *list) bool {
	candidates := l.candidates()
	next := slices.Index(candidates, l.other) + 1
	return next < len(candidates) && l.holdWords(l.other) && !l.holdWords(l.source) && l.makeNetwork(l.other, candidates[next])
}

func (l *list) endsDiffer() bool { return l.about(l.source).holds != l.about(l.target).holds }

// endsNeverMeet reports whether no node is both a source and a target, though the links are no star around one hub.
func (l *list) endsNeverMeet() bool {
	isStar := len(l.about(l.source).values) == 1 && l.about(l.target).distinct && !l.endsDiffer()
	return !isStar && !l.shares(l.source, l.target)
}

func (l *list) endsHoldFractions() bool {
	return l.about(l.source).fractions || l.about(l.target).fractions
}

// isScattered reports whether no source repeats, and the network has more than half as many pieces as links.
func (l *list) isScattered() bool {
	return len(l.rows) > 2 && l.about(l.source).distinct && 2*l.ours().components > len(l.rows)+1
}

func refuseUncertainEnds(l *list) {
	const mostListed = 6
	candidates := l.candidates()
	if l.hasShortHeader() {
		refuse(headerRow, "the ends of the links are ambiguous: the header has fewer names than a row has cells, as when R numbers the rows; "+
			"name all the columns with {Columns}, as in id,source,target")(l)
	}
	if len(candidates) > 2 && every(candidates[1:3], l.namesFurtherEnd) && l.firstColumnRecurs() {
		refuse(headerRow, "several columns name neighbours"+soAdjacency)(l)
	}
	var names []string
	for _, i := range candidates[:min(len(candidates), mostListed)] {
		names = append(names, l.describeColumn(i))
	}
	advice := ""
	if !l.hasHeader() && l.sheet.Delimiter == ' ' && l.holdWords(candidates[len(candidates)-1]) {
		advice = "; if instead the names hold blanks, put quotes around them"
	}
	l.refuse(cmp.Or(l.header.Line, l.rows[0].Line), "the ends of the links are ambiguous: they could be any two of %s; name them with %s and %s%s",
		strings.Join(names, ", "), option("SourceColumn"), option("TargetColumn"), advice)
}
