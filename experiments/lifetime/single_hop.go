package lifetime

import (
	"cmp"
	"context"
	"errors"
	"math"

	"wsnlab/internal/numeric"
)

// With a rate gradient, every ring of equal ⌊p⌋ needs a quadrature of its own.
const mostPacketsWithGradient = 1e4

type singleHopParams struct {
	deployment
	Range        *float64 `param:"range" unit:"m" range:"(0, 1e9]" doc:"fixed transmission range (Corollary 1); without it, power follows the distance"`
	Traffic      string   `param:"traffic" choices:"poisson,renewal,periodic" default:"poisson" doc:"gaps between packets: exponential, gamma or equal"`
	Variation    float64  `param:"variation" range:"[0.05, 5]" default:"1" doc:"standard deviation of a renewal gap, over its mean"`
	RateGradient float64  `param:"rate_gradient" range:"(-1, 10]" default:"0" doc:"the rate grows linearly with distance, by this share at the farthest point"`
	EnergySpread float64  `param:"energy_spread" range:"[0, 1)" default:"0" doc:"half the sensors have this share less energy, and the others this share more"`
}

func (p singleHopParams) Validate() error {
	switch {
	case p.Variation != 1 && p.Traffic != renewal:
		return errors.New(`variation needs traffic = "renewal"`)
	case p.RateGradient != 0 && p.Traffic == periodic:
		return errors.New("periodic traffic has one period for all sensors, so rate_gradient must be 0")
	case p.RateGradient != 0:
		return p.check(mostPacketsWithGradient)
	}
	return p.check(mostPackets)
}

// A class is the sensors that have one initial energy.
type class struct {
	sensor
	count int
}

func (p singleHopParams) classes() []class {
	with := func(energy float64, count int) class { return class{sensor{p, p.field(), energy}, count} }
	if p.EnergySpread == 0 {
		return []class{with(p.Energy, p.Nodes)}
	}
	return []class{with(p.Energy*(1-p.EnergySpread), p.Nodes/2), with(p.Energy*(1+p.EnergySpread), p.Nodes-p.Nodes/2)}
}

type singleHopRow struct {
	Mu              float64 `column:"mu" doc:"probability μ that a sensor lasts, with fractional packets (Eq. 16, or Section V)"`
	Theorem1        float64 `column:"theorem1" doc:"probability that the network lasts, by Theorem 1"`
	Exact           float64 `column:"exact" doc:"the same, by the binomial law with whole packets"`
	MuWhole         float64 `column:"mu_whole" doc:"μ with whole packets"`
	MuGaussian      float64 `column:"mu_gaussian" doc:"μ by Eq. 33"`
	Gaussian        float64 `column:"gaussian" doc:"Theorem 1 with that μ"`
	Unequal         float64 `column:"unequal" doc:"Theorem 1 with the true variance of unequal sensors (Corollary 4)"`
	Limit           float64 `column:"limit" doc:"Theorem 1 as the number of sensors grows (Corollary 3)"`
	Density         float64 `column:"density" unit:"1/h" doc:"density of the lifetime (Eq. 34), for Poisson traffic"`
	Theorem1Failure float64 `column:"theorem1_failure" doc:"1 − theorem1, computed directly"`
	ExactFailure    float64 `column:"exact_failure" doc:"1 − exact, summed directly"`
}

func singleHop(ctx context.Context, points []singleHopParams) (rows [][]singleHopRow, _ error) {
	network := analyse(ctx, points[0])
	for i := 0; i < len(points) && ctx.Err() == nil; i++ {
		rows = append(rows, []singleHopRow{network.row(points[i])})
	}
	return rows, ctx.Err()
}

// An analysis holds the results for a network that do not depend on β. Its chances are means over
// the sensors.
type analysis struct {
	paper, gaussian, whole chance
	variance, deathRate    float64
	dead                   [2]numeric.Binomial // in each class
}

func analyse(ctx context.Context, p singleHopParams) (a analysis) {
	a.dead[1] = numeric.NewBinomial(0, 0, 1)
	for i, c := range p.classes() {
		share := float64(c.count) / float64(p.Nodes)
		whole := c.wholePackets(ctx)
		paper, gaussian := whole, whole // Eq. 50 needs no approximation
		if p.Traffic != periodic {
			gaussian = c.fractional(c.gaussianLaw())
			paper = gaussian
		}
		deathRate := math.NaN()
		if p.Traffic == poisson {
			paper, deathRate = c.fractional(outlasts), c.deathRate()
		}
		a.paper, a.gaussian, a.whole = a.paper.plus(share, paper), a.gaussian.plus(share, gaussian), a.whole.plus(share, whole)
		a.variance += share * paper.lives * paper.dies
		a.deathRate += share * deathRate
		a.dead[i] = numeric.NewBinomial(c.count, whole.dies, whole.lives)
	}
	return a
}

func (a analysis) row(p singleHopParams) singleHopRow {
	var exact chance
	for dead, mass := range a.dead[1].Each {
		lives, dies := a.dead[0].Tails(p.mostDead(p.Nodes) - dead)
		exact = exact.plus(mass, chance{lives, dies})
	}
	exact = exact.settled()
	theorem := theorem1(a.paper, p.Nodes, p.Beta)
	row := singleHopRow{
		Mu: a.paper.lives, Theorem1: theorem.lives, Exact: exact.lives, MuWhole: a.whole.lives,
		MuGaussian: a.gaussian.lives, Gaussian: theorem1(a.gaussian, p.Nodes, p.Beta).lives,
		Unequal: normalApproximation(a.paper, a.variance, p.Nodes, p.Beta).lives,
		Limit:   float64(1-cmp.Compare(excess(a.paper, p.Beta), 0)) / 2,
		Density: a.density(p), Theorem1Failure: theorem.dies, ExactFailure: exact.dies,
	}
	if a.paper.lives*a.paper.dies == 0 { // no chance is involved, so N does not matter
		row.Limit = row.Theorem1
	}
	return row
}

// density is Eq. 34 in logarithms, since its factors overflow and underflow on their own.
func (a analysis) density(p singleHopParams) float64 {
	n, variance := float64(p.Nodes), a.paper.lives*a.paper.dies
	if variance == 0 {
		return 0 * a.deathRate // stays NaN where Eq. 34 does not apply
	}
	slope := a.paper.dies*(1-p.Beta) + p.Beta*a.paper.lives // 1 − μ − β(1 − 2μ)
	gap := excess(a.paper, p.Beta)
	return math.Exp(math.Log(n/(8*math.Pi))/2 + numeric.Log(slope) - 1.5*numeric.Log(variance) + numeric.Log(a.deathRate) - n*gap*(gap/variance)/2)
}
