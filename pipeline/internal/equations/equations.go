// Package equations solves a system of equations for unknowns that each have a range.
//
// It runs a least-squares search from starts that are spread over the ranges,
// and keeps each end at which both sides of every equation agree.
package equations

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"wsnlab/pipeline/internal/leastsq"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// Origin is where the code that solves equations starts.
var Origin = []string{reflect.TypeFor[System]().PkgPath()}

// A System has as many equations as unknowns.
type System struct {
	Ranges [][2]*pointwise.Term // the ends of each unknown's range
	Sides  [][2]*pointwise.Term // the left and right side of each equation
}

// A search solves a system at one point of a sweep.
type search struct {
	*System
	frame     *pointwise.Frame
	low, high []float64
}

// A candidate is where the search from one start has ended.
type candidate struct {
	x, gaps []float64 // a gap is the left side minus the right
	slack   []float64 // how large each gap may be from rounding alone
	loose   bool      // the slopes do not fix every unknown
}

// closes reports whether no gap is more than a multiple of the candidate's slack.
func (c *candidate) closes(gaps []float64, multiple float64) bool {
	return slices.EqualFunc(gaps, c.slack, func(gap, slack float64) bool { return math.Abs(gap) <= multiple*slack })
}

// solves reports whether the candidate is a solution. A loose one may have slid so far out that rounding excuses any gap.
func (c *candidate) solves() bool {
	return c.closes(c.gaps, 1) && !(c.loose && largest(c.gaps) > 1e-9)
}

// Rows returns a row for each solution that it finds, in ascending order.
func (system *System) Rows(ctx context.Context, f *pointwise.Frame) (rows schema.Rows, _ error) {
	s := &search{System: system, frame: f}
	for _, ends := range s.Ranges {
		low, high := f.Number(ends[0]), f.Number(ends[1])
		if !(low < high) {
			f.Fail(ends[0], "the range from %v to %v is empty", low, high)
		}
		s.low, s.high = append(s.low, low), append(s.high, high)
	}
	if f.Err != nil {
		return nil, f.Err
	}
	solutions, err := s.solutions(ctx)
	slices.SortFunc(solutions, func(a, b *candidate) int { return slices.Compare(a.x, b.x) })
	for _, solution := range solutions {
		s.set(solution.x)
		rows = append(rows, slices.Clone(f.Variables))
	}
	return rows, err
}

func (s *search) solutions(ctx context.Context) (solutions []*candidate, _ error) {
	var best *candidate
	var failure error
	loose := 0
	for _, start := range s.starts() {
		c, err := s.from(ctx, start)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err != nil:
			failure = err
		case !c.solves():
			if best == nil || largest(c.gaps) < largest(best.gaps) {
				best = c
			}
		default:
			twin := slices.IndexFunc(solutions, func(known *candidate) bool { return s.holdsBetween(known, c) })
			if twin < 0 {
				solutions = append(solutions, c)
				if c.loose {
					loose++
				}
			}
			if loose > 3 || twin >= 0 && !s.near(solutions[twin].x, c.x) { // a double root is loose too, but there are few of those
				s.set(c.x)
				return nil, fmt.Errorf("the equations do not fix the unknowns to six digits: but for rounding they hold at %s, and at other values near it", s.frame.Describe())
			}
		}
	}
	switch {
	case solutions != nil:
		return solutions, nil
	case best == nil:
		return nil, failure
	}
	s.set(best.x)
	worst := slices.IndexFunc(best.gaps, func(gap float64) bool { return math.Abs(gap) == largest(best.gaps) })
	return nil, fmt.Errorf("no solution was found within the ranges; the best residual is %.3g, between the sides of equation %d at %s",
		largest(best.gaps), worst+1, s.frame.Describe())
}

func largest(gaps []float64) float64 { return floats.Norm(gaps, math.Inf(1)) }

func (s *search) set(x []float64) {
	for j := range x {
		s.frame.Variables[j] = table.Float(x[j])
	}
}

// evaluate returns the gap of each equation, and the size of its sides.
func (s *search) evaluate(x []float64) (gaps, sizes []float64, _ error) {
	s.set(x)
	s.frame.Err = nil
	gaps, sizes = make([]float64, len(x)), make([]float64, len(x))
	for i, sides := range s.Sides {
		left, right := s.frame.Finite(sides[0]), s.frame.Finite(sides[1])
		gaps[i], sizes[i] = left-right, max(math.Abs(left), math.Abs(right))
	}
	return gaps, sizes, s.frame.Err
}

