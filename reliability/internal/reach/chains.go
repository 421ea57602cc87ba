package reach

import (
	"slices"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/exact/frontier"
	"wsnlab/reliability/internal/pruned"
)

// A chain is a path whose inner nodes have no other links in their block.
type chain struct {
	first int            // the node that it starts from
	inner []int          // in order
	parts []exact.Result // a link, and then a node and a link for each inner node
}

// A core is a block with one link in place of each chain, which leaves a sweep far fewer states.
type core struct {
	pruned.Problem
	kept   []int         // the index in the block of each node
	chains map[int]chain // by the part of their link
}

// HasManyChains reports whether [Limits.Fair] makes a difference to a network.
func HasManyChains(g *graph.Graph, gateways []int) bool {
	return slices.ContainsFunc(newTree(g, gateways, false).blocks, manyChains)
}

// wideBlock is the size from which it pays to replace a block's chains.
var wideBlock = 200

// manyChains reports whether a block is wide and no ring, and has a fifth of its nodes in chains.
func manyChains(block pruned.Problem) bool {
	if len(block.Nodes) < wideBlock || len(block.Links) <= len(block.Nodes) {
		return false
	}
	branching := slices.DeleteFunc(incidentLinks(block), func(links []int) bool { return len(links) == 2 })
	return 5*len(branching) <= 4*len(block.Nodes)
}

func incidentLinks(block pruned.Problem) [][]int {
	incident := make([][]int, len(block.Nodes))
	for i, link := range block.Links {
		incident[link.A], incident[link.B] = append(incident[link.A], i), append(incident[link.B], i)
	}
	return incident
}

// newCore replaces no chain unless shortened. It keeps the root and one more node, even if they lie in a chain.
func newCore(block pruned.Problem, shortened bool, keep int) *core {
	c := &core{Problem: pruned.Problem{Problem: &frontier.Problem{}, Parts: block.Parts, FirstWatched: len(block.Parts)}, chains: map[int]chain{}}
	incident := incidentLinks(block)
	isInner := func(v int) bool { return shortened && v > 0 && v != keep && len(incident[v]) == 2 }
	place := make([]int, len(block.Nodes))
	for v, node := range block.Nodes {
		if !isInner(v) {
			place[v], c.Nodes, c.kept = len(c.Nodes), append(c.Nodes, node), append(c.kept, v)
		}
	}
	c.Parts = slices.Clip(c.Parts) // other blocks share them
	walked := make([]bool, len(block.Links))
	for i, link := range block.Links {
		if isInner(link.A) {
			link.A, link.B = link.B, link.A
		}
		if walked[i] || isInner(link.A) {
			continue
		}
		path := chain{first: link.A, parts: []exact.Result{block.Parts[link.Part]}}
		for isInner(link.B) {
			v := link.B
			i = incident[v][0] + incident[v][1] - i
			next := block.Links[i]
			path.inner, path.parts = append(path.inner, v), append(path.parts, block.Parts[block.Nodes[v].Part], block.Parts[next.Part])
			walked[i], link.B = true, next.A+next.B-v
		}
		if len(path.inner) > 0 {
			link.Part, c.chains[len(c.Parts)] = len(c.Parts), path
			c.Parts = append(c.Parts, inSeries(path.parts)[len(path.parts)])
		}
		link.A, link.B = place[link.A], place[link.B]
		c.Links = append(c.Links, link)
	}
	c.Urgency = make([]float64, len(c.Nodes))
	return c
}

// inSeries returns for each i the result of the first i parts together.
func inSeries(parts []exact.Result) []exact.Result {
	results := []exact.Result{exact.Certain}
	for i, part := range parts {
		results = append(results, results[i].And(part))
	}
	return results
}

// narrow takes what a pass found into the bounds of the block's nodes.
func (c *core) narrow(within []exact.Bounds, reaches []pruned.Reach) {
	for i, v := range c.kept {
		within[v] = within[v].Within(reaches[i].Bounds)
		for _, ends := range reaches[i].Ends {
			path, first, last := c.chains[ends.Part], ends.Earlier, ends.Later
			if path.first == v {
				first, last = last, first
			}
			worst, best := path.reach(first.Worst, last.Worst, ends.Either.Worst), path.reach(first.Best, last.Best, ends.Either.Best)
			for k, u := range path.inner {
				within[u] = within[u].Within(exact.Bounds{Worst: worst[k], Best: best[k]})
			}
		}
	}
}

// reach returns the result of each inner node, from those of the chain's ends
// without it. A node has a way to the first end, to the last, to both or to neither.
func (c chain) reach(first, last, either exact.Result) []exact.Result {
	backwards := slices.Clone(c.parts)
	slices.Reverse(backwards)
	toFirst, toLast := inSeries(c.parts), inSeries(backwards)
	results := make([]exact.Result, len(c.inner))
	for k := range results {
		at := 2*k + 1
		a, b := toFirst[at], toLast[len(c.parts)-1-at]
		results[k] = c.parts[at].And(a.Choose(b.Choose(either, first), b.And(last))).Balanced()
	}
	return results
}
