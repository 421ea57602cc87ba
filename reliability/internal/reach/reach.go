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
	Fair     float64       // for Bound, unless 0: blocks of many chains have them replaced, and aim at this width before Width
	Budget   pruned.Budget // for all blocks together
	MaxBytes int64
}

// spend lets pursue refine a problem, with an equal share of the budget that so many large ones have left, and takes the work off.
func (l *Limits) spend(problem pruned.Problem, largeLeft *int, pursue func(*pruned.Refiner, pruned.Budget) error) error {
	refiner := pruned.NewRefiner(problem, l.MaxBytes)
	err := pursue(refiner, pruned.Budget{Free: l.Budget.Free / float64(max(1, *largeLeft)), Most: l.Budget.Most})
	if isLarge(problem.Problem) {
		*largeLeft--
		l.Budget = pruned.Budget{Free: max(0, l.Budget.Free-refiner.Work), Most: max(0, l.Budget.Most-refiner.Work)}
	}
	return err
}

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
	largeLeft := t.large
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
		pursue := func(refiner *pruned.Refiner, budget pruned.Budget) error {
			return refiner.Pursue(ctx, budget, pass, shortfall)
		}
		if err := limits.spend(block, &largeLeft, pursue); err != nil {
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
