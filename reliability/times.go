package reliability

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/lifetime"
)

// Rates say how often a working link fails, and a failed one is repaired, in a unit of time.
type Rates struct{ Failure, Repair float64 }

// Times say how long the terminals stay connected. A time is infinite if they never part.
type Times struct {
	MTTF   Expected // until the first disconnection, without repair
	MTBF   Expected // from one disconnection to the next, with repair
	Steady Answer   // the probability of being connected in the long run, with repair
}

// MeanTimes returns the Times for each of the rates, when all links fail alike and
// no node does. They are exact where [Count] is within reach, and otherwise have
// bounds or an interval. Asked for, Exact fails with [ErrOutOfReach] instead.
func MeanTimes(ctx context.Context, g *graph.Graph, terminals []int, rates []Rates, options Options) ([]Times, error) {
	if err := check(g, terminals, options); err != nil {
		return nil, err
	}
	for _, r := range rates {
		if !(r.Failure > 0 && r.Repair > 0) || math.IsInf(r.Failure+r.Repair, 1) {
			return nil, fmt.Errorf("reliability: the rates %v and %v are not both finite and above 0", r.Failure, r.Repair)
		}
	}
	options.Progress = nil
	times := make([]Times, len(rates))
	if options.method() != Simulated {
		counts, err := Count(ctx, g, terminals, options)
		if err == nil {
			for i, r := range rates {
				times[i] = counts.times(r)
			}
			return times, nil
		}
		if !errors.Is(err, ErrOutOfReach) || options.method() == Exact {
			return nil, err
		}
	}
	life, orders, err := meanLife(ctx, g, terminals, options)
	for i := 0; i < len(rates) && err == nil; i++ {
		times[i], err = steadyTimes(ctx, g, terminals, rates[i], orders, options)
		times[i].MTTF = life.times(1 / rates[i].Failure)
	}
	if err != nil {
		return nil, err
	}
	return times, nil
}

// steady returns the result of one link in the long run.
func (r Rates) steady() exact.Result {
	return exact.Result{Reliability: r.Repair / (r.Failure + r.Repair), Unreliability: r.Failure / (r.Failure + r.Repair)}
}

func (c *Counts) times(r Rates) Times {
	up, down := r.steady().Reliability, r.steady().Unreliability
	result := Result{min(1, evaluate(c.Tie, up, down)), min(1, evaluate(c.Cut, down, up))}
	return Times{
		MTTF: exactly(c.MTTF(r.Failure)), MTBF: exactly(c.MTBF(r.Failure, r.Repair)),
		Steady: Answer{Result: result, Method: Exact, Worst: result, Best: result, Precise: true},
	}
}

func exactly(x float64) Expected { return Expected{x, x, x, Exact} }

// meanLife returns the MTTF at a failure rate of 1, and the sample that it took.
func meanLife(ctx context.Context, g *graph.Graph, terminals []int, o Options) (Expected, lifetime.Sample, error) {
	const boundsPerSecond = 10
	orders, err := lifetime.Simulate(ctx, g, terminals, o.Seed, func(halfWidth, work float64) bool {
		return work >= o.work(longest) || halfWidth <= o.precision() && (o.Precision > 0 || work >= o.work(cheap))
	})
	e := orders.Life
	switch {
	case err != nil || e.Low == e.High:
		return exactly(e.Value), orders, err
	case o.method() == Simulated || o.method() == Auto && e.High-e.Low <= 2*o.Precision*e.Value:
		return Expected{e.Value, e.Low, e.High, Simulated}, orders, nil
	}
	limits := lifetime.Limits{Gap: 2 * cmp.Or(o.Precision, fairPrecision) * e.Low, Rival: e.High - e.Low, Points: o.effort() * promising * boundsPerSecond, MaxBytes: o.memory()}
	if o.method() == Bounded {
		limits.Rival = math.Inf(1)
	}
	r, err := lifetime.Bound(ctx, g, terminals, e.Value, limits)
	proof := Expected{(r.Low + r.High) / 2, r.Low, r.High, Bounded}
	if o.method() == Bounded {
		return proof, orders, err
	}
	return proof.or(e), orders, err
}

// steadyTimes leaves out the MTTF. The terminals part when a vital link fails, so
// they do that at the failure rate times the sum of the links' importances.
func steadyTimes(ctx context.Context, g *graph.Graph, terminals []int, r Rates, orders lifetime.Sample, options Options) (times Times, err error) {
	g = lifetime.Alike(g, r.steady())
	if options.Precision == 0 {
		options.Precision, options.Effort = fairPrecision, options.effort()*promising/longest // nobody asked for these digits
	}
	if times.Steady, err = Solve(ctx, g, terminals, options); err != nil {
		return times, err
	}
	options.Precision /= 10 // the errors of all links add up
	weights, err := LinkWeights(ctx, g, terminals, options)
	sum := Expected{Method: Bounded}
	for _, loss := range weights.Importances {
		sum.Value, sum.Low, sum.High = sum.Value+loss.Value, sum.Low+loss.Low, sum.High+loss.High
		if loss.Method == Simulated {
			sum.Method = Simulated
		}
	}
	if sum = sum.rounded(len(g.Links)); options.method() != Bounded {
		sum = sum.or(orders.Vital(r.steady())) // the sum of many intervals is wide
	}
	sum = sum.times(r.Failure)
	times.MTBF = Expected{1 / sum.Value, 1 / sum.High, 1 / sum.Low, sum.Method}
	return times, err
}
