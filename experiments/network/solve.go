package network

import (
	"context"
	"errors"
	"fmt"

	"wsnlab/experiments/internal/exact"
	"wsnlab/experiments/internal/rare"
)

// The methods.
const (
	exactly   = "exact"
	simulated = "simulated"
)

// solve returns the exact result, as an estimate without samples, if the method
// and the memory allow. Otherwise it estimates the blocks that are out of
// reach, and tells announce why before it starts.
func (p *problem) solve(ctx context.Context, method string, options rare.Options, announce func(string)) (rare.Estimate, error) {
	switch {
	case method == exactly || !p.connected:
		result, err := exact.Reliability(ctx, p.graph, p.terminals, p.engineMemory())
		return known(result), err
	case method == simulated:
		return rare.Reliability(ctx, p.graph, p.terminals, options)
	}
	rest, err := exact.Attempt(ctx, p.graph, p.terminals, p.engineMemory())
	if err != nil || rest.Graph == nil {
		return known(rest.Solved), err
	}
	announce(fmt.Sprintf("%v; estimating it instead", rest.Reason))
	return rare.Complete(ctx, rest, options)
}

// withRemedy adds to an error that is exact.ErrOutOfReach what to do about it.
func withRemedy(err error, budget, instead string) error {
	if errors.Is(err, exact.ErrTooWide) {
		return fmt.Errorf("%w; %s", err, instead)
	}
	return fmt.Errorf("%w; raise %s, or %s", err, budget, instead)
}

func known(result exact.Result) rare.Estimate {
	return rare.Estimate{Result: result, Worst: result, Best: result, Precise: true}
}
