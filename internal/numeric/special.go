package numeric

import "math"

// The functions in this file give NaN outside their domain. The formulas are
// cited by their numbers in the NIST Digital Library of Mathematical Functions.

var undefined = Widen(math.NaN())

// overLine integrates e^f over the whole line by the trapezoid rule, which for a smooth f is
// exact to the last bits. f must have one peak, and start should be near it.
func overLine(f func(float64) float64, start, step float64) Wide {
	top, sum := f(start), 1.0
	for _, direction := range []float64{-1, 1} {
		for i, term := 1.0, 1.0; term > 1e-19*sum; i++ {
			term = math.Exp(f(start+direction*i*step) - top)
			sum += term
		}
	}
	return Exp(top).Times(sum * step)
}

// LambertW returns the w ≥ −1 with w·e^w = x, or on the lower branch the w ≤ −1.
func LambertW(x Wide, lower bool) Wide {
	const inverseERest = -1.2428753672788363e-17 // what float64 drops from 1/e
	y := x.Float()
	gap := math.E * (y + 1/math.E + inverseERest) // from the branch point
	switch {
	case gap < -1e-15 || lower && x.Sign() >= 0:
		return undefined
	case !x.IsFinite() || math.Abs(y) < 1e-17 && !lower:
		return x
	}
	p := math.Sqrt(2 * max(0, gap))
	if lower {
		p = -p
	}
	size := x.Abs().Log()
	var w float64
	switch {
	case gap < 1e-4: // 4.13.6
		return Widen(-1 + p*(1+p*(-1.0/3+p*(11.0/72+p*(-43.0/540+p*(769.0/17280+p*(-221.0/8505+p*680863/43545600)))))))
	case gap < 0.5:
		w = -1 + p - p*p/3
	case lower || y > 3:
		w = size - math.Log(math.Abs(size))
	default:
		w = math.Log1p(y)
	}
	for range 8 { // Newton's method for w = log(x / w)
		w -= w * (w - x.Div(Widen(w)).Log()) / (1 + w)
	}
	return Widen(w)
}

// ExpInt returns the exponential integral Eₙ(x), for n and x from 0 up: 8.19.3, with t = 1 + e^s.
func ExpInt(n float64, x Wide) Wide {
	switch {
	case n < 0 || x.Sign() < 0 || math.IsInf(n, 0):
		return undefined
	case x.Sign() == 0:
		return Widen(1 / max(0, n-1))
	case x.Float() > 1e300:
		return Wide{}
	case x.Log() < -1e4:
		return undefined // it would take too long
	}
	size := x.Log()
	f := func(s float64) float64 { return s - math.Exp(s+size) - n*LogAdd(0, s) }
	peak := -size
	if n > 1 {
		peak = -LogAdd(size, math.Log(n-1))
	}
	return overLine(f, peak, 0.2).Mul(Exp(-x.Float()))
}

// BesselK returns the modified Bessel function of the second kind, for x from 0 up: 10.32.9.
func BesselK(order float64, x Wide) Wide {
	order, size := math.Abs(order), x.Log()
	switch {
	case x.Sign() == 0:
		return Widen(math.Inf(1))
	case x.Float() > 1e300:
		return Wide{}
	case !(size > -1e4):
		return undefined
	}
	// x·(cosh t − 1) = 2·(√x·sinh(t/2))², in a form that neither overflows nor cancels.
	f := func(t float64) float64 {
		root := math.Exp((size+math.Abs(t))/2) * math.Expm1(-math.Abs(t))
		return order*t - root*root/2
	}
	width := math.Hypot(x.Float(), order)
	peak := math.Asinh(order / x.Float())
	if !(peak < 700) {
		peak = math.Log(2*order+1) - size
	}
	return overLine(f, peak, min(0.15, 0.4/math.Sqrt(width))).Mul(Exp(-x.Float())).Times(0.5)
}

// BesselI returns the modified Bessel function of the first kind. x may be negative if the order is whole.
func BesselI(order float64, x Wide) Wide {
	isWhole, y := order == math.Trunc(order), x.Float()
	switch {
	case x.Sign() < 0:
		return BesselI(order, x.Neg()).Mul(Widen(-1).Pow(order))
	case order < 0 && isWhole:
		return BesselI(-order, x)
	case order < 0: // 10.27.2
		return BesselI(-order, x).Add(BesselK(order, x).Times(2 / math.Pi * sinPi(-order)))
	case y < 1e-9:
		return x.Times(0.5).Pow(order).Div(Gamma(order + 1))
	case y > 1e300:
		return Widen(math.Inf(1))
	}
	sum, term := 1.0, 1.0
	if y > 40 && y > order*order { // 10.40.1
		for k := 1.0; math.Abs(term) > 1e-18; k++ {
			term *= ((2*k-1)*(2*k-1) - 4*order*order) / (8 * k * y)
			sum += term
		}
		return Exp(y).Times(sum / math.Sqrt(2*math.Pi*y))
	}
	// The series 10.25.2, outwards from its largest term, which is e^x times two Poisson masses.
	half := y / 2
	peak := math.Floor((math.Hypot(order, y) - order) / 2)
	for k := peak + 1; term > 1e-18*sum; k++ {
		term *= half / k * half / (k + order)
		sum += term
	}
	for k, term := peak, 1.0; k > 0 && term > 1e-18*sum; k-- {
		term *= k / half * (k + order) / half
		sum += term
	}
	return Exp(LogPoisson(peak, half) + LogPoisson(peak+order, half)).Mul(Exp(y)).Times(sum)
}

