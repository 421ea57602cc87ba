package numeric

import (
	"math"
	"sync"
)

// A precise number is (high + low)·2^exponent, good to about 30 digits. It
// carries long products, whose roundings would otherwise add up.
type precise struct {
	high, low float64
	exponent  int64
}

func (p precise) times(q precise) precise {
	product := float64(p.high * q.high)
	rest := math.FMA(p.high, q.high, -product) + (float64(p.high*q.low) + float64(p.low*q.high))
	high := product + rest
	r := precise{high, rest - (high - product), p.exponent + q.exponent}
	if size := math.Abs(high); size > 0x1p400 || size < 0x1p-400 {
		return r.normalized()
	}
	return r
}

func (p precise) normalized() precise {
	fraction, shift := math.Frexp(p.high)
	// The clamp lies past the range of a Wide, and keeps repeated squaring from wrapping around.
	exponent := max(-4*mostExponent, min(p.exponent+int64(shift), 4*mostExponent))
	return precise{fraction, math.Ldexp(p.low, -shift), exponent}
}

func (p precise) inverse() precise {
	high := 1 / p.high
	return precise{high, high * (math.FMA(-p.high, high, 1) - float64(p.low*high)), -p.exponent}
}

func (p precise) wide() Wide {
	if p.exponent == 0 {
		return Widen(p.high + p.low)
	}
	return scaled(p.high+p.low, p.exponent)
}

// power returns p^y for a positive p and |y| < 2^62.
func (p precise) power(y float64) Wide {
	if p.high > 0x1p400 || p.high < 0x1p-400 {
		p = p.normalized()
	}
	whole := math.Trunc(y)
	result, square := precise{high: 1}, p
	for n := uint64(math.Abs(whole)); n > 0; n >>= 1 {
		if n&1 == 1 {
			result = result.times(square)
		}
		if n > 1 {
			square = square.times(square)
		}
	}
	if whole < 0 {
		result = result.inverse()
	}
	part := y - whole
	if part == 0 {
		return result.wide()
	}
	// 2^(exponent·part) is split into a whole power of two and a rest below 2.
	twos := math.Floor(float64(p.exponent) * part)
	rest := math.Exp2(math.FMA(float64(p.exponent), part, -twos))
	return result.wide().Mul(scaled(math.Pow(p.high, part)*rest, int64(twos)))
}

// Pow returns w^y, with the special cases of math.Pow. A whole power is right
// to the last bit or so however large y is.
func (w Wide) Pow(y float64) Wide {
	switch {
	case y == 2:
		return w.Mul(w)
	case !w.IsFinite() || w.fraction == 0 || !(math.Abs(y) < 1<<62):
		return Widen(math.Pow(w.Float(), y))
	case w.fraction > 0:
		return precise{high: w.fraction, exponent: w.exponent}.power(y)
	case y != math.Trunc(y):
		return Widen(math.NaN())
	case int64(y)&1 == 1:
		return w.Abs().Pow(y).Neg()
	}
	return w.Abs().Pow(y)
}

// Pow1p returns (1 + x)^y without rounding 1 + x first.
func Pow1p(x Wide, y float64) Wide {
	small := x.Float()
	switch {
	case !(math.Abs(small) < 0.5):
		return Widen(1).Add(x).Pow(y)
	case !(math.Abs(y) < 1<<40) && small != 0:
		return Exp(y * math.Log1p(small))
	case small == 0:
		return Widen(1)
	}
	high := 1 + small
	return precise{high: high, low: small - (high - 1)}.power(y)
}

// Exp returns e^x.
func Exp(x float64) Wide {
	if size := math.Abs(x); size < 700 || !(size < mostExponent) {
		return Widen(math.Exp(x))
	}
	const ln2Rest = 2.3190468138462996e-17 // what float64 drops from log 2
	twos := math.Round(x / math.Ln2)
	return scaled(math.Exp(math.FMA(-twos, math.Ln2, x)-twos*ln2Rest), int64(twos))
}

var factorials = sync.OnceValue(func() []Wide {
	list, product := make([]Wide, 2048), precise{high: 1}
	for n := range list {
		product = product.times(precise{high: float64(max(n, 1))})
		list[n] = product.wide()
	}
	return list
})

// IsCount reports whether x is one of 0, 1, 2, …
func IsCount(x float64) bool { return x >= 0 && x == math.Trunc(x) && x <= math.MaxFloat64 }

// Factorial returns n!, or NaN unless n is a count.
func Factorial(n float64) Wide {
	if !IsCount(n) {
		return Widen(math.NaN())
	}
	if list := factorials(); n < float64(len(list)) {
		return list[int(n)]
	}
	return stirling(n)
}

// stirling returns Γ(x+1) = √(2πx)·(x/e)^x·e^stirlingError(x).
func stirling(x float64) Wide {
	power := Widen(x).Pow(x)
	if !power.IsFinite() {
		return power
	}
	return power.Mul(Exp(-x)).Times(math.Sqrt(2*math.Pi*x) * math.Exp(stirlingError(x)))
}

// Gamma returns Γ(x).
func Gamma(x float64) Wide {
	switch {
	case x >= 1 && IsCount(x):
		return Factorial(x - 1)
	case x > 30 && !math.IsInf(x, 0):
		return stirling(x).Div(Widen(x))
	case x < -30 && !IsCount(-x): // by reflection
		return Widen(math.Pi / (sinPi(x) * -x)).Div(Gamma(-x))
	}
	return Widen(math.Gamma(x))
}

// Choose returns the number of ways to pick k of n things: 0 if k is outside
// 0…n, and NaN unless n is a count and k is whole. It is exact below 2^53.
func Choose(n, k float64) Wide {
	if !IsCount(n) || k != math.Trunc(k) {
		return Widen(math.NaN())
	}
	switch k = min(k, n-k); {
	case k < 0:
		return Wide{}
	case k <= 32:
		above, below := precise{high: 1}, precise{high: 1}
		for i := range int(k) {
			fraction, exponent := n-float64(i), 0
			if n > 0x1p400 {
				fraction, exponent = math.Frexp(fraction)
			}
			above = above.times(precise{high: fraction, exponent: int64(exponent)})
			below = below.times(precise{high: float64(i + 1)})
		}
		return above.times(below.inverse()).wide()
	case n < 1<<45:
		return Factorial(n).Div(Factorial(k)).Div(Factorial(n - k))
	}
	// n! is past even a Wide. By Stirling's formula, this is log(n! / (n−k)! / n^k).
	shortfall := -(n-k+0.5)*math.Log1p(-k/n) - k
	return Widen(n).Pow(k).Div(Factorial(k)).Mul(Exp(shortfall))
}
