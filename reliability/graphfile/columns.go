package graphfile

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A column holds what can be told about a column of a list from its cells alone.
type column struct {
	holds     content
	values    map[string]bool
	fractions bool // it holds measures, and some are not whole
	distinct  bool // no value is repeated
	counts    bool // the values count up by one
	ascends   bool // they are whole and rise, as ids do when some were deleted
}

type content int

const (
	nothing  content = iota // or only marks, such as arrows
	measures                // fractions, negative numbers or dictionaries
	numbers                 // whole ones, which may be the names of nodes
	words
)

// mostCompared is how many columns are searched for ends that have no name.
const mostCompared = 32

func (l *list) about(index int) *column {
	if c, known := l.facts[index]; known {
		return c
	}
	c := &column{values: map[string]bool{}}
	cells := make([]string, len(l.rows))
	var found [words + 1]bool
	for i, row := range l.rows {
		if cells[i] = row.Cell(index); cells[i] != "" && !c.values[cells[i]] {
			c.values[cells[i]], found[contentOf(cells[i])] = true, true
		}
	}
	for _, kind := range [...]content{numbers, measures, words} {
		if found[kind] {
			c.holds = kind
		}
	}
	if c.holds == measures {
		c.fractions = slices.ContainsFunc(cells, func(cell string) bool {
			x, err := l.number(cell)
			return err == nil && x != math.Trunc(x)
		})
	}
	c.distinct, c.counts = len(c.values) == len(cells), countsFrom(0, cells) || countsFrom(1, cells)
	c.ascends = c.holds == numbers && c.distinct && slices.IsSortedFunc(cells, compareWhole)
	l.facts[index] = c
	return c
}

func compareWhole(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }

func contentOf(cell string) content {
	switch {
	case isWhole(cell):
		return numbers
	case isNumeral(cell) || isDictionary(cell):
		return measures
	case strings.Trim(cell, "-–—<>=→↔:") == "":
		return nothing
	}
	return words
}

func (c *column) holdsNames() bool { return c.holds >= numbers }

func (l *list) holdWords(columns ...int) bool {
	return every(columns, func(column int) bool { return l.about(column).holds == words })
}

// shares reports whether two columns have a value in common.
func (l *list) shares(first, second int) bool {
	others := l.about(second).values
	for value := range l.about(first).values {
		if others[value] {
			return true
		}
	}
	return false
}

// A trial is the network that two columns would make.
type trial struct{ nodes, components, loops int }

func (l *list) try(source, target int) trial {
	t, known := l.trials[[2]int{source, target}]
	if known {
		return t
	}
	parents := map[string]string{}
	root := func(name string) string {
		if _, known := parents[name]; !known {
			parents[name] = name
			t.components++
		}
		for parents[name] != name {
			parents[name] = parents[parents[name]]
			name = parents[name]
		}
		return name
	}
	for _, row := range l.rows {
		if row.Cell(source) == row.Cell(target) {
			t.loops++
		}
		if a, b := root(row.Cell(source)), root(row.Cell(target)); a != b {
			parents[a] = b
			t.components--
		}
	}
	t.nodes = len(parents)
	l.trials[[2]int{source, target}] = t
	return t
}

// isPlausible reports whether a trial has few loops and few pieces, as real networks do.
func (l *list) isPlausible(t trial) bool {
	few := len(l.rows) / 20
	return t.loops <= few && t.components <= 1+few
}

// isRing reports whether two columns make one ring, which other numbers hardly do by chance.
func (l *list) isRing(source, target int) bool {
	if len(l.rows) < 4 || !l.about(source).distinct || !l.about(target).distinct {
		return false
	}
	return l.try(source, target) == trial{nodes: len(l.rows), components: 1}
}

// isWeightedPath reports whether the rows link 1 to 2, 2 to 3 and so on, beside
// numbers in no order. If the first column were an id, the third would hold nodes.
// In so orderly a list, those would be all lower or all higher than the second.
func (l *list) isWeightedPath(source, target, weight int) bool {
	start, _ := strconv.Atoi(l.rows[0].Cell(source))
	above, below := 0, 0
	for i, row := range l.rows {
		if row.Cell(source) != strconv.Itoa(start+i) || row.Cell(target) != strconv.Itoa(start+i+1) {
			return false
		}
		if compareWhole(row.Cell(weight), row.Cell(target)) > 0 {
			above++
		} else {
			below++
		}
	}
	closesRing := below == 1 && l.rows[len(l.rows)-1].Cell(weight) == l.rows[0].Cell(target)
	return above > 0 && below > 0 && !closesRing
}

// makeNetwork reports whether two columns would pass for the ends of links.
func (l *list) makeNetwork(source, target int) bool {
	return l.shares(source, target) && l.isPlausible(l.try(source, target))
}
