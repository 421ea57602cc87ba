package mesh

import (
	"math/rand/v2"

	"wsnlab/internal/stats"
	"wsnlab/pipeline/model"
	"wsnlab/reliability/graph"
)

const (
	fewRuns     = 30  // a mean time that rests on fewer says little of its tail
	searchSteps = 100 // for each node that bestPlacement places
)

// timeEstimate widens the interval of a mean time for rare runs that the sample may have
// missed. Times have a long tail, so if a few runs carry the mean, it allows for one more
// as long as any seen. It allows for the best placement too, if that would move the mean.
func timeEstimate(tally model.Tally, runs, best float64) model.Estimate {
	e := stats.Estimate(tally.Mean())
	ceiling := e.Value
	if restsOn(fewRuns, e, 0) {
		ceiling += largestSeen(e, runs)
	}
	if best > 0 && (runs < fewRuns || standsOut(best, e, runs)) {
		ceiling = max(ceiling, best)
	}
	return model.Estimate(e.WithUnseenBetween(runs, e.Value, ceiling))
}

// bestPlacement searches for the placement with the fewest vital links, by moving one node at a
// time close to another. Its result is used only to widen an interval.
func (b backhaul) bestPlacement(count int, side float64) backhaul {
	random := rand.New(rand.NewPCG(1, 1))
	best, tried := backhaul{new(graph.Graph), b.terminals}, backhaul{new(graph.Graph), b.terminals}
	b.scatter(best.Graph, count, side, 1, withinRange)
	fewest := best.vitalLinks()
	for range searchSteps * count {
		tried.Nodes, tried.Links = append(tried.Nodes[:0], best.Nodes...), append(tried.Links[:0], b.Links...)
		near, moved := tried.Nodes[random.IntN(len(tried.Nodes))], &tried.Nodes[len(b.Nodes)+random.IntN(count)]
		moved.X, moved.Y = min(side, max(0, near.X+2*random.Float64()-1)), min(side, max(0, near.Y+2*random.Float64()-1))
		b.link(tried.Graph, withinRange)
		if vital := tried.vitalLinks(); vital <= fewest {
			best, tried, fewest = tried, best, vital
		}
		if fewest == 0 {
			break
		}
	}
	return best
}

// vitalLinks counts the links whose loss alone parts the terminals.
func (b backhaul) vitalLinks() (count int) {
	h := newHistory(b, rates{}, nil)
	h.working--
	for i := range b.Links {
		h.swap(i, h.working)
		if !h.search() {
			count++
		}
		h.swap(i, h.working)
	}
	return count
}
