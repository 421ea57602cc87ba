package exact

import (
	"context"
	"fmt"
	"slices"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact/frontier"
)

// Weigh returns the [Reduction.Losses] by full sweeps, and the result of the whole.
func (r *Reduction) Weigh(ctx context.Context, maxBytes int64) ([]float64, Result, error) {
	shares, whole := make([]float64, len(r.Parts)), r.Known
	for _, core := range r.Cores {
		err := NewSharePlanner(core, maxBytes).Insist(ctx, func(sweep *frontier.Sweep) error {
			solved, err := r.Shares(ctx, sweep, maxBytes, shares)
			whole = whole.And(solved)
			return err
		})
		if err != nil {
			return nil, Result{}, err
		}
	}
	return r.Losses(shares, whole.Reliability), whole, nil
}

// Risk turns the loss without a link into the gain if it never failed.
func Risk(link graph.Link, loss float64) float64 {
	if link.Failure == 1 {
		return 0
	}
	return loss * link.Failure / link.Works()
}

// Losses turns the shares of the cores' parts, in place, into the loss of
// reliability without each fallible or probed part. A share is the probability
// that a part is vital, given that the network works. Shares do not depend on
// other blocks, and pass back through the merges by the chain rule, so no two
// whole reliabilities are subtracted. No loss falls when a share rises.
func (r *Reduction) Losses(shares []float64, reliability float64) []float64 {
	if reliability == 0 {
		clear(shares)
		return shares
	}
	for _, part := range r.required {
		shares[part] = 1
	}
	for _, m := range slices.Backward(r.merges) {
		r.unmerge(m, shares)
	}
	for part := range shares {
		shares[part] *= reliability
	}
	return shares
}

// Containing tells for each part whether it is one of the chosen nodes and links, or was merged from one.
func (r *Reduction) Containing(chosen func(part int) bool) []bool {
	contains := make([]bool, len(r.Parts))
	for part := range len(r.Parts) - len(r.merges) {
		contains[part] = chosen(part)
	}
	for _, m := range r.merges {
		contains[m.result] = contains[m.a] || contains[m.b] || m.rule == inSeries && contains[m.node]
	}
	return contains
}

func (r *Reduction) unmerge(m merge, shares []float64) {
	share := shares[m.result]
	if m.rule == inSeries {
		shares[m.a], shares[m.b], shares[m.node] = share, share, share
		return
	}
	for _, pair := range [...][2]int{{m.a, m.b}, {m.b, m.a}} {
		this, other := r.Parts[pair[0]], r.Parts[pair[1]]
		alone := 0.0 // the probability that only this works, given that one does
		if this.Reliability > 0 {
			alone = this.Reliability * other.Unreliability / this.Or(other).Reliability
		}
		if m.rule == inParallel {
			shares[pair[0]] = share * alone
		} else {
			shares[pair[0]] = share + (1-share)*alone
		}
	}
}

// NewSharePlanner starts the search for a sweep that [Reduction.Shares] can run within the same budget.
func NewSharePlanner(core *frontier.Problem, maxBytes int64) *frontier.Planner {
	return NewPlanner(core, maxBytes/4)
}

const keptBytes = 8 + 8 // for each state of each layer

func keptRoom(maxBytes int64) int64 { return maxBytes / 4 * 3 }

// SharesFit reports whether [Reduction.Shares] seems to stay within its budget.
func SharesFit(o frontier.Outlook, maxBytes int64) bool {
	return o.LayersFit && (o.Moved+o.Remaining)*keptBytes <= float64(keptRoom(maxBytes))
}

// Shares fills in the shares of a core's parts, and returns its result. It goes
// forwards for the probability of reaching each state, and back for the outcome
// from it. So it keeps every layer, in three quarters of the budget.
func (r *Reduction) Shares(ctx context.Context, sweep *frontier.Sweep, maxBytes int64, shares []float64) (Result, error) {
	room := keptRoom(maxBytes)
	type keptLayer struct {
		frontier.Layer
		reach []float64
	}
	var kept []keptLayer
	largest := 0
	solved, err := r.solve(ctx, sweep, func(layer frontier.Layer, reach []float64) error {
		const outcomeBytes = 2 * 16
		largest = max(largest, len(reach))
		if room -= keptBytes * int64(len(reach)); room < outcomeBytes*int64(largest) {
			return fmt.Errorf("%w: importance needs every layer of the sweep, and they exceed the memory budget", frontier.ErrOutOfReach)
		}
		layer.Moves = slices.Clone(layer.Moves)
		kept = append(kept, keptLayer{layer, slices.Clone(reach)})
		return nil
	})
	if err != nil || solved.Reliability == 0 {
		return solved, err
	}
	before, after := make([]Result, largest), make([]Result, largest)
	for _, outcomes := range [][]Result{before, after} {
		outcomes[frontier.Split], outcomes[frontier.Connected] = Impossible, Certain
	}
	for _, layer := range slices.Backward(kept) {
		if err := ctx.Err(); err != nil {
			return Result{}, err
		}
		part := r.Parts[layer.Part]
		vital := 0.0
		for i := frontier.Sinks; i < len(layer.Moves); i++ {
			up, down := after[layer.Moves[i].Up], after[layer.Moves[i].Down]
			vital += layer.reach[i] * max(0, up.Gain(down))
			before[i] = part.Choose(up, down)
		}
		shares[layer.Part] = min(1, part.Reliability*vital/solved.Reliability)
		before, after = after, before
	}
	return solved, nil
}
