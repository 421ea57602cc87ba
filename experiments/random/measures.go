package random

import (
	"cmp"
	"context"

	"wsnlab/pipeline/model"
	"wsnlab/reliability/deployment"
)

// measures are in the order of the row's fields.
var measures = [...]struct {
	name string
	// sample is the value for one placement, at the range with the index r.
	sample   func(pl *placement, p *params, r int) float64
	estimate func(params, model.Tally) model.Estimate
}{
	{"connected", func(pl *placement, _ *params, r int) float64 { return oneIf(pl.piecesAt(r).Connected()) }, probability},
	{"biconnected", func(pl *placement, _ *params, r int) float64 {
		first := remembered(pl, question{"biconnected", 0}, func() (int, error) { return pl.Biconnected(pl.ctx, pl.ranges...) })
		return oneIf(r >= first)
	}, probability},
	{"min_degree", func(pl *placement, p *params, r int) float64 {
		first := remembered(pl, question{"min_degree", float64(p.K)}, func() (int, error) { return pl.MinDegree(pl.ctx, p.K, pl.ranges...) })
		return oneIf(r >= first)
	}, probability},
	{"isolated", func(pl *placement, _ *params, r int) float64 { return float64(pl.piecesAt(r).Isolated) }, meanCount},
	{"largest", func(pl *placement, _ *params, r int) float64 {
		pieces := pl.piecesAt(r)
		return float64(max(1, pieces.Largest)) / float64(max(1, pieces.Nodes))
	}, meanShare},
	{"reached", func(pl *placement, _ *params, r int) float64 {
		pieces := pl.piecesAt(r)
		return float64(pieces.Reached) / float64(max(1, pieces.Placed))
	}, meanShare},
	{"covered", func(pl *placement, p *params, _ int) float64 {
		return remembered(pl, question{"covered", *p.Sensing}, func() (float64, error) { return pl.Covered(pl.ctx, *p.Sensing) })
	}, meanCoverage},
	{"critical_range", func(pl *placement, _ *params, _ int) float64 {
		return remembered(pl, question{"critical_range", 0}, func() (float64, error) { return pl.CriticalRange(pl.ctx) })
	}, meanRange},
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// A placement computes an answer when it is first asked for, and then for all ranges at once.
type placement struct {
	*deployment.Sampler
	ctx    context.Context
	ranges []float64
	err    error

	pieces  []deployment.Pieces // by range; empty until needed
	answers map[question]float64
}

type question struct {
	measure  string
	argument float64
}

func (pl *placement) draw(seed uint64) {
	pl.err, pl.pieces = pl.Place(pl.ctx, seed), pl.pieces[:0]
	clear(pl.answers)
}

func (pl *placement) piecesAt(r int) deployment.Pieces {
	if len(pl.pieces) == 0 {
		pieces, err := pl.Pieces(pl.ctx, pl.ranges...)
		if pl.err = cmp.Or(pl.err, err); err != nil {
			return deployment.Pieces{}
		}
		pl.pieces = append(pl.pieces, pieces...)
	}
	return pl.pieces[r]
}

func remembered[T int | float64](pl *placement, q question, compute func() (T, error)) T {
	answer, isKnown := pl.answers[q]
	if !isKnown {
		value, err := compute()
		answer, pl.err = float64(value), cmp.Or(pl.err, err)
		pl.answers[q] = answer
	}
	return T(answer)
}
