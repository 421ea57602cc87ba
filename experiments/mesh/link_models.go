package mesh

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"wsnlab/internal/disjoint"
	"wsnlab/pipeline/model"
	"wsnlab/reliability/graph"
)

type linkModelsParams struct {
	shadowedSquare
	Failure    float64 `param:"p_d" range:"[0, 1]" doc:"failure probability of every link in the fixed model"`
	Redundant  int     `param:"redundant" range:"[0, 500]" shared:"true" doc:"nodes scattered over the square"`
	Placements int     `param:"placements" range:"[2, 1e12]" default:"10000" doc:"random placements"`
	linkTrials
}

type linkModelsRow struct {
	Shadowed model.Estimate `column:"shadowed" doc:"availability when Eq. 1 draws the links of the scattered nodes (Eq. 10)"`
	Fixed    model.Estimate `column:"fixed" doc:"availability with links only within the radio range, all failing with p_d"`
}

var linkModels = model.Simulation[linkModelsParams, linkModelsRow]{
	Quantities: 2,
	Effort: func(p linkModelsParams) (int, time.Duration) {
		return p.Placements, time.Duration(40+5*p.Trials) * time.Microsecond
	},
	Run: growPlacements,
	Rows: func(ctx context.Context, points []linkModelsParams, tallies [][]model.Tally) (rows []linkModelsRow, _ error) {
		bare, err := points[0].bareAvailability(ctx)
		if err != nil {
			return nil, err
		}
		for i, p := range points {
			d := draws{p.Placements, p.Redundant, p.Trials}
			rows = append(rows, linkModelsRow{d.estimate(tallies[i][0], bare(p.CoreFailure)), d.estimate(tallies[i][1], bare(p.Failure))})
		}
		return rows, nil
	},
}

// growPlacements adds nodes one at a time until the terminals are connected. More nodes cannot
// part them again, so one trial gives the answer for every number of nodes.
func growPlacements(ctx context.Context, points []linkModelsParams, chunk *model.Chunk) error {
	p, most := points[0], 0
	for _, point := range points {
		most = max(most, point.Redundant)
	}
	fixed, err := p.read()
	if err != nil {
		return err
	}
	growths := []*growth{
		newGrowth(fixed, p.CoreFailure, most, func(squared float64) float64 { return p.works(math.Sqrt(squared)) }),
		newGrowth(fixed, p.Failure, most, func(squared float64) float64 {
			if squared > 1 {
				return 0
			}
			return 1 - p.Failure
		}),
	}
	scattered := new(graph.Graph)
	connectedWith := make([]int, most+2) // the last is for trials that need more nodes
	for range chunk.Samples {
		fixed.place(scattered, most, p.Side, chunk.Rand.Uint64())
		for k, g := range growths {
			g.start(scattered.Nodes)
			clear(connectedWith)
			for trial := range p.Trials {
				if trial%256 == 0 && ctx.Err() != nil {
					return ctx.Err()
				}
				// Each trial has its own random stream, so that a row does not depend on the largest number of
				// nodes in the sweep.
				g.random.Seed(chunk.Rand.Uint64(), chunk.Rand.Uint64())
				connectedWith[g.nodesNeeded()]++
			}
			for count := range most {
				connectedWith[count+1] += connectedWith[count]
			}
			for i, point := range points {
				chunk.Tallies[i][k].Add(float64(connectedWith[point.Redundant]) / float64(p.Trials))
			}
		}
	}
	return nil
}

// A growth draws the links of one placement under one link model.
type growth struct {
	fixed       backhaul
	coreFailure float64
	works       func(squaredDistance float64) float64

	steps  []float64 // works at each multiple of squaredStep
	nodes  []graph.Node
	offers [][]offer // of each scattered node that some trial has needed so far
	sets   disjoint.Sets
	random rand.PCG
}

// An offer is a possible link to an earlier node.
type offer struct {
	to        int
	squared   float64 // its length
	low, high float64 // around the probability that it works
}

// The probability that a link works falls with its length. Most draws are therefore decided
// by the probabilities at the nearest multiples of this step in the squared length.
const squaredStep = 1.0 / 64

// around returns bounds on the probability that a link works.
func (g *growth) around(squared float64) (low, high float64) {
	step := int(min(squared/squaredStep, 1<<16))
	for len(g.steps) < step+2 {
		g.steps = append(g.steps, g.works(float64(len(g.steps))*squaredStep))
	}
	if step == 1<<16 {
		return 0, g.steps[step]
	}
	return g.steps[step+1], g.steps[step]
}

func newGrowth(fixed backhaul, coreFailure float64, most int, works func(float64) float64) *growth {
	return &growth{
		fixed: fixed, coreFailure: coreFailure, works: works,
		offers: make([][]offer, 0, most), sets: disjoint.NewSets(len(fixed.Nodes) + most),
	}
}

func (g *growth) start(nodes []graph.Node) { g.nodes, g.offers = nodes, g.offers[:0] }

func (g *growth) offersOf(node int) []offer {
	scattered := node - len(g.fixed.Nodes)
	if scattered == len(g.offers) {
		g.offers = g.offers[:scattered+1]
		offers := g.offers[scattered][:0]
		for earlier := range node {
			squared := squaredDistance(&g.nodes[earlier], &g.nodes[node])
			if low, high := g.around(squared); low > 0 || high > 0 && g.works(squared) > 0 {
				offers = append(offers, offer{earlier, squared, low, high})
			}
		}
		g.offers[scattered] = offers
	}
	return g.offers[scattered]
}

func (g *growth) uniform() float64 { return float64(g.random.Uint64()>>11) * 0x1p-53 }

// nodesNeeded runs one trial. It returns how many scattered nodes first connect
// the terminals, or one more than there are.
func (g *growth) nodesNeeded() int {
	g.sets.Reset()
	for _, link := range g.fixed.Links {
		if g.uniform() >= g.coreFailure {
			g.sets.Join(link.A, link.B)
		}
	}
	apart := func(terminal int) bool { return g.sets.Root(terminal) != g.sets.Root(g.fixed.terminals[0]) }
	added := 0
	for slices.ContainsFunc(g.fixed.terminals, apart) {
		node := len(g.fixed.Nodes) + added
		added++
		if node == len(g.nodes) {
			break
		}
		for _, o := range g.offersOf(node) {
			if u := g.uniform(); u < o.low || u < o.high && u < g.works(o.squared) {
				g.sets.Join(o.to, node)
			}
		}
	}
	return added
}
