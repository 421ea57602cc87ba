package stats

import "math"

// Up to this ratio of reaches, the unseen samples that the wider interval
// allows for cost the narrower one about a point of coverage.
const harmlessWidening = 1.25

// WithUnseen returns the estimate of a probability with an interval that allows
// for rare samples, as far out as floor and ceiling, that all of its samples missed.
//
// Student's and Wilson's intervals know only the spread that was seen. So each
// end is worked out again with one more sample, at the floor or the ceiling. The
// share of such samples follows the beta law B(1, n), as in Clopper and Pearson's
// limit for no event in n trials. Its mean shifts the end, and its reach from
// there adds to Student's in quadrature.
//
// If that hardly moves either end, e is returned as it is. Otherwise Stderr
// grows with the interval, so that what is computed from it holds too.
func (e Estimate) WithUnseen(samples, floor, ceiling float64) Estimate {
	if e.Value <= 0 || e.Value >= 1 {
		return e // without an event, the limit already assumes the worst
	}
	return e.widen(samples, floor, ceiling, 1)
}

// WithUnseenBetween is WithUnseen for a mean of samples that are at least 0 and have no upper limit.
func (e Estimate) WithUnseenBetween(samples, floor, ceiling float64) Estimate {
	return e.widen(samples, floor, ceiling, math.Inf(1))
}

func (e Estimate) widen(samples, floor, ceiling, highest float64) Estimate {
	seen := Moments{Count: samples}.quantile() * e.Stderr
	meanShare, mostShare := 1/(samples+1), -math.Expm1(math.Log(0.025)/samples)
	// widened returns the reach of one side, and whether it grew by much.
	widened := func(reach, distance float64) (float64, bool) {
		if distance <= 0 {
			return reach, false
		}
		// Near its own end of the range a sample is skewed, and Wilson's shorter reach is right.
		wider := distance*meanShare + math.Hypot(min(seen, reach), distance*(mostShare-meanShare))
		return max(reach, wider), wider > harmlessWidening*reach
	}
	below, lowMoves := widened(e.Value-e.Low, e.Value-floor)
	above, highMoves := widened(e.High-e.Value, ceiling-e.Value)
	if !lowMoves && !highMoves {
		return e
	}
	e.Low, e.High = max(0, e.Value-below), min(highest, e.Value+above)
	e.Stderr = max(e.Stderr, (e.High-e.Low)/(2*Normal95))
	return e
}
