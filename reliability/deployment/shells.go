package deployment

import (
	"context"
	"math"
)

// Links are drawn from a law shell by shell. A shell is the pairs between two distances,
// and the law has a bound q on it. Each pair is first picked with the probability q, by
// jumping over a geometric number of others, and then kept with the probability law/q.
// So every pair has its exact chance, however far apart, and the work follows the links.
type shell struct {
	inner, outer float64
	bound        float64
}

// shellsOf doubles the distance from shell to shell. Once the law is so small that a node
// would try fewer than two others, a last shell takes all longer distances.
func shellsOf(plan Plan, near float64) (shells []shell) {
	for inner, outer := 0.0, near; !math.IsInf(inner, 1); inner, outer = outer, 2*outer {
		if outer >= plan.Region.Diameter() || plan.Law.highest(inner, math.Inf(1))*plan.MeanWorking() < 2 {
			outer = math.Inf(1)
		}
		if bound := plan.Law.highest(inner, outer) * (1 - plan.LinkFailure); bound > 0 {
			shells = append(shells, shell{inner, outer, bound})
		}
	}
	return shells
}

func (s *Sampler) drawLinks(ctx context.Context) error {
	for v := range s.grid.nodes {
		s.grid.nodes[v].id = int32(v)
	}
	s.drawn, s.neighbours = s.drawn[:0], s.neighbours[:0]
	for _, shell := range s.shells {
		s.coarse.fill(s.plan.Region, s.grid.nodes, shell.outer)
		s.drawShell(ctx, shell)
	}
	return ctx.Err()
}

func (s *Sampler) drawShell(ctx context.Context, sh shell) {
	logMiss := math.Log1p(-sh.bound) // −∞ at a bound of 1, so that no pair is skipped
	jump := func() int64 {
		return int64(min(math.Log(1-uniform(s.source.Uint64()))/logMiss, 1e18))
	}
	nodes, ahead := s.coarse.nodes, jump()
	for v := 0; v < len(nodes) && !isCancelled(ctx, v); v++ {
		for _, span := range s.coarse.spansNear(nodes[v].Point, sh.outer, v+1) {
			length := int64(span.to - span.from)
			for ; ahead < length; ahead += 1 + jump() {
				other := &nodes[span.from+int(ahead)]
				d := math.Sqrt(s.plan.Region.SquaredDistance(nodes[v].Point, other.Point))
				if sh.inner <= d && d < sh.outer && uniform(s.source.Uint64())*sh.bound < s.plan.Law.At(d)*(1-s.plan.LinkFailure) {
					s.drawn = append(s.drawn, link{a: min(nodes[v].id, other.id), b: max(nodes[v].id, other.id)})
				}
			}
			ahead -= length
		}
	}
}

// neighboursOf returns a node's neighbours under a law. They are listed only for the measures that need them.
func (s *Sampler) neighboursOf(v int) []int32 {
	if len(s.neighbours) == 0 {
		s.neighbours = resized(s.neighbours, len(s.grid.nodes))
		for w, list := range s.neighbours {
			s.neighbours[w] = list[:0]
		}
		for _, l := range s.drawn {
			s.neighbours[l.a], s.neighbours[l.b] = append(s.neighbours[l.a], l.b), append(s.neighbours[l.b], l.a)
		}
	}
	return s.neighbours[v]
}
