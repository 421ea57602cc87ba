package lifetime

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"wsnlab/pipeline/model"
)

type runs struct {
	Trials int `param:"trials" range:"[2, 1e15]" default:"10000" doc:"random deployments"`
}

type simulatedRow struct {
	Estimate model.Estimate `column:"estimate" doc:"simulated probability that the network lasts"`
}

// tallyDeployments draws deployments, and tests each against the β of every point. deploy returns
// the number of sensors that matter, and how many of them are dead at the end of the lifetime.
func tallyDeployments(ctx context.Context, chunk *model.Chunk, point func(int) deployment, deploy func() (sensors, dead int)) error {
	lasted := make([]int, len(chunk.Tallies))
	for trial := 0; trial < chunk.Samples && ctx.Err() == nil; trial++ {
		sensors, dead := deploy()
		for i := range lasted {
			if sensors > 0 && dead <= point(i).mostDead(sensors) {
				lasted[i]++
			}
		}
	}
	for i, count := range lasted {
		chunk.Tallies[i][0].AddTrials(count, chunk.Samples)
	}
	return ctx.Err()
}

type singleHopSimulationParams struct {
	singleHopParams
	runs
}

type singleHopSimulationRow struct {
	singleHopRow
	simulatedRow
}

var singleHopSimulation = model.Simulation[singleHopSimulationParams, singleHopSimulationRow]{
	Effort: func(p singleHopSimulationParams) (int, time.Duration) {
		return p.Trials, time.Duration(p.Nodes) * 80 * time.Nanosecond
	},
	Run: func(ctx context.Context, points []singleHopSimulationParams, chunk *model.Chunk) error {
		p, classes := points[0], points[0].classes()
		return tallyDeployments(ctx, chunk, func(i int) deployment { return points[i].deployment }, func() (sensors, dead int) {
			for i := range classes {
				for range classes[i].count {
					if classes[i].drawLifetime(chunk.Rand) < p.Lifetime*(1-1e-14) {
						dead++
					}
				}
			}
			return p.Nodes, dead
		})
	},
	Rows: func(ctx context.Context, points []singleHopSimulationParams, tallies [][]model.Tally) (rows []singleHopSimulationRow, _ error) {
		network := analyse(ctx, points[0].singleHopParams)
		for i, p := range points {
			rows = append(rows, singleHopSimulationRow{network.row(p.singleHopParams), simulatedRow{tallies[i][0].Proportion()}})
		}
		return rows, ctx.Err()
	},
}

// drawLifetime places the sensor and returns the time of its last packet (Eq. 8).
// A sum of gamma gaps is itself gamma, so one variate stands for them all.
func (s *sensor) drawLifetime(random *rand.Rand) float64 {
	distance := math.Sqrt(s.field.drawSquared(random))
	packets, rate := whole(s.packetsAt(distance)), s.dueAt(distance)/s.Lifetime
	if s.Traffic == periodic || packets == 0 {
		return packets / rate
	}
	shape := 1 / (s.Variation * s.Variation)
	return drawGamma(random, packets*shape, rate*shape)
}

// drawGamma draws what gonum would, in half its time for the usual shapes. The method is that
// of Marsaglia and Tsang (2000): the cube of a shifted normal variate, with rejection.
func drawGamma(random *rand.Rand, shape, rate float64) float64 {
	if shape <= 1 {
		return distuv.Gamma{Alpha: shape, Beta: rate, Src: random}.Rand()
	}
	mode := shape - 1.0/3
	spread := 1 / (3 * math.Sqrt(mode))
	for {
		normal := random.NormFloat64()
		root, square := 1+normal*spread, normal*normal
		if root <= 0 {
			continue
		}
		cube, u := root*root*root, random.Float64()
		if u < 1-0.0331*square*square || math.Log(u) < square/2+mode*(1-cube+math.Log(cube)) {
			return mode * cube / rate
		}
	}
}
