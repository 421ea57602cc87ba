package mesh

import (
	"context"
	"errors"
	"math"
	"time"

	"wsnlab/internal/numeric"
	"wsnlab/internal/stats"
	"wsnlab/pipeline/model"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/sampler"
)

// shadowed is Eq. 1: ½[1 + erf(10·log₁₀(r/r₀) / (√2·ψ))].
func shadowed(distance, r0, psi float64) float64 {
	return numeric.NormalTail(-10 * math.Log10(distance/r0) / psi)
}

// overPairs averages g over the distance d of two uniform points in the unit
// square, by the density of d. Past 1, d = 1/cos θ removes its square root.
// Around the distance turn, g may change sharply.
func overPairs(g func(d float64) float64, turn float64) float64 {
	within := numeric.Integrate(func(d float64) float64 {
		return g(d) * 2 * d * (math.Pi - 4*d + d*d)
	}, 0, min(turn, 1)/2, min(turn, 1), min(2*turn, 1), 1)
	beyond := numeric.Integrate(func(theta float64) float64 {
		d, tan := 1/math.Cos(theta), math.Tan(theta)
		return g(d) * 2 * d * max(0, 4*tan-d*d-2+math.Pi-4*theta) * d * tan
	}, 0, math.Acos(1/min(max(turn, 1), math.Sqrt2)), math.Pi/4)
	return within + beyond
}

// meanFailure averages Eq. 1 over all pairs of points in a square, linked or not.
func meanFailure(r0, psi, side float64) float64 {
	return overPairs(func(d float64) float64 { return shadowed(d*side, r0, psi) }, r0/side)
}

type shadowing struct {
	Psi float64 `param:"psi" range:"[0.01, 6]" doc:"ψ: the shadowing's standard deviation over the path loss exponent"`
}

// solveRange finds the r₀ at which links fail with a given mean probability.
func (s shadowing) solveRange(mean, side float64) float64 {
	return side * math.Exp(numeric.Bisect(-20, 20, func(logR float64) bool { return meanFailure(math.Exp(logR), s.Psi, 1) > mean }))
}

type meanFailureParams struct {
	shadowing
	Side  float64  `param:"side" range:"(0, 1e6]" doc:"side of the square, in the unit of r₀"`
	Mean  *float64 `param:"mean_p_d" range:"[1e-6, 0.999]" doc:"mean link failure probability to solve r₀ for"`
	R0    *float64 `param:"r0" range:"(0, 1e6]" doc:"or r₀ itself"`
	Pairs int      `param:"pairs" range:"[2, 1e15]" default:"100000" doc:"random pairs of nodes"`
}

func (p meanFailureParams) Validate() error {
	if (p.Mean == nil) == (p.R0 == nil) {
		return errors.New("give either mean_p_d or r0")
	}
	return nil
}

func (p meanFailureParams) r0() float64 {
	if p.R0 != nil {
		return *p.R0
	}
	return p.solveRange(*p.Mean, p.Side)
}

type meanFailureRow struct {
	Range     float64        `column:"range" doc:"r₀: the distance at which half the links fail"`
	Mean      float64        `column:"mean" doc:"mean link failure probability over all pairs, by quadrature"`
	Simulated model.Estimate `column:"simulated" doc:"the same, simulated (Eq. 12)"`
}

var meanFailureSimulation = model.Simulation[meanFailureParams, meanFailureRow]{
	Effort: func(p meanFailureParams) (int, time.Duration) { return p.Pairs, 100 * time.Nanosecond },
	Run: func(ctx context.Context, points []meanFailureParams, chunk *model.Chunk) error {
		p, r0 := points[0], points[0].r0()
		gap := func() float64 { return p.Side * (chunk.Rand.Float64() - chunk.Rand.Float64()) }
		for pair := 0; pair < chunk.Samples && ctx.Err() == nil; pair++ {
			chunk.Tallies[0][0].Add(shadowed(math.Hypot(gap(), gap()), r0, p.Psi))
		}
		return ctx.Err()
	},
	Rows: func(_ context.Context, points []meanFailureParams, tallies [][]model.Tally) ([]meanFailureRow, error) {
		p, r0 := points[0], points[0].r0()
		// A mean near 0 or 1 rests on the rare pairs that are farthest apart, or closest.
		simulated := stats.Estimate(tallies[0][0].Proportion()).WithUnseen(float64(p.Pairs), 0, shadowed(p.Side*math.Sqrt2, r0, p.Psi))
		return []meanFailureRow{{r0, meanFailure(r0, p.Psi, p.Side), model.Estimate(simulated)}}, nil
	},
}

type shadowingParams struct {
	crowd
	shadowing
	Mean        float64  `param:"mean_p_d" range:"[1e-6, 0.999]" doc:"mean failure probability of a link between two uniform nodes; r₀ is solved from it"`
	CoreFailure *float64 `param:"core_p_d" range:"[0, 1]" doc:"failure probability of the file's own links under shadowing; without it, mean_p_d"`
	linkTrials
}

func (p shadowingParams) coreFailure() float64 {
	if p.CoreFailure != nil {
		return *p.CoreFailure
	}
	return p.Mean
}

type shadowingRow struct {
	Shadowed model.Estimate `column:"shadowed" doc:"availability when a link's failure depends on its length (Eq. 10)"`
	Fixed    model.Estimate `column:"fixed" doc:"availability when the same links all fail with mean_p_d"`
}

var shadowingSimulation = model.Simulation[shadowingParams, shadowingRow]{
	Quantities: 2,
	Effort:     func(p shadowingParams) (int, time.Duration) { return p.effort(200 * p.blocks()) },
	Run: func(ctx context.Context, points []shadowingParams, chunk *model.Chunk) error {
		p, tallies := points[0], chunk.Tallies[0]
		r0, core := p.solveRange(p.Mean, p.Side), p.coreFailure()
		byDistance := func(a, b *graph.Node) (float64, bool) {
			return shadowed(math.Sqrt(squaredDistance(a, b)), r0, p.Psi), true
		}
		var s sampler.Sampler
		return p.eachPlacement(ctx, chunk, func(fixed, b backhaul, seed uint64) error {
			fixed.scatter(b.Graph, p.Redundant, p.Side, seed, byDistance)
			for i := range fixed.Links {
				b.Links[i].Failure = core
			}
			s.Load(b.Graph, b.terminals)
			if err := p.tally(ctx, &s, chunk.Rand.Uint64(), &tallies[0]); err != nil {
				return err
			}
			s.SetLinkFailure(p.Mean)
			return p.tally(ctx, &s, chunk.Rand.Uint64(), &tallies[1])
		})
	},
	Rows: func(ctx context.Context, points []shadowingParams, tallies [][]model.Tally) ([]shadowingRow, error) {
		p := points[0]
		bare, err := p.bareAvailability(ctx)
		if err != nil {
			return nil, err
		}
		byDistance := draws{p.Placements, p.Redundant, p.Trials}.estimate(tallies[0][0], bare(p.coreFailure()))
		fixed := draws{p.Placements, 0, p.Trials}.estimate(tallies[0][1], 0) // where the nodes fall makes no difference
		return []shadowingRow{{byDistance, fixed}}, nil
	},
}