// MarcumQ returns Marcum's function Q of an order above 0, and 1 − Q. Each is a Poisson
// mixture of gamma tails, and the smaller one is summed in the direction in which they grow.
func MarcumQ(a, b, order float64) (q, rest Wide) {
	mean, x := a*a/2, b*b/2
	switch gap := math.Sqrt(x) - math.Sqrt(mean+order); {
	case gap > 3e3: // Q is below e^−9000000
		return Wide{}, Widen(1)
	case gap < -3e3 || x == 0:
		return Widen(1), Wide{}
	case math.IsNaN(gap) || mean*x > 1e24:
		return undefined, undefined
	case mean == 0:
		rest, q = WideGammaTails(order, Widen(x))
		return q, rest
	}
	peak := (math.Hypot(order, a*b) - order) / 2
	reach := 10*math.Sqrt(peak) + 30
	first, last := max(0, math.Floor(peak-reach)), math.Ceil(peak+reach)
	var sum Wide
	if x > mean+order {
		_, tail := WideGammaTails(order+first, Widen(x))
		weight, growth := Exp(LogPoisson(first, mean)), Exp(LogPoisson(order+first, x))
		for j := first; j <= last; j++ {
			sum, tail = sum.Add(weight.Mul(tail)), tail.Add(growth)
			weight, growth = weight.Times(mean/(j+1)), growth.Times(x/(order+j+1))
		}
		return sum, Widen(1).Sub(sum)
	}
	tail, _ := WideGammaTails(order+last, Widen(x))
	weight, growth := Exp(LogPoisson(last, mean)), Exp(LogPoisson(order+last, x))
	for j := last; j >= first; j-- {
		sum = sum.Add(weight.Mul(tail))
		weight, growth = weight.Times(j).Div(Widen(mean)), growth.Times(order+j).Div(Widen(x))
		tail = tail.Add(growth)
	}
	return Widen(1).Sub(sum), sum
}

// StudentDensity is the density of Student's law.
func StudentDensity(x Wide, freedom float64) Wide {
	square := x.Mul(x).Div(Widen(freedom))
	log := math.Log1p(square.Float())
	if math.IsInf(log, 1) {
		log = square.Log()
	}
	return Exp(-(freedom + 1) / 2 * log).Div(Beta(freedom/2, 0.5)).Times(1 / math.Sqrt(freedom))
}

// StudentTail is the probability that Student's law exceeds x: the integral of its density from x, with the distance e^s.
func StudentTail(x Wide, freedom float64) Wide {
	switch {
	case x.Sign() < 0:
		return Widen(1).Sub(StudentTail(x.Neg(), freedom))
	case x.Sign() == 0:
		return Widen(0.5)
	case !x.IsFinite():
		return Wide{}
	}
	unit := x.Mul(x).Add(Widen(freedom)).Sqrt()
	lean := 2 * x.Div(unit).Float()
	f := func(s float64) float64 {
		if s > 50 {
			return -freedom * s
		}
		distance := math.Exp(s)
		return s - (freedom+1)/2*math.Log1p(distance*(distance+lean))
	}
	return overLine(f, -math.Log1p(lean*freedom/2+math.Sqrt(freedom)), 0.11).Mul(unit).Mul(StudentDensity(x, freedom))
}

// InverseTail returns the x ≥ 0 at which a tail that falls from ½ reaches p.
func InverseTail(tail func(x Wide) Wide, p Wide) Wide {
	switch {
	case p.Sign() == 0:
		return Widen(math.Inf(1))
	case p.Float() == 0.5:
		return Wide{}
	}
	low, high := 0.0, 4.0
	for high <= math.MaxFloat64 && tail(Widen(high)).Compare(p) > 0 {
		low, high = high, high*16
	}
	if math.IsInf(high, 0) {
		return Widen(high)
	}
	return Widen(Bisect(low, high, func(x float64) bool { return tail(Widen(x)).Compare(p) >= 0 }))
}

// Beta returns Γ(a)Γ(b)/Γ(a+b) for a and b above 0.
func Beta(a, b float64) Wide {
	large, small := max(a, b), min(a, b)
	if sum := a + b; large < 30 || sum-large == small && sum < 1e12 {
		return Gamma(a).Mul(Gamma(b)).Div(Gamma(sum))
	}
	// a + b is rounded, which Γ would magnify. This is Γ(large)/Γ(large+small) by Stirling's formula.
	log := small - (large+small-0.5)*math.Log1p(small/large) + stirlingError(large) - stirlingError(large+small)
	return Gamma(small).Mul(Widen(large).Pow(-small)).Mul(Exp(log))
}

// sinPi returns sin(πx), with all its digits near the zeros.
func sinPi(x float64) float64 {
	whole := math.Round(x)
	return math.Sin(math.Pi*(x-whole)) * (1 - 2*math.Abs(math.Mod(whole, 2)))
}
