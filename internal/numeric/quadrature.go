package numeric

import (
	"errors"
	"math"
	"slices"
	"sync"
)

// The errors of an Integral.
var (
	ErrIntegrand  = errors.New("the integrand is not finite")
	ErrNoIntegral = errors.New("the integral does not settle")
)

// Errors are shares of the integral of |f|.
const (
	aimedError    = 1e-11
	acceptedError = 1e-7 // where the integrand's own rounding rules out the aim
	roughError    = 1e-3 // is enough to tell how much a value weighs
)

const (
	curtisOrder                 = 32
	mostPanels, mostRoughPanels = 2000, 40
	mostSlowCuts                = 8 // past this many cuts, the trapezoid rule is tried first
)

// firstCuts, in the t of a stretch, leave no gap between points
// wider than 1% of a finite range. None is at 0, the middle, where a formula may well be 0/0.
var firstCuts = []float64{-5, -3.5, -2.5, -1.7, -1.1, -0.7, -0.43, -0.21, 0.01, 0.23, 0.45, 0.72, 1.1, 1.7, 2.5, 3.5, 5}

// curtisWeights are those of the Clenshaw–Curtis rule on [−1, 1], for the nodes cos(iπ/order).
func curtisWeights(order int) []float64 {
	weights := make([]float64, order+1)
	for i := range weights {
		sum := 1.0
		for j := 1; j <= order/2; j++ {
			factor := 2.0
			if 2*j == order {
				factor = 1
			}
			sum -= factor / float64(4*j*j-1) * math.Cos(float64(2*i*j)*math.Pi/float64(order))
		}
		weights[i] = 2 * sum / float64(order)
	}
	weights[0] /= 2
	weights[order] /= 2
	return weights
}

// The rule includes the ends of a panel, so a jump of the integrand cannot hide next to one.
type curtisRule struct{ nodes, fine, coarse []float64 }

var curtis = sync.OnceValue(func() curtisRule {
	rule := curtisRule{fine: curtisWeights(curtisOrder), coarse: curtisWeights(curtisOrder / 2)}
	for i := range rule.fine {
		rule.nodes = append(rule.nodes, math.Cos(float64(i)*math.Pi/curtisOrder))
	}
	return rule
})

type panel struct {
	stretch            *stretch
	from, to           float64
	value, size, doubt Wide
}

func (s *stretch) panel(from, to float64) panel {
	rule, half := curtis(), (to-from)/2
	var fine, coarse, size Wide
	for i, node := range rule.nodes {
		value := s.at(from + half*(1+node))
		fine, size = fine.Add(value.Times(rule.fine[i])), size.Add(value.Abs().Times(rule.fine[i]))
		if i%2 == 0 {
			coarse = coarse.Add(value.Times(rule.coarse[i/2]))
		}
	}
	return panel{s, from, to, fine.Times(half), size.Times(half), fine.Sub(coarse).Abs().Times(half)}
}

// An Integral is that of F, of any sign and size, from Low up to High, which may be infinite.
// Since a Wide does not underflow, the far tail of a narrow peak is enough to find it.
type Integral struct {
	// F may be off by the share slack, which is 0 unless HasInner is set.
	F         func(x Wide, slack float64) Wide
	Low, High float64
	// Cuts are where F may jump, turn sharply or have a pole that can be integrated. The ends and 0 always count.
	Cuts  []float64
	Slack float64 // an error that is allowed beyond the usual one

	// HasInner says that F takes integrals itself, and IsInner that this is one of those.
	HasInner, IsInner bool

	Size Wide // Value sets this to the integral of |F|

	aim               float64
	surveying, failed bool
}

// Value computes the integral. With ErrNoIntegral it returns its best estimate.
// After ErrIntegrand, the last call of F was the one at fault.
func (q *Integral) Value() (Wide, error) {
	q.aim = max(aimedError, q.Slack)
	stretches := q.stretches()
	isQuick := q.HasInner || q.IsInner || len(stretches) > mostSlowCuts
	if isQuick {
		q.surveying = true
		for _, s := range stretches {
			s.survey()
			q.Size = q.Size.Add(s.size)
		}
		q.surveying = false
	}
	var settled, panels []panel
	for _, s := range stretches {
		if isQuick {
			if whole, ok := s.trapezoid(); ok {
				settled = append(settled, whole)
				continue
			}
		}
		panels = append(panels, s.firstPanels()...)
	}
	return q.refine(stretches, settled, panels)
}

// stretches divides the range at the cuts. Cuts that differ only by rounding count as one.
func (q *Integral) stretches() (all []*stretch) {
	cuts := append([]float64{0}, q.Cuts...)
	// The points of a stretch thin out past 30 decades, so a cut or an end that far from 1 is reached in steps.
	for _, far := range append([]float64{q.Low, q.High}, q.Cuts...) {
		for size := math.Abs(far); size > 0 && size < 1e-30 || size > 1e30 && size <= math.MaxFloat64; {
			size = math.Pow(10, 30*math.Trunc(math.Log10(size)/30-math.Copysign(1e-3, size-1)))
			cuts = append(cuts, math.Copysign(size, far))
		}
	}
	apart := func(a, b float64) bool { return b-a > 1e-14*min(math.Abs(a), math.Abs(b)) }
	low := q.Low
	for _, cut := range slices.Sorted(slices.Values(cuts)) {
		if apart(low, cut) && apart(cut, q.High) {
			all, low = append(all, &stretch{q: q, low: low, high: cut}), cut
		}
	}
	if low < q.High {
		all = append(all, &stretch{q: q, low: low, high: q.High})
	}
	return all
}

