// Package reach finds for every node how likely it is to reach a gateway, and
// how many others are lost without it.
package reach

import (
	"context"
	"slices"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/pruned"
)

// Limits say when to stop tightening.
type Limits struct {
	Width    float64       // for Bound as in [exact.Bounds.Width]; for Dependants, in nodes
	Budget   pruned.Budget // for all blocks together
	MaxBytes int64
}

// refine spends a block's share of the budget, and takes it off.
func (l *Limits) refine(ctx context.Context, block pruned.Problem, shares int, sharesLeft *int, pass pruned.Pass, shortfall func() float64) error {
	refiner := pruned.NewRefiner(block, l.MaxBytes)
	free := l.Budget.Free * float64(max(1, shares)) / float64(max(1, *sharesLeft))
	err := refiner.Pursue(ctx, pruned.Budget{Free: free, Most: l.Budget.Most}, pass, shortfall)
	if shares > 0 {
		*sharesLeft -= shares
		l.Budget = pruned.Budget{Free: max(0, l.Budget.Free-refiner.Work), Most: max(0, l.Budget.Most-refiner.Work)}
	}
	return err
}

// Bound returns for each node the bounds on its working and being connected to a
// working gateway. Unless progress is nil, it sees them after each long pass.
func Bound(ctx context.Context, g *graph.Graph, gateways []int, limits Limits, progress func([]exact.Bounds)) ([]exact.Bounds, error) {
	const longPass = 0.05 * pruned.Second
	t := newTree(g, gateways, false)
	bounds := slices.Repeat([]exact.Bounds{exact.Unknown}, len(t.stands))
	bounds[t.source] = exact.Exactly(exact.Certain)
	sharesLeft := t.shares
	for _, block := range t.blocks {
		root, core := bounds[block.Nodes[0].Part], newCore(block)
		within := slices.Repeat([]exact.Bounds{exact.Unknown}, len(block.Nodes))
		update := func() {
			for v := 1; v < len(within); v++ {
				bounds[block.Nodes[v].Part] = root.And(within[v])
			}
			for i, v := range core.kept[1:] {
				core.Urgency[i+1] = urgency(exact.Exactly(root.Best).And(within[v]))
			}
		}
		update()
		pass := func(plan *pruned.Plan, limits pruned.Limits) (pruned.Cost, error) {
			reaches, cost, err := plan.Reach(ctx, limits, nil)
			if err != nil {
				return cost, err
			}
			core.narrow(within, reaches)
			if update(); progress != nil && cost.Work > longPass {
				progress(t.byNode(bounds))
			}
			return cost, nil
		}
		shortfall := func() (worst float64) {
			for _, b := range within[1:] {
				worst = max(worst, exact.Exactly(root.Best).And(b).Width())
			}
			// There is no use in knowing a block much better than its root.
			return worst / max(limits.Width/float64(t.large), min(root.Width(), 1)/100)
		}
		if err := limits.refine(ctx, core.Problem, sharesOf(block.Problem), &sharesLeft, pass, shortfall); err != nil {
			return nil, err
		}
	}
	return t.byNode(bounds), nil
}

// urgency is the inverse of a node's smaller probability. While that is lost in the gap, it guesses.
func urgency(b exact.Bounds) float64 { return 1 / max(b.Smaller(), b.Gap()/1e3, 1e-290) }

// byNode gives each node the bounds of the one that stands for it.
func (t *tree) byNode(bounds []exact.Bounds) []exact.Bounds {
	all := slices.Repeat([]exact.Bounds{exact.Exactly(exact.Impossible)}, t.source)
	for v, stands := range t.stands[:t.source] {
		if stands >= 0 {
			all[v] = bounds[stands]
		}
	}
	return all
}

// Dependants bounds for each node by how much the expected number of other nodes
// that are cut off rises when it is down.
//
// It takes the blocks from the leaves up. A node weighs 1 and the expected number
// that reach it from below. Without it, those are lost, and so is some weight in
// its own block, provided that the block's root reaches a gateway.
func Dependants(ctx context.Context, g *graph.Graph, gateways []int, limits Limits) ([]pruned.Range, error) {
	t := newTree(g, gateways, true)
	below := make([]pruned.Range, len(t.stands))
	within := make([]pruned.Reach, len(t.stands))
	sharesLeft := t.shares
	for _, block := range slices.Backward(t.blocks) {
		others := block.Nodes[1:]
		weights, all, doubt := make([]float64, len(block.Nodes)), 0.0, 0.0
		for i, node := range others {
			weights[i+1] = 1 + below[node.Part].Low
			all, doubt = all+weights[i+1], doubt+below[node.Part].High-below[node.Part].Low
		}
		for i, node := range others {
			within[node.Part] = pruned.Reach{Bounds: exact.Unknown, Loss: pruned.Range{High: all - weights[i+1]}}
		}
		pass := func(plan *pruned.Plan, limits pruned.Limits) (pruned.Cost, error) {
			reaches, cost, err := plan.Reach(ctx, limits, weights)
			if err != nil {
				return cost, err
			}
			for i, node := range others {
				old, found := within[node.Part], reaches[i+1]
				loss := pruned.Range{Low: max(old.Loss.Low, found.Loss.Low), High: min(old.Loss.High, found.Loss.High)}
				within[node.Part] = pruned.Reach{Bounds: old.Within(found.Bounds), Loss: loss}
			}
			return cost, nil
		}
		shortfall := func() (worst float64) {
			for _, node := range others {
				r := within[node.Part]
				worst = max(worst, r.Loss.High-r.Loss.Low, r.Gap()*all)
			}
			return worst / max(limits.Width/float64(2*t.large), 1e-13*all) // rounding sets a floor
		}
		if err := limits.refine(ctx, block, sharesOf(block.Problem), &sharesLeft, pass, shortfall); err != nil {
			return nil, err
		}
		root := &below[block.Nodes[0].Part]
		for _, node := range others {
			r, own := &within[node.Part], below[node.Part]
			r.Loss.High += max(0, doubt-(own.High-own.Low))
			root.Add(1, times(r.Bounds, pruned.Range{Low: 1 + own.Low, High: 1 + own.High}))
		}
	}

	dependants, reach := make([]pruned.Range, len(t.stands)), make([]exact.Bounds, len(t.stands))
	reach[t.source] = exact.Exactly(exact.Certain)
	for _, block := range t.blocks {
		root := reach[block.Nodes[0].Part]
		for _, node := range block.Nodes[1:] {
			v := node.Part
			reach[v] = root.And(within[v].Bounds)
			dependants[v] = times(root, within[v].Loss)
			dependants[v].Add(1, times(reach[v], below[v]))
		}
	}
	return dependants[:t.source], nil
}

// times multiplies a range by a reliability.
func times(b exact.Bounds, r pruned.Range) pruned.Range {
	return pruned.Range{Low: b.Worst.Reliability * r.Low, High: b.Best.Reliability * r.High}
}
