package formula

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mathext"

	"wsnlab/internal/numeric"
)

// A law is a distribution. Its functions take a value and then the parameters.
type law struct {
	name, params        string
	defaults            []float64
	needs               string
	valid               func(x []number) bool
	counts, complements []int  // as in a function
	massName            string // pmf or pdf
	mass                func(x []number) number
	tails               func(x []number) (atMost, above number)
	mean                func(x []number) number
	variance            func(x []number) float64 // the tails take steps in proportion to its root
}

// mostCount bounds the size of a law, and with it the time that one tail takes.
const mostCount = 1e12

func within(x number, low, high float64) bool { return x.Float() >= low && x.Float() <= high }

func positive(x number) bool { return x.Float() > 0 && !math.IsInf(x.Float(), 0) }

func second(x []number) number { return x[1] }

func secondTimesThird(x []number) number { return x[1].Mul(x[2]) }

// asCount returns the whole number that x differs from only by rounding, as 0.07 * 100 does from 7. Otherwise it returns x.
func asCount(x number) number {
	whole := math.Round(x.Float())
	if math.Abs(x.Float()-whole) <= min(1e-12*max(1, math.Abs(whole)), 1e-3) {
		return numeric.Widen(whole + 0) // never −0
	}
	return x
}

var normalLaw = law{
	name: "normal", params: "x, mean, sd", defaults: []float64{0, 1}, needs: "sd above 0", massName: "pdf",
	valid: func(x []number) bool { return positive(x[2]) },
	mean:  second,
	mass: func(x []number) number {
		z := x[0].Sub(x[1]).Div(x[2]).Float()
		return numeric.Exp(-z * z / 2).Div(x[2].Times(math.Sqrt2 * math.SqrtPi))
	},
	tails: func(x []number) (atMost, above number) {
		z := x[0].Sub(x[1]).Div(x[2]).Float() / math.Sqrt2
		return numeric.Erfc(-z).Times(0.5), numeric.Erfc(z).Times(0.5)
	},
}

var binomialLaw = law{
	name: "binomial", params: "k, n, p", needs: "a whole n from 0 to 1e12, and p from 0 to 1", massName: "pmf",
	valid: func(x []number) bool {
		return numeric.IsCount(x[1].Float()) && within(x[1], 0, mostCount) && x[2].Sign() >= 0 && x[2].Float() <= 1
	},
	mean:   secondTimesThird,
	counts: []int{0, 1}, complements: []int{2},
	// Where p is near 1, the misses are counted instead, since 1 − p has more digits.
	mass: func(x []number) number {
		if x[3].Float() < 1e-3 && numeric.IsCount(x[0].Float()) {
			return numeric.BinomialMass(x[1].Float()-x[0].Float(), x[1].Float(), x[3].Abs())
		}
		return numeric.BinomialMass(x[0].Float(), x[1].Float(), x[2])
	},
	tails: func(x []number) (atMost, above number) {
		if x[3].Float() < 1e-3 {
			above, atMost = numeric.BinomialTails(x[1].Float()-math.Floor(x[0].Float())-1, x[1].Float(), x[3].Abs())
			return atMost, above
		}
		return numeric.BinomialTails(x[0].Float(), x[1].Float(), x[2])
	},
	variance: func(x []number) float64 { return x[1].Float() * x[2].Float() * (1 - x[2].Float()) },
}

var poissonLaw = law{
	name: "poisson", params: "k, mean", needs: "a mean from 0 to 1e12", massName: "pmf", counts: []int{0},
	valid:    func(x []number) bool { return within(x[1], 0, mostCount) },
	mean:     second,
	mass:     func(x []number) number { return numeric.PoissonMass(x[0].Float(), x[1]) },
	tails:    func(x []number) (atMost, above number) { return numeric.PoissonTails(x[0].Float(), x[1]) },
	variance: func(x []number) float64 { return x[1].Float() },
}

var gammaLaw = law{
	name: "gamma", params: "x, shape, scale", defaults: []float64{1}, needs: "a shape above 0 and up to 1e12, and a scale above 0", massName: "pdf",
	valid: func(x []number) bool { return positive(x[1]) && within(x[1], 0, mostCount) && positive(x[2]) },
	mean:  secondTimesThird,
	mass: func(x []number) number {
		z, shape := x[0].Div(x[2]), x[1].Float()
		if z.Sign() < 0 || !z.IsFinite() {
			return number{}
		}
		power := z.Pow(shape - 1)
		if shape < 0.5 && z.Sign() > 0 { // shape − 1 is rounded
			power = z.Pow(shape).Div(z)
		}
		return power.Mul(numeric.Exp(-z.Float())).Div(numeric.Gamma(shape)).Div(x[2])
	},
	tails: func(x []number) (atMost, above number) {
		z, shape := x[0].Div(x[2]), x[1].Float()
		switch {
		case z.Sign() <= 0:
			return number{}, one
		case numeric.IsCount(shape) && z.Float() <= mostCount: // the time of an event in a Poisson process
			above, atMost = numeric.PoissonTails(shape-1, z)
			return atMost, above
		}
		return numeric.WideGammaTails(shape, z)
	},
	variance: func(x []number) float64 { return x[1].Float() },
}

