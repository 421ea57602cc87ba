package pointwise

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// A Solve asks for the smallest or largest value of a parameter at which a
// condition holds for all rows. A condition need not be monotonic, so the search
// walks a grid from the wanted end, and then bisects the first step that ends well.
type Solve struct {
	Param    int
	From, To float64
	// Ends, where not nil, give From and To from the other parameters.
	Ends       [2]*formula.Formula
	Points     int  // of the grid
	Whole      bool // only whole numbers are tried
	Largest    bool
	Condition  *formula.Formula
	Dependents []Dependent // the parameters that follow Param, in the order of their evaluation
}

// Columns returns the parameters whose values the search adds to each row. s may be nil.
func (s *Solve) Columns() []int {
	if s == nil {
		return nil
	}
	params := []int{s.Param}
	for _, dependent := range s.Dependents {
		params = append(params, dependent.Param)
	}
	return params
}

// grid returns evenly spaced values, starting at the wanted end. Over more than
// a decade it has as many again, spaced evenly in their logarithms.
func (s *Solve) grid() []float64 {
	values := []float64{s.From, s.To}
	for i := 1; i < s.Points-1; i++ {
		share := float64(i) / float64(s.Points-1)
		values = append(values, s.From*(1-share)+s.To*share)
		if s.From > 0 && s.To > 10*s.From {
			values = append(values, math.Pow(s.From, 1-share)*math.Pow(s.To, share))
		}
	}
	for i := range values {
		if values[i] = min(max(values[i], s.From), s.To); s.Whole {
			values[i] = math.Round(values[i])
		}
	}
	slices.Sort(values)
	values = slices.Compact(values)
	if s.Largest {
		slices.Reverse(values)
	}
	return values
}

// mostSkipped is how many whole numbers in a row may be invalid, as the odd ones
// are for a model that needs an even count.
const mostSkipped = 64

type search struct {
	Solve      // with the ends of the present point
	ctx        context.Context
	model      *schema.Model
	rowsAt     func(schema.Point) (schema.Rows, error)
	condition  *formula.Evaluator
	dependents []func([]table.Value) error
	ends       [2]func([]table.Value) error
}

func (p *Pointwise) newSearch(ctx context.Context, results formula.Tables, rowsAt func(schema.Point) (schema.Rows, error)) (*search, error) {
	s := &search{Solve: *p.Solve, ctx: ctx, model: p.Model, rowsAt: rowsAt}
	for _, dependent := range s.Dependents {
		set, err := dependent.Bind(ctx, p.Model.Params, results)
		if err != nil {
			return nil, err
		}
		s.dependents = append(s.dependents, set)
	}
	var err error
	for i, end := range s.Ends {
		if end == nil {
			continue
		}
		if s.ends[i], err = (Dependent{s.Param, end}).Bind(ctx, p.Model.Params, results); err != nil {
			return nil, err
		}
	}
	s.condition, err = s.Condition.Bind(ctx, p.Step.Shape().Columns, results)
	return s, err
}

// A trial is the model at one value of the parameter.
type trial struct {
	x       float64
	invalid error // why the model does not take the value
	holds   bool
	rows    schema.Rows
}

func (s *search) try(point schema.Point, x float64) (trial, error) {
	t := trial{x: x}
	param := &s.model.Params[s.Param]
	row := append(slices.Clone(point.Values), point.Case)
	row[s.Param], t.invalid = param.Number(x)
	for _, set := range s.dependents {
		if t.invalid == nil {
			t.invalid = set(row)
		}
	}
	point.Values = row[:len(point.Values)]
	if t.invalid == nil && s.model.Validate != nil {
		t.invalid = s.model.Validate(point)
	}
	if t.invalid != nil {
		return t, s.ctx.Err()
	}
	var err error
	t.rows, err = s.rowsAt(point)
	t.holds = len(t.rows) > 0
	for _, row := range t.rows {
		if err == nil && t.holds {
			if t.holds, err = s.condition.Holds(row); err != nil && (x == s.From || x == s.To) {
				err = chunk.Placed{Err: err}
			}
		}
	}
	placed, inFormula := errors.AsType[chunk.Placed](err)
	switch {
	case err == nil || s.ctx.Err() != nil:
		return t, s.ctx.Err()
	case inFormula && (x == s.From || x == s.To): // an open end, as 1 is for 1/(1 − x)
		return trial{x: x, invalid: placed.Err}, nil
	case inFormula && !s.Whole && x != math.Trunc(x) && s.From == math.Trunc(s.From) && s.To == math.Trunc(s.To):
		return t, chunk.Placed{Err: fmt.Errorf("%w; solve tried %s=%s, so if that is a count, add whole = true", placed.Err, param.Name, table.Float(x))}
	case inFormula:
		return t, chunk.Placed{Err: fmt.Errorf("%w; solve tried %s=%s", placed.Err, param.Name, table.Float(x))}
	}
	return t, fmt.Errorf("solve: with %s=%s: %w", param.Name, table.Float(x), err)
}

