// Package deployment scatters nodes over a region, links them by a range or by a
// law of the distance, lets some fail, and measures what stays connected or covered.
//
// Describe the deployment in a [Plan] and make a [Sampler]. Then call [Sampler.Place]
// for each placement, followed by the measures that you need. They take a whole list
// of ranges at once, for little more than the cost of one. Time and memory grow in
// proportion to the nodes, also when the range is so long that most pairs are linked.
//
// A placement's network is its working nodes and its sink. A network of one node, or
// of none, has nothing that could be cut off, so it counts as connected.
package deployment

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat/distuv"

	"wsnlab/internal/disjoint"
	"wsnlab/reliability/graph"
)

const (
	mostNodes = 2_000_000
	mostLinks = 30_000_000 // that are held at once: the mean number under a Law, and those of a Graph
)

// A Plan describes a random deployment. Nodes fall uniformly, and all failures are independent.
// It may have 2 million nodes, and under a Law 30 million links in the mean.
type Plan struct {
	Region    Region
	Nodes     int
	MeanNodes float64 // in place of Nodes, for a Poisson number
	Sink      bool    // one more node at the centre, which never fails

	// Law gives the probability that two nodes are linked. The measures then give the same
	// answer for every range. Without a law, two nodes are linked if they are within range.
	Law *Law

	NodeFailure float64
	LinkFailure float64 // on top of the law or the range
}

func (p Plan) check() error {
	if err := p.Region.check(); err != nil {
		return err
	}
	isProbability := func(x float64) bool { return 0 <= x && x <= 1 }
	switch nodes := float64(p.Nodes) + p.MeanNodes; {
	case p.Nodes != 0 && p.MeanNodes != 0:
		return errors.New("a plan has either Nodes or MeanNodes")
	case !(0 <= nodes && nodes <= mostNodes):
		return fmt.Errorf("%g nodes are outside the valid range [0, %d]", nodes, mostNodes)
	case !isProbability(p.NodeFailure) || !isProbability(p.LinkFailure):
		return fmt.Errorf("the failures %g and %g must be in [0, 1]", p.NodeFailure, p.LinkFailure)
	case p.Law != nil && p.Law.longest < p.Region.Diameter():
		return errors.New("the law was tabulated for a smaller region")
	case p.Law != nil:
		if links := p.MeanWorking() * p.MeanWorking() / 2 * p.Law.meanOver(p.Region) * (1 - p.LinkFailure); links > mostLinks {
			return fmt.Errorf("the law gives about %.2g links in a placement, past the limit of %.2g", links, float64(mostLinks))
		}
	}
	return nil
}

// MeanWorking returns the mean number of working nodes, without the sink.
func (p Plan) MeanWorking() float64 { return (float64(p.Nodes) + p.MeanNodes) * (1 - p.NodeFailure) }

// A Sampler holds one placement at a time, and reuses its memory for the next.
// It is for one goroutine. A slice that a method returns is valid until the next call.
type Sampler struct {
	plan   Plan
	source rand.PCG
	// These seed the links' failures and the probes of Covered, so that no measure changes another.
	linkSeed, probeSeed uint64

	working []node // in the order of their placing, and then the sink
	failed  []Point
	grid    grid    // the same nodes by place; a node is known by its index here
	sink    int     // or −1
	near    float64 // the radius within which a node has nearNeighbours others, in the mean

	shells     []shell
	drawn      []link    // under a law, all links
	neighbours [][]int32 // the same by node; empty until needed
	coarse     grid      // the nodes again, in cells as wide as a shell

	// These are working memory.
	sets           disjoint.Sets
	links, ordered []link
	counts         []int32
	pieces         []Pieces
	search         cutSearch
}

// A link joins two nodes of the grid.
type link struct {
	a, b    int32
	squared float64 // its length; 0 under a law, so that it counts at every range
}

// With this many neighbours in the mean, nearly all nodes of a plane are in one
// piece. So the measures start at that radius, and look further only from the rest.
const nearNeighbours = 6.5

// NewSampler checks a plan. The sampler is empty until Place is called.
func NewSampler(plan Plan) (*Sampler, error) {
	if err := plan.check(); err != nil {
		return nil, err
	}
	near := plan.Region.radiusFor(nearNeighbours / max(1, plan.MeanWorking()))
	s := &Sampler{plan: plan, sink: -1, near: near}
	if plan.Law != nil {
		s.shells = shellsOf(plan, near)
	}
	return s, nil
}

