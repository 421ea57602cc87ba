package numeric

import "math"

const (
	// At this t, a point is within 1e-100 of a finite end, or past 1e100.
	usualReach = 5.0
	// At this t, the 100 has become 1e13. Slow tails and strong poles are followed that far.
	fullReach = 31.0
)

// A stretch is a range with at most one infinite end, as a function of t by the
// double-exponential substitution, which crowds the points towards both ends.
type stretch struct {
	q         *Integral
	low, high float64
	ends      [2]end

	first [21]Wide // the survey's values, from −usualReach to usualReach
	size  Wide     // by the survey
}

type end struct {
	outermost float64 // the |t| of the nearest point so far
	beyond    Wide    // about how much lies past that point
	examined  bool
	law       powerLaw
}

func (e *end) doubt() Wide { return e.beyond.Add(e.law.doubt) }

// A powerLaw stands in for the integrand next to an end other than 0, where x has too few digits:
// at a distance d below reach, it is value·(d/reach)^−power.
type powerLaw struct {
	reach, power float64
	value, doubt Wide
}

// place returns the point at t as an origin and a signed distance from it, and dx/dt as scale·slope.
func (s *stretch) place(t float64) (origin float64, offset, scale Wide, slope float64) {
	growth := math.Exp(t)
	exponent, slope := math.Pi*(growth-1/growth)/2, math.Pi*(growth+1/growth)/2
	if math.IsInf(s.low, -1) || math.IsInf(s.high, 1) {
		origin, direction := s.low, 1.0
		if math.IsInf(origin, -1) {
			origin, direction = s.high, -1
		}
		// From a large origin, the steps grow with it, or rounding would swallow them.
		scale = Exp(exponent).Times(max(1, math.Abs(origin)/1e6))
		return origin, scale.Times(direction), scale, slope
	}
	share := Widen(1).Div(Widen(1).Add(Exp(math.Abs(exponent))))
	distance := share.Times(s.high - s.low)
	if scale = distance.Times(1 - share.Float()); t > 0 {
		return s.high, distance.Neg(), scale, slope
	}
	return s.low, distance, scale, slope
}

// at returns f(x(t))·x′(t).
func (s *stretch) at(t float64) Wide {
	q, e := s.q, &s.ends[0]
	if t > 0 {
		e = &s.ends[1]
	}
	origin, offset, scale, slope := s.place(t)
	x, distance := Widen(origin).Add(offset), offset.Abs()
	isClose := distance.Float() < 1e-6*math.Abs(origin) && (t < 0 || !math.IsInf(s.high-s.low, 0))
	if isClose && !e.examined && !q.failed {
		e.examined, e.law = true, s.examine(origin, float64(offset.Sign()))
	}
	// This near an end, a failure may be the integrand's own rounding: x/(1 − cos √x) at 1e-20.
	mayFail := math.Abs(t) > 2.77 || distance.Float() < 1e-11*max(math.Abs(origin), min(1, q.High-q.Low))
	var value Wide
	switch law := e.law; {
	case q.failed:
		return Wide{}
	case isClose && distance.Float() < law.reach:
		value = law.value.Mul(distance.Div(Widen(law.reach)).Pow(-law.power)).Mul(scale)
	case x == Widen(origin):
		return Wide{}
	case isClose && law.power != 0: // allow for the rounding of x
		value = s.weighed(x, scale, slope, mayFail).Times(math.Pow(math.Abs(x.Float()-origin)/distance.Float(), law.power))
	default:
		value = s.weighed(x, scale, slope, mayFail)
	}
	if !value.IsFinite() {
		q.failed = !mayFail
		return Wide{}
	}
	// Far out, a sudden 0 is more likely an underflow in the integrand than its true end.
	if size := math.Abs(t); size > e.outermost && size <= usualReach {
		e.outermost, e.beyond = size, value.Abs()
	} else if size > e.outermost && value.Sign() != 0 {
		e.outermost, e.beyond = size, value.Abs().Times(slope)
	}
	return value.Times(slope)
}

// weighed returns f(x)·scale. Inner integrals are first taken roughly, and then as exactly as the point's weight deserves.
func (s *stretch) weighed(x, scale Wide, slope float64, mayFail bool) Wide {
	q := s.q
	if !q.HasInner {
		return q.F(x, 0).Mul(scale)
	}
	rough, slack := q.F(x, roughError).Mul(scale), q.aim
	switch {
	case !rough.IsFinite() && !mayFail:
	case !rough.IsFinite() || rough.Sign() == 0 || q.aim >= roughError || q.surveying:
		return rough
	default:
		slack = max(q.aim, q.Size.Div(rough.Abs()).Float()*q.aim/(30*slope))
	}
	if slack >= roughError {
		return rough
	}
	return q.F(x, slack).Mul(scale)
}

// examine finds how the integrand behaves next to an end. For a pole, it fits powers at
// several distances, since rounding spoils the near ones and lesser terms the far ones.
func (s *stretch) examine(origin, direction float64) (law powerLaw) {
	const factor = 16
	unit := math.Nextafter(math.Abs(origin), math.Inf(1)) - math.Abs(origin)
	slack := 0.0
	if s.q.HasInner {
		slack = roughError
	}
	at := func(distance float64) Wide { return s.q.F(Widen(origin+direction*distance), slack) }
	near := factor * unit
	if near*factor >= s.high-s.low {
		return law
	}
	value, next := at(near), at(near*factor)
	power := value.Div(next).Log() / math.Log(factor)
	if !(power > 0.05 && power < 1e3) {
		if value.IsFinite() && s.high-s.low < 1e-4*math.Abs(origin) { // so narrow that its last bit counts
			law = powerLaw{reach: unit, value: value}
		}
		return law
	}
	if s.q.HasInner {
		slack = s.q.aim
		value, next = at(near), at(near*factor)
		power = value.Div(next).Log() / math.Log(factor)
	}
	for ; near < 1e-7*math.Abs(origin) && near*factor*factor < s.high-s.low; near *= factor {
		further := at(near * factor * factor)
		nextPower := next.Div(further).Log() / math.Log(factor)
		drift, mass := math.Abs(power-nextPower), value.Abs().Times(near/(1-power))
		if power > 1-1e-9 && drift < 1e-6 {
			return powerLaw{doubt: Widen(math.Inf(1))}
		}
		if doubt := mass.Times(drift / (1 - power)); power < 1 && doubt.IsFinite() && (law.reach == 0 || doubt.Compare(law.doubt) < 0) {
			law = powerLaw{near, power, value, doubt}
		}
		value, next, power = next, further, nextPower
	}
	return law
}