// setEnds evaluates the ends of the range that depend on the point.
func (s *search) setEnds(point schema.Point) error {
	row := append(slices.Clone(point.Values), point.Case)
	for i, end := range []*float64{&s.From, &s.To} {
		if s.ends[i] == nil {
			continue
		}
		if err := s.ends[i](row); err != nil {
			return fmt.Errorf("solve: %s: %w", s.Ends[i], err)
		}
		*end = row[s.Param].Float()
	}
	if s.Whole {
		s.From, s.To = math.Ceil(s.From), math.Floor(s.To)
	}
	if s.From > s.To {
		return fmt.Errorf("solve: the range from %s to %s is empty", table.Float(s.From), table.Float(s.To))
	}
	return nil
}

// tryTowards tries x, and past invalid whole numbers moves on towards limit, which it never tries.
func (s *search) tryTowards(point schema.Point, x, limit float64) (trial, error) {
	step := math.Copysign(1, limit-x)
	for skipped := 0; ; skipped++ {
		t, err := s.try(point, x)
		if err != nil || t.invalid == nil || !s.Whole || x+step == limit || skipped == mostSkipped {
			return t, err
		}
		x += step
	}
}

func (s *search) solve(point schema.Point) (schema.Rows, error) {
	if err := s.setEnds(point); err != nil {
		return nil, err
	}
	grid := s.grid()
	var invalid error
	valid, failing := 0, grid[0]
	for i, x := range grid {
		limit := x + 1
		if i+1 < len(grid) {
			limit = grid[i+1]
		}
		t, err := s.tryTowards(point, x, limit)
		switch {
		case err != nil:
			return nil, err
		case t.holds && i == 0:
			return t.rows, nil
		case t.holds:
			return s.bisect(point, failing, t)
		case t.invalid == nil:
			valid++
		case invalid == nil:
			invalid = t.invalid
		}
		failing = t.x
	}
	span := fmt.Sprintf("%s from %s to %s", s.model.Params[s.Param].Name, table.Float(s.From), table.Float(s.To))
	if valid == 0 {
		return nil, fmt.Errorf("solve: no value of %s is valid: %w", span, invalid)
	}
	return nil, fmt.Errorf("solve: the range holds no answer: %s holds at none of the %d values of %s that were tried; widen the range, or raise points",
		s.Condition, valid, span)
}

// bisect narrows a step down to neighbouring values, and returns the rows of the one that holds.
func (s *search) bisect(point schema.Point, failing float64, best trial) (schema.Rows, error) {
	for limit := best.x; ; {
		middle := s.between(failing, limit)
		if middle == failing || middle == limit {
			return best.rows, nil
		}
		t, err := s.tryTowards(point, middle, limit)
		switch {
		case err != nil:
			return nil, err
		case t.holds:
			best, limit = t, middle
		case t.invalid != nil && s.Whole && math.Abs(limit-t.x) == 1: // nothing from middle on is a candidate
			limit = middle
		default:
			failing = t.x
		}
	}
}

// between halves the numbers between a and b: the floats by their bits, so that
// an answer of 1e-40 takes no more steps than one of 0.5.
func (s *search) between(a, b float64) float64 {
	switch {
	case s.Whole:
		return math.Floor(a/2 + b/2)
	case a < 0 && b > 0 || a > 0 && b < 0:
		return 0
	}
	size := math.Float64frombits((math.Float64bits(math.Abs(a)) + math.Float64bits(math.Abs(b))) / 2)
	return math.Copysign(size, a+b)
}
