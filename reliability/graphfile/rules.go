package graphfile

import (
	"slices"
	"strconv"
	"sync"
)

// A question is something that plain rows leave open.
type question int

const (
	// A list of links meets these in this order.
	whetherCountsAgree question = iota
	whetherCounts
	whichHeader
	whichNamedEnds
	whetherUneven
	whetherLinks
	whichEnds
	whetherRival
	whetherEndsAreNodes
	whetherHeaderIsRight
	whetherLinksAreAbsent
	whatThirdColumn
	whetherDoubts

	// These are for the other lists.
	whichPositionColumns
	whichNodeColumns
	whetherNeighbours
)

// Parts of several messages.
const (
	nameEnds         = "{SourceColumn} and {TargetColumn}"
	nameThird        = "{ThirdColumn=weight}, {ThirdColumn=failure} or {ThirdColumn=success}"
	soAdjacency      = ", so this looks like an adjacency list; if each row is a node and its neighbours, use {Format=adjacency}; " + needsHeader
	needsHeader      = "a list of links needs a header such as source,target,weight, and quotes around names with blanks"
	nothingButNodes  = "; an adjacency list has only nodes, so give each link a row of its own, under the header source,target"
	likeMatrix       = "this looks like a matrix, not a list of links; if it has a row and a column for each node, use {Format=matrix}"
	likeMeasurements = "{source} and {target} look like measurements, not the ends of links; for positions, give {Range}; otherwise name the ends with " + nameEnds
	idOrX            = "the first column is ambiguous, since it looks more like x than like an id; " +
		"use {Columns=x,y,z} for positions in space, or {Columns=id,x,y} if it is an id"
)

