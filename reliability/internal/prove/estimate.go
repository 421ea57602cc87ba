package prove

import (
	"context"

	"wsnlab/internal/stats"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/pruned"
	"wsnlab/reliability/internal/rare"
)

// A tally gathers the shares and the reliability of all cores, each as a value with two ends.
type tally struct {
	low, value, high []float64
	whole            stats.Estimate
}

func newTally(r *exact.Reduction) *tally {
	parts, known := len(r.Parts), r.Known.Reliability
	return &tally{make([]float64, parts), make([]float64, parts), make([]float64, parts), stats.Estimate{Value: known, Low: known, High: known}}
}

func (t *tally) set(part int, share stats.Estimate) {
	t.low[part], t.value[part], t.high[part] = share.Low, share.Value, share.High
}

func (t *tally) times(r stats.Estimate) {
	t.whole = stats.Estimate{Value: t.whole.Value * r.Value, Low: t.whole.Low * r.Low, High: t.whole.High * r.High}
}

// losses ends the tally, and returns the loss without each of the first parts.
func (t *tally) losses(r *exact.Reduction, parts int) []stats.Estimate {
	low, value, high := r.Losses(t.low, t.whole.Low), r.Losses(t.value, t.whole.Value), r.Losses(t.high, t.whole.High)
	losses := make([]stats.Estimate, parts)
	for part := range losses {
		losses[part] = stats.Estimate{Value: value[part], Low: low[part], High: high[part]}
	}
	return losses
}

func middle(r pruned.Range) stats.Estimate {
	return stats.Estimate{Value: (r.Low + r.High) / 2, Low: r.Low, High: r.High}
}

// record adds the core in hand to the proven tally, and to the one that may hold estimates too.
func (w *weigher) record(ctx context.Context, proven, sampled *tally) error {
	reliability := middle(pruned.Range{Low: w.bounds.Worst.Reliability, High: w.bounds.Best.Reliability})
	proven.times(reliability)
	var rest exact.Remainder
	var parts []int // of the core's graph: its nodes, and then its links
	for _, node := range w.Nodes {
		parts = append(parts, node.Part)
	}
	for _, link := range w.Links {
		parts = append(parts, link.Part)
	}
	chosen := make([]bool, len(parts))
	for i, part := range parts {
		if i >= len(w.Nodes) || w.Nodes[i].Fallible {
			share := middle(pruned.Range{Low: w.swept[part] + w.shares[part].Low, High: w.swept[part] + w.shares[part].High})
			proven.set(part, share)
			sampled.set(part, share)
			chosen[i] = w.probed[part]
		}
	}
	if !w.short || w.Sampling.Effort == 0 || w.relativeError() <= 2*w.Sampling.Precision {
		sampled.times(reliability)
		return nil
	}
	rest.Add(w.Problem, w.reduction.Parts)
	w.Sampling.Seed++ // the cores are independent
	shares, estimate, err := rare.Shares(ctx, rest.Graph, rest.Terminals, chosen, w.Sampling)
	if err != nil {
		return err
	}
	for i, part := range parts {
		if chosen[i] {
			sampled.set(part, narrower(middle(w.shares[part]), shares[i]))
		}
	}
	sampled.times(narrower(reliability, estimate))
	w.sampled = true
	return nil
}

func narrower(a, b stats.Estimate) stats.Estimate {
	if a.High-a.Low <= b.High-b.Low {
		return a
	}
	return b
}