// Place draws a placement, which depends only on the plan and the seed.
func (s *Sampler) Place(ctx context.Context, seed uint64) error {
	plan := &s.plan
	s.source.Seed(mix(seed), mix(^seed))
	s.linkSeed, s.probeSeed = s.source.Uint64(), s.source.Uint64()
	count := plan.Nodes
	if plan.MeanNodes > 0 {
		count = int(distuv.Poisson{Lambda: plan.MeanNodes, Src: &s.source}.Rand())
	}
	s.working, s.failed = slices.Grow(s.working[:0], count+1), s.failed[:0]
	for range count {
		at := plan.Region.Draw(&s.source)
		if plan.NodeFailure > 0 && uniform(s.source.Uint64()) < plan.NodeFailure {
			s.failed = append(s.failed, at)
		} else {
			s.working = append(s.working, node{at, int32(len(s.working))})
		}
	}
	if plan.Sink {
		s.working = append(s.working, node{plan.Region.Centre(), sinkID})
	}
	s.grid.fill(plan.Region, s.working, s.near)
	if plan.Sink {
		s.sink = slices.IndexFunc(s.grid.nodes, func(n node) bool { return n.id == sinkID })
	}
	if plan.Law != nil {
		return s.drawLinks(ctx)
	}
	return ctx.Err()
}

// appendLinks appends the working links of node v that are no longer than radius.
// It leaves out those to nodes before first.
func (s *Sampler) appendLinks(links []link, v int, radius float64, first int) []link {
	if s.plan.Law == nil {
		return s.dropFailed(s.grid.appendWithin(links, s.grid.nodes[v].Point, v, radius, first), len(links))
	}
	for _, w := range s.neighboursOf(v) {
		if int(w) >= first {
			links = append(links, link{a: int32(v), b: w})
		}
	}
	return links
}

// dropFailed removes the links from start on that have failed. A link's fate is
// a hash of its ends, and so the same at every range and from both ends.
func (s *Sampler) dropFailed(links []link, start int) []link {
	if s.plan.LinkFailure == 0 {
		return links
	}
	kept := slices.DeleteFunc(links[start:], func(l link) bool {
		a, b := uint64(s.grid.nodes[l.a].id), uint64(s.grid.nodes[l.b].id)
		return uniform(mix(s.linkSeed+mix(min(a, b)<<32|max(a, b)))) < s.plan.LinkFailure
	})
	return links[:start+len(kept)]
}

// Graph returns the placement with its working links at a range, for drawing or for
// the solvers. The working nodes and the sink, whose ID is "sink", come first.
// The failed nodes follow, with Failure 1 and no links. A cube is seen from above.
func (s *Sampler) Graph(ctx context.Context, radioRange float64) (*graph.Graph, error) {
	if err := checkRanges(radioRange); err != nil {
		return nil, err
	}
	g := new(graph.Graph)
	add := func(at Point, failure float64) {
		g.Nodes = append(g.Nodes, graph.Node{ID: strconv.Itoa(len(g.Nodes)), X: at.X, Y: at.Y, Placed: true, Failure: failure})
	}
	for v, n := range s.grid.nodes {
		add(n.Point, 0)
		s.links = s.appendLinks(s.links[:0], v, radioRange, v+1)
		for _, l := range s.links {
			g.Links = append(g.Links, graph.Link{A: v, B: int(l.b)})
		}
		if len(g.Links) > mostLinks {
			return nil, fmt.Errorf("the graph is past the limit of %.2g links", float64(mostLinks))
		}
		if isCancelled(ctx, v) {
			return nil, ctx.Err()
		}
	}
	for _, at := range s.failed {
		add(at, 1)
	}
	if s.sink >= 0 {
		g.Nodes[s.sink].ID = "sink"
	}
	return g, nil
}

func checkRanges(ranges ...float64) error {
	if len(ranges) == 0 || !slices.IsSorted(ranges) || !(ranges[0] >= 0) { // NaN would sort first
		return errors.New("expected one or more distances of at least 0, in rising order")
	}
	return nil
}

// isCancelled looks at the context at every 256th step of a loop.
func isCancelled(ctx context.Context, step int) bool { return step&255 == 255 && ctx.Err() != nil }

const sinkID = math.MaxInt32

// mix is the output function of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// uniform turns random bits into a number in [0, 1), as rand.Rand.Float64 does.
func uniform(bits uint64) float64 { return float64(int64(bits<<11>>11)) / (1 << 53) }

// resized returns a slice of the given length and any contents, in the same memory if that is large enough.
func resized[S ~[]E, E any](slice S, length int) S { return slices.Grow(slice[:0], length)[:length] }