var studentLaw = law{
	name: "t", params: "x, df", needs: "df from 0.01 up", massName: "pdf",
	valid: func(x []number) bool { return x[1].Float() >= 0.01 },
	mean:  func([]number) number { return number{} },
	mass:  func(x []number) number { return numeric.StudentDensity(x[0], freedom(x)) },
	tails: func(x []number) (atMost, above number) {
		smaller := numeric.StudentTail(x[0].Abs(), freedom(x))
		if x[0].Sign() < 0 {
			return smaller, one.Sub(smaller)
		}
		return one.Sub(smaller), smaller
	},
}

// freedom returns df. From 1e30 on, Student's law is the normal one to the last bit.
func freedom(x []number) float64 { return min(x[1].Float(), 1e30) }

func (l law) function(compute func(x []number) number) function {
	f := function{params: l.params, defaults: l.defaults, needs: l.needs, cost: 80, counts: l.counts, complements: l.complements}
	f.centred = func(x []number) number { return x[0].Sub(l.mean(x)) }
	f.apply = func(x []number) number {
		if !l.valid(x) {
			return empty
		}
		return compute(x)
	}
	return f
}

// tail makes the function of the upper or the lower tail, with the other as its rest.
func (l law) tail(isUpper bool) function {
	side := func(isUpper bool) function {
		return l.function(func(x []number) number {
			atMost, above := l.tails(x)
			if isUpper {
				return above
			}
			return atMost
		})
	}
	f := side(isUpper).withRest(side(!isUpper))
	if l.variance != nil {
		f.work = func(x []number) float64 {
			if !l.valid(x) {
				return 0
			}
			// Far from the mean, the terms fall quickly.
			return min(10*math.Sqrt(l.variance(x)), 50/orElse(x[0].Div(l.mean(x)).Sub(one), one).Abs().Float())
		}
	}
	return f
}

// others is the probability of every count but one.
func (l law) others(x []number) number {
	_, above := l.tails(x)
	before := slices.Clone(x)
	before[0] = x[0].Sub(one)
	below, _ := l.tails(before)
	return below.Add(above)
}

// quantile makes the inverse of the cdf. It is given p, the parameters, and 1 − p.
func (l law) quantile(inverse func(x []number) number) function {
	f := l.function(inverse).complementing(0).needing("p from 0 to 1, and " + l.needs)
	f.params, f.centred = "p"+strings.TrimPrefix(l.params, "x"), nil
	return f
}

func withLaws(all map[string]function) map[string]function {
	for _, l := range []law{normalLaw, binomialLaw, poissonLaw, gammaLaw, studentLaw} {
		mass := l.function(l.mass)
		if l.massName == "pmf" {
			mass.rest = l.others
		}
		all[l.name+"_"+l.massName], all[l.name+"_cdf"], all[l.name+"_tail"] = mass, l.tail(false), l.tail(true)
	}
	all["normal_quantile"] = normalLaw.quantile(func(x []number) number { return x[1].Add(x[2].Mul(normalQuantile(x[0], x[3]))) })
	all["t_quantile"] = studentLaw.quantile(func(x []number) number {
		return symmetricQuantile(x[0], x[2], func(t number) number { return numeric.StudentTail(t, freedom(x)) })
	}).costing(1e5)
	all["t_cdf"], all["t_tail"] = all["t_cdf"].costing(2000), all["t_tail"].costing(2000)
	return all
}

// normalQuantile takes p and 1 − p.
func normalQuantile(p, rest number) number {
	switch {
	case p.Float() > 1e-300 && rest.Float() > 1e-3:
		return numeric.Widen(mathext.NormalQuantile(p.Float()))
	case p.Float() > 0.5 && rest.Float() > 1e-300:
		return numeric.Widen(-mathext.NormalQuantile(rest.Float()))
	}
	return symmetricQuantile(p, rest, func(x number) number { return numeric.Erfc(x.Float() / math.Sqrt2).Times(0.5) })
}

// symmetricQuantile takes p, 1 − p, and the upper tail of a law that is symmetric about 0.
func symmetricQuantile(p, rest number, tail func(number) number) number {
	switch {
	case p.Sign() < 0 || rest.Sign() < 0:
		return empty
	case p.Compare(rest) < 0:
		return numeric.InverseTail(tail, p).Neg()
	}
	return numeric.InverseTail(tail, rest)
}
