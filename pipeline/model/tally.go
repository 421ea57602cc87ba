package model

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"wsnlab/pipeline/internal/schema"
)

// z95 is the normal quantile of a two-sided 95% interval.
const z95 = 1.959963984540054

// An Estimate is a simulated value. As a field of a row, named c, it becomes
// the columns c, c_stderr, c_low and c_high.
type Estimate struct {
	Value, Stderr float64
	Low, High     float64 // the 95% interval
}

// Scale returns the estimate of factor times the quantity, for a positive factor.
func (e Estimate) Scale(factor float64) Estimate {
	return Estimate{e.Value * factor, e.Stderr * factor, e.Low * factor, e.High * factor}
}

// A Tally accumulates independent samples of one quantity in constant memory.
// Trials that share a graph or a placement are not independent: add their mean
// as one sample.
type Tally struct{ moments schema.Moments }

// Add records one sample.
func (t *Tally) Add(x float64) {
	t.moments.Merge(schema.Moments{Count: 1, Sum: x})
}

// AddTrials records independent trials, of which hits gave 1 and the rest 0.
func (t *Tally) AddTrials(hits, trials int) {
	if trials > 0 {
		k, n := float64(hits), float64(trials)
		t.moments.Merge(schema.Moments{Count: n, Sum: k, Squares: k * (n - k) / n})
	}
}

// Mean estimates the expected value, with Student's interval. It takes two
// samples to know the error; with fewer, the error and the interval are NaN.
func (t Tally) Mean() Estimate {
	n := t.moments.Count
	mean := t.moments.Sum / n
	if n < 2 {
		return Estimate{mean, math.NaN(), math.NaN(), math.NaN()}
	}
	stderr := math.Sqrt(t.moments.Squares / (n - 1) / n)
	if stderr < 1e-13*math.Abs(mean) {
		stderr = 0 // equal samples: what is left is rounding
	}
	half := t.quantile() * stderr
	return Estimate{mean, stderr, mean - half, mean + half}
}

// Proportion estimates a probability from samples between 0 and 1.
//
// The interval is Wilson's, at the effective sample size p(1−p)/stderr² of Korn
// and Graubard. If every sample was 0 (or 1), the interval reaches the exact
// one-sided 95% limit 1 − 0.05^(1/n), which holds however the trials within a
// sample are correlated, and Stderr is that distance over 1.96.
func (t Tally) Proportion() Estimate {
	e := t.Mean()
	p := e.Value
	if p <= 0 || p >= 1 {
		limit := -math.Expm1(math.Log(0.05) / t.moments.Count)
		if p <= 0 {
			return Estimate{0, limit / z95, 0, limit}
		}
		return Estimate{1, limit / z95, 1 - limit, 1}
	}
	if !(e.Stderr > 0) {
		return e
	}
	spread := t.quantile() * e.Stderr
	w := spread * spread / (p * (1 - p)) // z²/n
	e.High = min(1, (p+w/2+math.Hypot(spread, w/2))/(1+w))
	e.Low = p / e.High * p / (1 + w) // the product of the two roots, which does not cancel
	return e
}

func (t Tally) quantile() float64 {
	freedom := t.moments.Count - 1
	if freedom > 1e4 {
		// Fisher's expansion; the next term is below 3e-8.
		return z95 + (z95*z95*z95+z95)/(4*freedom)
	}
	return distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975)
}
