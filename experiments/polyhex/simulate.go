package polyhex

import (
	"context"
	"math"
	"sync"
	"time"

	"wsnlab/pipeline/model"
	"wsnlab/reliability/sampler"
)

// effort returns the number of samples and the time of one. A sample is one block of sampler.Lanes
// trials, so that no chunk leaves part of a block unused.
func effort(level, trials int) (int, time.Duration) {
	return (trials + sampler.Lanes - 1) / sampler.Lanes, time.Duration(size(level)) * 50 * time.Nanosecond
}

// idleSamplers keeps samplers for reuse, by level, so that a chunk need not load the polyhex and
// allocate memory again.
var idleSamplers [highestLevel + 1]sync.Pool

// sampleSplits runs a chunk's trials with cells empty at probability q.
func sampleSplits(ctx context.Context, level int, q float64, seed uint64, blocks int, tally *model.Tally) error {
	s, loaded := idleSamplers[level].Get().(*sampler.Sampler)
	if !loaded {
		s = new(sampler.Sampler)
		if err := s.Load(polyhexes(level).net, nil); err != nil {
			return err
		}
	}
	defer idleSamplers[level].Put(s)
	if err := s.SetNodeFailure(q); err != nil {
		return err
	}
	splits, err := s.Splits(ctx, seed, blocks*sampler.Lanes)
	tally.AddTrials(splits, blocks*sampler.Lanes)
	return err
}

type simulateParams struct {
	Level   int     `param:"level" range:"[1, 7]" doc:"level z of the polyhex"`
	Density int     `param:"density" range:"[1, 1000]" shared:"true" doc:"nodes D in each cell"`
	Rho     float64 `param:"rho" range:"[0, 1]" shared:"true" doc:"probability ρ that a node fails"`
	Trials  int     `param:"trials" range:"[1, 1e15]" default:"25600" doc:"patterns drawn, rounded up to a multiple of 256"`
}

func (p simulateParams) emptiness() float64 { return math.Pow(p.Rho, float64(p.Density)) }

type simulateRow struct {
	Split      model.Estimate `column:"split" doc:"simulated probability that the non-empty cells are not connected"`
	ExactSplit float64        `column:"exact_split" doc:"its exact value, up to level 3"`
	SplitBound float64        `column:"split_bound" doc:"the paper's upper bound on it"`
}

var simulation = model.Simulation[simulateParams, simulateRow]{
	Effort:   func(p simulateParams) (int, time.Duration) { return effort(p.Level, p.Trials) },
	PerPoint: true,
	Run: func(ctx context.Context, points []simulateParams, chunk *model.Chunk) error {
		seed := chunk.Rand.Uint64()
		for i, p := range points {
			if err := sampleSplits(ctx, p.Level, p.emptiness(), seed, chunk.Samples, &chunk.Tallies[i][0]); err != nil {
				return err
			}
		}
		return nil
	},
	Rows: func(_ context.Context, points []simulateParams, tallies [][]model.Tally) (rows []simulateRow, _ error) {
		for i, p := range points {
			q := p.emptiness()
			rows = append(rows, simulateRow{tallies[i][0].Proportion(), exactSplit(p.Level, q), -math.Expm1(logBound(p.Level, highestSweptLevel, q))})
		}
		return rows, nil
	},
}
