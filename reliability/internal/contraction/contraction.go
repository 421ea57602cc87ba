// Package contraction estimates for all nodes at once how likely each is to be
// cut off from the gateways, however rare that is and however wide the network.
//
// It contracts recursively, after Karger (FOCS 2016). A sample puts a part that
// fails with probability p at risk with probability p^γ, and leaves it to fail
// with p^(1−γ). All other parts work, so most nodes fall into one piece, and the
// rest into many blocks. Small blocks are solved exactly, and the others are
// thinned again with a larger γ. A node's likeliest cut is often its own links,
// or the gateway's. Those have a known mean, so only the remainder is sampled.
package contraction

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"golang.org/x/sync/errgroup"

	"wsnlab/internal/stats"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/rare"
)

// An Estimator holds the samples so far.
type Estimator struct {
	Samples int
	Work    float64 // about 1 for a nanosecond

	piece   []int32 // of each node, once perfect links have made one of their ends
	pieces  int
	blocks  []*estimated
	workers [2]*sampler
}

// An estimated block is one of the network itself.
type estimated struct {
	members []int32
	solved  []float64 // if it is small
	thinning
	tallies [2][]rare.Tally // by worker, and then by node
}

// New returns an estimator without samples.
func New(g *graph.Graph, gateways []int, seed uint64) *Estimator {
	whole := network{nodes: []float64{perfect}}
	for _, node := range g.Nodes {
		whole.nodes = append(whole.nodes, -math.Log(node.Failure))
	}
	for _, l := range g.Links {
		whole.links = append(whole.links, link{int32(l.A + 1), int32(l.B + 1), -math.Log(l.Failure)})
	}
	for _, v := range gateways {
		whole.links = append(whole.links, link{0, int32(v + 1), perfect})
	}
	e, pilot := &Estimator{}, &sampler{random: rand.NewPCG(seed, 4)}
	for i := range e.workers {
		e.workers[i] = &sampler{random: rand.NewPCG(seed, uint64(5+i))}
	}
	lasting := &sampler{random: rand.NewPCG(0, 0)}
	pieces, piece := lasting.contract(lasting.newThinning(whole, 0, 0))
	e.piece, e.pieces = piece[1:], len(pieces.nodes)
	for _, b := range slices.Backward(lasting.split(pieces)) {
		block := &estimated{members: b.members}
		if e.blocks = append(e.blocks, block); b.isSmall() {
			block.solved = lasting.solve(b.network)
			continue
		}
		block.thinning = lasting.newThinning(b.network, 0, pilot.firstLevel(b.network))
		block.tallies = [2][]rare.Tally{make([]rare.Tally, len(b.nodes)), make([]rare.Tally, len(b.nodes))}
	}
	return e
}

// firstLevel bisects for the γ that leaves a given share of the links in large
// blocks. A lower one meets large cuts more often, but each sample costs more.
func (s *sampler) firstLevel(n network) float64 {
	const share, rounds, linksPerRound = 0.07, 10, 20_000
	low, high, trials := 1e-4, 1.0, min(2+linksPerRound/len(n.links), 50)
	for range rounds {
		s.recycle()
		middle, large := math.Sqrt(low*high), 0
		t := s.newThinning(n, 0, middle)
		for range trials {
			pieces, _ := s.contract(t)
			large += largeLinks(s.split(pieces))
		}
		if float64(large) > share*float64(trials*len(n.links)) {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// Run adds samples, half on each of two goroutines. The result does not depend on the number of cores.
func (e *Estimator) Run(ctx context.Context, samples int) error {
	const workPerSample, workPerTally = 100, 4
	var group errgroup.Group
	for i, s := range e.workers {
		group.Go(func() error {
			for n := 0; n < samples/2 && ctx.Err() == nil; n++ {
				s.work += workPerSample
				for _, b := range e.blocks {
					if b.solved != nil {
						continue
					}
					s.recycle()
					byPiece, piece := s.remainder(b.thinning)
					for v, p := range piece {
						b.tallies[i][v].Add(byPiece[p])
					}
					s.work += workPerTally * float64(len(piece))
				}
			}
			return ctx.Err()
		})
	}
	err := group.Wait()
	e.Samples, e.Work = e.Samples+samples/2*2, e.workers[0].work+e.workers[1].work
	return err
}

// CutOffs returns each node's risk, with its 95% interval. The ends of the blocks
// on its way are combined as if they were bounds, which errs on the wide side.
func (e *Estimator) CutOffs() []stats.Estimate {
	byPiece := slices.Repeat([]stats.Estimate{{Value: 1, Low: 1, High: 1}}, e.pieces)
	byPiece[0] = stats.Estimate{}
	either := func(p, q float64) float64 { return min(1, p+(1-p)*min(max(q, 0), 1)) }
	for _, b := range e.blocks {
		root := byPiece[b.members[0]]
		for i := 1; i < len(b.members); i++ {
			own := b.within(i, float64(e.Samples))
			byPiece[b.members[i]] = stats.Estimate{
				Value: either(root.Value, own.Value), Stderr: math.Hypot(root.Stderr, own.Stderr),
				Low: either(root.Low, own.Low), High: either(root.High, own.High),
			}
		}
	}
	cutOffs := make([]stats.Estimate, len(e.piece))
	for v, p := range e.piece {
		cutOffs[v] = byPiece[p]
	}
	return cutOffs
}

// within estimates how likely a node is to be cut off from the root of its block.
func (b *estimated) within(v int, samples float64) stats.Estimate {
	var e stats.Estimate
	if b.solved != nil {
		e.Value, e.Low, e.High = b.solved[v], b.solved[v], b.solved[v]
	} else {
		tally := b.tallies[0][v]
		tally.Merge(b.tallies[1][v])
		// A cut may have to stay at risk for one more level before a sample counts it.
		e = tally.Mean(samples, rare.Unseen(samples, min(1, levelRatio*b.level)))
		known, least := b.known(v), max(b.alone[v], b.alone[0])
		e.Value, e.Low, e.High = max(least, known+e.Value), max(least, known+e.Low), max(least, known+e.High)
	}
	slack := exact.Slack(manyRoundings)
	e.Low, e.High = e.Low*(1-slack), e.High*(1+slack)
	return e
}

// manyRoundings allows for the error of a probability that comes back from its logarithm.
const manyRoundings = 2000
