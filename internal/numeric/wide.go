package numeric

import (
	"cmp"
	"fmt"
	"math"
)

// A Wide is a float64 with a far larger exponent, so that 1000^1000 / 1000!
// overflows nowhere on the way. While operands and result are normal float64
// numbers, its four operations give the bits that float64 gives.
type Wide struct {
	fraction float64
	exponent int64 // of 2; it is 0 whenever the number is a normal float64
}

const (
	smallestNormal = 0x1p-1022
	// Past this exponent a Wide is 0 or infinite. Exponents up to it are exact as float64.
	mostExponent = 1 << 52
)

// Widen returns x as a Wide.
func Widen(x float64) Wide { return Wide{fraction: x} }

// scaled returns x·2^exponent.
func scaled(x float64, exponent int64) Wide {
	if x == 0 || x-x != 0 {
		return Widen(x)
	}
	fraction, own := math.Frexp(x)
	switch exponent += int64(own); {
	case exponent > mostExponent:
		return Widen(math.Copysign(math.Inf(1), x))
	case exponent < -mostExponent:
		return Wide{}
	case exponent < -1021 || exponent > 1024:
		return Wide{fraction, exponent}
	}
	return Widen(math.Ldexp(fraction, int(exponent)))
}

// split returns a fraction of size in [½, 1), if w is finite and not 0, and its exponent.
func (w Wide) split() (float64, int64) {
	if w.exponent != 0 {
		return w.fraction, w.exponent
	}
	fraction, exponent := math.Frexp(w.fraction)
	return fraction, int64(exponent)
}

func isNormal(x float64) bool {
	size := math.Abs(x)
	return size >= smallestNormal && size <= math.MaxFloat64
}

// Float returns the nearest float64, which may be 0 or infinite where w is neither.
func (w Wide) Float() float64 {
	if w.exponent == 0 {
		return w.fraction
	}
	return math.Ldexp(w.fraction, int(max(-2000, min(w.exponent, 2000))))
}

// Plain returns w if it lies in the range of a float64, and NaN otherwise. It is quick enough for an inner loop.
func (w Wide) Plain() float64 {
	if w.exponent != 0 {
		return math.NaN()
	}
	return w.fraction
}

// IsFinite reports whether w is neither infinite nor NaN.
func (w Wide) IsFinite() bool { return w.fraction-w.fraction == 0 }

// IsNaN reports whether w is not a number.
func (w Wide) IsNaN() bool { return math.IsNaN(w.fraction) }

// Sign returns −1, 0 or 1; it is 0 for NaN.
func (w Wide) Sign() int {
	switch {
	case w.fraction > 0:
		return 1
	case w.fraction < 0:
		return -1
	}
	return 0
}

// Neg returns −w, and 0 for 0.
func (w Wide) Neg() Wide { return Wide{0 - w.fraction, w.exponent} }

// Abs returns |w|.
func (w Wide) Abs() Wide { return Wide{math.Abs(w.fraction), w.exponent} }

// Add returns w + v.
func (w Wide) Add(v Wide) Wide {
	if sum := w.fraction + v.fraction; w.exponent|v.exponent == 0 && sum-sum == 0 {
		return Widen(sum)
	}
	switch {
	case w.fraction == 0:
		return v
	case v.fraction == 0:
		return w
	}
	a, aExponent := w.split()
	b, bExponent := v.split()
	if aExponent < bExponent {
		a, aExponent, b, bExponent = b, bExponent, a, aExponent
	}
	return scaled(a+math.Ldexp(b, int(max(bExponent-aExponent, -200))), aExponent)
}

// Sub returns w − v.
func (w Wide) Sub(v Wide) Wide { return w.Add(v.Neg()) }

// Mul returns w·v.
func (w Wide) Mul(v Wide) Wide {
	if product := float64(w.fraction * v.fraction); w.exponent|v.exponent == 0 && isNormal(product) {
		return Widen(product)
	}
	a, aExponent := w.split()
	b, bExponent := v.split()
	return scaled(a*b, aExponent+bExponent)
}

// Div returns w / v.
func (w Wide) Div(v Wide) Wide {
	if quotient := w.fraction / v.fraction; w.exponent|v.exponent == 0 && isNormal(quotient) {
		return Widen(quotient)
	}
	a, aExponent := w.split()
	b, bExponent := v.split()
	return scaled(a/b, aExponent-bExponent)
}

// Times returns w·x.
func (w Wide) Times(x float64) Wide { return w.Mul(Widen(x)) }

// Compare returns −1, 0 or 1 as w is below, at or above v. Neither may be NaN.
func (w Wide) Compare(v Wide) int {
	if w.exponent == v.exponent {
		return cmp.Compare(w.fraction, v.fraction)
	}
	return w.Sub(v).Sign()
}

// Sqrt returns √w.
func (w Wide) Sqrt() Wide {
	if w.exponent == 0 {
		return Widen(math.Sqrt(w.fraction))
	}
	odd := w.exponent & 1
	return scaled(math.Sqrt(w.fraction*float64(1+odd)), (w.exponent-odd)/2)
}

// Log returns the natural logarithm of w.
func (w Wide) Log() float64 { return Log(w.fraction) + float64(w.exponent)*math.Ln2 }

// Log2 returns the logarithm of w to base 2.
func (w Wide) Log2() float64 {
	if math.Abs(w.Float()-1) < 0.5 { // where math.Log2 cancels
		return math.Log(w.fraction) / math.Ln2
	}
	return math.Log2(w.fraction) + float64(w.exponent)
}

// Log10 returns the logarithm of w to base 10. It is whole at the powers of ten,
// where math.Log10 may fall short and so mislead a floor.
func (w Wide) Log10() float64 {
	result := w.Log() * (1 / math.Ln10)
	if whole := math.Round(result); math.Abs(result-whole) < 1e-12 && math.Abs(whole) < 308 {
		if power := Widen(10).Pow(whole); power == w {
			return whole
		}
	}
	return result
}

// String writes w with six digits, for messages.
func (w Wide) String() string {
	if w.exponent == 0 {
		return fmt.Sprintf("%.6g", w.fraction)
	}
	decades := math.Floor(w.Abs().Log10())
	return fmt.Sprintf("%.6ge%+.0f", w.Div(Widen(10).Pow(decades)).Float(), decades)
}

// A Sum adds numbers with Neumaier's compensation for rounding.
type Sum struct{ total, lost Wide }

// Add adds one term.
func (s *Sum) Add(term Wide) {
	large, small := s.total, term
	s.total = large.Add(small)
	if !s.total.IsFinite() {
		return
	}
	if large.Abs().Compare(small.Abs()) < 0 {
		large, small = small, large
	}
	s.lost = s.lost.Add(large.Sub(s.total).Add(small))
}

// Total returns the sum so far.
func (s *Sum) Total() Wide { return s.total.Add(s.lost) }
