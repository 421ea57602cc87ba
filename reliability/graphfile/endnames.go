package graphfile

import (
	"slices"
	"strings"

	"wsnlab/internal/lazy"
)

// endMarks tell the two ends apart in names that are otherwise the same, as in
// from_bus and to_bus, or siteA and siteB.
var endMarks = [][2]string{
	{"source", "target"}, {"source", "destination"}, {"source", "dest"}, {"source", "sink"}, {"src", "dst"}, {"src", "dest"}, {"src", "tgt"},
	{"from", "to"}, {"origin", "destination"}, {"start", "end"}, {"tail", "head"}, {"von", "nach"}, {"quelle", "ziel"},
	{"tx", "rx"}, {"sender", "receiver"}, {"transmitter", "receiver"}, {"parent", "child"}, {"upstream", "downstream"},
	{"local", "remote"}, {"left", "right"}, {"first", "second"},
	{"node", "neighbor"}, {"node", "neighbour"}, {"node", "peer"}, {"node", "parent"}, {"id", "parent"}, {"row", "col"}, {"row", "column"},
	{"a", "b"}, {"a", "z"}, {"u", "v"}, {"i", "j"}, {"f", "t"}, {"s", "t"}, {"0", "1"}, {"1", "2"},
}

var (
	nodeNoun = lazy.Regexp(`^(node|bus|site|host|router|switch|vertex|(sub)?station|city|mote|sensor|device|junction|pop|end|endpoint)?` +
		`(id|name|no|nr|num|number|mac|ip|addr|address|eui)?$`)

	// These names describe a link or a row, so that their columns hold no end.
	radioMeasure = lazy.Regexp(`^(mean|avg)?(lqi|rssi?|snr|sinr|etx|prr|pdr|tq|n?lq|linkquality|signal)(dbm?)?$`)
	describesRow = lazy.Regexp(`^(seq|uid|(link|edge|line|branch|cable|circuit|arc)(id|name|no|nr)?|` +
		`time|timestamp|date|datetime|epoch|t[sx]count|count|w|wt|weight|cost|metric|length|len|distance|dist|km|hops|depth|degree|capacity|bandwidth|speed|` +
		`delay|latency|channel|type|kind|medium|notes?|comments?|description|remarks?|colou?r)$`)
	numbersRow = lazy.Regexp(`^(|unnamed0|index|idx|row|nr|no|key)$`)

	furtherEnd = lazy.Regexp(`nexthop|^via$|backup|parent|neighbou?r`)
)

// An endPair is two columns whose names differ only by a pair of endMarks.
type endPair struct {
	source, target int    // in the order of the columns
	reversed       bool   // the mark of the target comes first
	stem           string // what the names have in common
	lettered       bool   // the marks are single letters or digits
	certain        bool   // the stem is a word for a node
}

func (p endPair) isFirstTwo() bool { return p.source == 0 && p.target == 1 }

func endPairs(names []string) (pairs []endPair) {
	names = names[:min(len(names), 4*mostCompared)]
	plain := make([]string, len(names))
	for i, name := range names {
		plain[i] = plainName(name)
	}
	for i, name := range plain {
		for _, marks := range endMarks {
			if stem, found := strings.CutPrefix(name, marks[0]); found {
				pairs = addEndPair(pairs, i, slices.Index(plain, marks[1]+stem), stem, marks)
			}
			if stem, found := strings.CutSuffix(name, marks[0]); found {
				pairs = addEndPair(pairs, i, slices.Index(plain, stem+marks[1]), stem, marks)
			}
		}
	}
	return pairs
}

func addEndPair(pairs []endPair, first, second int, stem string, marks [2]string) []endPair {
	pair := endPair{min(first, second), max(first, second), first > second, stem, len(marks[0]) == 1, stem != "" && nodeNoun().MatchString(stem)}
	if second < 0 || slices.ContainsFunc(pairs, func(p endPair) bool { return p.source == pair.source && p.target == pair.target }) {
		return pairs
	}
	return append(pairs, pair)
}

// columnCalled finds a column by its name in any case, or else without punctuation.
func columnCalled(names []string, name string) int {
	if i := slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) }); i >= 0 {
		return i
	}
	plain := plainName(name)
	return slices.IndexFunc(names, func(other string) bool { return plain != "" && plainName(other) == plain })
}
