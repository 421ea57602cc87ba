package formula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"wsnlab/internal/numeric"
	"wsnlab/internal/stats"
	"wsnlab/pipeline/table"
)

// clusters numbers the items from 0, so that those with different numbers are
// independent. It returns nil if all are.
func clusters(samples []int32) (of []int, count int) {
	if len(samples) == 0 {
		return nil, 0
	}
	numbers := map[int32]int{}
	of = make([]int, len(samples))
	for i, sample := range samples {
		if _, seen := numbers[sample]; !seen {
			numbers[sample] = len(numbers)
		}
		of[i] = numbers[sample]
	}
	return of, len(numbers)
}

// reach returns how far it is from a value to an end of its interval, even if both are infinite.
func reach(from, to float64) float64 {
	if from == to {
		return 0
	}
	return math.Abs(to - from)
}

// summedErrors returns the standard error of the sum of the items, and how far
// its interval reaches down and up. Errors add as they are where items may share
// samples, which covers any correlation, and in squares where they cannot.
func (s *summary) summedErrors() (total [3]float64) {
	of, count := clusters(s.samples)
	switch {
	case !s.overGroup || s.inner.common:
		of, count = make([]int, len(s.estimates)), 1
	case of == nil:
		count = len(s.estimates)
	}
	sums := make([][3]float64, count)
	for i, e := range s.estimates {
		sum := &sums[itemAt(of, i)]
		sum[0], sum[1], sum[2] = sum[0]+e.Stderr, sum[1]+reach(e.Value, e.Low), sum[2]+reach(e.Value, e.High)
	}
	for _, sum := range sums {
		for k := range total {
			total[k] = math.Hypot(total[k], sum[k])
		}
	}
	return total
}

func around(value float64, errors [3]float64) stats.Estimate {
	return stats.Estimate{Value: value, Stderr: errors[0], Low: value - errors[1], High: value + errors[2]}
}

func (s *summary) carrySum(value float64) stats.Estimate { return around(value, s.summedErrors()) }

// studentErrors is like summedErrors, for the mean, and from the scatter of the
// items. The items of a cluster count as one observation, by the cluster-robust
// variance, which for clusters of one is s²/n. With one cluster it gives NaN.
func (s *summary) studentErrors(of []int, count int) [3]float64 {
	if of == nil {
		count = len(s.items)
	}
	if count < 2 {
		return [3]float64{math.NaN(), math.NaN(), math.NaN()}
	}
	centre := mean(s.items)
	residuals := make([]number, count)
	for i, x := range s.items {
		cluster := itemAt(of, i)
		residuals[cluster] = residuals[cluster].Add(x.Sub(centre))
	}
	var squares numeric.Sum
	for _, residual := range residuals {
		squares.Add(residual.Pow(2))
	}
	stderr := squares.Total().Times(float64(count)/float64(count-1)).Sqrt().Float() / float64(len(s.items))
	half := stats.Student95(float64(count-1)) * stderr
	return [3]float64{stderr, half, half}
}

// carryMean gives the mean of a group its Student interval, widened to cover the errors that the items bring.
func (s *summary) carryMean(value float64) stats.Estimate {
	of, count := clusters(s.samples)
	if len(s.estimates) == 0 {
		e := around(value, s.studentErrors(of, count))
		if of == nil {
			count = len(s.items)
		}
		// Rows that are all 0 or all 1 are a share only if other groups do not show the column to be something else.
		if count > 1 && !slices.ContainsFunc(s.items, isNotBinary) && (value != 0 && value != 1 || s.isBinary()) {
			return e.AsShare(float64(len(s.items)), float64(count))
		}
		return e
	}
	errors := s.summedErrors()
	for k := range errors {
		errors[k] /= float64(len(s.items))
	}
	if !s.overGroup || len(s.items) == 1 {
		return around(value, errors)
	}
	if count == 1 {
		of = nil // the scatter then is only a floor under the errors that the items bring
	}
	for k, scatter := range s.studentErrors(of, count) {
		switch {
		case s.inner.common: // an error that all items have does not show in their scatter
			errors[k] += scatter
		case math.IsNaN(errors[k]) && count != 1:
			errors[k] = scatter
		default:
			errors[k] = max(errors[k], scatter)
		}
	}
	return around(value, errors)
}

func isNotBinary(x number) bool { return x.Sign() != 0 && x != one }

func (s *summary) binaryEverywhere() bool {
	m, body := s.m, s.sequences[0].body
	if body.reads&readsMember == 0 || body.reads&readsRow != 0 {
		return body.kind == table.Integer && body.reads&readsMember != 0
	}
	group, member, trial := m.group, m.member, m.trial
	defer func() { m.group, m.member, m.trial = group, member, trial }()
	m.group.Rows, m.trial = group.All, nil
	m.workLimit += workPerMember * float64(len(group.All))
	for m.member = 0; m.member < len(group.All); m.member++ {
		x := body.eval()
		if m.err = nil; isNotBinary(x) { // a row that the filter leaves out may have no value
			return false
		}
	}
	return true
}

// carryDeviation bounds the error of sd. If the items move, sd changes by at most the root mean square of their moves.
func (s *summary) carryDeviation(value float64) stats.Estimate {
	var stderr, far float64
	for _, e := range s.estimates {
		stderr, far = math.Hypot(stderr, e.Stderr), math.Hypot(far, max(reach(e.Value, e.Low), reach(e.Value, e.High)))
	}
	scale := math.Sqrt(float64(len(s.estimates) - 1))
	return around(value, [3]float64{stderr / scale, min(value, far/scale), far / scale})
}

// carryRank serves min, max and quantiles, which rise with every item. Among
// many items some are too high by chance, and max picks those. So the intervals
// are first stretched to hold for all items at once, by Bonferroni's correction.
// That is not needed above a max or below a min, nor beyond every item's own interval.
func (s *summary) carryRank(value float64) stats.Estimate {
	if slices.ContainsFunc(s.estimates, func(e stats.Estimate) bool { return math.IsNaN(e.Low) || math.IsNaN(e.High) }) {
		return unknown(value)
	}
	stretch := max(1, -mathext.NormalQuantile(0.025/float64(len(s.estimates)))/stats.Normal95)
	end := func(pick func(stats.Estimate) float64, sign float64, stretched bool) float64 {
		ends, outermost := make([]number, len(s.estimates)), math.Inf(-1)
		for i, e := range s.estimates {
			x := pick(e)
			outermost = max(outermost, sign*x)
			if stretched && !math.IsInf(e.Value, 0) {
				x += sign * (stretch - 1) * reach(e.Value, x)
			}
			ends[i] = numeric.Widen(x)
		}
		return sign * min(outermost, sign*s.reduced(ends).Float())
	}
	result := stats.Estimate{
		Value: value,
		Low:   end(func(e stats.Estimate) float64 { return e.Low }, -1, s.node.text != "min"),
		High:  end(func(e stats.Estimate) float64 { return e.High }, 1, s.node.text != "max"),
	}
	for _, e := range s.estimates {
		if e.High >= result.Low && e.Low <= result.High {
			result.Stderr = max(result.Stderr, e.Stderr)
		}
	}
	if result.Stderr == 0 { // a quantile between items, neither of which reaches it
		result.Stderr = max(reach(value, result.Low), reach(value, result.High)) / stats.Normal95
	}
	return result
}
