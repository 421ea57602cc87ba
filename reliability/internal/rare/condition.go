package rare

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"wsnlab/internal/disjoint"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/sampler"
)

// A conditioner draws which parts of a graph are at risk.
type conditioner struct {
	terminals []int
	random    *rand.Rand
	exponent  float64 // γ
	work      int     // in visits to a part

	atRisk, residual *graph.Graph // the probabilities of the two steps

	nodeAtRisk []bool
	sets       disjoint.Sets // of the nodes that parts not at risk connect
	place      []int         // of each set in drawn, counted from 1

	drawn          graph.Graph // the contracted network of the last draw
	drawnTerminals []int
	open           []openLink // for each link of drawn
}

// An openLink is at risk, or ends at a node that is.
type openLink struct {
	index   int
	failure float64
}

// newConditioner bisects for the γ at which a quarter of the samples hold a cut.
// A smaller one would vary less, but leave larger networks to solve.
func newConditioner(ctx context.Context, g *graph.Graph, terminals []int, random *rand.Rand) (*conditioner, error) {
	const rounds, trials = 10, 2 * sampler.Lanes
	low, high := 1e-5, 0.95
	var plain sampler.Sampler
	for range rounds {
		middle := math.Sqrt(low * high)
		plain.Load(raise(g, middle), terminals)
		splits, err := plain.Splits(ctx, random.Uint64(), trials)
		if err != nil {
			return nil, err
		}
		if splits > trials/4 {
			low = middle
		} else {
			high = middle
		}
	}
	return &conditioner{
		terminals: terminals, random: random, exponent: high,
		atRisk: raise(g, high), residual: raise(g, 1-high),
		nodeAtRisk: make([]bool, len(g.Nodes)), sets: disjoint.NewSets(len(g.Nodes)), place: make([]int, len(g.Nodes)),
	}, nil
}

// raise returns g with every failure probability raised to a power.
func raise(g *graph.Graph, exponent float64) *graph.Graph {
	g = g.Clone()
	update(g, func(p float64) float64 { return math.Pow(p, exponent) })
	return g
}

// update replaces every failure probability that is not 0.
func update(g *graph.Graph, replace func(float64) float64) {
	for v, node := range g.Nodes {
		if node.Failure > 0 {
			g.Nodes[v].Failure = replace(node.Failure)
		}
	}
	for i, link := range g.Links {
		if link.Failure > 0 {
			g.Links[i].Failure = replace(link.Failure)
		}
	}
}

// draw decides which parts are at risk. If they hold a cut, it contracts the others and reports true.
func (c *conditioner) draw() bool {
	c.work += size(c.atRisk)
	for v, node := range c.atRisk.Nodes {
		c.nodeAtRisk[v] = node.Failure > 0 && c.random.Float64() < node.Failure
	}
	c.sets.Reset()
	c.open = c.open[:0]
	for i, link := range c.atRisk.Links {
		switch {
		case c.random.Float64() < link.Failure:
			c.open = append(c.open, openLink{i, c.residual.Links[i].Failure})
		case c.nodeAtRisk[link.A] || c.nodeAtRisk[link.B]:
			c.open = append(c.open, openLink{i, 0})
		default:
			c.sets.Join(link.A, link.B)
		}
	}
	root := c.sets.Root(c.terminals[0])
	if !slices.ContainsFunc(c.terminals, func(v int) bool { return c.nodeAtRisk[v] || c.sets.Root(v) != root }) {
		return false
	}
	c.contract()
	return true
}

// contract makes each set of nodes one node of c.drawn, and drops the links within a set.
func (c *conditioner) contract() {
	g := &c.drawn
	g.Nodes, g.Links, c.drawnTerminals = g.Nodes[:0], g.Links[:0], c.drawnTerminals[:0]
	clear(c.place)
	nodeOf := func(v int) int {
		root := c.sets.Root(v)
		if c.place[root] == 0 {
			g.Nodes = append(g.Nodes, graph.Node{})
			if c.place[root] = len(g.Nodes); c.nodeAtRisk[v] {
				g.Nodes[len(g.Nodes)-1].Failure = c.residual.Nodes[v].Failure
			}
		}
		return c.place[root] - 1
	}
	for _, v := range c.terminals {
		if nodeOf(v) == len(c.drawnTerminals) {
			c.drawnTerminals = append(c.drawnTerminals, len(c.drawnTerminals))
		}
	}
	c.open = slices.DeleteFunc(c.open, func(open openLink) bool {
		link := c.atRisk.Links[open.index]
		return c.sets.Root(link.A) == c.sets.Root(link.B)
	})
	for _, open := range c.open {
		link := c.atRisk.Links[open.index]
		g.Links = append(g.Links, graph.Link{A: nodeOf(link.A), B: nodeOf(link.B), Failure: open.failure})
	}
}

// thin takes g, which was drawn with the exponent γ, to a draw with a larger
// one, and returns that. At 1, every part is decided.
func (c *conditioner) thin(g *graph.Graph, exponent float64) float64 {
	if exponent == 1 {
		return 1
	}
	next := min(1, 1.2*exponent)
	step := (next - exponent) / (1 - exponent)
	update(g, func(p float64) float64 {
		if c.random.Float64() < math.Pow(p, step) {
			return math.Pow(p, 1-step)
		}
		return 0
	})
	return next
}

// sample returns an unbiased estimate of the unreliability. It thins the
// contracted network until that is small enough to solve at once, and also returns that γ.
func (c *conditioner) sample(ctx context.Context) (value, level float64, err error) {
	const smallLinks, workPerReducedPart, workPerSolvedLink = 24, 30, 200
	if !c.draw() {
		return 0, c.exponent, ctx.Err()
	}
	known := exact.Result{Reliability: 1}
	for g, terminals, exponent := &c.drawn, c.drawnTerminals, c.exponent; ; exponent = c.thin(g, exponent) {
		c.work += workPerReducedPart * size(g)
		rest, err := exact.Shrink(ctx, g, terminals)
		if known = known.And(rest.Solved); err != nil || rest.Graph == nil {
			return known.Unreliability, exponent, err
		}
		if g, terminals = rest.Graph, rest.Terminals; len(g.Links) <= smallLinks {
			c.work += workPerSolvedLink * len(g.Links)
			solved, err := exact.Reliability(ctx, g, terminals, exact.DefaultMemory)
			return known.And(solved).Unreliability, exponent, err
		}
	}
}
