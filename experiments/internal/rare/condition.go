package rare

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"wsnlab/experiments/internal/exact"
	"wsnlab/experiments/internal/graph"
	"wsnlab/experiments/internal/sampler"
)

// A conditioner draws which parts of a graph are at risk.
type conditioner struct {
	terminals []int
	random    *rand.Rand
	exponent  float64 // γ
	work      int     // in visits to a part

	atRisk, residual *graph.Graph // the probabilities of the two steps
	drawn            *graph.Graph // residual for the parts at risk, and 0 for the others
	sets             graph.Sets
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
		atRisk: raise(g, high), residual: raise(g, 1-high), drawn: g.Clone(), sets: graph.NewSets(len(g.Nodes)),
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

// draw fills c.drawn, and reports whether the parts at risk hold a cut.
func (c *conditioner) draw() bool {
	c.work += size(c.drawn)
	nodes, links := c.drawn.Nodes, c.drawn.Links
	for v := range nodes {
		nodes[v].Failure = 0
		if q := c.atRisk.Nodes[v].Failure; q > 0 && c.random.Float64() < q {
			nodes[v].Failure = c.residual.Nodes[v].Failure
		}
	}
	c.sets.Reset()
	for i, link := range c.atRisk.Links {
		links[i].Failure = 0
		if c.random.Float64() < link.Failure {
			links[i].Failure = c.residual.Links[i].Failure
		} else if nodes[link.A].Failure == 0 && nodes[link.B].Failure == 0 {
			c.sets.Join(link.A, link.B)
		}
	}
	root := c.sets.Root(c.terminals[0])
	return slices.ContainsFunc(c.terminals, func(v int) bool { return nodes[v].Failure > 0 || c.sets.Root(v) != root })
}

// thin takes g, which was drawn with the exponent γ, to a draw with a larger
// one, and returns that. At 1, every part is decided.
func (c *conditioner) thin(g *graph.Graph, exponent float64) float64 {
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
// contracted network until that is small enough to solve at once.
func (c *conditioner) sample(ctx context.Context) (float64, error) {
	const smallLinks, workPerReducedPart, workPerSolvedLink = 24, 8, 200
	if !c.draw() {
		return 0, ctx.Err()
	}
	known := exact.Result{Reliability: 1}
	for g, terminals, exponent := c.drawn, c.terminals, c.exponent; ; exponent = c.thin(g, exponent) {
		c.work += workPerReducedPart * size(g)
		rest, err := exact.Attempt(ctx, g, terminals, 0)
		if known = known.And(rest.Solved); err != nil || rest.Graph == nil {
			return known.Unreliability, err
		}
		if g, terminals = rest.Graph, rest.Terminals; len(g.Links) <= smallLinks {
			c.work += workPerSolvedLink * len(g.Links)
			solved, err := exact.Reliability(ctx, g, terminals, exact.DefaultMemory)
			return known.And(solved).Unreliability, err
		}
	}
}
