package mesh

import (
	"context"
	"math"
	"time"

	"wsnlab/internal/disjoint"
	"wsnlab/internal/numeric"
	"wsnlab/pipeline/model"
)

// minimumDegree is Eq. 8: the probability that n nodes all have k neighbours or
// more, were their numbers of neighbours independent and Poisson.
func minimumDegree(nodes, k int, side float64) float64 {
	enough, few := numeric.GammaTails(float64(k), float64(nodes)*math.Pi/(side*side))
	if few < enough {
		return math.Exp(float64(nodes) * math.Log1p(-few))
	}
	return math.Pow(enough, float64(nodes))
}

type minimumDegreeParams struct {
	Nodes int     `param:"nodes" range:"[1, 1e9]" doc:"number of nodes"`
	K     int     `param:"k" range:"[1, 1000]" default:"1" doc:"required connectivity"`
	Side  float64 `param:"side" range:"[1e-3, 1e6]" default:"3" doc:"side of the square, in radio ranges"`
}

type minimumDegreeRow struct {
	Eq8 float64 `column:"eq8" doc:"Eq. 8's approximation of the probability of being connected"`
}

func minimumDegreeRows(_ context.Context, p minimumDegreeParams) ([]minimumDegreeRow, error) {
	return []minimumDegreeRow{{minimumDegree(p.Nodes, p.K, p.Side)}}, nil
}

type connectedRow struct {
	Nodes int `column:"nodes" doc:"fixed and scattered nodes together"`
	minimumDegreeRow
	Square model.Estimate `column:"square" doc:"simulated probability that all nodes are connected"`
	Torus  model.Estimate `column:"torus" doc:"the same when the square's edges wrap around"`
}

var connected = model.Simulation[crowd, connectedRow]{
	Quantities: 2,
	Effort:     func(p crowd) (int, time.Duration) { return p.effort(30) },
	Run: func(ctx context.Context, points []crowd, chunk *model.Chunk) error {
		p := points[0]
		onTorus := withinRangeOnTorus(p.Side)
		return p.eachPlacement(ctx, chunk, func(fixed, b backhaul, seed uint64) error {
			fixed.place(b.Graph, p.Redundant, p.Side, seed)
			// On the torus, wrapping also links fixed nodes to each other.
			for k, whole := range []bool{b.inOnePiece(len(fixed.Nodes), withinRange), b.inOnePiece(0, onTorus)} {
				if whole {
					chunk.Tallies[0][k].Add(1)
				} else {
					chunk.Tallies[0][k].Add(0)
				}
			}
			return nil
		})
	},
	Rows: func(_ context.Context, points []crowd, tallies [][]model.Tally) ([]connectedRow, error) {
		p := points[0]
		fixed, err := p.read()
		if err != nil {
			return nil, err
		}
		nodes := len(fixed.Nodes) + p.Redundant
		return []connectedRow{{nodes, minimumDegreeRow{minimumDegree(nodes, 1, p.Side)}, tallies[0][0].Proportion(), tallies[0][1].Proportion()}}, nil
	},
}

// inOnePiece reports whether all nodes are connected. Two nodes are linked if b has a link between
// them, or if they are within reach and are not both among the first fixed nodes. It tests only
// pairs of a reached node and an unreached one, which are few in a dense network.
func (b backhaul) inOnePiece(fixed int, linked reach) bool {
	given := disjoint.NewSets(len(b.Nodes))
	for _, link := range b.Links {
		given.Join(link.A, link.B)
	}
	nodes, reached := b.AllNodes(), 1 // those reached come first
	for done := 0; done < reached && reached < len(nodes); done++ {
		v := nodes[done]
		for i := reached; i < len(nodes); i++ {
			w := nodes[i]
			_, inReach := linked(&b.Nodes[v], &b.Nodes[w])
			if inReach && max(v, w) >= fixed || given.Root(v) == given.Root(w) {
				nodes[i], nodes[reached] = nodes[reached], w
				reached++
			}
		}
	}
	return reached >= len(nodes)
}
