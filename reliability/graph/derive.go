package graph

import (
	"slices"

	"wsnlab/internal/disjoint"
)

// Name returns the node's label, or its id if it has none.
func (n Node) Name() string {
	if n.Label != "" {
		return n.Label
	}
	return n.ID
}

// Clone returns a copy that shares no memory with g.
func (g *Graph) Clone() *Graph {
	return &Graph{Nodes: slices.Clone(g.Nodes), Links: slices.Clone(g.Links)}
}

// Induced returns the given distinct nodes and the links between them. Node i
// of the result is node keep[i] of g.
func (g *Graph) Induced(keep []int) *Graph {
	induced := &Graph{Nodes: make([]Node, len(keep))}
	place := make([]int, len(g.Nodes)) // counted from 1
	for i, v := range keep {
		induced.Nodes[i], place[v] = g.Nodes[v], i+1
	}
	for _, link := range g.Links {
		if a, b := place[link.A], place[link.B]; a > 0 && b > 0 {
			link.A, link.B = a-1, b-1
			induced.Links = append(induced.Links, link)
		}
	}
	return induced
}

// WithLinkFailure returns a copy in which every link fails with probability p.
func (g *Graph) WithLinkFailure(p float64) *Graph {
	g = g.Clone()
	for i := range g.Links {
		g.Links[i].Failure, g.Links[i].Success = p, 0
	}
	return g
}

// WithNodeFailure returns a copy in which every node fails with probability p.
func (g *Graph) WithNodeFailure(p float64) *Graph {
	g = g.Clone()
	for i := range g.Nodes {
		g.Nodes[i].Failure, g.Nodes[i].Success = p, 0
	}
	return g
}

// AllNodes returns the index of every node, in order.
func (g *Graph) AllNodes() []int {
	all := make([]int, len(g.Nodes))
	for v := range all {
		all[v] = v
	}
	return all
}

// Components returns the nodes of each connected component, largest first and
// otherwise in order of their first node.
func (g *Graph) Components() [][]int {
	sets := disjoint.NewSets(len(g.Nodes))
	for _, link := range g.Links {
		sets.Join(link.A, link.B)
	}
	var components [][]int
	place := make([]int, len(g.Nodes)) // by root, counted from 1
	for v := range g.Nodes {
		root := sets.Root(v)
		if place[root] == 0 {
			components = append(components, nil)
			place[root] = len(components)
		}
		components[place[root]-1] = append(components[place[root]-1], v)
	}
	slices.SortStableFunc(components, func(a, b []int) int { return len(b) - len(a) })
	return components
}
