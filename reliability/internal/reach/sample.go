package reach

import (
	"context"
	"math/bits"
	"math/rand/v2"

	"wsnlab/internal/stats"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/pruned"
)

// Sampling says what to simulate, and for how long.
type Sampling struct {
	Graph    *graph.Graph
	Gateways []int
	Hops     int // the most links between a node and its gateway; 0 for any number
	Seed     uint64
	Work     float64
}

// A Sample counts how often nodes were cut off.
type Sample struct {
	Trials int
	cutOff []int         // by node
	total  stats.Moments // of the number cut off, averaged over each word of trials
}

// add counts a word of trials, given the lanes in which each node is reached.
func (s *Sample) add(reached []uint64) {
	all := 0
	for v, in := range reached {
		s.cutOff[v] += bits.OnesCount64(^in)
		all += bits.OnesCount64(^in)
	}
	s.Trials += lanes
	s.total.Add(float64(all) / lanes)
}

// Node returns how often a node reached a gateway, with the 95% interval of that.
func (s *Sample) Node(v int) (exact.Result, exact.Bounds) {
	var reached, cutOff stats.Moments
	reached.AddTrials(s.Trials-s.cutOff[v], s.Trials)
	cutOff.AddTrials(s.cutOff[v], s.Trials)
	r, u := reached.Proportion(), cutOff.Proportion()
	return exact.Result{Reliability: r.Value, Unreliability: u.Value}, exact.Bounds{
		Worst: exact.Result{Reliability: r.Low, Unreliability: u.High},
		Best:  exact.Result{Reliability: r.High, Unreliability: u.Low},
	}
}

// CutOff estimates the expected number of nodes that are cut off.
func (s *Sample) CutOff() stats.Estimate { return meanCount(s.total, len(s.cutOff)) }

// meanCount estimates the mean of a number of nodes. One rare failure can take
// them all, so the interval allows for an event that the trials missed: with 95%
// confidence, its probability is below 3 over their number.
func meanCount(words stats.Moments, nodes int) stats.Estimate {
	e, unseen := words.Mean(), 3*float64(nodes)/(lanes*words.Count)
	e.Low, e.High = max(0, e.Low-unseen), min(float64(nodes), e.High+unseen)
	return e
}

// leastWords is the number of words of trials below which a mean has no useful interval.
const leastWords = 8

// Reach runs trials until the work is spent or enough, which sees them now and then, is satisfied.
func (s Sampling) Reach(ctx context.Context, enough func(*Sample) bool) (*Sample, error) {
	f, random := newFlood(s.Graph, s.Gateways, s.Hops), rand.NewPCG(s.Seed, 2)
	sample, reached := &Sample{cutOff: make([]int, len(f.Nodes))}, make([]uint64, len(f.Nodes))
	for words, nextLook := 1, 8*leastWords; ctx.Err() == nil; words++ {
		f.draw(random)
		f.spread(reached)
		sample.add(reached)
		if f.work += wordOverhead; f.work >= s.Work && words >= leastWords {
			break
		}
		if words == nextLook {
			if nextLook += nextLook / 2; enough(sample) {
				break
			}
		}
	}
	return sample, ctx.Err()
}

// MostTrials returns a number that [Sampling.Reach] does not exceed.
func (s Sampling) MostTrials() float64 {
	return lanes * (leastWords + s.Work/float64(wordOverhead+workPerDecidedPart*(len(s.Graph.Nodes)+len(s.Graph.Links))))
}

// wordOverhead is the work for a word of trials that does not depend on the network.
const wordOverhead = 100

// Evident returns the bounds that take no sweep and hold under a hop limit. A
// node that is out of range while all parts work is never reached, one that
// perfect parts connect always is, and a gateway only has to work. A node that is
// never reached, or has one link and is no gateway, has no dependants.
func (s Sampling) Evident() ([]exact.Bounds, []pruned.Range) {
	const best, worst = 1, 2 // the lanes in which all parts work that can, and only those that must
	f := newFlood(s.Graph, s.Gateways, s.Hops)
	f.decide(func(failure float64) uint64 {
		switch failure {
		case 0:
			return best | worst
		case 1:
			return 0
		}
		return best
	})
	reached := make([]uint64, len(f.Nodes))
	f.spread(reached)
	bounds, dependants := make([]exact.Bounds, len(reached)), make([]pruned.Range, len(reached))
	for v, in := range reached {
		switch {
		case in&worst != 0:
			bounds[v] = exact.Exactly(exact.Certain)
		case in&best != 0:
			bounds[v] = exact.Bounds{Worst: exact.Impossible, Best: exact.OfNode(f.Nodes[v])}
		default:
			bounds[v] = exact.Exactly(exact.Impossible)
		}
		if in != 0 && len(f.arcs[v]) > 1 {
			dependants[v].High = float64(len(reached) - 1)
		}
	}
	for _, v := range s.Gateways {
		bounds[v], dependants[v].High = exact.Exactly(exact.OfNode(f.Nodes[v])), float64(len(reached)-1)
	}
	return bounds, dependants
}
