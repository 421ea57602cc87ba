package numeric

import (
	"errors"
	"math"
	"slices"
)

// The errors of a Series, beside ErrIntegrand.
var (
	ErrNoSum   = errors.New("the sum does not settle")
	ErrCancels = errors.New("the terms cancel")
)

// A slow tail whose estimates still disagree after this many terms is given up.
const mostSlowTerms = 1 << 20

// A Series is the sum of Term(k) for k = 0, 1, 2, …
type Series struct {
	Term func(k float64) Wide // a NaN ends the sum with ErrIntegrand
	// Probe is Term for a look ahead. It gives NaN where there is no value, or if that would cost too much.
	Probe func(k float64) Wide
	// Tail integrates the term from a real k to infinity. It gives NaN if it cannot.
	Tail func(k float64) Wide
	Cuts []float64 // where the terms may jump or peak
}

// Value adds the terms in blocks that double. It stops when all that lies ahead is
// negligible, or when three estimates in a row, each with the tail added, agree.
func (s Series) Value() (Wide, error) {
	var sum Sum
	var size, last Wide
	var estimates []Wide
	flips := 0
	checked := func(total Wide) (Wide, error) {
		if flips > 8 && total.Abs().Compare(size.Times(1e-9)) < 0 {
			return total, ErrCancels
		}
		return total, nil
	}
	for k, end := 0.0, 32.0; ; end *= 2 {
		var block Wide
		for ; k < end; k++ {
			term := s.Term(k)
			if !term.IsFinite() {
				return term, ErrIntegrand
			}
			if term.Sign()*last.Sign() < 0 {
				flips++
			}
			sum.Add(term)
			block, last = block.Add(term.Abs()), term
		}
		size = size.Add(block)
		if negligible := size.Times(1e-17); block.Compare(negligible) <= 0 && s.isOver(end, negligible) {
			return checked(sum.Total())
		}
		// An integral would misjudge the terms at a jump, so those that count are added one by one.
		if end < 256 || s.cutExceeds(end, size.Times(aimedError)) {
			continue
		}
		estimates = append(estimates, sum.Total().Add(s.rest(end)))
		switch n := len(estimates); {
		case n >= 3 && agree(estimates[n-3:], size):
			return checked(estimates[n-1])
		case n >= 3 && end >= mostSlowTerms:
			return Wide{}, ErrNoSum
		}
	}
}

// exceeds reports whether a term at or next to k is known to be larger than a limit.
func (s Series) exceeds(k float64, limit Wide) bool {
	step := max(1, k*1e-15)
	return slices.ContainsFunc([]float64{k - step, k, k + step}, func(k float64) bool {
		term := s.Probe(k)
		return !term.IsNaN() && term.Abs().Compare(limit) > 0
	})
}

func (s Series) cutExceeds(from float64, limit Wide) bool {
	return slices.ContainsFunc(s.Cuts, func(cut float64) bool { return cut >= from-1 && s.exceeds(math.Round(cut), limit) })
}

// isOver looks at the cuts ahead, and at one place in each doubling of k.
func (s Series) isOver(from float64, negligible Wide) bool {
	for k := from; k < 1<<52; k *= 2 {
		if s.exceeds(k, negligible.Times(1/k)) {
			return false
		}
	}
	return !s.cutExceeds(from, negligible)
}

func agree(estimates []Wide, size Wide) bool {
	last := estimates[len(estimates)-1]
	return !slices.ContainsFunc(estimates, func(x Wide) bool {
		gap := x.Sub(last).Abs()
		return !gap.IsFinite() || gap.Compare(size.Add(last.Abs()).Times(aimedError)) > 0
	})
}

// rest estimates the sum from k on: by Euler's transformation if the signs alternate,
// and else by the midpoint form of Euler and Maclaurin's formula.
func (s Series) rest(k float64) Wide {
	a, b, c, d := s.Probe(k-2), s.Probe(k-1), s.Probe(k), s.Probe(k+1)
	if a.Sign()*b.Sign() >= 0 || b.Sign()*c.Sign() >= 0 {
		slope, third := c.Sub(b), d.Sub(a).Sub(c.Sub(b).Times(3))
		tail := s.Tail(k - 0.5)
		if tail.Sign() == 0 { // the terms exist at whole numbers only
			return Widen(math.NaN())
		}
		return tail.Add(slope.Times(1.0 / 24)).Sub(third.Times(17.0 / 5760))
	}
	// The transformation also gives a value to 1 − 1 + 1 − …, so the terms must be seen to shrink.
	near, far := s.Probe(1<<39).Abs(), s.Probe(1<<40).Abs()
	if near.IsNaN() || far.IsNaN() {
		near, far = c.Abs(), s.Probe(2*k).Abs()
	}
	if far.IsNaN() || far.Compare(near.Times(0.99)) > 0 {
		return Widen(math.NaN())
	}
	partial := make([]Wide, 16)
	for i := 1; i < len(partial); i++ {
		partial[i] = partial[i-1].Add(s.Probe(k + float64(i-1)))
	}
	for n := len(partial) - 1; n > 0; n-- {
		for i := range n {
			partial[i] = partial[i].Add(partial[i+1]).Times(0.5)
		}
	}
	return partial[0]
}
