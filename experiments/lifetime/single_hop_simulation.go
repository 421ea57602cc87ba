package lifetime

import (
	"context"
	"time"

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
		fates := make([]fate, len(classes))
		return tallyDeployments(ctx, chunk, func(i int) deployment { return points[i].deployment }, func() (sensors, dead int) {
			for i := range classes {
				for range classes[i].count {
					if fates[i].diesEarly(&classes[i].sensor, chunk.Rand) {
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
