package deployment

import (
	"context"
	"errors"
	"math"
	"slices"
)

// Pieces describes the connected pieces of a placement at one range.
type Pieces struct {
	Placed   int // nodes that were placed, working or not, without the sink
	Nodes    int // working nodes, with the sink
	Count    int // pieces
	Largest  int // nodes in the largest piece
	Isolated int // nodes with no neighbour
	Reached  int // nodes with a path to the sink, without the sink itself
}

// Connected reports whether no node is cut off from another.
func (p Pieces) Connected() bool { return p.Count <= 1 }

// Pieces returns the pieces at each of some rising ranges.
func (s *Sampler) Pieces(ctx context.Context, ranges ...float64) ([]Pieces, error) {
	if err := checkRanges(ranges...); err != nil {
		return nil, err
	}
	_, err := s.grow(ctx, ranges, len(ranges) > 1)
	return s.pieces, err
}

// CriticalRange returns the least range that connects the placement. That is the longest
// link of its minimum spanning tree. The plan must have no Law and no LinkFailure.
func (s *Sampler) CriticalRange(ctx context.Context) (float64, error) {
	if s.plan.Law != nil || s.plan.LinkFailure > 0 {
		return 0, errors.New("with a law or with failing links, a placement may be connected at no range")
	}
	squared, err := s.grow(ctx, []float64{math.Inf(1)}, true)
	return math.Sqrt(squared), err
}

// A forest is the pieces that the links so far have made.
type forest struct {
	Pieces
	giant   int     // the root of the largest piece
	longest float64 // the squared length of the last link that joined two pieces
}

// grow is Kruskal's algorithm in rounds. The first takes all short links. Each later
// one looks further, but only from the nodes outside the largest piece, since every
// link that can still join two pieces has an end there. It fills s.pieces as it passes
// the ranges, and returns the squared length of the last link that it needed.
func (s *Sampler) grow(ctx context.Context, ranges []float64, inOrder bool) (float64, error) {
	n, limit := len(s.grid.nodes), ranges[len(ranges)-1]
	s.sets, s.pieces = resized(s.sets, n), s.pieces[:0]
	s.sets.Reset()
	f := forest{Pieces: Pieces{Placed: n + len(s.failed) - one(s.sink >= 0), Nodes: n, Count: n, Largest: min(n, 1), Isolated: n}}
	radius := min(s.near, limit)
	switch {
	case n < 2:
	case s.plan.Law != nil:
		s.joinAll(&f, s.drawn)
	case inOrder:
		s.joinInOrder(&f, s.shortLinks(radius), radius, ranges)
	default:
		s.joinAll(&f, s.shortLinks(radius))
	}
	for f.Count > 1 && !s.isLast(radius, limit) {
		radius = min(radius*growth, limit)
		links, err := s.joiningLinks(ctx, radius, f.giant)
		if err != nil {
			return 0, err
		}
		s.joinInOrder(&f, links, radius, ranges)
	}
	for len(s.pieces) < len(ranges) {
		s.record(f)
	}
	return f.longest, nil
}

// growth is the factor between the radii of two rounds.
const growth = 1.4

// isLast reports whether a search at this radius has found all links up to the limit.
func (s *Sampler) isLast(radius, limit float64) bool {
	return radius >= limit || s.plan.Law != nil || s.plan.LinkFailure == 1 || radius > 1.01*s.plan.Region.Diameter()
}

func (s *Sampler) shortLinks(radius float64) []link {
	room := slices.Grow(s.links[:0], int(0.6*nearNeighbours*float64(len(s.grid.nodes)))) // growing by steps would leave much garbage
	s.links = s.dropFailed(s.grid.appendPairs(room, radius), 0)
	return s.links
}

// joiningLinks returns the links within a radius that join two pieces.
func (s *Sampler) joiningLinks(ctx context.Context, radius float64, giant int) ([]link, error) {
	links := s.links[:0]
	for v := range s.grid.nodes {
		if isCancelled(ctx, v) {
			return nil, ctx.Err()
		}
		if root := s.sets.Root(v); root != giant {
			kept := len(links)
			links = s.appendLinks(links, v, radius, 0)
			for _, l := range links[kept:] {
				links[kept] = l
				kept += one(s.sets.Root(int(l.b)) != root)
			}
			links = links[:kept]
		}
	}
	s.links = links
	return links, nil
}

// joinInOrder takes a round's links from the shortest on, and records the ranges that it passes.
func (s *Sampler) joinInOrder(f *forest, links []link, radius float64, ranges []float64) {
	links = s.sortByLength(links, radius*radius)
	for r := ranges[len(s.pieces)]; r < radius; r = ranges[len(s.pieces)] {
		within := 0
		for within < len(links) && links[within].squared <= r*r {
			within++
		}
		s.join(f, links[:within])
		s.record(*f)
		links = links[within:]
	}
	s.join(f, links)
}

func (s *Sampler) join(f *forest, links []link) {
	sets := s.sets
	for _, l := range links {
		a, b := sets.Root(int(l.a)), sets.Root(int(l.b))
		if a == b {
			continue
		}
		f.Count, f.longest = f.Count-1, l.squared
		f.Isolated -= one(sets.Size(a) == 1) + one(sets.Size(b) == 1)
		if root := sets.JoinRoots(a, b); sets.Size(root) > f.Largest {
			f.Largest, f.giant = sets.Size(root), root
		}
	}
}

func (s *Sampler) record(f forest) {
	if s.sink >= 0 {
		f.Reached = s.sets.Size(s.sets.Root(s.sink)) - 1
	}
	s.pieces = append(s.pieces, f.Pieces)
}

// sortByLength is a bucket sort, with one bucket for each link. Squared lengths are
// spread about evenly, so the insertion sort at its end has little left to do.
func (s *Sampler) sortByLength(links []link, longest float64) []link {
	if longest < 1e-300 {
		return links
	}
	sorted, ends := resized(s.ordered, len(links)), resized(s.counts, len(links)+1)
	scale := float64(len(links)) / longest
	clear(ends)
	for _, l := range links {
		ends[int(l.squared*scale)]++
	}
	accumulate(ends)
	for _, l := range links {
		bucket := int(l.squared * scale)
		ends[bucket]--
		sorted[ends[bucket]] = l
	}
	for i, l := range sorted {
		for ; i > 0 && sorted[i-1].squared > l.squared; i-- {
			sorted[i] = sorted[i-1]
		}
		sorted[i] = l
	}
	s.ordered, s.counts = sorted, ends
	return sorted
}
