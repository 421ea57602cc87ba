package reliability

import (
	"cmp"
	"context"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/prove"
	"wsnlab/reliability/internal/pruned"
	"wsnlab/reliability/internal/rare"
)

// LinkImportances returns for each link the reliability that g loses without it.
//
// Where a sweep keeps every state, the error is about 1e-15 of the smaller
// probability. Otherwise each value is bounded, and given as the number within
// its bounds that has the fewest digits; that is 0 for one too small to tell.
// The bounds are within options.Precision of the largest importance in the same
// block. Without one, they take the place of a sweep that seems to fit only if
// each is within 1e-9 of its value. Otherwise they are within 1e-12 of the largest
// if that is cheap, and at least 1e-6. If they cannot be, the error wraps
// [ErrOutOfReach]. It ignores options.Method.
func LinkImportances(ctx context.Context, g *graph.Graph, terminals []int, options Options) ([]float64, error) {
	importances, _, err := WeighLinks(ctx, g, terminals, options)
	return importances, err
}

// WeighLinks returns [LinkImportances] and [LinkRisks] for the work of one. It never samples.
func WeighLinks(ctx context.Context, g *graph.Graph, terminals []int, options Options) (importances, risks []float64, err error) {
	weights, err := LinkWeights(ctx, g, terminals, options.provenOnly())
	return values(weights.Importances), values(weights.Risks), err
}

// NodeImportances is [LinkImportances] for the nodes. Without a terminal, all reliability is lost.
func NodeImportances(ctx context.Context, g *graph.Graph, terminals []int, options Options) ([]float64, error) {
	weights, err := NodeWeights(ctx, g, terminals, options.provenOnly())
	return values(weights.Importances), err
}

// provenOnly is for values that carry no ends. It leaves options that are wrong to be refused.
func (o Options) provenOnly() Options {
	if o.check() == nil {
		o.Method = Exact
	}
	return o
}

func values(all []Expected) (values []float64) {
	for _, e := range all {
		values = append(values, e.Value)
	}
	return values
}

// Weights say how much each link matters, or each node, and how well that is known.
type Weights struct {
	Importances []Expected // the reliability lost without it
	Risks       []Expected // for a link, the reliability gained if it never failed
	// Proven says that the values are as good as [LinkImportances] promises. Otherwise go by their ends.
	Proven bool
}

// LinkWeights is [WeighLinks] for any network. Where that is out of reach, each
// value has the tighter of its bounds and an interval, as options.Method allows.
func LinkWeights(ctx context.Context, g *graph.Graph, terminals []int, options Options) (Weights, error) {
	return weighLinks(ctx, g, terminals, func(graph.Link) bool { return true }, options)
}

// weighLinks returns values that mean something only for the chosen links.
func weighLinks(ctx context.Context, g *graph.Graph, terminals []int, chosen func(graph.Link) bool, options Options) (Weights, error) {
	if err := check(g, terminals, options); err != nil {
		return Weights{}, err
	}
	nodes, goal := len(g.Nodes), options.goal()
	goal.Risks = true
	losses, err := prove.Losses(ctx, g, terminals, func(part int) bool { return part >= nodes && chosen(g.Links[part-nodes]) }, goal)
	if err != nil {
		return Weights{}, err
	}
	weights := Weights{Proven: losses.Accepted}
	for i, link := range g.Links {
		weights.Importances = append(weights.Importances, weight(losses, nodes+i, 1))
		weights.Risks = append(weights.Risks, weight(losses, nodes+i, exact.Risk(link, 1)))
	}
	return weights, nil
}

// NodeWeights is [LinkWeights] for the nodes, without risks.
func NodeWeights(ctx context.Context, g *graph.Graph, terminals []int, options Options) (Weights, error) {
	if err := check(g, terminals, options); err != nil {
		return Weights{}, err
	}
	losses, err := prove.Losses(ctx, g, terminals, func(part int) bool { return part < len(g.Nodes) }, options.goal())
	if err != nil {
		return Weights{}, err
	}
	weights := Weights{Proven: losses.Accepted}
	for v := range g.Nodes {
		weights.Importances = append(weights.Importances, weight(losses, v, 1))
	}
	return weights, nil
}

// weight returns a multiple of the loss without one part.
func weight(losses prove.Weights, part int, factor float64) Expected {
	loss := losses.Proven[part]
	w := Expected{loss.Value, loss.Low, loss.High, Bounded}.times(factor)
	switch {
	case w.High-w.Low <= exact.Tolerance*w.Low:
		w.Method = Exact
	case !losses.Accepted:
		w = w.rounded(len(losses.Proven))
	}
	if losses.Accepted {
		w.Value = pruned.Range{Low: w.Low, High: w.High}.Simplest()
	}
	if losses.Sampled != nil && losses.Sampled[part] != loss {
		return w.or(losses.Sampled[part].Scale(factor))
	}
	return w
}

func (o Options) goal() prove.Goal {
	goal := prove.Goal{
		Aim: cmp.Or(o.Precision, exact.Tolerance), Cheap: o.budget(cheap, promising), Enough: o.Precision > 0,
		Accept: cmp.Or(o.Precision, 1e-6), Most: o.budget(promising, longest), MaxBytes: o.memory(),
		Lenient: o.method() != Exact, OnlySample: o.method() == Simulated,
		Sampling: rare.Options{Seed: o.Seed, Precision: o.precision()},
	}
	if o.method() == Auto || o.method() == Simulated {
		goal.Sampling.Effort = o.effort() * promising / longest
	}
	return goal
}

// LinkRisks returns for each link the reliability that g would gain if that link
// never failed; 0 if it never works, or if g never does. The values are as good
// as those of [LinkImportances], relative to the largest risk. Where they are out
// of reach and the method is Auto, or if it is Simulated, sampled is true: they
// then only serve to rank the weakest links, and [LinkWeights] has their ends.
func LinkRisks(ctx context.Context, g *graph.Graph, terminals []int, options Options) (risks []float64, sampled bool, err error) {
	if options.method() == Bounded {
		options = options.provenOnly()
	}
	// A link that never fails has no risk, and leaving it out lets its ends merge.
	weights, err := weighLinks(ctx, g, terminals, func(link graph.Link) bool { return link.Failure > 0 }, options)
	return values(weights.Risks), err == nil && (!weights.Proven || options.method() == Simulated), err
}
