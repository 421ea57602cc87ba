package graph

import (
	"fmt"
	"slices"
)

// A Set is some nodes and links of a graph, by their indices.
type Set struct {
	Name         string
	Nodes, Links []int
}

// A Group is a shared risk, such as a duct, a mast or a power feed. Groups fail
// independently. A part works if neither it nor any of its groups has failed.
type Group struct {
	Set
	Failure float64 // probability that the group is down
	Success float64 // as for a [Link]
}

// WithDown returns a copy in which the parts of the sets never work. All indices stay.
func (g *Graph) WithDown(sets ...Set) *Graph {
	g = g.Clone()
	for _, set := range sets {
		for _, v := range set.Nodes {
			g.Nodes[v] = g.Nodes[v].WithSuccess(0)
		}
		for _, i := range set.Links {
			g.Links[i] = g.Links[i].WithSuccess(0)
		}
	}
	return g
}

// LinkName names a link by its ends.
func (g *Graph) LinkName(link Link) string {
	return g.Nodes[link.A].Name() + " – " + g.Nodes[link.B].Name()
}

// Check reports an index that is no node or link of g, or a failure that is no probability.
func (r Group) Check(g *Graph) error {
	outside := func(indices []int, count int) bool {
		return slices.ContainsFunc(indices, func(i int) bool { return i < 0 || i >= count })
	}
	switch {
	case outside(r.Nodes, len(g.Nodes)) || outside(r.Links, len(g.Links)):
		return fmt.Errorf("%q has a part that is not among the %d nodes and %d links", r.Name, len(g.Nodes), len(g.Links))
	case !(r.Failure >= 0 && r.Failure <= 1):
		return fmt.Errorf("group %q: the failure %v is not a probability", r.Name, r.Failure)
	}
	return nil
}
