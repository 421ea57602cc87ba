package regular

import (
	"context"
	"fmt"
	"math"
	"sort"

	"wsnlab/internal/numeric"
)

// Past these, the bound's time, which grows as n², passes a few seconds, and its log factorials near the ninth digit.
const (
	mostBoundNodes   = 10_000
	mostBoundSockets = 100_000
)

type boundParams struct{ ensemble }

func (p boundParams) Validate() error {
	if p.Nodes > mostBoundNodes {
		return fmt.Errorf("nodes = %d is past the bound's limit of %d", p.Nodes, mostBoundNodes)
	}
	return p.check(mostBoundSockets)
}

type boundRow struct {
	Bound float64 `column:"bound" doc:"upper bound on the mean breakdown probability; it can pass 1"`
}

func bound(ctx context.Context, points []boundParams) (rows [][]boundRow, err error) {
	values, err := splitLaw(logSplitBounds).at(ctx, len(points), func(i int) ensemble { return points[i].ensemble })
	for _, value := range values {
		rows = append(rows, []boundRow{{value}})
	}
	return rows, err
}

// logSplitBounds is Eq. 2, with the prefactor 1 / (2·C(λn, λj)). Its summand is
// symmetric in the two sides of the split, so half of the sum will do.
func logSplitBounds(ctx context.Context, nodes, degree int) ([]float64, error) {
	f := newLogFactorials(nodes * degree)
	logQ := logZeros(nodes + 1)
	for failed := 0; failed < nodes && ctx.Err() == nil; failed++ {
		alive := nodes - failed
		for small := 1; 2*small <= alive; small++ {
			weight := f.choose(alive, small) - f.choose(degree*alive, degree*small) - f.choose(degree*nodes, degree*failed)
			if 2*small == alive {
				weight -= math.Ln2
			}
			sum := f.logSocketSum(degree*small, degree*(alive-small), degree*failed, logQ[failed]-weight-60)
			logQ[failed] = numeric.LogAdd(logQ[failed], weight+sum)
		}
	}
	return logQ, ctx.Err()
}

// logSocketSum is the inner sum of Eq. 2, over the i links between one side,
// which has a sockets, and the failed nodes, which have d; the other side has b.
// Its terms rise to one peak, so it walks outwards from there by their ratios,
// and not at all if the peak is below the negligible level.
func (f logFactorials) logSocketSum(a, b, d int, negligible float64) float64 {
	first, last := a%2, min(a, d)
	if first > last {
		return math.Inf(-1)
	}
	ratio := func(i int) float64 { // of term i+2 to term i
		return float64(a-i) * float64(d-i) * float64(d-i-1) / (float64(i+1) * float64(i+2) * float64(b+d-i-1))
	}
	peak := first + 2*sort.Search((last-first)/2, func(k int) bool { return ratio(first+2*k) < 1 })
	logPeak := float64(peak)*math.Ln2 + f[(a+b+d)/2] - f[peak] - f[(a-peak)/2] - f[(b+d-peak)/2] + f.choose(b+d-peak, b)
	if logPeak < negligible {
		return math.Inf(-1)
	}
	sum := 1.0
	for i, term := peak, 1.0; i+2 <= last && term > 1e-18; i += 2 {
		term *= ratio(i)
		sum += term
	}
	for i, term := peak-2, 1.0; i >= first && term > 1e-18; i -= 2 {
		term /= ratio(i)
		sum += term
	}
	return logPeak + math.Log(sum)
}
