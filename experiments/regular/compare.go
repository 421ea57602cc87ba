package regular

import (
	"cmp"
	"context"
	"math"
	"time"

	"wsnlab/pipeline/model"
)

type compareParams struct {
	simulateParams
	ExactUpTo int `param:"exact_up_to" range:"[0, 1000]" default:"100" doc:"most nodes for which the exact mean is added"`
}

func (p compareParams) Validate() error {
	if p.Nodes <= p.ExactUpTo {
		return cmp.Or(exactParams{p.ensemble}.Validate(), boundParams{p.ensemble}.Validate())
	}
	return boundParams{p.ensemble}.Validate()
}

type compareRow struct {
	boundRow
	exactRow
	simulateRow
}

var compareSimulation = model.Simulation[compareParams, compareRow]{
	Effort:   func(p compareParams) (int, time.Duration) { return p.effort() },
	PerPoint: true,
	Run: func(ctx context.Context, points []compareParams, chunk *model.Chunk) error {
		return sampleGraphs(ctx, simulated(points), chunk)
	},
	Rows: compareRows,
}

func simulated(points []compareParams) (simulated []simulateParams) {
	for _, p := range points {
		simulated = append(simulated, p.simulateParams)
	}
	return simulated
}

func compareRows(ctx context.Context, points []compareParams, tallies [][]model.Tally) (rows []compareRow, err error) {
	estimates, err := simulateRows(ctx, simulated(points), tallies)
	if err != nil {
		return nil, err
	}
	point := func(i int) ensemble { return points[i].ensemble }
	bounds, err := splitLaw(logSplitBounds).at(ctx, len(points), point)
	var means []float64
	if err == nil && points[0].Nodes <= points[0].ExactUpTo {
		means, err = splitLaw(logSplits).at(ctx, len(points), point)
	}
	for i := range points {
		row := compareRow{boundRow{bounds[i]}, exactRow{math.NaN()}, estimates[i]}
		if means != nil {
			row.Exact = min(means[i], 1)
		}
		rows = append(rows, row)
	}
	return rows, err
}
