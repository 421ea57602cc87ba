package formula

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"wsnlab/internal/numeric"
)

// mostOrder bounds the orders and parameters of the special functions, and with them the time that one value takes.
const mostOrder = 1e6

func withSpecial(all map[string]function) map[string]function {
	all["lambertw"] = function{
		params: "x, branch", defaults: []float64{0}, cost: 100, counts: []int{1},
		needs: "x from -1/e up, and the branch 0; or x below 0, and the branch -1",
		apply: func(x []number) number {
			if branch := x[1].Float(); branch != 0 && branch != -1 {
				return empty
			}
			return numeric.LambertW(x[0], x[1].Sign() < 0)
		},
	}
	all["expint"] = ofOrder(numeric.ExpInt).costing(1500).needing("n from 0 to 1e6, and x from 0 up")
	all["bessel_k"] = ofOrder(numeric.BesselK).costing(500).needing("n from -1e6 to 1e6, and x from 0 up")
	besselI := ofOrder(numeric.BesselI).costing(100).needing("n from -1e6 to 1e6, and whole if x is negative")
	besselI.work = func(x []number) float64 {
		return 10 * min(math.Abs(x[0].Float()), math.Sqrt(x[1].Abs().Float()), mostOrder)
	}
	all["bessel_i"] = besselI
	all["marcumq"] = function{
		params: "a, b, order", defaults: []float64{1}, cost: 400, needs: "a and b from 0 up, with a * b up to 1e12, and an order above 0 and up to 1e6",
		apply:   func(x []number) number { q, _ := marcumQ(x); return q },
		rest:    func(x []number) number { _, rest := marcumQ(x); return rest },
		centred: func(x []number) number { return x[0].Sub(x[1]) },
		work: func(x []number) float64 {
			if !within(x[0].Sub(x[1]), -1e4, 1e4) {
				return 0 // it is 0 or 1
			}
			return 100 * math.Sqrt(min(x[0].Mul(x[1]).Abs().Float(), 1e12))
		},
	}
	all["hyp2f1"] = function{
		params: "a, b, c, z", cost: 100, counts: []int{0, 1, 2},
		needs: "z up to 1, a c that is not 0, -1, -2, …, and a, b and c of a size up to 1e6 whose terms do not cancel too far",
		metered: func(x []number) (number, float64) {
			if max(x[0].Abs().Float(), x[1].Abs().Float(), x[2].Abs().Float()) > mostOrder {
				return empty, 0
			}
			value, terms := numeric.Hypergeometric(x[0].Float(), x[1].Float(), x[2].Float(), x[3])
			return value, 2 * terms
		},
	}
	return all
}

// ofOrder makes a function of an order n and a number x.
func ofOrder(f func(order float64, x number) number) function {
	return binary("n, x", func(n, x number) number {
		if !within(n, -mostOrder, mostOrder) {
			return empty
		}
		return f(n.Float(), x)
	}).counting(0)
}

func marcumQ(x []number) (q, rest number) {
	if x[0].Sign() < 0 || x[1].Sign() < 0 || !positive(x[2]) || x[2].Float() > mostOrder {
		return empty, empty
	}
	return numeric.MarcumQ(x[0].Float(), x[1].Float(), x[2].Float())
}

func gamma(x number) number {
	if math.Abs(x.Float()) < 1e-300 {
		return one.Div(x)
	}
	return numeric.Gamma(x.Float())
}

func logGamma(x number) number {
	size := math.Abs(x.Float())
	if size < 1e-300 {
		return numeric.Widen(-x.Abs().Log())
	}
	if size > 1e300 && x.Sign() > 0 {
		return x.Times(x.Log() - 1)
	}
	value, _ := math.Lgamma(x.Float())
	return numeric.Widen(value)
}

func beta(a, b number) number {
	if a.Sign() <= 0 || b.Sign() <= 0 {
		return empty
	}
	return numeric.Beta(a.Float(), b.Float())
}

func zeta(x float64) float64 {
	if x < 1 {
		return math.NaN()
	}
	return mathext.Zeta(min(x, 100), 1) // from there on it is 1 to the last bit
}

// erfcInverse takes y and 2 − y.
func erfcInverse(y, rest number) number {
	if within(y, 0.5, 1.5) {
		return numeric.Widen(math.Erfinv(1 - y.Float()))
	}
	return normalQuantile(y.Times(0.5), rest.Times(0.5)).Div(numeric.Widen(-math.Sqrt2))
}

// erfInverse takes x and 1 − x.
func erfInverse(x []number) number {
	switch y := x[0].Float(); {
	case math.Abs(y) < 1e-300:
		return x[0].Times(math.SqrtPi / 2)
	case math.Abs(y) < 0.99:
		return numeric.Widen(math.Erfinv(y))
	}
	return erfcInverse(x[1], one.Add(x[0]))
}

// arcCosine takes x and 1 − x. Near ±1, math.Acos loses digits.
func arcCosine(x []number) number {
	if within(x[0], -0.99, 0.99) {
		return numeric.Widen(math.Acos(x[0].Float()))
	}
	return numeric.Widen(2 * math.Atan2(x[1].Sqrt().Float(), one.Add(x[0]).Sqrt().Float()))
}

func arcSine(x float64) float64 {
	if math.Abs(x) < 0.99 {
		return math.Asin(x)
	}
	return math.Atan2(x, math.Sqrt((1-x)*(1+x)))
}

// besselJ1 mends math.J1, which has the wrong sign for a tiny negative x.
func besselJ1(x float64) float64 { return math.Copysign(1, x) * math.J1(math.Abs(x)) }

func arcTangent(y, x number) number {
	if size := x.Abs().Add(y.Abs()); size.IsFinite() && size.Sign() > 0 && !within(size, 1e-150, 1e150) {
		y, x = y.Div(size), x.Div(size)
	}
	if ratio := y.Div(x); x.Sign() > 0 && within(ratio, -1e-150, 1e-150) {
		return ratio
	}
	return numeric.Widen(math.Copysign(math.Atan2(y.Float(), x.Float()), y.Float()))
}

// logarithmic extends asinh or acosh to where it is ±log(2|x|) and float64 overflows.
func logarithmic(f function) function {
	usual := f.apply
	f.apply = func(x []number) number {
		if y := usual(x); !math.IsInf(y.Float(), 0) {
			return y
		}
		return numeric.Widen(x[0].Abs().Times(2).Log() * float64(x[0].Sign()))
	}
	return f
}
