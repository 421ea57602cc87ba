package rare

import (
	"math"

	"wsnlab/internal/stats"
)

// A Tally sums samples of which a few large ones may carry the mean. Those that are 0 need not be added.
type Tally struct {
	sum, least, most float64
	unit, squares    float64 // Σ (x/unit)², since the square of a rare risk may underflow
}

// Add records a sample.
func (t *Tally) Add(x float64) {
	if x == 0 {
		return
	}
	if x < t.least || x > t.most {
		t.Merge(Tally{x, x, x, math.Abs(x), 1})
		return
	}
	scaled := x / t.unit
	t.sum, t.squares = t.sum+x, t.squares+scaled*scaled
}

// Merge adds the samples of another tally.
func (t *Tally) Merge(other Tally) {
	unit := max(t.unit, other.unit)
	if unit == 0 {
		return
	}
	own, others := t.unit/unit, other.unit/unit
	*t = Tally{t.sum + other.sum, min(t.least, other.least), max(t.most, other.most), unit, t.squares*own*own + other.squares*others*others}
}

// reachInErrors exceeds the usual 1.96, since a run stops at the first of many looks that seems precise.
const reachInErrors = 2.1

// Mean estimates the mean of n samples, to which those that were never met may add up to unseen.
//
// Where few samples carry the mean, a run that met too few of them also finds too
// small an error. So each end allows for more of the most extreme sample on its
// side. For k equal samples among zeros, that gives about the upper end of Poisson's interval.
func (t Tally) Mean(n, unseen float64) stats.Estimate {
	mean, stderr := t.sum/n, 0.0
	if t.unit > 0 {
		scaled := mean / t.unit
		stderr = t.unit * math.Sqrt(max(0, t.squares/n-scaled*scaled)/(n-1))
	}
	reach := func(extreme float64) float64 { return 2*extreme/n + reachInErrors*math.Hypot(stderr, extreme/n) }
	return stats.Estimate{Value: mean, Stderr: math.Hypot(stderr, unseen/2), Low: mean - reach(mean-t.least), High: mean + reach(t.most-mean) + unseen}
}

// Unseen bounds the probability of the cuts that n samples at the level γ
// all missed. An event of probability P is at risk with probability at least P^γ
// (Grimmett, Percolation, Theorem 2.38), so P < (3.7/n)^(1/γ) with 97.5% confidence.
func Unseen(n, level float64) float64 {
	return min(1, math.Pow(3.7/n, 1/level))
}