// rules is the table of guesses about a list. A rule has a condition in words,
// the same in code, and what follows from it. The rules of a question are tried
// from the top, and the first that holds decides. If none holds, the list stays as it is.
var rules = sync.OnceValue(func() map[question][]rule {
	return map[question][]rule{
		// Do the numbers that start the list, as in "4 5", agree with the rows below?
		whetherCountsAgree: {
			when("one number counts the rows, and is not the highest node",
				countsAre(1, func(c counts, n []string) bool { return c.isRows(n[0]) && n[0] != strconv.Itoa(c.highest) }),
				accept),
			when("one number counts the nodes",
				countsAre(1, func(c counts, n []string) bool { return c.isNodes(n[0]) }),
				takeNodeCount(0)),
			when("two numbers count the nodes and the rows",
				countsAre(2, func(c counts, n []string) bool { return c.isNodes(n[0]) && c.isRows(n[1]) }),
				takeNodeCount(0)),
			when("two numbers count the nodes and links that have a row for each direction",
				countsAre(2, func(c counts, n []string) bool { return c.isNodes(n[0]) && c.isHalfOfRows(n[1]) }),
				takeNodeCount(0)),
			when("two numbers count the rows and exactly the nodes, in that order", countsAre(2, linksComeFirst), takeNodeCount(1)),
		},

		// Are those numbers counts, or a link?
		whetherCounts: {
			when("the numbers agree with the rows below, but could be a link too",
				func(l *list) bool { return l.counts.agree && l.counts.couldBeLink && l.options.Header == "" },
				refuse(firstRow, "this row is ambiguous: it could be a link, but it also counts the nodes and links below it; "+
					"use {Header=yes} if it is a count, or {Header=no} if it is a link")),
			when("they agree, and the options say that they are no link",
				func(l *list) bool { return l.counts.agree && l.options.Header == Yes },
				takeCounts),
			when("they agree, and cannot be a link",
				func(l *list) bool { return l.counts.agree },
				note(firstRow, "the list starts with a count, which agrees with it"), takeCounts),
			when("they count two kinds of rows, such as nodes and then links", countsParts,
				refuse(firstRow, "this row looks like a count of nodes and links, and not all the rows below it are links; "+
					"keep only the links, under the header source,target; if every row is a link, use {Header=no}")),
			when("a lone number could be a node without neighbours",
				func(l *list) bool { return len(l.rows[0].Cells) == 1 && l.startsWithOwners() },
				refuse(firstRow, "this row has one cell, which does not count the others"+soAdjacency)),
			when("a lone number counts nothing",
				func(l *list) bool { return len(l.rows[0].Cells) == 1 },
				refuse(firstRow, "this looks like a count, but the rows below have {nodes below} and {links below}; a list of links has two ends in each row")),
			when("one of two numbers agrees, and the other is no node", countsAreStale,
				note(firstRow, "line {line} was read as a link, though it may be a count of nodes and links that is out of date; if so, use {Header=yes}")),
		},

		// Which row is the header? What stands above it is a title. The top row is the first with several cells.
		whichHeader: {
			when("an early row names the ends or the coordinates", hasRow(namingRow), takeHeader(namingRow)),
			when("the options say that there is a header",
				topRowIs(func(l *list, _ int) bool { return l.options.Header == Yes }),
				takeHeader(topRow)),
			when("the top row names a probability after its first two cells",
				topRowIs(func(l *list, at int) bool { return slices.ContainsFunc(l.rows[at].Cells[2:], l.namesProbability) }),
				takeHeader(topRow)),
			when("the top row numbers the columns, and cannot be a link", topRowIs((*list).isNumberedHeader), takeHeader(topRow)),
			when("the top row has a word above numbers, and touches no link",
				topRowIs(func(l *list, at int) bool { return l.standsApart(at) && l.headsNumbers(at) }),
				takeHeader(topRow)),
			when("the top row is such as id,name, and touches no link",
				topRowIs(func(l *list, at int) bool { return l.namesNodeList(l.rows[at].Cells) && l.standsApart(at) }),
				takeHeader(topRow)),
			when("a lone word stands above numbered nodes", startsWithTitle, func(l *list) { l.rows = l.rows[1:] }),
		},

		// Do the names of two columns show for certain that they are the ends?
		whichNamedEnds: {
			when("start and end, or u and v, follow two columns that look more like ends", vagueEndsFollowBetter, takeEnds(0, 1)),
			when("source and target, or the like, compete with no better pair", usualEndsAreBest, takeUsualEnds),
			when("exactly one pair names nodes, as From Bus and To Bus do",
				func(l *list) bool { return len(l.certainPairs()) == 1 },
				takeCertainPair),
			when("one of several such pairs comes first, and does not go on as in bus1, bus2, bus3",
				func(l *list) bool {
					return slices.ContainsFunc(l.certainPairs(), func(p endPair) bool { return p.isFirstTwo() && !l.listsMore(p) })
				},
				takeEnds(0, 1)),
		},

		// Do some rows have cells that others lack? That is safe only if those cells cannot be nodes.
		whetherUneven: {
			when(`the first or last row is such as "nodes 4" or "5 rows"`, hasRow(wordedCountRow),
				refuse(wordedCountRow, "this looks like a count, not a link; remove it, or start the line with #; if it is a link, use {Header=no}")),
			when("the options give the format, the rows are even, or every column has a name",
				func(l *list) bool {
					return l.options.Format != "" || l.width() <= max(2, len(l.columns)) || isEven(l.rows)
				},
				accept),
			when("the only further column holds values of the links", thirdHoldsValues, accept),
			when("the header names the ends, and a name seems to have been split", namesWereSplit, refuseWideRow),
			when("the header names the ends", (*list).headerHasUsualEnds, accept),
			when("each row starts with a new node, and others name it",
				func(l *list) bool { return l.about(2).holds != measures && l.startsWithOwners() },
				refuse(unevenRow, "{cells} here, but {first cells} in the first row"+soAdjacency)),
			when("a node starts several rows, and the only further column is no part of a name",
				func(l *list) bool {
					return l.width() == 3 && !l.about(0).distinct && (l.about(2).holds == numbers || l.sheet.Delimiter != ' ')
				},
				accept),
			otherwise(refuse(unevenRow, "{cells}, but line {first line} has {first width}; if this is a list of links, it needs even rows, "+
				"or a header such as source,target,weight, and quotes around a name that holds the delimiter")),
		},

		// Is each row a link? This comes before any advice on columns, which could make other rows pass for links.
		whetherLinks: {
			when("the options or the header say so",
				func(l *list) bool {
					return l.options.Format != "" || l.options.SourceColumn != "" || l.hasColumns || l.endsAreNamed
				},
				accept),
			when("each row names nodes whose rows name it in turn",
				func(l *list) bool { return l.width() > 2 && listEachOther(l.rows) },
				refuse(firstRow, "each row names a node and then others, which name it in turn"+soAdjacency)),
			when("every cell is a node that starts one row, and the list is no weighted ring",
				func(l *list) bool {
					return l.width() > 2 && !l.isNamed() && namesOnlyHeads(l.rows) && !(l.width() == 3 && l.isRing(0, 1))
				},
				refuse(firstRow, "the rows are ambiguous: if each is a node and its neighbours, use {Format=adjacency}; if each is one link, name its ends with "+nameEnds)),
			when("there are two long rows of whole numbers",
				func(l *list) bool {
					return len(l.rows) == 2 && l.width() > 4 && !l.isNamed() && isEven(l.rows) && every(l.rows[0].Cells, isWhole)
				},
				refuse(firstRow, "this looks like a row of sources above a row of targets; transpose it, so that each link has a row")),
			when("the cells are only 0 and 1", holdsOnlyBits, refuse(firstRow, likeMatrix)),
			when("the rows make a square with the diagonal or the symmetry of a matrix", isSquareLikeMatrix, refuse(firstRow, likeMatrix)),
			when(`the rows are such as "(1, 2)"`, opensBracket,
				refuse(firstRow, "{cell 1} opens a bracket that another cell closes; write the ends without brackets, or put quotes around each")),
		},

		// Which columns are the ends? A candidate is a column that neither its name nor its cells rule out.
		whichEnds: {
			when("the options choose them",
				func(l *list) bool { return l.options.SourceColumn != "" },
				takeChosenEnds, checkShortHeader, ask(whetherEndsAreNodes)),
			when("their names are certain",
				func(l *list) bool { return l.endsAreNamed },
				checkShortHeader, ask(whetherEndsAreNodes)),
			when("the header names coordinates",
				func(l *list) bool { return l.namesPositions(l.columns) },
				refuse(headerRow, "this is a list of positions; give the radio range with {Range}, or a radio law with {LinkSuccess}")),
			when("the header is such as id,name",
				func(l *list) bool { return len(l.columns) == 2 && l.namesNodeList(l.columns) },
				refuse(headerRow, "this is a list of nodes; give it as {NodeList}, beside a list of links")),
			when("a pair such as a and b, or tx and rx, comes first or after an id of the link",
				func(l *list) bool { return slices.ContainsFunc(l.pairs, l.isHint) },
				takeHintedEnds),
			when("the first two candidates would split a pair of names", candidatesSplitPair, refuseUncertainEnds),
			when("there are at least two candidates",
				func(l *list) bool { return len(l.candidates()) >= 2 },
				takeFirstCandidates, checkRivals, ask(whetherEndsAreNodes)),
			when("the columns have names", (*list).isNamed,
				refuse(headerRow, "expected two columns for the ends of each link; call them source and target, or name them with "+nameEnds)),
			otherwise(takeEnds(0, 1)), // the missing end is reported with its row
		},

		// Could another candidate be an end just as well? This is asked of each. A rival makes the list ambiguous.
		whetherRival: {
			when("it and the next candidate make a network of words, and the source holds no words", otherStartsNetworkOfWords, rival),
			when("it holds words, and an end has one of them",
				func(l *list) bool {
					return l.holdWords(l.other) && (l.shares(l.other, l.source) || l.shares(l.other, l.target))
				},
				rival),
			when("it holds words, and the ends never meet and are not both numbers",
				func(l *list) bool {
					return l.holdWords(l.other) && l.endsNeverMeet() && (l.holdWords(l.target) || l.endsDiffer())
				},
				rival),
			when("it holds other words", func(l *list) bool { return l.holdWords(l.other) }, accept),
			when("the ends hold words and share none, and it makes a network with the next column",
				func(l *list) bool {
					return l.holdWords(l.source, l.target) && !l.shares(l.source, l.target) && l.makeNetwork(l.other, l.other+1)
				},
				rival),
			when("the ends hold words", func(l *list) bool { return l.holdWords(l.source, l.target) }, accept),
			when("the rows could be numbered links from one hub",
				func(l *list) bool {
					return l.about(l.source).ascends && len(l.about(l.target).values) == 1 && l.about(l.other).distinct
				},
				rival),
			when("the ends make one ring", func(l *list) bool { return l.isRing(l.source, l.target) }, accept),
			when("the ends never meet, and hold different things or stand beside a named column",
				func(l *list) bool { return l.endsNeverMeet() && (l.endsDiffer() || l.name(l.other) != "") },
				rival),
			when("the ends never meet, and it makes a network with the target or the next column",
				func(l *list) bool {
					return l.endsNeverMeet() && (l.makeNetwork(l.target, l.other) || l.makeNetwork(l.other, l.other+1))
				},
				rival),
			// Small whole numbers meet by chance. So from here on, our network (source
			// and target) is held against theirs (target and the other candidate).
			when("the ends share no node, or their network is implausible",
				func(l *list) bool { return !l.shares(l.source, l.target) || !l.isPlausible(l.theirs()) },
				accept),
			when("our network has more loops", func(l *list) bool { return l.ours().loops > l.theirs().loops }, rival),
			when("the source never repeats, and our network has more pieces",
				func(l *list) bool {
					return l.about(l.source).distinct && l.ours().components > l.theirs().components && l.shares(l.target, l.other)
				},
				rival),
			when("it has a name, and the source counts the rows or their network has no more nodes",
				func(l *list) bool { return l.name(l.other) != "" && (l.about(l.source).counts || l.theirsIsAsSmall(0)) },
				rival),
			when("it has no name, the source rises like an id, and their network has at most one node more",
				func(l *list) bool { return l.name(l.other) == "" && l.about(l.source).ascends && l.theirsIsAsSmall(1) },
				rival),
		},

		// Does each cell of the ends name one node?
		whetherEndsAreNodes: {
			when(`a row such as a,"b c" lists several nodes as its target`, hasRow(neighbourListRow),
				refuse(neighbourListRow, "{target cell} looks like a list of neighbours; give each link a row of its own")),
			when("the options or the header name the ends",
				func(l *list) bool { return l.options.SourceColumn != "" || l.endsAreNamed },
				accept),
			when("the ends hold fractions, and the network is in pieces",
				func(l *list) bool { return l.endsHoldFractions() && l.ours().components > 1 },
				refuse(firstRow, likeMeasurements)),
			when("hardly any rows share a node, and they could be id, x and y",
				func(l *list) bool { return l.couldBePositions() && !l.holdWords(2) && l.isScattered() },
				refuse(firstRow, likeMeasurements)),
			when("hardly any rows share a node", (*list).isScattered,
				note(wholeFile, "hardly any two rows share a node, so this may be no list of links; for positions, give {Range}")),
		},

		// Was the header misread, or was one of unknown words taken for a link?
		whetherHeaderIsRight: {
			when("the header's names were split at their blanks, which moves the ends",
				func(l *list) bool {
					return l.sheet.Delimiter == ' ' && l.hasHeader() && len(l.columns) > l.width() && max(l.source, l.target) > 1
				},
				refuse(headerRow, "the header has {header width} cells, but no row has more than {width}; put quotes around a name that holds a blank")),
			when("there is a header, the options settle it, or the list is too short to tell",
				func(l *list) bool { return l.hasHeader() || l.options.Header != "" || len(l.rows) < 3 },
				accept),
			when("the first row is 0,1, and node 0 has no other link or the row comes again", startsLikePandas,
				note(firstRow, "line {line} was read as a link, though it is also the header that pandas gives to columns without names; if it is that, use {Header=yes}")),
			when("the first row touches another link, or starts with a number",
				func(l *list) bool {
					return l.isMetAgain(l.source) || l.isMetAgain(l.target) || l.sheet.IsNumber(l.rows[0].Cell(l.source))
				},
				accept),
			when("its names are unlike the others, which are all connected",
				func(l *list) bool { return len(l.rows) > 3 && !l.firstNameHasItsLike() && l.ours().components == 2 },
				refuse(firstRow, "this row is ambiguous: it would be the only link apart from the others; "+
					"use {Header=yes} if it names the columns, or {Header=no} if it is a link")),
			otherwise(note(firstRow, "line {line} was read as a link, which touches no other; if it is a header, use {Header=yes}")),
		},

		// Could some rows stand for no link, as in a matrix that was written out pair by pair?
		whetherLinksAreAbsent: {
			when("the weights are only 0 and 1", weightsAreBits,
				note(wholeFile, "{third} holds only 0 and 1, and every row was read as a link; if 0 means that there is none, remove those rows")),
		},

		// What does the column beside the ends hold?
		whatThirdColumn: {
			when("the options say", func(l *list) bool { return l.options.ThirdColumn != "" }, nameThirdColumn),
			when("some column is named as a probability, or this one is an unnamed index before the ends",
				func(l *list) bool {
					return slices.ContainsFunc(l.columns, l.namesProbability) || l.isNamed() && l.third < max(l.source, l.target) && l.name(l.third) == ""
				},
				accept),
			when("it is empty, or holds NetworkX's dictionaries", func(l *list) bool { return !hasRow(thirdValueRow)(l) }, accept),
			when("the rows could be id, x and y", (*list).couldBePositions,
				refuse(thirdValueRow, "the third column ({third cell}) has no name, which is ambiguous: if each row is a node with its x and y, give {Range}; "+
					"if {ends} are the ends of a link, use "+nameThird)),
			when("it has no name",
				func(l *list) bool { return l.name(l.third) == "" },
				refuse(thirdValueRow, "the third column ({third cell}) has no name, which is ambiguous: it could be a weight, a failure or a success probability; "+
					"if {ends} are the ends, use "+nameThird)),
			when("its name is such as p or probability",
				func(l *list) bool { return l.meaning(l.name(l.third)).role == asProbability },
				refuse(headerRow, "the column {third name} is ambiguous: it could be the probability of failure or of success; "+
					"use {ThirdColumn=failure}, {ThirdColumn=success} or {ThirdColumn=weight}")),
			when("its values could be probabilities", thirdCouldBeProbabilities,
				func(l *list) { l.ignored = mention(l.ignored, l.name(l.third)) }),
		},

		// Is there anything else that may have been meant otherwise?
		whetherDoubts: {
			when(`the last row is "0 0", with which some programs end their input`, endsWithZeros,
				note(lastRow, "line {line} was read as a node without links; if it only marks the end, remove it")),
			when("a column such as next_hop or backup also names nodes",
				func(l *list) bool { return l.furtherEndColumn() >= 0 },
				noteFurtherEnd),
		},

		// Which columns of a list of positions are the coordinates?
		whichPositionColumns: {
			when("they have names", func(l *list) bool { return l.namesPositions(l.columns) }, accept),
			when("the header names the ends of links", (*list).findNamedEnds,
				refuse(headerRow, "this is a list of links, but {Range} is for a list of positions")),
			when("the options give other names",
				func(l *list) bool { return l.hasColumns },
				refuse(wholeFile, "{Columns} must name x and y, or lon and lat")),
			when("there are two columns", func(l *list) bool { return len(l.rows[0].Cells) == 2 }, callColumns("x", "y")),
			when("there are not three",
				func(l *list) bool { return len(l.rows[0].Cells) != 3 },
				refuse(firstRow, "expected the columns id, x and y; name others in a header or with {Columns}, as in id,x,y,z")),
			when("the first holds words, or the whole number of a lone node",
				func(l *list) bool { return l.holdWords(0) || len(l.rows) == 1 && l.about(0).holds == numbers },
				callColumns("id", "x", "y")),
			when("the first holds measures or repeats itself, or it alone varies",
				func(l *list) bool {
					return l.about(0).holds == measures || !l.about(0).distinct || len(l.about(1).values) == 1 && len(l.about(2).values) == 1
				},
				refuse(firstRow, idOrX)),
			when("its numbers lie close together, or far above the other two", startsWithSerialNumbers, callColumns("id", "x", "y")),
			when("its numbers are in no order, or the last column is a constant height",
				func(l *list) bool {
					return !slices.IsSorted(l.numbers(0)) || len(l.about(2).values) == 1 && l.numbers(2)[0] != 0
				},
				refuse(firstRow, idOrX)),
			otherwise(note(wholeFile, "the first column was read as ids; if it is x, use {Columns=x,y,z}"), callColumns("id", "x", "y")),
		},

		// What are the columns of a list of nodes?
		whichNodeColumns: {
			when("the header names several", func(l *list) bool { return len(l.columns) > 1 }, accept),
			when("each row is a name and two numbers",
				func(l *list) bool {
					return !l.hasHeader() && l.width() == 3 && isEven(l.rows) && l.allNumbers(1, l.rows) && l.allNumbers(2, l.rows)
				},
				callColumns("id", "x", "y")),
			when("each row is one name, perhaps with blanks", rowsAreNames, joinCells, callColumns("id")),
			otherwise(refuse(firstRow, "expected a header that names the columns, such as id,label,failure")),
		},

		// Does an adjacency list have something else among the neighbours?
		whetherNeighbours: {
			when("it is too small to tell", func(l *list) bool { return len(l.rows) < 3 || l.width() < 3 }, accept),
			when("each node is followed by the number of its neighbours", holdsDegrees,
				refuse(firstRow, "the second cell of each row counts those after it"+nothingButNodes)),
			when("the cells come in pairs, and the second of one repeats a cell of its row", holdsWeights,
				refuse(firstRow, "each neighbour seems to be followed by a weight"+nothingButNodes)),
			when("one word that is no node follows every node", holdsKind,
				refuse(firstRow, "{cell 2} follows every node, and looks like the kind of its links"+nothingButNodes)),
		},
	}
})
