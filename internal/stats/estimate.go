package stats

import "math"

// An Estimate is a simulated value.
type Estimate struct {
	Value, Stderr float64
	Low, High     float64 // the 95% interval
}

// Mean estimates the expected value, with Student's interval. It takes two
// samples to know the error; with fewer, the error and the interval are NaN.
func (m Moments) Mean() Estimate {
	n := m.Count
	mean := m.Sum / n
	if n < 2 {
		return Estimate{mean, math.NaN(), math.NaN(), math.NaN()}
	}
	stderr := math.Sqrt(m.Squares / (n - 1) / n)
	if stderr < 1e-13*math.Abs(mean) {
		stderr = 0 // equal samples: what is left is rounding
	}
	half := m.quantile() * stderr
	return Estimate{mean, stderr, mean - half, mean + half}
}

// Proportion estimates a probability from samples between 0 and 1.
//
// The interval is Wilson's, at the effective sample size p(1−p)/stderr² of Korn
// and Graubard, with the exact limit near one or two events. If every sample was 0 (or 1), the interval reaches the exact
// one-sided 95% limit 1 − 0.05^(1/n), which holds however the trials within a
// sample are correlated, and Stderr is that distance over 1.96.
func (m Moments) Proportion() Estimate {
	e := m.Mean()
	p := e.Value
	if p <= 0 || p >= 1 {
		limit := -math.Expm1(math.Log(0.05) / m.Count)
		if p <= 0 {
			return Estimate{0, limit / Normal95, 0, limit}
		}
		return Estimate{1, limit / Normal95, 1 - limit, 1}
	}
	if !(e.Stderr > 0) {
		return e
	}
	spread := m.quantile() * e.Stderr
	w := spread * spread / (p * (1 - p)) // z²/n
	e.High = min(1, (p+w/2+math.Hypot(spread, w/2))/(1+w))
	e.Low = p / e.High * p / (1 + w) // the product of the two roots, which does not cancel
	// After one or two events, Wilson's near end is past the truth too often.
	size := p / e.Stderr * (1 - p) / e.Stderr * m.Count / (m.Count - 1)
	if p*size < 2.5 {
		e.Low = min(e.Low, exactLimit(p*size, size))
	}
	if (1-p)*size < 2.5 {
		e.High = max(e.High, 1-exactLimit((1-p)*size, size))
	}
	return e
}

// Scale returns the estimate of factor times the quantity, for a positive factor.
func (e Estimate) Scale(factor float64) Estimate {
	return Estimate{e.Value * factor, e.Stderr * factor, e.Low * factor, e.High * factor}
}
