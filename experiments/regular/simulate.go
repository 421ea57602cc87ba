package regular

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"wsnlab/internal/stats"
	"wsnlab/pipeline/model"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/sampler"
)

// A graph of this many sockets takes about 500 MB.
const mostSimulatedSockets = 5_000_000

// One network with a planted cut replaces this many plain trials, and takes less time than they
// do.
const trialsPerNetwork = 1024

type simulateParams struct {
	ensemble
	Graphs int `param:"graphs" range:"[2, 1e12]" default:"1000" doc:"graphs drawn; the standard error comes from the spread between them"`
	Trials int `param:"trials" range:"[1, 1e10]" default:"1024" doc:"failure patterns drawn on each graph; where breakdowns are rare, one network with a planted cut stands for each 1024"`
}

func (p simulateParams) Validate() error { return p.check(mostSimulatedSockets) }

func (p simulateParams) effort() (int, time.Duration) {
	blocks := (p.Trials + sampler.Lanes - 1) / sampler.Lanes
	return p.Graphs, time.Duration(p.sockets()*(1+blocks)) * 10 * time.Nanosecond
}

// networks is the number of networks with a planted cut that stand for one graph.
func (p simulateParams) networks() int { return (p.Trials + trialsPerNetwork - 1) / trialsPerNetwork }

type simulateRow struct {
	Estimate model.Estimate `column:"estimate" doc:"simulated mean breakdown probability"`
}

var simulation = model.Simulation[simulateParams, simulateRow]{
	Effort:   simulateParams.effort,
	PerPoint: true,
	Run:      sampleGraphs,
	Rows:     simulateRows,
}

// sampleGraphs simulates a chunk. Points at which breakdowns are rare use planted cuts. All other
// points share the same random graphs. Trials on one graph are correlated, so the rate of
// breakdown on a graph counts as one sample.
func sampleGraphs(ctx context.Context, points []simulateParams, chunk *model.Chunk) error {
	first := points[0]
	g := &graph.Graph{Nodes: make([]graph.Node, first.Nodes), Links: make([]graph.Link, first.sockets()/2)}
	owners := make([]int32, first.sockets())
	for socket := range owners {
		owners[socket] = int32(socket / first.Degree)
	}
	// The first graph is drawn even if no point needs it, so that its seed does not depend on the points.
	pairUp(owners, g.Links, chunk.Rand)
	seed := chunk.Rand.Uint64()

	var plain []int
	rare := planter{census: census{}}
	for i, p := range points {
		failures := rare.census.failures(ctx, p.ensemble)
		if failures == nil {
			plain = append(plain, i)
		} else if err := rare.sample(ctx, p.ensemble, failures, seed, chunk.Samples*p.networks(), &chunk.Tallies[i][0]); err != nil {
			return err
		}
	}
	if len(plain) == 0 {
		return ctx.Err()
	}

	var s sampler.Sampler
	for sample := range chunk.Samples {
		if sample > 0 {
			pairUp(owners, g.Links, chunk.Rand)
			seed = chunk.Rand.Uint64()
		}
		s.Load(g, nil)
		for _, i := range plain {
			s.SetNodeFailure(points[i].Epsilon)
			splits, err := s.Splits(ctx, seed, first.Trials)
			if err != nil {
				return err
			}
			chunk.Tallies[i][0].Add(float64(splits) / float64(first.Trials))
		}
	}
	return nil
}

func simulateRows(ctx context.Context, points []simulateParams, tallies [][]model.Tally) (rows []simulateRow, _ error) {
	counted := census{}
	for i, p := range points {
		if failures := counted.failures(ctx, p.ensemble); failures != nil {
			rows = append(rows, simulateRow{plantedEstimate(failures, tallies[i][0], float64(p.Graphs)*float64(p.networks()))})
		} else {
			rows = append(rows, simulateRow{p.plainEstimate(tallies[i][0])})
		}
	}
	return rows, ctx.Err()
}

// plainEstimate allows for the rare graphs that the sample may have missed. A piece
// that hangs by i links is cut off in about εⁱ of the trials that would have held.
func (p simulateParams) plainEstimate(tally model.Tally) model.Estimate {
	e := stats.Estimate(tally.Proportion())
	jump := max((1-e.Value)*math.Pow(p.Epsilon, float64(p.weakestHold(p.Graphs))), 1/float64(p.Trials))
	floor := max(0, e.Value-jump)
	if p.Degree == 2 {
		floor = 0 // here the rare graph is the sturdy one: a single ring
	}
	return model.Estimate(e.WithUnseen(float64(p.Graphs), floor, min(1, e.Value+jump)))
}

// pairUp draws a uniform pairing: each first free socket takes a random partner.
func pairUp(owners []int32, links []graph.Link, random *rand.Rand) {
	for i := range links {
		free := owners[2*i+1:]
		partner := random.IntN(len(free))
		free[0], free[partner] = free[partner], free[0]
		links[i] = graph.Link{A: int(owners[2*i]), B: int(free[0])}
	}
}
