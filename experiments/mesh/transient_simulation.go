package mesh

import (
	"context"
	"errors"
	"fmt"
	"time"

	"wsnlab/pipeline/model"
	"wsnlab/reliability/graph"
)

const (
	mostScatteredNodes = 12
	// Each network failure takes a number of link events that grows as a power of this ratio.
	mostRepairRatio = 1000
)

type transientSimulationParams struct {
	stage
	rates
	Measure   string  `param:"measure" choices:"mttf,mtbf" doc:"time to the first failure without repair, or between failures with it"`
	Placement string  `param:"placement" choices:"planned,scattered" default:"planned" doc:"redundant nodes come from the file, or fall anew on the square in each run"`
	Side      float64 `param:"side" range:"(0, 1e6]" default:"3" doc:"side of that square, in radio ranges"`
	Runs      int     `param:"runs" range:"[2, 1e12]" default:"100" doc:"independent runs"`
	Failures  int     `param:"failures" range:"[1, 1e9]" default:"100" doc:"network failures in each run"`
}

// networks returns the bare core, and the network that a run starts from.
func (p transientSimulationParams) networks() (core, start backhaul, err error) {
	s := p.stage
	if p.Placement == "scattered" {
		s.Redundant, err = 0, square{p.source, p.Side}.Validate()
	}
	if err == nil {
		start, err = s.read()
	}
	if err != nil {
		return core, start, err
	}
	return start.first(p.Core), start, nil
}

func (p transientSimulationParams) Validate() error {
	core, _, err := p.networks()
	switch {
	case err != nil:
		return err
	case len(core.terminals) < 2 || !newHistory(core, p.rates, nil).connected():
		return errors.New("the core must connect two or more terminals, or it has no time to failure to compare with")
	case p.Placement == "scattered" && p.Redundant > mostScatteredNodes:
		return fmt.Errorf("redundant = %d is past the limit of %d scattered nodes", p.Redundant, mostScatteredNodes)
	case p.Measure == "mtbf" && p.RepairRate > mostRepairRatio*p.FailureRate:
		return fmt.Errorf("repair_rate is past the limit of %d times failure_rate; mesh.transient has none", mostRepairRatio)
	}
	return nil
}

func (p transientSimulationParams) calculate(ctx context.Context, b backhaul) (float64, error) {
	counts, err := b.count(ctx)
	switch {
	case err != nil:
		return 0, err
	case p.Measure == "mttf":
		return counts.MTTF(p.FailureRate), nil
	}
	return counts.MTBF(p.FailureRate, p.RepairRate), nil
}

type transientSimulationRow struct {
	Bare       float64        `column:"bare" doc:"the exact time for the core alone"`
	Calculated model.Estimate `column:"calculated" doc:"the time by formula, over bare; its error comes from the placements"`
	Simulated  model.Estimate `column:"simulated" doc:"the time by event simulation, over bare"`
}

var transientSimulation = model.Simulation[transientSimulationParams, transientSimulationRow]{
	Quantities: 2,
	Effort: func(p transientSimulationParams) (int, time.Duration) {
		if p.Measure == "mttf" {
			return p.Runs, time.Duration(p.Failures) * 500 * time.Nanosecond
		}
		return p.Runs, time.Duration(p.Failures*(1+p.Redundant)) * time.Microsecond
	},
	Run:  runHistories,
	Rows: transientRows,
}

func transientRows(ctx context.Context, points []transientSimulationParams, tallies [][]model.Tally) ([]transientSimulationRow, error) {
	p := points[0]
	core, _, err := p.networks()
	if err != nil {
		return nil, err
	}
	bare, err := p.calculate(ctx, core)
	var best float64
	if err == nil && p.Placement == "scattered" && p.Redundant > 0 {
		best, err = p.calculate(ctx, core.bestPlacement(p.Redundant, p.Side))
	}
	overBare := func(tally model.Tally) model.Estimate {
		return timeEstimate(tally, float64(p.Runs), best).Scale(1 / bare)
	}
	return []transientSimulationRow{{bare, overBare(tallies[0][0]), overBare(tallies[0][1])}}, err
}

func runHistories(ctx context.Context, points []transientSimulationParams, chunk *model.Chunk) error {
	p, simulate := points[0], meanTimeToFailure
	if p.Measure == "mtbf" {
		simulate = meanTimeBetweenFailures
	}
	core, b, err := p.networks()
	var calculated float64
	for run := 0; run < chunk.Samples && err == nil; run++ {
		if p.Placement == "scattered" {
			b.Graph = new(graph.Graph)
			core.scatter(b.Graph, p.Redundant, p.Side, chunk.Rand.Uint64(), withinRange)
		}
		if run == 0 || p.Placement == "scattered" {
			if calculated, err = p.calculate(ctx, b); err != nil {
				return err
			}
		}
		chunk.Tallies[0][0].Add(calculated)
		chunk.Tallies[0][1].Add(simulate(ctx, b, p.rates, p.Failures, chunk.Rand))
		err = ctx.Err()
	}
	return err
}
