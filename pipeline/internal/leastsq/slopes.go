package leastsq

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// slopes returns the derivative of each value (row) along each variable (column), and their largest relative error, which is mostly about 1e-12.
func (p *Problem) slopes(here point) (slopes *mat.Dense, largestError float64) {
	slopes = mat.NewDense(len(here.values), len(here.x), nil)
	for j := range here.x {
		if column, relativeError := p.slopesAlong(here, j); column != nil {
			slopes.SetCol(j, column)
			largestError = max(largestError, relativeError)
		}
	}
	return slopes, largestError
}

// slopesAlong returns the slopes along one variable and their relative error, or nil if the variable changes nothing.
// It tries several steps h. A fixed share of the variable would not do: an intercept may be near 0, and a narrow peak far from 0.
func (p *Problem) slopesAlong(here point, j int) (best []float64, leastError float64) {
	const mostTries = 10
	first := 1e-3 * cmp.Or(math.Abs(here.x[j]), 1)
	h, leastError, insideDomain := first, 1.0, false
	for range mostTries {
		slopes, rounding, bending := p.difference(here, j, h)
		insideDomain = insideDomain || slopes != nil
		if total := rounding + bending; total < leastError {
			best, leastError = slopes, total
		} else if leastError < 1e-4 {
			break
		}
		switch {
		case leastError < 1e-11:
			return best, leastError
		case rounding > bending:
			h *= min(max(rounding/1e-12, 4), 1e12)
		default: // bending falls as h⁴
			h /= min(max(math.Pow(bending/1e-12, 0.25), 4), 100)
		}
	}
	if insideDomain {
		return best, leastError
	}
	for _, h := range []float64{1e-5 * first, -1e-5 * first} { // at the edge of the domain, one side has to do
		if rise := p.rise(here, j, h); rise != nil {
			return floats.ScaleTo(rise, 1/h, rise), 1e-8
		}
	}
	return nil, 0
}

// rise returns how the values change as one variable moves by h, or nil outside the domain.
func (p *Problem) rise(here point, j int, h float64) []float64 {
	x, values := slices.Clone(here.x), make([]float64, len(here.values))
	x[j] += h
	if p.Values(x, values) != nil {
		return nil
	}
	return floats.SubTo(values, values, here.values)
}

// difference returns the slopes by the central difference of fourth order, and estimates of their relative errors:
// from rounding, which a longer step lessens, and from the bending of the values, which a shorter one does.
func (p *Problem) difference(here point, j int, h float64) (slopes []float64, rounding, bending float64) {
	_, exponent := math.Frexp(h)
	h = math.Ldexp(0.5, exponent) // so that x + h is exact
	var rises [4][]float64
	for i, multiple := range []float64{-2, -1, 1, 2} {
		if rises[i] = p.rise(here, j, multiple*h); rises[i] == nil {
			return nil, 0, math.Inf(1)
		}
	}
	count := len(here.values)
	slopes, second, third := make([]float64, count), make([]float64, count), make([]float64, count)
	for i := range slopes {
		near, far := rises[2][i]-rises[1][i], rises[3][i]-rises[0][i]
		slopes[i], second[i], third[i] = (8*near-far)/(12*h), rises[1][i]+rises[2][i], far-2*near
	}
	change := length(rises[1]) + length(rises[2])
	if change == 0 {
		return slopes, math.Inf(1), 0
	}
	return slopes, epsilon * length(here.values) / change, math.Pow(length(second)/change, 4) + math.Pow(length(third)/change, 2)
}
