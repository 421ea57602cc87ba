package formula

import (
	"errors"
	"math"
	"slices"

	"wsnlab/internal/numeric"
)

// tripleError is the aim of three or more integrals inside each other, whose work grows with the cube of the digits.
const tripleError = 1e-9

func (l *loop) integral(from, to float64) number {
	m := l.m
	if from > to {
		return l.integral(to, from).Neg()
	}
	for most := fewCuts; ; most *= 12 {
		search := l.search(from, to, most)
		result, size := l.quadrature(from, to, search.Found)
		if m.halted != nil || len(search.Last) == 0 {
			return result
		}
		// The search stopped early. If its last cuts change the result, so would those that it did not get to.
		other, _ := l.quadrature(from, to, numeric.Without(search.Found, search.Last))
		if gap := other.Sub(result).Abs(); !gap.IsNaN() && gap.Compare(size.Times(max(1e-9, 10*m.slack))) <= 0 {
			return result
		}
		if most > manyCuts {
			return m.fail(l.node, "this integral does not settle on a number: it jumps or peaks too often; try a sum of integrals over its periods")
		}
		m.err = nil
	}
}

// isInner reports whether the loop is taken anew at each point of an integral around it.
func (l *loop) isInner() bool {
	return l.m.integrals > 0 && l.body.bound|l.limits[0].bound|l.limits[1].bound != 0
}

// quadrature integrates the body, and its absolute value, over a range that is split at the cuts.
func (l *loop) quadrature(from, to float64, cuts []float64) (result, size number) {
	m := l.m
	if m.failed() {
		return empty, empty
	}
	q := numeric.Integral{Low: from, High: to, Cuts: cuts, Slack: m.slack, IsInner: l.isInner(), HasInner: l.body.integrals > 0}
	if l.body.integrals > 1 {
		q.Slack = max(q.Slack, tripleError)
	}
	// A comparison or a rounding of an inner integral could make much of a small error.
	isTouchy := slices.ContainsFunc(l.switches, func(s *switchPoint) bool { return s.integrals > 0 })
	// A failure counts only if the quadrature cannot do without that point.
	var last number
	var failure error
	q.F = func(x number, slack float64) number {
		if m.slack = slack; isTouchy {
			m.slack = 0
		}
		outer := m.magnified
		m.magnified = 1
		if last = l.atWide(x); m.magnified > 100 && m.slack > 1e-11 && !m.failed() {
			m.slack /= m.magnified
			last = l.atWide(x)
		}
		m.magnified = outer
		failure, m.err = m.err, nil
		return last
	}
	outerSlack := m.slack
	m.integrals++
	result, err := q.Value()
	m.integrals, m.slack = m.integrals-1, outerSlack
	switch {
	case err == nil:
		return result, q.Size
	case errors.Is(err, numeric.ErrNoIntegral):
		m.fail(l.node, "this integral does not settle on a number: it may diverge, oscillate too much, or have a pole at which to split it")
	case last.IsNaN() || failure != nil:
		m.err = failure
	default:
		m.fail(l.node, "the integrand is infinite at %s = %v", l.variable, l.variable.value.Float())
	}
	return empty, empty
}

// affordable takes the cuts of a long sum, which has one for each term. If they would cost too much,
// and a sample of them shows that the terms overlap smoothly, it keeps only some.
func (l *loop) affordable(cuts []float64) (kept []float64) {
	const pointsPerCut, samples, mostWork = 200, 8, DefaultWorkLimit / 2
	m, before := l.m, l.m.work
	if len(cuts) <= 50 || l.node.text != "integral" || l.body.integrals > 0 || m.failed() {
		return cuts
	}
	for sample := 1; sample <= samples; sample++ {
		i := sample * len(cuts) / (samples + 1)
		own, beside := l.at(cuts[i]), l.at((cuts[i-1]+cuts[i])/2).Add(l.at((cuts[i]+cuts[i+1])/2)).Times(0.5)
		if m.err = nil; !within(beside.Div(own), 0.99, 1.01) {
			return cuts
		}
	}
	excess := (m.work - before) / (3 * samples) * pointsPerCut * float64(len(cuts)) / mostWork
	if excess <= 1 {
		return cuts
	}
	for stride, i := int(8*excess), 1; i*stride < len(cuts); i++ {
		kept = append(kept, cuts[i*stride])
	}
	return kept
}

// watchCancelling makes a term report how much it enlarges the error of an integral in it, as 1 − integral(…) may.
func (m *machine) watchCancelling(n *node, t term, args []number) term {
	if eval := t.eval; t.integrals > 0 && slices.Contains([]string{"+", "-", "log", "ln", "log2", "log10"}, n.text) {
		t.eval = func() number {
			result := eval()
			if ratio := args[0].Div(result).Abs().Float(); ratio > m.magnified {
				m.magnified = ratio
			}
			return result
		}
	}
	return t
}

// series is a sum with an infinite end.
func (l *loop) series(from, to float64) number {
	m, start, direction := l.m, from, 1.0
	switch {
	case math.IsInf(from, 0) && math.IsInf(to, 0):
		return l.series(from, -1).Add(l.series(0, to))
	case math.IsInf(from, 0):
		start, direction = to, -1
	}
	if !l.each(start, start, func(number) {}) { // which checks that the end is whole
		return empty
	}
	defer m.withSlack(0)()
	// attempt gives NaN for a failure, and goes on.
	attempt := func(compute func() number) number {
		x := compute()
		if m.failed() {
			x, m.err = empty, nil
		}
		return x
	}
	s := numeric.Series{Term: func(k float64) number { return l.at(start + direction*k) }}
	s.Probe = func(k float64) number {
		if l.body.iterates && k > 1e4 {
			return empty
		}
		return attempt(func() number { return s.Term(k) })
	}
	s.Tail = func(k float64) number {
		return attempt(func() number { return l.integral(start+direction*k, direction*math.Inf(1)).Times(direction) })
	}
	for _, cut := range l.search(from, to, fewCuts).Found {
		s.Cuts = append(s.Cuts, direction*(cut-start))
	}
	result, err := s.Value()
	switch {
	case errors.Is(err, numeric.ErrNoSum):
		return m.fail(l.node, "this sum does not settle on a number: it may diverge, or its terms fall too slowly and unevenly")
	case errors.Is(err, numeric.ErrCancels):
		return m.fail(l.node, "the terms of this sum cancel, and leave too few of their 16 digits")
	case result.IsNaN():
		return empty
	}
	return result
}
