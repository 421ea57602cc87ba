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

	"gonum.org/v1/gonum/floats"

	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/leastsq"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// Origin is where the code that solves equations starts.
var Origin = []string{reflect.TypeFor[System]().PkgPath()}

// A System has as many equations as unknowns.
type System struct {
	Ranges [][2]*pointwise.Term // the ends of each unknown's
	Sides  [][2]*pointwise.Term // of each equation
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
	// reach is how far each gap would move if the unknowns changed by their own size, and
	// a little of the sides' size for their rounding. A gap is small only in comparison with it.
	reach []float64
	loose bool // the slopes do not fix every unknown
}

// closes reports whether no gap is more than a share of the candidate's reach.
func (c *candidate) closes(gaps []float64, share float64) bool {
	return slices.EqualFunc(gaps, c.reach, func(gap, reach float64) bool { return math.Abs(gap) <= share*reach })
}

// At a solution, the gaps are within this share of their reach.
const accuracy = 1e-10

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
		case !c.closes(c.gaps, accuracy):
			if best == nil || largest(c.gaps) < largest(best.gaps) {
				best = c
			}
		case !slices.ContainsFunc(solutions, func(known *candidate) bool { return s.same(known, c) }):
			if solutions = append(solutions, c); c.loose {
				loose++
			}
		}
		if loose > 3 { // a double root is loose too, but there are few of those
			s.set(c.x)
			return nil, fmt.Errorf("the equations do not fix the unknowns: they hold at %s, and all along a line or a surface through it", s.frame.Describe())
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

func largest(gaps []float64) float64 { return max(slices.Max(gaps), -slices.Min(gaps)) }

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

// from searches from one start, in rounds. Each round weighs the equations by their reach at the end of the
// one before, so that an equation about 1e-30 is not lost in the rounding of an equation about 1.
func (s *search) from(ctx context.Context, x []float64) (c *candidate, _ error) {
	const mostRounds, mostSteps = 8, 100
	weights := slices.Repeat([]float64{1}, len(x))
	problem := leastsq.Problem{Targets: make([]float64, len(x)), Low: s.low, High: s.high, Values: func(x, values []float64) error {
		gaps, _, err := s.evaluate(x)
		for i, gap := range gaps {
			values[i] = gap * weights[i]
		}
		return err
	}}
	for round := range mostRounds {
		problem.MostSteps = min(round, 1) * mostSteps // the first round only measures
		end, err := problem.Solve(ctx, x)
		if err != nil {
			return nil, err
		}
		c = s.measure(end, weights)
		if c.closes(c.gaps, 1e-15) || round > 0 && slices.Equal(x, c.x) {
			break
		}
		for i := range weights {
			weights[i] = 1 / max(c.reach[i]+math.Abs(c.gaps[i]), 1e-280)
		}
		if x = c.x; round > 0 {
			x = s.roundedToZero(c)
		}
	}
	if zeroed := s.roundedToZero(c); c.closes(c.gaps, accuracy) && s.same(c, &candidate{x: zeroed, reach: c.reach}) {
		c.x = zeroed
	}
	return c, nil
}

// measure describes the end of a round.
func (s *search) measure(end *leastsq.Result, weights []float64) *candidate {
	const nudge = 1e-4
	_, undetermined := end.Influence()
	c := &candidate{x: end.X, loose: undetermined != nil}
	c.gaps, c.reach, _ = s.evaluate(c.x)
	floats.Scale(1e-5, c.reach)
	for j, x := range c.x {
		moved := slices.Clone(c.x)
		moved[j] = x * (1 - nudge)
		below, _, errBelow := s.evaluate(moved)
		moved[j] = x * (1 + nudge)
		above, _, errAbove := s.evaluate(moved)
		for i, gap := range c.gaps {
			reach := math.Abs(end.Slopes.At(i, j)*x) / weights[i]
			if errBelow == nil && errAbove == nil { // a double root has no slope
				reach = max(reach, min(math.Abs(below[i]-gap), math.Abs(above[i]-gap))/nudge)
			}
			c.reach[i] += reach
		}
	}
	return c
}

// roundedToZero sets tiny unknowns to 0 if no gap grows by it. Steps alone would only ever approach a solution at 0.
func (s *search) roundedToZero(c *candidate) []float64 {
	x, gaps := c.x, c.gaps
	zeroed := slices.Clone(x)
	for j := range x {
		if math.Abs(x[j]) < 1e-9 && s.low[j] <= 0 && s.high[j] >= 0 {
			zeroed[j] = 0
		}
	}
	after, sizes, err := s.evaluate(zeroed)
	for i := range gaps {
		if err != nil || math.Abs(after[i]) > max(math.Abs(gaps[i]), 1e-15*sizes[i]) {
			return x
		}
	}
	return zeroed
}

// same reports whether two solutions are one: they are near each other, and the equations also hold between them.
func (s *search) same(a, b *candidate) bool {
	between := make([]float64, len(a.x))
	for j := range between {
		if math.Abs(a.x[j]-b.x[j]) > 1e-4*max(math.Abs(a.x[j]), math.Abs(b.x[j]), min(s.high[j]-s.low[j], 1)) {
			return false
		}
		between[j] = a.x[j] + 0.382*(b.x[j]-a.x[j]) // not the middle, where a third solution may lie
	}
	gaps, _, err := s.evaluate(between)
	return err == nil && (a.closes(gaps, 2*accuracy) || b.closes(gaps, 2*accuracy))
}

// Notes tells of the points of a sweep that have several rows, and so several solutions.
func Notes(rows chunk.Rows) ([]string, error) {
	var last []table.Value
	first, points, run := "", 0, 0
	err := rows.Each(func(row []table.Value) error {
		if swept := row[:rows.Shape.Swept]; run == 0 || !slices.Equal(swept, last) {
			last, run = append(last[:0], swept...), 0
		}
		if run++; run == 2 {
			if points++; points == 1 && rows.Shape.Swept > 0 {
				first = " at " + formula.DescribeCells(rows.Shape, row)
			}
		}
		return nil
	})
	if points == 0 {
		return nil, err
	}
	if points > 1 {
		first += fmt.Sprintf(" and %d more of the points", points-1)
	}
	return []string{"the equations have several solutions" + first + "; each that was found has a row, so narrow the ranges to choose one"}, err
}
