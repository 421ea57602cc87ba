package numeric

import "math"

// Erfc returns the complementary error function, also where float64 underflows.
func Erfc(x float64) Wide {
	if !(x > 25) {
		return Widen(math.Erfc(x))
	}
	// The asymptotic series: e^(−x²)/(x√π) · Σ (−1)^k (2k−1)!! / (2x²)^k.
	sum, term := 1.0, 1.0
	for k := 1.0; k < 10; k++ {
		term *= -(2*k - 1) / (2 * x * x)
		sum += term
	}
	return Exp(-x * x).Times(sum / (x * math.SqrtPi))
}

// BinomialMass returns the probability of k hits in n trials of probability p.
func BinomialMass(k, n float64, p Wide) Wide {
	if !IsCount(k) || k > n {
		return Wide{}
	}
	return Choose(n, k).Mul(p.Pow(k)).Mul(Pow1p(p.Neg(), n-k))
}

// BinomialTails returns the probabilities of at most k hits, and of more. It
// takes up to about 9 standard deviations' worth of steps.
func BinomialTails(k, n float64, p Wide) (atMost, above Wide) {
	k = math.Floor(k)
	if k >= n {
		return Widen(1), Wide{}
	}
	hit := p.Float()
	odds := hit / (1 - hit)
	return countTails(k, n*hit,
		func(i float64) Wide { return BinomialMass(i, n, p) },
		func(i float64) float64 { return (n - i) / (i + 1) * odds })
}

// PoissonMass returns the probability of k events where the mean is given.
func PoissonMass(k float64, mean Wide) Wide {
	if !IsCount(k) {
		return Wide{}
	}
	if k > 1<<45 { // k! is past even a Wide
		return Exp(LogPoisson(k, mean.Float()))
	}
	return mean.Pow(k).Mul(Exp(-mean.Float())).Div(Factorial(k))
}

// PoissonTails returns the probabilities of at most k events, and of more. It
// takes up to about 9 standard deviations' worth of steps.
func PoissonTails(k float64, mean Wide) (atMost, above Wide) {
	return countTails(math.Floor(k), mean.Float(),
		func(i float64) Wide { return PoissonMass(i, mean) },
		func(i float64) float64 { return mean.Float() / (i + 1) })
}

// countTails sums the tail that lies away from the mean, outwards from k, and
// takes the other from it. The ratio is mass(i+1) / mass(i).
func countTails(k, mean float64, mass func(float64) Wide, ratio func(float64) float64) (atMost, above Wide) {
	if k < 0 {
		return Wide{}, Widen(1)
	}
	sum, term := 1.0, 1.0
	if k+0.5 <= mean {
		for i := k; i > 0 && term > 1e-20*sum; i-- {
			term /= ratio(i - 1)
			sum += term
		}
		atMost = mass(k).Times(sum)
		return atMost, Widen(1).Sub(atMost)
	}
	for i := k + 1; term > 1e-20*sum; i++ {
		term *= ratio(i)
		sum += term
	}
	above = mass(k + 1).Times(sum)
	return Widen(1).Sub(above), above
}
