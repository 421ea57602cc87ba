package numeric

import (
	"math"
	"math/big"
)

// Hypergeometric returns Gauss's function ₂F₁(a, b; c; z) for z up to 1, and the number of terms that it took.
// It gives NaN outside that domain, and where neither method below can vouch for eleven digits.
func Hypergeometric(a, b, c float64, z Wide) (value Wide, terms float64) {
	const far = 1e280
	h := new(hypergeometric)
	a, b = min(a, b), max(a, b)
	if z.Float() >= -far {
		return h.value(a, b, c, z.Float()), h.terms
	}
	// Further out, the function is a power of z, or that times a logarithm: 15.8.2 and 15.8.8.
	value, ratio := h.value(a, b, c, -far), z.Times(-1/far)
	switch {
	case b-a > 0.06 && !IsCount(a-c):
	case a == b && !IsCount(a-c):
		before := h.value(a, b, c, -far*1e-200).Mul(Widen(1e-200).Pow(a))
		value = value.Add(value.Sub(before).Times(ratio.Log10() / 200))
	default:
		value = undefined
	}
	return value.Mul(ratio.Pow(-a)), h.terms
}

type hypergeometric struct{ terms float64 }

// mostCancelling is how far the terms of a sum may exceed it.
const mostCancelling = 1e3

func (h *hypergeometric) value(a, b, c, z float64) Wide {
	if IsCount(-b) {
		a, b = b, a
	}
	ends := IsCount(-a) // the series is a polynomial
	switch {
	case IsCount(-c) && !(ends && a >= c) || z > 1 && !ends || math.IsInf(z, 0):
		return undefined
	case ends:
		return h.longSeries(a, b, c, z, false)
	case z == 1 && c-a-b <= 0:
		return Gamma(c).Div(Gamma(a)).Div(Gamma(b)).Times(math.Inf(1))
	case z == 1 && (IsCount(a-c) || IsCount(b-c)):
		return Wide{}
	case z == 1: // 15.4.20
		return Gamma(c).Mul(Gamma(c - a - b)).Div(Gamma(c - a)).Div(Gamma(c - b))
	}
	// Pfaff's transformation, 15.8.1, brings a negative z to between 0 and 1.
	factor, second, x, rest := Widen(1), b, z, 1-z
	if z < 0 {
		if IsCount(a-c) && !IsCount(b-c) {
			a, b = b, a
		}
		factor, second, x, rest = Pow1p(Widen(-z), -a), c-b, z/(z-1), 1/(1-z)
	}
	if IsCount(-second) {
		return factor.Mul(h.longSeries(a, b, c, z, z < 0))
	}
	// With positive parameters nothing cancels. Otherwise two ways must agree.
	value := h.walk(a, second, c, x, rest, 0.5)
	if min(a, second, c) < 0 || !value.IsFinite() {
		if gap := h.walk(a, second, c, x, rest, 0.37).Sub(value).Abs(); !gap.IsFinite() || gap.Compare(value.Abs().Times(2e-12)) > 0 {
			value = h.longSeries(a, b, c, z, z < 0)
		}
	}
	return factor.Mul(value)
}

// series sums 15.2.1 and its derivative. It reports false if they overflow or cancel.
func (h *hypergeometric) series(a, b, c, z float64) (sum, slope float64, ok bool) {
	sum, term, size := 1.0, 1.0, 1.0
	for k := 0.0; (k < -min(a, b, c) || math.Abs(term) > 1e-18*size) && size <= math.MaxFloat64; k++ {
		derived := term * (a + k) * (b + k) / (c + k)
		term = derived * z / (k + 1)
		sum, slope, size = sum+term, slope+derived, size+math.Abs(term)
		h.terms++
	}
	return sum, slope, size < mostCancelling*math.Abs(sum) && size < 1e300
}

// walk follows the differential equation 15.10.1 from near 0 to z, which is 1 − rest, by one
// Taylor series after another. Each step covers a share of the way to the nearest singular point.
func (h *hypergeometric) walk(a, b, c, z, rest, share float64) Wide {
	x := min(z, share/max(1, math.Abs(a*b/c)/20))
	y, slope, ok := h.series(a, b, c, x)
	if !ok {
		return undefined
	}
	scale, left := Widen(1), 1-x
	for x < z && left > rest || left > 2*rest || z > 0.5 && left > rest {
		step := share * min(left/max(1, math.Abs(a+b-c)/8, math.Sqrt(math.Abs(a*b)*left/x)/8), x/max(1, math.Abs(c)/4))
		next := max(rest, left-step)
		if z <= 0.5 {
			step = min(step, z-x)
		} else {
			step = left - next
		}
		before, term := y, slope*step
		rise := term
		y += term
		for n := 0.0; n < 4 || n < 1000 && (n+1)*(math.Abs(term)+math.Abs(before)) > 1e-18*(math.Abs(y)+math.Abs(rise)); n++ {
			pull := (n+a)*(n+b)*before*step/(n+1) - (n*(left-x)+c-(a+b+1)*x)*term
			before, term = term, pull*(step/left)/(x*(n+2))
			y, rise = y+term, rise+(n+2)*term
			h.terms++
		}
		if min(a, b, c) > 0 && c-a-b > 0.1 && left < 1e-9 && rise < 1e-20*y { // it has reached its limit at 1
			break
		}
		size := math.Abs(y) + math.Abs(rise)
		scale, y, slope = scale.Times(size), y/size, rise/size/step
		if x, left = x+step, next; h.terms > 1e7 || !scale.IsFinite() {
			return undefined
		}
	}
	return scale.Times(y)
}

// longSeries sums 15.2.1 with 600 digits, after Pfaff's transformation if asked.
func (h *hypergeometric) longSeries(a, b, c, z float64, pfaff bool) Wide {
	const bits, mostTerms = 2000, 50_000
	long := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(bits) }
	one, x, sum, term := long(1), long(z), long(1), long(1)
	factors := []*big.Float{long(a), long(b), long(c), long(1)}
	if pfaff {
		x.Quo(x, long(0).Sub(x, one))
		factors[1].Sub(factors[2], factors[1])
	}
	largest := 0
	for k := 0.0; k < mostTerms; k++ {
		if factors[0].Sign() == 0 || term.Sign() == 0 || k > math.Abs(a)+math.Abs(b)+math.Abs(c) && term.MantExp(nil) < sum.MantExp(nil)-80 {
			exponent := sum.MantExp(term)
			if fraction, _ := term.Float64(); largest-exponent < bits-100 {
				return scaled(fraction, int64(exponent))
			}
			break
		}
		term.Mul(term, factors[0]).Mul(term, factors[1]).Mul(term, x).Quo(term, factors[2]).Quo(term, factors[3])
		sum.Add(sum, term)
		largest = max(largest, term.MantExp(nil))
		for _, factor := range factors {
			factor.Add(factor, one)
		}
		h.terms += 100
	}
	return undefined
}
