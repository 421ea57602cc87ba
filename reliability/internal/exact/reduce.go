package exact

import (
	"context"
	"slices"

	"wsnlab/internal/disjoint"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact/frontier"
)

// A Reduction is a problem as a product: a known factor, and cores that no
// rule shrinks any further.
type Reduction struct {
	Known Result
	Cores []*frontier.Problem

	Parts    []Result // the nodes, then the links, then the results of merges
	required []int    // the parts that Known takes to be working
	merges   []merge
}

// Reduce applies every rule to g. A part for which probed returns true is
// treated as fallible even if it is perfect, so that its importance shows.
func Reduce(ctx context.Context, g *graph.Graph, terminals []int, probed func(part int) bool) (*Reduction, error) {
	r := &Reduction{Known: Certain, Parts: make([]Result, 0, len(g.Nodes)+len(g.Links))}
	for _, node := range g.Nodes {
		r.Parts = append(r.Parts, OfNode(node))
	}
	for _, link := range g.Links {
		r.Parts = append(r.Parts, OfLink(link))
	}
	fallible := func(part int) bool { return r.Parts[part].Unreliability > 0 || probed != nil && probed(part) }
	nodes := make([]frontier.Node, len(g.Nodes))
	for v := range nodes {
		nodes[v] = frontier.Node{Part: v, Fallible: fallible(v)}
	}
	for _, v := range terminals {
		nodes[v].Terminal, nodes[v].Fallible = true, false
	}

	given := slices.Clone(nodes)
	blocks, connected := SplitIntoBlocks(nodes, contract(g, nodes, fallible))
	for v := range nodes {
		if (given[v].Terminal || nodes[v].Terminal) && fallible(v) {
			r.require(v)
		}
	}
	for _, block := range blocks {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if len(block.Links) > 1 {
			block = r.shrink(block)
		}
		if len(block.Links) == 1 {
			r.require(block.Links[0].Part)
		} else {
			r.Cores = append(r.Cores, block)
		}
	}
	if !connected || r.Known.Reliability == 0 {
		r.Known, r.Cores = Impossible, nil
	}
	// The largest core goes first, since it is the likeliest to be out of reach.
	slices.SortStableFunc(r.Cores, func(a, b *frontier.Problem) int { return len(b.Links) - len(a.Links) })
	return r, ctx.Err()
}

func (r *Reduction) require(part int) {
	r.Known = r.Known.And(r.Parts[part])
	r.required = append(r.required, part)
}

// contract returns the links that can matter. Nodes that certainly work and are
// certainly linked become one, which is a terminal if any of them was.
func contract(g *graph.Graph, nodes []frontier.Node, fallible func(part int) bool) []frontier.Link {
	sets := disjoint.NewSets(len(nodes))
	for i, link := range g.Links {
		if !fallible(len(nodes)+i) && !nodes[link.A].Fallible && !nodes[link.B].Fallible {
			sets.Join(link.A, link.B)
		}
	}
	for v := range nodes {
		if root := sets.Root(v); root != v && nodes[v].Terminal {
			nodes[root].Terminal, nodes[v].Terminal = true, false
		}
	}
	var links []frontier.Link
	for i, link := range g.Links {
		a, b, part := sets.Root(link.A), sets.Root(link.B), len(nodes)+i
		if a != b && max(link.Failure, g.Nodes[link.A].Failure, g.Nodes[link.B].Failure) < 1 {
			links = append(links, frontier.Link{Part: part, A: a, B: b, Fallible: fallible(part)})
		}
	}
	return links
}
