package graphfile

import (
	"fmt"
	"slices"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/internal/textfile"
	"wsnlab/reliability/graph"
)

// MaxGroups is the limit on the rows of [Options.GroupList].
const MaxGroups = 10_000

// marks are the attributes that put a part into a candidate, and into groups.
type marks struct {
	candidate string
	groups    string // with semicolons between
}

func (b *builder) marksOf(attributes []element) (m marks) {
	for _, a := range attributes {
		switch mark, text := b.meaning(a.name).mark, textfile.Trim(a.text); {
		case mark == "" || a.aside || isOneOf(text, "", "-", "none", "null", "nan", "n/a"):
		case mark == "groups":
			m.join(marks{groups: text})
		case isOneOf(text, "0", "0.0"):
			b.zeroCandidate = true
		case !isOneOf(text, "false", "no", "falsch", "faux", "falso"):
			m.candidate = text
		}
	}
	return m
}

// join adds the groups of another entry for the same link.
func (m *marks) join(other marks) {
	if !strings.Contains(m.groups+";", ";"+strings.TrimPrefix(other.groups, ";")+";") && other.groups != "" {
		m.groups += ";" + strings.TrimPrefix(other.groups, ";")
	}
}

var headerWithGroups = lazy.Regexp(`(?im)^[^;#\n]*?([,| ]) *"?groups"? *([,| ][^;\n]*)?$`)

// delimiterBesideGroups returns the delimiter of a header with the column groups and no semicolon, or 0.
// The semicolons below such a header stand between the names of groups, not between cells.
func delimiterBesideGroups(text string) rune {
	top, _, _ := strings.Cut(text, ";")
	lastLine := strings.LastIndex(top, "\n") + 1
	if match := headerWithGroups().FindStringSubmatch(top[:lastLine]); match != nil && strings.Contains(top[lastLine:], match[1]) {
		return rune(match[1][0])
	}
	return 0
}

func isOneOf(text string, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(text, word) })
}

// A markedPart is a node or link of the finished graph.
type markedPart struct {
	marks
	graph.Set // of this part alone
	line      int
}

func (b *builder) markedParts() (parts []markedPart) {
	for v, m := range b.nodeMarks {
		if m != (marks{}) {
			parts = append(parts, markedPart{m, graph.Set{Name: b.Graph.Nodes[v].Name(), Nodes: []int{v}}, b.nodeLines[v]})
		}
	}
	for i, link := range b.links {
		if link.marks != (marks{}) {
			parts = append(parts, markedPart{link.marks, graph.Set{Name: b.Graph.LinkName(b.Graph.Links[i]), Links: []int{i}}, link.line})
		}
	}
	return parts
}

func (p markedPart) addTo(set *graph.Set) {
	set.Nodes, set.Links = append(set.Nodes, p.Nodes...), append(set.Links, p.Links...)
}

// collectCandidates joins the parts that have the same name. A short mark such as 1 or x
// is a name too, unless all marks of the file are one way to say yes and no.
func (b *builder) collectCandidates(parts []markedPart) {
	isTrue := func(p markedPart) bool {
		return isOneOf(p.candidate, "true", "yes", "wahr", "vrai", "verdadero", "vero")
	}
	onlyFlags := slices.ContainsFunc([][]string{{"1", "1.0"}, {"x"}, {"y", "n"}, {"t", "f"}}, func(flags []string) bool {
		return !slices.ContainsFunc(parts, func(p markedPart) bool { return p.candidate != "" && !isTrue(p) && !isOneOf(p.candidate, flags...) })
	})
	if b.zeroCandidate && !onlyFlags {
		b.notef("a part whose candidate is 0 counts as existing; if 0 names a candidate, give it another name")
	}
	places, uses := map[string]int{}, map[string]int{}
	for _, p := range parts {
		uses[p.candidate] = 1
	}
	for _, p := range parts {
		switch {
		case p.candidate == "" || onlyFlags && isOneOf(p.candidate, "n", "f"):
		case onlyFlags || isTrue(p):
			if uses[p.Name]++; uses[p.Name] > 1 {
				p.Name = fmt.Sprintf("%s (%d)", p.Name, uses[p.Name])
			}
			b.Candidates = append(b.Candidates, p.Set)
		default:
			if _, known := places[p.candidate]; !known {
				places[p.candidate], b.Candidates = len(b.Candidates), append(b.Candidates, graph.Set{Name: p.candidate})
			}
			p.addTo(&b.Candidates[places[p.candidate]])
		}
	}
}

// collectGroups puts the parts into the groups that the list declares.
func (b *builder) collectGroups(parts []markedPart) {
	b.NamesGroups = slices.ContainsFunc(parts, func(p markedPart) bool { return p.groups != "" })
	listName := b.options.GroupListName
	if listName == "" {
		return
	}
	if !b.NamesGroups {
		b.refuse(0, "no node or link names a group of %s; give them a column or attribute called groups, with ; between the names", listName)
	}
	places := b.readGroupList()
	for _, p := range parts {
		for _, name := range groupNames(p.groups) {
			place, declared := places[name]
			if !declared {
				b.refuse(p.line, "%.80q is in the group %.60q, which %s does not declare; names have ; between them", p.Name, name, listName)
			}
			p.addTo(&b.Groups[place].Set)
		}
	}
	unused := slices.DeleteFunc(slices.Clone(b.Groups), func(g graph.Group) bool { return len(g.Nodes)+len(g.Links) > 0 })
	if len(unused) > 0 {
		b.notef("%s has %s that no node or link names, such as %.60q", listName, count(len(unused), "group"), unused[0].Name)
	}
}

func groupNames(list string) (names []string) {
	for name := range strings.SplitSeq(list, ";") {
		if name = textfile.Trim(name); name != "" {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// readGroupList declares the groups, and returns the index of each name.
func (b *builder) readGroupList() map[string]int {
	own := newBuilder(b.options.GroupListName, Options{Spell: b.options.Spell}) // no other option is meant for this file
	l := own.newList(own.open(b.options.GroupList))
	isName := func(cell string) bool { return isOneOf(plainName(cell), "group", "groups") }
	header := slices.IndexFunc(l.rows, func(row textfile.Row) bool {
		return slices.ContainsFunc(row.Cells, isName) && slices.ContainsFunc(row.Cells, l.namesProbability)
	})
	if header < 0 || header == len(l.rows)-1 {
		l.refuse(l.rows[0].Line, "expected a row for each group, under the header group,failure")
	}
	l.header, l.columns, l.rows = l.rows[header], slices.Clone(l.rows[header].Cells), l.rows[header+1:]
	l.takeUnits()
	l.dropTotals(func(row textfile.Row, _ []textfile.Row) bool {
		return !isOneOf(row.Cell(0), "", "total", "totals", "sum")
	})
	l.limit(0, len(l.rows), MaxGroups, "groups")
	places := map[string]int{}
	for i, row := range l.rows {
		name := textfile.Trim(row.Cell(slices.IndexFunc(l.columns, isName)))
		given, origin := l.probability(l.attributes(row))
		switch first, repeated := places[name]; {
		case name == "" || origin == "":
			l.refuse(row.Line, "a group needs a name and a failure probability")
		case repeated:
			l.refuse(row.Line, "the group %.60q was already declared on line %d", name, l.rows[first].Line)
		}
		part := given.part()
		places[name], b.Groups = i, append(b.Groups, graph.Group{Set: graph.Set{Name: name}, Failure: part.Failure, Success: part.Success})
	}
	for _, note := range own.Notes {
		b.Notes = append(b.Notes, own.Name+": "+note)
	}
	return places
}
