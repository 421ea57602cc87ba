package numeric

import "math"

// stirlingError is log Γ(a+1) − log(√(2πa)·(a/e)^a).
func stirlingError(a float64) float64 {
	if a < 20 {
		logGamma, _ := math.Lgamma(a + 1)
		return logGamma - (a+0.5)*Log(a) + a - math.Log(2*math.Pi)/2
	}
	s := 1 / (a * a)
	return (1.0/12 - s*(1.0/360-s*(1.0/1260-s*(1.0/1680-s/1188)))) / a
}

// deviance is a·log(a/x) + x − a, by a series where the terms would cancel.
func deviance(a, x float64) float64 {
	v := (a - x) / (a + x)
	if math.Abs(v) >= 0.1 {
		return a*(Log(a)-Log(x)) + x - a
	}
	sum, power := (a-x)*v, 2*a*v
	for j := 3.0; j < 21; j += 2 {
		power *= v * v
		sum += power / j
	}
	return sum
}

// LogPoisson returns log(x^a·e^−x / Γ(a+1)) for any a ≥ 0, in Loader's
// saddle-point form, which keeps its digits when a is in the millions.
func LogPoisson(a, x float64) float64 {
	if a == 0 {
		return -x
	}
	return -stirlingError(a) - deviance(a, x) - Log(2*math.Pi*a)/2
}

// LogBinomial returns the log probability of k hits in n trials. The caller
// gives both the probability of a hit and that of a miss, so neither is 1 − x.
func LogBinomial(k, n int, hit, miss float64) float64 {
	size := float64(n)
	return LogPoisson(float64(k), size*hit) + LogPoisson(float64(n-k), size*miss) - LogPoisson(size, size)
}

// GammaTails returns the probabilities that a gamma variate of shape a lies
// below and above x. gonum's is off by 1e-5 near a = 1e6.
func GammaTails(a, x float64) (below, above float64) {
	if a <= 0 {
		return 1, 0
	}
	lower, upper := WideGammaTails(a, Widen(x))
	return lower.Float(), upper.Float()
}

// WideGammaTails is GammaTails without underflow, for a and x above 0.
func WideGammaTails(a float64, x Wide) (below, above Wide) {
	y := x.Float()
	front := Exp(LogPoisson(a, y))
	switch {
	case y > 1e300:
		return Widen(1), Wide{}
	case y >= a+1:
		above = front.Times(a).Times(gammaFraction(a, y))
		return Widen(1).Sub(above), above
	case y < 1e-300:
		front = x.Pow(a).Div(Gamma(a + 1))
	}
	if below = front.Times(gammaSeries(a, y)); below.Float() > 0.99 { // a is small
		return below, ExpInt(1-a, x).Mul(x.Pow(a)).Div(Gamma(a))
	}
	return below, Widen(1).Sub(below)
}

// gammaSeries is the lower tail over a Poisson mass. It is for x below a + 1.
func gammaSeries(a, x float64) float64 {
	sum := 1.0
	for term, k := 1.0, a+1; term > 1e-18*sum; k++ {
		term *= x / k
		sum += term
	}
	return sum
}

// gammaFraction is the upper tail over a times a Poisson mass, by Lentz's method for its continued fraction.
func gammaFraction(a, x float64) float64 {
	b := x + 1 - a
	c, d := math.Inf(1), 1/b
	fraction := d
	for i, factor := 1.0, 0.0; math.Abs(factor-1) > 1e-15; i++ {
		numerator := -i * (i - a)
		b += 2
		c, d = b+numerator/c, 1/(b+numerator*d)
		factor = c * d
		fraction *= factor
	}
	return fraction
}

// A Binomial holds a distribution with both of its running sums.
type Binomial struct {
	first               int // the probabilities outside underflow
	mass, atMost, above []float64
}

// NewBinomial tabulates the number of hits in n trials.
func NewBinomial(n int, hit, miss float64) Binomial {
	mean := float64(n) * hit
	reach := 40*math.Sqrt(mean*miss) + 800
	b := Binomial{first: int(max(0, mean-reach))}
	sum := 0.0
	for k := b.first; k <= int(min(float64(n), mean+reach)); k++ {
		mass := math.Exp(LogBinomial(k, n, hit, miss))
		sum += mass
		b.mass, b.atMost = append(b.mass, mass), append(b.atMost, min(sum, 1))
	}
	b.above = make([]float64, len(b.mass))
	for i := len(b.mass) - 2; i >= 0; i-- {
		b.above[i] = min(b.above[i+1]+b.mass[i+1], 1)
	}
	return b
}

// Each yields every count that has a probability above 0, with that probability.
func (b Binomial) Each(yield func(k int, mass float64) bool) {
	for i, mass := range b.mass {
		if mass > 0 && !yield(b.first+i, mass) {
			return
		}
	}
}

// Tails returns the probabilities of at most k hits, and of more.
func (b Binomial) Tails(k int) (atMost, above float64) {
	switch i := k - b.first; {
	case i < 0:
		return 0, 1
	case i >= len(b.mass)-1:
		return 1, 0
	default:
		return b.atMost[i], b.above[i]
	}
}
