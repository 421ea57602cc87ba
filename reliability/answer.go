package reliability

import (
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/rare"
)

// An Answer is a result, and how far it can be trusted.
type Answer struct {
	Result              // if Bounded, the middle of the bounds
	Method      Method  // Exact, Bounded or Simulated
	Worst, Best Result  // proven bounds, which show the rounding in a large network, or, if Simulated, the ends of the 95% interval
	Stderr      float64 // if Simulated
	Samples     int     // if Simulated
	Precise     bool    // the precision was reached
}

func (a Answer) bounds() exact.Bounds {
	return exact.Bounds{Worst: exact.Result(a.Worst), Best: exact.Result(a.Best)}
}

// manyParts is the size of a network from which rounding can reach the last digit
// of an exact answer. 1 − p is off by up to 2⁻⁵⁴, and in the same direction for
// all parts that fail alike; that is an eighth of what bounds allow for.
const manyParts = 1000

// proven returns the answer that bounds give, in a network of so many nodes and links.
func proven(bounds exact.Bounds, parts int, precision float64) Answer {
	a := Answer{Result: Result(bounds.Value()), Method: Exact, Precise: bounds.Exact() || bounds.Width() <= 2*precision}
	switch {
	case !bounds.Exact():
		a.Method, bounds = Bounded, bounds.Rounded(parts)
	case parts > manyParts:
		bounds = bounds.Rounded(parts / 8)
	case bounds.Gap() == 0:
		bounds = exact.Exactly(bounds.Value())
	}
	a.Worst, a.Best = Result(bounds.Worst), Result(bounds.Best)
	a.Result = Result(bounds.Clamp(exact.Result(a.Result))) // rounding can leave the larger probability outside
	return a
}

func simulated(e rare.Estimate, precision float64) Answer {
	a := Answer{Result: Result(e.Result), Method: Simulated, Worst: Result(e.Worst), Best: Result(e.Best), Stderr: e.Stderr, Samples: e.Samples}
	a.Precise = a.meets(precision)
	return a
}

// tighter returns a proven answer or an estimate, whichever has the narrower
// interval, and the estimate cut to the bounds. An estimate outside them has missed something.
func tighter(proof, estimate Answer, precision float64) Answer {
	bounds := proof.bounds()
	outside := estimate.Worst.Gain(proof.Best) > 0 || proof.Worst.Gain(estimate.Best) > 0
	if estimate.Samples == 0 || outside || bounds.Gap() <= estimate.bounds().Gap() {
		return proof
	}
	a := estimate.within(bounds)
	a.Precise = a.meets(precision)
	return a
}

// meets reports whether an estimate is precise.
func (a Answer) meets(precision float64) bool {
	return a.Best.Gain(a.Worst)/2 <= precision*min(a.Reliability, a.Unreliability)
}

// within moves a result, and both its ends, into proven bounds.
func (a Answer) within(bounds exact.Bounds) Answer {
	for _, r := range [...]*Result{&a.Result, &a.Worst, &a.Best} {
		*r = Result(bounds.Clamp(exact.Result(*r)))
	}
	return a
}
