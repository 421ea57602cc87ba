package deployment

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sort"
)

// MinDegree returns the index of the first of some rising ranges at which every
// node has at least k neighbours. It is len(ranges) if there is none.
func (s *Sampler) MinDegree(ctx context.Context, k int, ranges ...float64) (int, error) {
	if err := checkRanges(ranges...); err != nil {
		return 0, err
	}
	first, limit := 0, ranges[len(ranges)-1]
	radius := min(s.near, ranges[0]) // never past ranges[first]
	for v := range s.grid.nodes {
		if isCancelled(ctx, v) {
			return 0, ctx.Err()
		}
		wider := radius
		for s.links = s.appendLinks(s.links[:0], v, wider, 0); len(s.links) < k; {
			if s.isLast(wider, limit) || k >= len(s.grid.nodes) {
				return len(ranges), nil
			}
			wider = min(max(wider*growth, s.near), limit)
			s.links = s.appendLinks(s.links[:0], v, wider, 0)
		}
		if wider > radius {
			slices.SortFunc(s.links, func(a, b link) int { return cmp.Compare(a.squared, b.squared) })
			for ranges[first]*ranges[first] < s.links[k-1].squared {
				first++
			}
			radius = min(wider, ranges[first])
		}
	}
	return first, nil
}

// Biconnected returns the index of the first of some rising ranges at which the placement
// is connected, and stays so without any one node. It is len(ranges) if there is none.
func (s *Sampler) Biconnected(ctx context.Context, ranges ...float64) (int, error) {
	first, err := s.MinDegree(ctx, min(2, len(s.grid.nodes)-1), ranges...)
	if err != nil || first == len(ranges) || len(s.grid.nodes) <= 3 {
		return first, err
	}
	// A long range has many links. If a shorter one is enough, they need not be listed.
	for radius := 2 * s.near; !s.isLast(growth*radius, ranges[first]); radius *= growth {
		if s.hasNoCut(ctx, radius) {
			return first, ctx.Err()
		}
	}
	// The answer is seldom far from where the last node gained its second neighbour.
	failed := first - 1
	for step := 1; first < len(ranges) && !s.hasNoCut(ctx, ranges[first]); step *= 2 {
		failed, first = first, min(first+step, len(ranges))
	}
	between := ranges[failed+1 : first]
	return failed + 1 + sort.Search(len(between), func(i int) bool { return s.hasNoCut(ctx, between[i]) }), ctx.Err()
}

// A cutSearch is the memory of hasNoCut.
type cutSearch struct {
	order   []int32 // by node: when the search came to it, from 1
	path    []visit
	waiting []int32 // the neighbours still to be tried, of all nodes on the path
}

type visit struct {
	order   int32
	low     int32 // the least order that the node or a descendant has a link to
	waiting int   // where its neighbours start
}

// hasNoCut is the depth-first search of Hopcroft and Tarjan: a node is a cut if nothing below one of its children
// has a link to above it. For the first node, that shows as a search that comes back before it has seen all others.
func (s *Sampler) hasNoCut(ctx context.Context, radius float64) bool {
	c := &s.search
	c.order, c.path, c.waiting = resized(c.order, len(s.grid.nodes)), c.path[:0], c.waiting[:0]
	clear(c.order)
	seen := 0
	enter := func(v int) {
		seen++
		c.order[v] = int32(seen)
		at := visit{c.order[v], c.order[v], len(c.waiting)}
		s.links = s.appendLinks(s.links[:0], v, radius, 0)
		for _, l := range s.links {
			if order := c.order[l.b]; order == 0 {
				c.waiting = append(c.waiting, l.b)
			} else {
				at.low = min(at.low, order)
			}
		}
		c.path = append(c.path, at)
	}
	for enter(0); !isCancelled(ctx, seen); {
		depth, last := len(c.path)-1, len(c.waiting)-1
		switch at := c.path[depth]; {
		case last >= at.waiting:
			w := c.waiting[last]
			if c.waiting = c.waiting[:last]; c.order[w] == 0 {
				enter(int(w))
			}
		case depth <= 1:
			return seen == len(c.order)
		case at.low >= c.path[depth-1].order:
			return false
		default:
			c.path[depth-1].low = min(c.path[depth-1].low, at.low)
			c.path = c.path[:depth]
		}
	}
	return false
}

// Probes returns the number of random points that Covered tries.
func (p Plan) Probes() int { return max(256, int(p.MeanWorking())) }

// Covered estimates the share of the region within a distance of a working node, without
// bias, from random points. The sink senses nothing.
func (s *Sampler) Covered(ctx context.Context, sensing float64) (float64, error) {
	if err := checkRanges(sensing); err != nil || len(s.grid.nodes) == 0 {
		return 0, err
	}
	source, probes, covered := rand.NewPCG(s.probeSeed, mix(s.probeSeed)), s.plan.Probes(), 0
	for probe := range probes {
		if isCancelled(ctx, probe) {
			return 0, ctx.Err()
		}
		at := s.plan.Region.Draw(source)
		for radius := min(s.near, sensing); ; radius = min(2*radius, sensing) {
			s.links = s.grid.appendWithin(s.links[:0], at, s.sink, radius, 0)
			if len(s.links) > 0 || radius >= min(sensing, 2*s.plan.Region.Diameter()) {
				break
			}
		}
		covered += one(len(s.links) > 0)
	}
	return float64(covered) / float64(probes), nil
}