// from searches from one start, in rounds. Each round weighs the equations by their slack at
// its start, so that an equation about 1e-30 is not lost in the rounding of an equation about 1.
func (s *search) from(ctx context.Context, x []float64) (*candidate, error) {
	const mostRounds = 7
	c, err := s.measure(x)
	if err != nil {
		return nil, err
	}
	problem := leastsq.Problem{Targets: make([]float64, len(x)), Low: s.low, High: s.high, MostSteps: 100, Values: func(x, values []float64) error {
		gaps, _, err := s.evaluate(x)
		for i, gap := range gaps {
			values[i] = gap / max(c.slack[i]/nudge+math.Abs(c.gaps[i]), 1e-280)
		}
		return err
	}}
	for range mostRounds {
		end, err := problem.Solve(ctx, c.x)
		if err != nil {
			return nil, err
		}
		before := c.x
		c, _ = s.measure(s.shortened(end.X))
		_, undetermined := end.Influence()
		if c.loose = undetermined != nil; c.closes(c.gaps, 1e-5) || slices.Equal(before, c.x) {
			break
		}
	}
	return c, nil
}

// An unknown is found to about this share of its size at worst.
const nudge = 1e-10

// measure finds the gaps at x and their slack: the rounding of the sides, plus a little more than the change that
// nudging one unknown makes. A gap must be far larger a little further away, so that a jump or a pole is no solution.
func (s *search) measure(x []float64) (*candidate, error) {
	gaps, sizes, err := s.evaluate(x)
	slack := make([]float64, len(x))
	for j := range x {
		changes, further := make([]float64, len(x)), slices.Repeat([]float64{math.Inf(1)}, len(x))
		// Several nudges are tried, so that rounding inside the formulas shows too.
		for _, share := range []float64{-1e-4, -nudge, -0.6 * nudge, -0.3 * nudge, 0.3 * nudge, 0.6 * nudge, nudge, 1e-4} {
			moved := slices.Clone(x)
			moved[j] *= 1 + share
			after, _, outside := s.evaluate(moved)
			for i := 0; outside == nil && i < len(x); i++ {
				if math.Abs(share) > nudge {
					further[i] = min(further[i], math.Abs(after[i]))
				} else {
					changes[i] = max(changes[i], math.Abs(after[i]-gaps[i]))
				}
			}
		}
		for i := range slack {
			hidden := min(1e-15, further[i]/1e6) // at a double root, terms of about 1 may cancel with no change to show it
			slack[i] = max(slack[i], min(3*changes[i]+hidden, further[i]/100))
		}
	}
	floats.AddScaled(slack, 1e-15, sizes)
	return &candidate{x: x, gaps: gaps, slack: slack}, err
}

// shortened rounds the unknowns to seven digits, and tiny ones to 0, wherever no gap grows by it.
// Steps alone would only ever approach a double root, or a solution at 0.
func (s *search) shortened(x []float64) []float64 {
	gaps, _, _ := s.evaluate(x)
	short, zeroed := slices.Clone(x), slices.Clone(x)
	for j := range x {
		if math.Abs(x[j]) < 1e-9 {
			zeroed[j] = 0
		}
		short[j], _ = strconv.ParseFloat(fmt.Sprintf("%.7g", zeroed[j]), 64)
	}
	for _, rounded := range [][]float64{short, zeroed} {
		after, sizes, err := s.evaluate(rounded)
		asGood := err == nil
		for i, value := range rounded {
			asGood = asGood && s.low[i] <= value && value <= s.high[i] && math.Abs(after[i]) <= max(math.Abs(gaps[i]), 1e-15*sizes[i])
		}
		if asGood {
			return rounded
		}
	}
	return x
}

// near reports whether two points agree to six digits, or both lie that near to 0.
func (s *search) near(a, b []float64) bool {
	for j := range a {
		if math.Abs(a[j]-b[j]) > 1e-6*max(math.Abs(a[j]), math.Abs(b[j]), min(s.high[j]-s.low[j], 1)) {
			return false
		}
	}
	return true
}

// holdsBetween reports whether the equations also hold between two solutions, which then are not distinct.
func (s *search) holdsBetween(a, b *candidate) bool {
	between := make([]float64, len(a.x))
	for j := range between {
		between[j] = a.x[j] + (b.x[j]-a.x[j])/math.E // at no simple fraction of the way, where a third solution may lie
	}
	c, err := s.measure(between)
	return err == nil && (c.closes(c.gaps, 1) || s.near(a.x, b.x) && (a.closes(c.gaps, 1) || b.closes(c.gaps, 1)))
}
