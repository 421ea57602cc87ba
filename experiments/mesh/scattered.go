package mesh

import (
	"context"
	"time"

	"wsnlab/pipeline/model"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/sampler"
)

type scatteredRow struct {
	Availability model.Estimate `column:"availability" doc:"mean over the placements"`
}

// eachPlacement reads the fixed topology, and calls sample with a new seed for
// each of the chunk's samples and a graph to scatter into.
func (s square) eachPlacement(ctx context.Context, chunk *model.Chunk, sample func(fixed, scattered backhaul, seed uint64) error) error {
	fixed, err := s.read()
	scattered := backhaul{new(graph.Graph), fixed.terminals}
	for i := 0; i < chunk.Samples && err == nil; i++ {
		if err = ctx.Err(); err == nil {
			err = sample(fixed, scattered, chunk.Rand.Uint64())
		}
	}
	return err
}

type scatteredParams struct {
	square
	Redundant int `param:"redundant" range:"[0, 16]" shared:"true" doc:"nodes scattered over the square"`
	linkFailure
	Placements int `param:"placements" range:"[2, 1e12]" default:"100" doc:"random placements"`
}

var scatteredSolved = model.Simulation[scatteredParams, scatteredRow]{
	Effort: func(p scatteredParams) (int, time.Duration) { return p.Placements, 3 * time.Millisecond },
	Run: func(ctx context.Context, points []scatteredParams, chunk *model.Chunk) error {
		pointsWith := map[int][]int{}
		for i, p := range points {
			pointsWith[p.Redundant] = append(pointsWith[p.Redundant], i)
		}
		return points[0].eachPlacement(ctx, chunk, func(fixed, b backhaul, seed uint64) error {
			for redundant, indices := range pointsWith {
				fixed.scatter(b.Graph, redundant, points[0].Side, seed, withinRange)
				counts, err := b.count(ctx)
				if err != nil {
					return err
				}
				for _, i := range indices {
					chunk.Tallies[i][0].Add(counts.Availability(points[i].Failure))
				}
			}
			return nil
		})
	},
	Rows: func(ctx context.Context, points []scatteredParams, tallies [][]model.Tally) (rows []scatteredRow, _ error) {
		bare, err := points[0].bareAvailability(ctx)
		if err != nil {
			return nil, err
		}
		for i, p := range points {
			rows = append(rows, scatteredRow{draws{p.Placements, p.Redundant, 0}.estimate(tallies[i][0], bare(p.Failure))})
		}
		return rows, nil
	},
}

// A crowd holds the parameters of a square with too many scattered nodes to solve exactly.
type crowd struct {
	square
	Redundant  int `param:"redundant" range:"[0, 2000]" doc:"nodes scattered over the square"`
	Placements int `param:"placements" range:"[2, 1e12]" default:"10000" doc:"random placements"`
}

// effort returns the number of placements and the time of one, which grows with the pairs of
// nodes.
func (c crowd) effort(perPair time.Duration) (int, time.Duration) {
	return c.Placements, time.Duration((c.Redundant+7)*(c.Redundant+7)/2) * perPair
}

type linkTrials struct {
	Trials int `param:"trials" range:"[1, 1e9]" default:"100" doc:"link failure patterns drawn on each placement"`
}

func (t linkTrials) blocks() time.Duration {
	return time.Duration(t.Trials+sampler.Lanes-1) / sampler.Lanes
}

// tally adds the share of trials in which the loaded network is connected as one sample.
func (t linkTrials) tally(ctx context.Context, s *sampler.Sampler, seed uint64, tally *model.Tally) error {
	splits, err := s.Splits(ctx, seed, t.Trials)
	tally.Add(float64(t.Trials-splits) / float64(t.Trials))
	return err
}

type scatteredSimulationParams struct {
	crowd
	linkFailure
	linkTrials
}

var scatteredSampled = model.Simulation[scatteredSimulationParams, scatteredRow]{
	Effort:   func(p scatteredSimulationParams) (int, time.Duration) { return p.effort(10 * p.blocks()) },
	PerPoint: true,
	Run: func(ctx context.Context, points []scatteredSimulationParams, chunk *model.Chunk) error {
		var s sampler.Sampler
		return points[0].eachPlacement(ctx, chunk, func(fixed, b backhaul, seed uint64) (err error) {
			fixed.scatter(b.Graph, points[0].Redundant, points[0].Side, seed, withinRange)
			s.Load(b.Graph, b.terminals)
			failures := chunk.Rand.Uint64()
			for i := 0; i < len(points) && err == nil; i++ {
				s.SetLinkFailure(points[i].Failure)
				err = points[i].tally(ctx, &s, failures, &chunk.Tallies[i][0])
			}
			return err
		})
	},
	Rows: func(ctx context.Context, points []scatteredSimulationParams, tallies [][]model.Tally) (rows []scatteredRow, _ error) {
		bare, err := points[0].bareAvailability(ctx)
		if err != nil {
			return nil, err
		}
		for i, p := range points {
			rows = append(rows, scatteredRow{draws{p.Placements, p.Redundant, p.Trials}.estimate(tallies[i][0], bare(p.Failure))})
		}
		return rows, nil
	},
}
