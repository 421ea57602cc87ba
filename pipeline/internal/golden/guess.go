package golden

import (
	"math"
	"sort"

	"wsnlab/internal/stats"
)

// An old golden has no sample counts, and neither has a column that a formula
// computes. The width of an interval, in standard errors, is Student's quantile,
// so the number of samples can mostly be worked out from it.

// guessMultiplier returns the quantile of a Student or a Wilson interval. For any other
// it returns that of a large sample, unless the interval is known to come from Student's.
func guessMultiplier(e stats.Estimate, isStudent bool) float64 {
	below, above := e.Value-e.Low, e.High-e.Value
	reach := 0.0
	// Wilson's interval has the ends θ at which (value − θ)² = w θ(1 − θ).
	w := above * above / (e.High * (1 - e.High))
	switch {
	case math.Abs(above-below) <= 1e-6*above || isStudent:
		reach = math.Sqrt(above) * math.Sqrt(below)
	case math.Abs(below*below/(e.Low*(1-e.Low))-w) <= 1e-6*w:
		reach = math.Sqrt(w * e.Value * (1 - e.Value))
	}
	if ratio := reach / e.Stderr; ratio > stats.Normal95 && !math.IsInf(ratio, 0) {
		return ratio
	}
	return stats.Normal95
}

// guessFreedom returns the fewest degrees of freedom whose 95% quantile is the multiplier or less, to four decimals.
func guessFreedom(multiplier float64) float64 {
	limit := math.Round(multiplier*1e4)/1e4 + 1e-4
	return float64(1 + sort.Search(mostFreedom-1, func(i int) bool { return stats.Student95(float64(i+1)) <= limit }))
}
