package graphfile

import (
	"fmt"
	"slices"
)

// pairDirections decides whether A→B with B→A is one link or two. In a directed
// file it is one, in an undirected file two. A list declares neither, so if it
// looks like a table of each node's neighbours, the options must say.
func (b *builder) pairDirections() {
	switch rule := b.options.BothDirections; rule {
	case Parallel:
	case "":
		b.checkUnstatedPairs()
		b.noteUndirectedPairs()
		b.joinDirections(Merge, func(link entry) bool { return link.sense == directed })
	default:
		b.joinDirections(rule, func(link entry) bool { return link.sense != whole })
	}
}

func (b *builder) checkUnstatedPairs() {
	pairs := b.opposites(func(link entry) bool { return link.sense == unstated })
	if len(pairs) == 0 {
		return
	}
	first, second := b.links[pairs[0][0]], b.links[pairs[0][1]]
	share := "every link is"
	switch paired := 2 * len(pairs); {
	case paired == len(b.links):
	case b.measured || b.options.Repeated == Mean || len(pairs) > 1 && 2*paired > len(b.links):
		share = fmt.Sprintf("%d of %d rows are links", paired, len(b.links))
	default:
		b.notef("line %d is line %d reversed, and each such pair (%d in all) counts as two parallel links; %s makes it one",
			second.line, first.line, len(pairs), set("BothDirections", Merge))
		return
	}
	const ambiguous = "%s listed in both directions (this is line %d reversed), which is ambiguous: use "
	if slices.ContainsFunc(pairs, func(pair [2]int) bool { return b.differ(b.links[pair[0]], b.links[pair[1]]) }) {
		b.refuse(second.line, ambiguous+combinations, append([]any{share, first.line}, combinationSettings...)...)
	}
	b.refuse(second.line, ambiguous+"%s if each pair is one link, or %s if it is two",
		share, first.line, set("BothDirections", Merge), set("BothDirections", Parallel))
}

// noteUndirectedPairs points out a file that calls itself undirected, but seems to list links from both ends.
func (b *builder) noteUndirectedPairs() {
	if pairs := b.opposites(func(link entry) bool { return link.sense == undirected && link.source != link.target }); len(pairs) > 0 {
		link := b.links[pairs[0][1]]
		b.notef("the file is undirected, so %q to %q and its reverse count as two parallel links, as does each such pair (%d in all); "+
			"%s makes each pair one link, and %s ends this note",
			link.source, link.target, len(pairs), set("BothDirections", Merge), set("BothDirections", Parallel))
	}
}

const combinations = "%s for one link that needs both directions, %s or %s for one link with that probability, or %s for two links"

var combinationSettings = []any{
	set("BothDirections", Product), set("BothDirections", Mean), set("BothDirections", Worst), set("BothDirections", Parallel),
}

func (b *builder) differ(first, second entry) bool {
	return first.given && second.given && !first.agrees(second.chance) && !b.options.Uniform
}

// joinDirections makes one entry of each pair of opposites. It is down if either is.
func (b *builder) joinDirections(rule string, eligible func(entry) bool) {
	joined := make([]bool, len(b.links))
	for _, pair := range b.opposites(eligible) {
		first, second := &b.links[pair[0]], &b.links[pair[1]]
		first.down = first.down || second.down
		first.join(second.marks)
		switch {
		case rule == Merge && b.differ(*first, *second) && !first.down:
			b.refuse(second.line, "this link fails with probability %v, but with %v in the other direction on line %d; use "+combinations,
				append([]any{second.failure, first.failure, first.line}, combinationSettings...)...)
		case first.given && second.given:
			first.chance, joined[pair[0]] = combine(rule, first.chance, second.chance), true
		case second.given:
			first.chance, first.given = second.chance, true
		}
		*second = entry{}
	}
	oneWay := 0
	for i, link := range b.links {
		if rule == Product && link.given && !joined[i] && link.sense != undirected && eligible(link) {
			b.links[i].chance = combine(rule, link.chance, link.chance)
			oneWay++
		}
	}
	if oneWay > 0 && !b.options.Uniform {
		b.notef("for %s with a probability in one direction only, the other direction takes the same", count(oneWay, "link"))
	}
	b.links = slices.DeleteFunc(b.links, func(link entry) bool { return link == entry{} })
}

// joinReports makes whole links of what a tool reports from each end.
func (b *builder) joinReports(rule string) {
	b.averageRepeats()
	if b.options.BothDirections != Parallel {
		b.joinDirections(rule, func(link entry) bool { return link.source != link.target })
	}
	for i := range b.links {
		b.links[i].sense = whole
	}
}

// qualityRule is for a tool that measures each direction. Its links need both, unless the options say otherwise.
func (b *builder) qualityRule() string {
	if rule := b.options.BothDirections; rule == Mean || rule == Worst {
		return rule
	}
	return Product
}

// opposites matches links with earlier ones that run the other way, each at
// most once, and first those with the same probability and state.
func (b *builder) opposites(eligible func(entry) bool) (pairs [][2]int) {
	type key struct {
		source, target string
		candidate      string
		failure        float64
		down           bool
	}
	matched := make([]bool, len(b.links))
	for _, alike := range [...]bool{true, false} {
		if alike && !slices.ContainsFunc(b.links, func(link entry) bool { return link.given || link.down }) {
			continue
		}
		waiting := map[key][]int{}
		for i, link := range b.links {
			if matched[i] || !eligible(link) {
				continue
			}
			if !alike {
				link.failure, link.down = 0, false
			}
			forward, reverse := key{link.source, link.target, link.candidate, link.failure, link.down}, key{link.target, link.source, link.candidate, link.failure, link.down}
			if earlier := waiting[reverse]; len(earlier) > 0 {
				pairs, waiting[reverse] = append(pairs, [2]int{earlier[0], i}), earlier[1:]
				matched[earlier[0]], matched[i] = true, true
			} else {
				waiting[forward] = append(waiting[forward], i)
			}
		}
	}
	return pairs
}
