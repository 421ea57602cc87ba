package polyhex

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"wsnlab/internal/numeric"
	"wsnlab/pipeline/model"
)

type trueToleranceParams struct {
	Level   int     `param:"level" range:"[2, 7]" doc:"level z of the polyhex"`
	Density int     `param:"density" range:"[1, 1000]" shared:"true" doc:"nodes D in each cell"`
	Target  float64 `param:"target" range:"[0.9, 1)" default:"0.99" doc:"required probability of staying connected"`
	Trials  int     `param:"trials" range:"[1, 1e15]" default:"25600" doc:"patterns drawn at each of two failure rates, rounded up to a multiple of 256"`
}

const fewestExpectedSplits = 100

func (p trueToleranceParams) Validate() error {
	if float64(p.Trials)*(1-p.Target) < fewestExpectedSplits {
		return fmt.Errorf("trials = %d would see too few splits; target = %v needs at least %.0f", p.Trials, p.Target, math.Ceil(fewestExpectedSplits/(1-p.Target)))
	}
	return nil
}

type trueToleranceRow struct {
	Bound     float64        `column:"bound_tolerance" doc:"largest ρ that the paper's bound allows"`
	Exact     float64        `column:"exact_tolerance" doc:"largest ρ that is really tolerable, up to level 3"`
	Simulated model.Estimate `column:"tolerance" doc:"the same, simulated"`
}

// The hazard of a split, −log P(connected), is close to the expected number of
// isolated cells, and their ratio changes slowly. So the simulation runs where
// that number is these multiples of the target's hazard, and interpolates log
// hazard against log number.
var probes = [2]float64{0.7, 1.15}

// isolatingEmptiness returns the q at which the expected number of isolated cells is e^logCount.
func isolatingEmptiness(level int, logCount float64) float64 {
	var cellsOfDegree [len(units) + 1]float64
	for _, neighbours := range polyhexes(level).neighbours {
		cellsOfDegree[len(neighbours)]++
	}
	return numeric.Bisect(0, 0.5, func(q float64) bool {
		count := 0.0
		for degree, cells := range cellsOfDegree {
			count += cells * (1 - q) * math.Pow(q, float64(degree))
		}
		return count < math.Exp(logCount)
	})
}

var trueTolerance = model.Simulation[trueToleranceParams, trueToleranceRow]{
	Quantities: len(probes),
	Effort: func(p trueToleranceParams) (int, time.Duration) {
		blocks, each := effort(p.Level, p.Trials)
		return blocks, each * time.Duration(len(probes))
	},
	Run: func(ctx context.Context, points []trueToleranceParams, chunk *model.Chunk) error {
		p := points[0] // the density only converts q into ρ
		for k, probe := range probes {
			q := isolatingEmptiness(p.Level, math.Log(-probe*math.Log(p.Target)))
			if err := sampleSplits(ctx, p.Level, q, chunk.Rand.Uint64(), chunk.Samples, &chunk.Tallies[0][k]); err != nil {
				return err
			}
		}
		for i := range points {
			copy(chunk.Tallies[i], chunk.Tallies[0])
		}
		return nil
	},
	Rows: trueToleranceRows,
}

func trueToleranceRows(_ context.Context, points []trueToleranceParams, tallies [][]model.Tally) (rows []trueToleranceRow, _ error) {
	level, target := points[0].Level, points[0].Target
	goal := math.Log(-math.Log(target))
	var x, y, yError [len(probes)]float64
	for k, probe := range probes {
		split := tallies[0][k].Proportion()
		hazard := -math.Log1p(-split.Value)
		x[k], y[k], yError[k] = goal+math.Log(probe), math.Log(hazard), split.Stderr/(1-split.Value)/hazard
	}
	slope := (y[1] - y[0]) / (x[1] - x[0])
	if !(slope > 0) || math.IsInf(slope, 0) {
		return nil, errors.New("too few splits to find the tolerance; raise trials")
	}
	// The error follows by the delta method.
	share := (goal - y[0]) / (y[1] - y[0])
	at, atError := x[0]+share*(x[1]-x[0]), math.Hypot((1-share)*yError[0], share*yError[1])/slope
	// The straight line errs too: by less than q/80 wherever exact values can tell. That counts once trials are many.
	if bend := isolatingEmptiness(level, at) / 80; bend > atError/3 {
		atError += bend / 1.96
	}
	for _, p := range points {
		rho := func(q float64) float64 { return math.Pow(q, 1/float64(p.Density)) }
		low, high := rho(isolatingEmptiness(level, at-1.96*atError)), rho(isolatingEmptiness(level, at+1.96*atError))
		row := trueToleranceRow{
			Bound:     region{Level: level, Density: p.Density, Polyhexes: 1, Base: highestSweptLevel}.tolerance(target),
			Exact:     math.NaN(),
			Simulated: model.Estimate{Value: rho(isolatingEmptiness(level, at)), Stderr: (high - low) / (2 * 1.96), Low: low, High: high},
		}
		if level <= highestSweptLevel {
			row.Exact = rho(numeric.Bisect(0, 0.5, func(q float64) bool { return exactSplit(level, q) < 1-target }))
		}
		rows = append(rows, row)
	}
	return rows, nil
}
