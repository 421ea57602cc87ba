package mesh

import (
	"context"
	"math/big"
	"slices"

	"wsnlab/reliability"
)

func (b backhaul) count(ctx context.Context) (*reliability.Counts, error) {
	return reliability.Count(ctx, b.Graph, b.terminals, reliability.Options{})
}

func (s stage) count(ctx context.Context) (*reliability.Counts, error) {
	b, err := s.read()
	if err != nil {
		return nil, err
	}
	return b.count(ctx)
}

func total(counts []*big.Int) *big.Int {
	sum := new(big.Int)
	for _, count := range counts {
		sum.Add(sum, count)
	}
	return sum
}

type countsRow struct {
	Size    int      `column:"size" doc:"number i of links"`
	TieSets *big.Int `column:"tie_sets" doc:"sets of i working links that connect the terminals"`
	CutSets *big.Int `column:"cut_sets" doc:"sets of i failed links that disconnect them"`
}

func countsRows(ctx context.Context, s stage) (rows []countsRow, _ error) {
	counts, err := s.count(ctx)
	for size := 0; err == nil && size < len(counts.Tie); size++ {
		rows = append(rows, countsRow{size, counts.Tie[size], counts.Cut[size]})
	}
	return rows, err
}

type linkFailure struct {
	Failure float64 `param:"p_d" range:"[0, 1]" shared:"true" doc:"probability that a link is down"`
}

type availabilityParams struct {
	stage
	linkFailure
}

type availabilityRow struct {
	Availability   float64  `column:"availability" doc:"probability that the terminals are connected (Eq. 2)"`
	Unavailability float64  `column:"unavailability" doc:"probability that they are not, summed directly (Eq. 3)"`
	Links          int      `column:"links" doc:"number of links"`
	TieSets        *big.Int `column:"tie_sets" doc:"number of tie sets of any size"`
	Cohesion       *big.Int `column:"cohesion" doc:"fewest links whose failure disconnects the terminals"`
}

func availability(ctx context.Context, points []availabilityParams) (rows [][]availabilityRow, _ error) {
	counts, err := points[0].count(ctx)
	if err != nil {
		return nil, err
	}
	row := availabilityRow{Links: len(counts.Tie) - 1, TieSets: total(counts.Tie)}
	if smallest := slices.IndexFunc(counts.Cut, func(n *big.Int) bool { return n.Sign() > 0 }); smallest >= 0 {
		row.Cohesion = big.NewInt(int64(smallest))
	}
	for _, p := range points {
		row.Availability, row.Unavailability = counts.Availability(p.Failure), counts.Unavailability(p.Failure)
		rows = append(rows, []availabilityRow{row})
	}
	return rows, nil
}

type rates struct {
	FailureRate float64 `param:"failure_rate" range:"[1e-12, 1e12]" default:"1" doc:"rate λ at which a working link fails; times are in its inverse unit"`
	RepairRate  float64 `param:"repair_rate" range:"[1e-12, 1e12]" default:"30" doc:"rate µ at which a failed link is repaired"`
}

type transientParams struct {
	stage
	rates
}

type transientRow struct {
	MTTF float64 `column:"mttf" doc:"mean time to the first failure, without repair (Eq. 13)"`
	MTBF float64 `column:"mtbf" doc:"mean time between failures, with repair (Eq. 18)"`
}

func transient(ctx context.Context, p transientParams) ([]transientRow, error) {
	counts, err := p.count(ctx)
	if err != nil {
		return nil, err
	}
	return []transientRow{{counts.MTTF(p.FailureRate), counts.MTBF(p.FailureRate, p.RepairRate)}}, nil
}
