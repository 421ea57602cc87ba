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

// shellsOf doubles the distance from shell to shell, until the law is so small that one can take all the rest.
func shellsOf(plan Plan, near float64) (shells []shell) {
	for inner, outer := 0.0, near; !math.IsInf(inner, 1); inner, outer = outer, 2*outer {
		if outer >= plan.Region.Diameter() || plan.Law.highest(inner, math.Inf(1))*plan.MeanWorking() < 2 {
			outer = math.Inf(1)
		}
		bound := plan.Law.highest(inner, outer) * (1 - plan.LinkFailure)
		if bound > 0.4 { // a jump takes a logarithm, so trying every pair is faster
			bound = 1
		}
		if last := len(shells) - 1; bound == 1 && last >= 0 && shells[last].bound == 1 && shells[last].outer == inner {
			shells[last].outer = outer
		} else if bound > 0 {
			shells = append(shells, shell{inner, outer, bound})
		}
	}
	return shells
}

func (s *Sampler) drawLinks(ctx context.Context) error {
	for v := range s.grid.nodes {
		s.grid.nodes[v].id = int32(v)
	}
	s.drawn, s.adjacency.starts = s.drawn[:0], s.adjacency.starts[:0]
	for _, shell := range s.shells {
		s.coarse.fill(s.plan.Region, s.grid.nodes, shell.outer)
		s.drawShell(ctx, shell)
	}
	return ctx.Err()
}

func (s *Sampler) drawShell(ctx context.Context, sh shell) {
	logMiss := math.Log1p(-sh.bound)
	jump := func() int64 {
		if sh.bound == 1 {
			return 0
		}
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

// An adjacency lists the neighbours of each node under a law. It is made only for the measures that need it.
type adjacency struct{ starts, neighbours []int32 }

func (s *Sampler) appendDrawn(links []link, v, first int) []link {
	a := &s.adjacency
	if len(a.starts) == 0 {
		a.fill(len(s.grid.nodes), s.drawn)
	}
	for _, w := range a.neighbours[a.starts[v]:a.starts[v+1]] {
		if int(w) >= first {
			links = append(links, link{a: int32(v), b: w})
		}
	}
	return links
}

func (a *adjacency) fill(nodes int, links []link) {
	a.starts, a.neighbours = resized(a.starts, nodes+1), resized(a.neighbours, 2*len(links))
	clear(a.starts)
	for _, l := range links {
		a.starts[l.a]++
		a.starts[l.b]++
	}
	accumulate(a.starts)
	for _, l := range links {
		a.starts[l.a]--
		a.starts[l.b]--
		a.neighbours[a.starts[l.a]], a.neighbours[a.starts[l.b]] = l.b, l.a
	}
}