// refine halves the most doubtful panel until the aim is met.
func (q *Integral) refine(stretches []*stretch, settled, panels []panel) (Wide, error) {
	isRough, most := q.aim >= roughError, len(panels)+mostPanels
	if isRough {
		most = len(panels) + mostRoughPanels
	}
	var rest Sum
	var restSize Wide
	for _, p := range settled {
		rest.Add(p.value)
		restSize = restSize.Add(p.size)
	}
	for !q.failed {
		value, size, doubt, worst := rest, restSize, Wide{}, 0
		for i, p := range panels {
			value.Add(p.value)
			size, doubt = size.Add(p.size), doubt.Add(p.doubt)
			if p.doubt.Compare(panels[worst].doubt) > 0 {
				worst = i
			}
		}
		if doubt.Compare(size.Times(q.aim)) > 0 && len(panels) < most {
			p := panels[worst]
			middle := (p.from + p.to) / 2
			panels[worst] = p.stretch.panel(p.from, middle)
			panels = append(panels, p.stretch.panel(middle, p.to))
			continue
		}
		if isRough {
			doubt = Wide{} // only a doubt at the ends, the sign of divergence, counts
		}
		for _, s := range stretches {
			doubt = doubt.Add(s.ends[0].doubt()).Add(s.ends[1].doubt())
		}
		if doubt.Compare(size.Times(max(acceptedError, q.aim))) > 0 {
			return value.Total(), ErrNoIntegral
		}
		q.Size = size
		return value.Total(), nil
	}
	return Wide{}, ErrIntegrand
}

// firstPanels cover the stretch, and go on towards each end for as long as something is left there.
func (s *stretch) firstPanels() (panels []panel) {
	size := s.q.Size
	add := func(from, to float64) {
		panels = append(panels, s.panel(min(from, to), max(from, to)))
		size = size.Add(panels[len(panels)-1].size)
	}
	for i := 1; i < len(firstCuts); i++ {
		add(firstCuts[i-1], firstCuts[i])
	}
	for i, sign := range []float64{-1, 1} {
		e := &s.ends[i]
		for t := usualReach; t < fullReach && e.outermost >= t && e.beyond.Compare(size.Times(s.q.aim/100)) > 0; t++ {
			add(sign*t, sign*(t+1))
		}
	}
	return panels
}

// The trapezoid rule starts with this step in t, and halves it a few times.
const firstStep, mostHalvings = 0.5, 5

// survey takes the first points of the trapezoid rule, roughly.
func (s *stretch) survey() {
	for i := range s.first {
		s.first[i] = s.at(float64(i)*firstStep - usualReach)
		s.size = s.size.Add(s.first[i].Abs().Times(firstStep))
	}
}

// trapezoid is the rule of Takahasi and Mori. For a smooth integrand each halving of its
// step doubles the digits, so it takes far fewer points than panels do. For others it reports false.
func (s *stretch) trapezoid() (whole panel, ok bool) {
	q, from, to := s.q, 0, len(s.first)-1
	counts := func(i int) bool { return s.first[i].Abs().Compare(q.Size.Times(q.aim/1000)) > 0 }
	switch {
	case counts(from) || counts(to):
		return whole, false
	case q.Size.Sign() != 0:
		for from < to && !counts(from+1) {
			from++
		}
		for to > from && !counts(to-1) {
			to--
		}
	}
	start, width := float64(from)*firstStep-usualReach, float64(to-from)*firstStep
	var sum, size Wide
	for i := from; i <= to; i++ {
		value := s.first[i]
		if q.HasInner && q.aim < roughError && counts(i) {
			value = s.at(float64(i)*firstStep - usualReach)
		}
		sum, size = sum.Add(value), size.Add(value.Abs())
	}
	leastHalvings := 3
	if q.aim >= roughError {
		leastHalvings = 1
	} else if q.IsInner {
		leastHalvings = 2
	}
	step := firstStep
	for halvings := 1; halvings <= mostHalvings; halvings++ {
		coarse := sum.Times(step)
		for offset := step / 2; offset < width; offset += step {
			value := s.at(start + offset)
			sum, size = sum.Add(value), size.Add(value.Abs())
		}
		step /= 2
		whole = panel{value: sum.Times(step), size: size.Times(step)}
		// A stretch that holds little of the whole needs fewer digits.
		allowed := whole.size.Add(q.Size.Sub(s.size).Times(0.01)).Times(q.aim)
		if halvings >= leastHalvings && whole.value.Sub(coarse).Abs().Compare(allowed) <= 0 {
			return whole, true
		}
	}
	return whole, false
}
