package models

import (
	"context"
	"time"

	"wsnlab/experiments/network/internal/problem"
	"wsnlab/pipeline/model"
	"wsnlab/reliability"
)

type outcome struct {
	Availability   float64 `column:"availability" doc:"probability that the terminals work and are connected"`
	Unavailability float64 `column:"unavailability" doc:"probability that they are not, summed directly"`
}

type availabilityRow struct {
	Nodes      int `column:"nodes" doc:"number of nodes"`
	Links      int `column:"links" doc:"number of links, without self-loops"`
	Components int `column:"components" doc:"number of connected components"`
	outcome
}

func availability(ctx context.Context, _ groupParams, p *problem.Problem) ([]availabilityRow, error) {
	result, _, err := p.Solve(ctx, reliability.Options{Method: reliability.Exact})
	err = problem.WithRemedy(err, "max_memory", "use network.reliability, which gives bounds or an estimate")
	return []availabilityRow{{len(p.Graph.Nodes), len(p.Graph.Links), p.Components, outcome{result.Reliability, result.Unreliability}}}, err
}

type solveParams struct {
	groupParams
	problem.Accuracy
}

func solve(ctx context.Context, q solveParams, p *problem.Problem) ([]problem.Outcome, error) {
	answer, _, err := p.Solve(ctx, q.Options())
	return []problem.Outcome{problem.OutcomeOf(answer)}, problem.WithRemedy(err, "max_memory or effort", "drop solver")
}

type estimateParams struct {
	params
	Precision float64 `param:"precision" default:"0.02" range:"(0, 1]" doc:"half width of an estimate's 95% interval, relative to the smaller probability"`
	Effort    float64 `param:"effort" default:"1" range:"(0, inf)" doc:"most work to spend on an estimate; 1 is about 20 s"`
}

type estimateRow struct {
	Unavailability model.Estimate `column:"unavailability" doc:"probability that the terminals are not all working and connected"`
}

// estimation is one sample to the pipeline, which gives it its seed: the
// estimator decides for itself when to stop. Its four tallies each carry one
// number of the estimate.
var estimation = model.Simulation[estimateParams, estimateRow]{
	Quantities: 4,
	Effort:     func(estimateParams) (int, time.Duration) { return 1, 5 * time.Second },
	Run: func(ctx context.Context, points []estimateParams, chunk *model.Chunk) error {
		point := points[0] // no parameter is shared
		p, err := point.load()
		if err != nil {
			return err
		}
		e, _, err := p.Solve(ctx, reliability.Options{Method: reliability.Simulated, Seed: chunk.Rand.Uint64(), Precision: point.Precision, Effort: point.Effort})
		for i, number := range [...]float64{e.Unreliability, e.Stderr, e.Best.Unreliability, e.Worst.Unreliability} {
			chunk.Tallies[0][i].Add(number)
		}
		return err
	},
	Rows: func(_ context.Context, _ []estimateParams, tallies [][]model.Tally) ([]estimateRow, error) {
		number := func(i int) float64 { return tallies[0][i].Mean().Value }
		return []estimateRow{{model.Estimate{Value: number(0), Stderr: number(1), Low: number(2), High: number(3)}}}, nil
	},
}
