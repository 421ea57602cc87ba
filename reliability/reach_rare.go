package reliability

import (
	"context"

	"wsnlab/internal/stats"
	"wsnlab/reliability/internal/contraction"
	"wsnlab/reliability/internal/exact"
)

// roughPrecision is the least that a node's risk should be known to. Plain trials miss it where the risk is small.
const roughPrecision = 0.1

// settled reports whether the answer so far is as good as was asked for. Trials
// that were asked for, or have met the precision of the sum, need only tell each risk from 0.
func (r *reacher) settled() bool {
	switch {
	case r.method() == Exact:
		return !r.widerThan(exact.Tolerance)
	case r.sample != nil && (r.Precision > 0 || r.method() == Simulated):
		return r.missing(1) == 0
	case r.Precision > 0:
		return !r.widerThan(2 * r.Precision)
	}
	return r.missing(roughPrecision) == 0
}

// estimateRare samples by contraction unless the answer is settled. Without
// a precision, it stops early once nearly all nodes are better than rough.
func (r *reacher) estimateRare(ctx context.Context) error {
	const firstSamples, fewShare = 64, 0.02
	if !r.sampling() || r.Sampling.Hops > 0 || r.settled() {
		return nil
	}
	most := r.work(promising)
	if r.Precision > 0 {
		most = r.work(longest)
	}
	e := contraction.New(r.Graph, r.Gateways, r.Sampling.Seed)
	for batch := firstSamples; ; {
		if err := e.Run(ctx, batch); err != nil {
			return err
		}
		r.rare, r.rareSamples = e.CutOffs(), e.Samples
		r.tell(r.cutOff())
		enough := r.Precision == 0 && e.Work >= r.work(cheap) && float64(r.missing(roughPrecision)) <= fewShare*float64(len(r.bounds))
		batch = int(float64(e.Samples) * min(0.25, most/e.Work-1))
		if enough || batch < firstSamples/4 || r.missing(r.precision()) == 0 {
			return nil
		}
	}
}

// missing counts the nodes that may be rarely cut off, and are not known to a precision.
func (r *reacher) missing(precision float64) (count int) {
	for v := range r.bounds {
		if a := r.node(v); a.Best.Unreliability < roughPrecision && a.Method != Exact && !a.meets(precision) {
			count++
		}
	}
	return count
}

// rareNode has no samples unless the risk is the smaller probability, since contraction only sums that.
func (r *reacher) rareNode(v int) Answer {
	if r.rare == nil || r.rare[v].High > 0.5 {
		return Answer{}
	}
	e, failing := r.rare[v], func(p float64) Result { return Result(exact.FailingWith(p)) }
	return Answer{Result: failing(e.Value), Method: Simulated, Worst: failing(e.High), Best: failing(e.Low), Stderr: e.Stderr, Samples: r.rareSamples}
}

// node returns the tightest answer so far.
func (r *reacher) node(v int) Answer {
	estimate := r.rareNode(v)
	if r.sample != nil {
		if plain := r.sampledNode(v); estimate.Samples == 0 || plain.bounds().Gap() < estimate.bounds().Gap() {
			estimate = plain
		}
	}
	return tighter(proven(r.bounds[v], r.parts(), r.precision()), estimate, r.precision())
}

// cutOff does the same for the expected number that are cut off.
func (r *reacher) cutOff() Expected {
	bounded := provenCutOff(r.bounds, r.parts())
	best := bounded
	if r.sample != nil {
		best = bounded.or(r.sample.CutOff())
	}
	if r.rare != nil {
		var sum stats.Estimate
		for v := range r.bounds {
			a := r.node(v)
			sum.Value, sum.Low, sum.High = sum.Value+a.Unreliability, sum.Low+a.Best.Unreliability, sum.High+a.Worst.Unreliability
		}
		if sum.High-sum.Low < best.High-best.Low && bounded.Method != Exact {
			best = bounded.or(sum)
		}
	}
	return best
}
