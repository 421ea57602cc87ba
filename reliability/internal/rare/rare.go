// Package rare estimates a network's unreliability, however small, where the
// exact engine cannot reach it.
//
// If failures are common it counts them. Otherwise it uses conditional Monte
// Carlo after Karger (FOCS 2016): a part that fails with probability p is put
// at risk with probability p^γ, and then fails with probability p^(1−γ). A
// sample draws only the first step, with γ chosen so that the parts at risk
// often hold a cut. All other parts work, so the network contracts to a small
// one, whose exact unreliability is the sample's value. The mean is unbiased.
package rare

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"wsnlab/internal/stats"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/sampler"
)

// Options say when to stop: at the precision or the effort, whichever comes
// first. Neither is a time, so a seed always gives the same result.
type Options struct {
	Seed      uint64
	Precision float64        // half the 95% interval, over the smaller of reliability and unreliability
	Effort    float64        // 1 is about 20 s of one core
	Progress  func(Estimate) // sees each estimate on the way; may be nil
}

// An Estimate is a result with its 95% interval.
type Estimate struct {
	exact.Result
	Stderr      float64
	Worst, Best exact.Result
	Samples     int
	Conditional bool
	Precise     bool // the precision was reached
}

// A goal is the options, and the solved factor of the answer that they apply to.
type goal struct {
	Options
	solved exact.Result
}

// judge turns an estimate of the unsolved factor into one of the answer.
func (g goal) judge(e Estimate) Estimate {
	e.Result, e.Worst, e.Best = g.solved.And(e.Result), g.solved.And(e.Worst), g.solved.And(e.Best)
	e.Stderr *= g.solved.Reliability
	e.Precise = e.Best.Gain(e.Worst)/2 <= g.Precision*min(e.Reliability, e.Unreliability)
	if g.Progress != nil {
		g.Progress(e)
	}
	return e
}

// Complete estimates what is left unsolved, and returns the whole answer.
func Complete(ctx context.Context, rest exact.Remainder, options Options) (Estimate, error) {
	g, terminals := rest.Graph, rest.Terminals
	random := rand.New(rand.NewPCG(options.Seed, 0))
	var plain sampler.Sampler
	common, err := failuresAreCommon(ctx, &plain, g, terminals, random)
	if err != nil {
		return Estimate{}, err
	}
	if common {
		return countSplits(ctx, &plain, size(g), random, goal{options, rest.Solved})
	}
	c, err := newConditioner(ctx, g, terminals, random)
	if err != nil {
		return Estimate{}, err
	}
	return c.estimate(ctx, goal{options, rest.Solved})
}

// failuresAreCommon loads g into plain, and reports whether plain trials meet enough failures.
func failuresAreCommon(ctx context.Context, plain *sampler.Sampler, g *graph.Graph, terminals []int, random *rand.Rand) (bool, error) {
	const pilotTrials, enough = 4096, 16
	plain.Load(g, terminals)
	splits, err := plain.Splits(ctx, random.Uint64(), pilotTrials)
	return splits >= enough, err
}

func size(g *graph.Graph) int { return len(g.Nodes) + len(g.Links) }

func countSplits(ctx context.Context, plain *sampler.Sampler, parts int, random *rand.Rand, target goal) (Estimate, error) {
	const partsPerEffort = 2e10
	most := int(min(max(target.Effort*partsPerEffort/float64(parts), sampler.Lanes), 1e15))
	var split, whole stats.Moments
	for trials := 0; ; {
		batch := min(max(trials/4, 16*sampler.Lanes), most-trials)
		splits, err := plain.Splits(ctx, random.Uint64(), batch)
		if err != nil {
			return Estimate{}, err
		}
		trials += batch
		split.AddTrials(splits, batch)
		whole.AddTrials(batch-splits, batch)
		u, r := split.Proportion(), whole.Proportion()
		e := Estimate{
			Result: exact.Result{Reliability: r.Value, Unreliability: u.Value}, Stderr: u.Stderr, Samples: trials,
			Worst: exact.Result{Reliability: r.Low, Unreliability: u.High},
			Best:  exact.Result{Reliability: r.High, Unreliability: u.Low},
		}
		if e = target.judge(e); e.Precise || trials == most {
			return e, nil
		}
	}
}

func (c *conditioner) estimate(ctx context.Context, target goal) (Estimate, error) {
	const workPerEffort, firstBatch = 2e9, 1000
	var tally Tally
	var scaled stats.Moments // in units of the first value above 0; squares of the values themselves may underflow
	var levels stats.Moments // at which the samples that held a cut were solved
	unit := 0.0
	levels.Add(c.exponent)
	for samples, nextLook := 1, firstBatch; ; samples++ {
		value, level, err := c.sample(ctx)
		if err != nil {
			return Estimate{}, err
		}
		if tally.Add(value); value > 0 {
			levels.Add(level)
			unit = cmp.Or(unit, value)
			value = min(value/unit, 1e150)
		}
		scaled.Add(value)
		exhausted := float64(c.work) >= target.Effort*workPerEffort && samples >= 30
		if samples < nextLook && !exhausted {
			continue
		}
		nextLook += nextLook / 4
		u := tally.Mean(float64(samples), Unseen(float64(samples), levels.Sum/levels.Count))
		if tally.sum > plenty*tally.most {
			u = c.student(scaled.Mean().Scale(unit), samples)
		}
		if e := target.judge(conditional(u, samples)); e.Precise || exhausted {
			return e, nil
		}
	}
}

// plenty is how many times the largest sample the sum must be for Student's interval
// to cover. Where it is less, a few samples carry the mean, and [Tally.Mean] allows for that.
const plenty = 80

// student widens Student's interval by the cuts that all samples may have missed, as in [Unseen] but with 95% confidence.
func (c *conditioner) student(u stats.Estimate, samples int) stats.Estimate {
	unseen := math.Pow(3/float64(samples), 1/c.exponent)
	u.High, u.Stderr = u.High+unseen, math.Hypot(u.Stderr, unseen/2)
	return u
}

func conditional(u stats.Estimate, samples int) Estimate {
	failing := func(p float64) exact.Result { return exact.FailingWith(min(max(p, 0), 1)) }
	return Estimate{Result: failing(u.Value), Worst: failing(u.High), Best: failing(u.Low), Stderr: u.Stderr, Samples: samples, Conditional: true}
}
