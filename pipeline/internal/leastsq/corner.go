package leastsq

import (
	"context"
	"math"
	"slices"
)

// AtCorner finishes a search that has stalled because the sum of squares has a corner along one variable,
// as it has where the breakpoint of a bent line meets a row. It returns nil if it finds no such minimum.
func (p *Problem) AtCorner(ctx context.Context, stalled *Result) (minimum *Result, variable int) {
	for j, x := range stalled.X {
		// holding solves for the other variables, and returns an infinite norm if it cannot.
		holding := func(held float64) (*Result, float64) {
			others := Problem{Targets: p.Targets, MostSteps: 50, Values: func(x, values []float64) error {
				x = slices.Clone(x)
				x[j] = held
				return p.Values(x, values)
			}}
			r, err := others.Solve(ctx, stalled.X)
			if err != nil || !r.Converged {
				return nil, math.Inf(1)
			}
			r.X[j] = held
			return r, length(r.Residuals)
		}
		best, least := holding(x)
		// The step halves until neither side is lower. Both must rise at first, or the minimum is not here.
		for step := 0x1p-10 * x; best != nil && math.Abs(step) > 1e-13*math.Abs(x); step /= 2 {
			for _, held := range []float64{best.X[j] - step, best.X[j] + step} {
				r, norm := holding(held)
				if r == nil || step == 0x1p-10*x && norm <= least*(1+1e-12) {
					best = nil
					break
				}
				if norm < least {
					best, least = r, norm
				}
			}
		}
		if best == nil || x == 0 {
			continue
		}
		beside := slices.Clone(best.X) // the corner itself has no slope
		beside[j] *= 1 + 1e-4
		if there, err := (&Problem{Values: p.Values, Targets: p.Targets}).Solve(ctx, beside); err == nil { // it takes no step
			best.linear, best.slopeError = there.linear, there.slopeError
			return best, j
		}
	}
	return nil, 0
}
