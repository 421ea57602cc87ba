package reach

import (
	"cmp"
	"context"
	"math"
	"slices"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/pruned"
)

// Bound returns for each node the bounds on its working and being connected to a
// working gateway. Unless progress is nil, it sees them after each long pass.
func Bound(ctx context.Context, g *graph.Graph, gateways []int, limits Limits, progress func([]exact.Bounds)) ([]exact.Bounds, error) {
	const longPass = 0.05 * pruned.Second
	t := newTree(g, gateways, false)
	bounds := slices.Repeat([]exact.Bounds{exact.Unknown}, len(t.stands))
	bounds[t.source] = exact.Exactly(exact.Certain)
	largeLeft := t.large
	for _, block := range t.blocks {
		shortened := limits.Fair > 0 && manyChains(block)
		b := &bounder{block: block, core: newCore(block, shortened, 0), root: bounds[block.Nodes[0].Part], all: bounds}
		b.within = slices.Repeat([]exact.Bounds{exact.Unknown}, len(block.Nodes))
		b.update()
		pass := func(plan *pruned.Plan, limits pruned.Limits) (pruned.Cost, error) {
			reaches, cost, err := plan.Reach(ctx, limits, nil)
			if err != nil {
				return cost, err
			}
			b.core.narrow(b.within, reaches)
			if b.update(); progress != nil && cost.Work > longPass {
				progress(t.byNode(bounds))
			}
			return cost, nil
		}
		err := limits.spend(b.core.Problem, &largeLeft, func(refiner *pruned.Refiner, budget pruned.Budget) error {
			if shortened {
				budget.Free = limits.Budget.Free // the other blocks are small beside it
				if err := b.pursueFair(ctx, refiner, budget, pass, limits); err != nil {
					return err
				}
				if limits.Fair == limits.Width && b.shortfall(limits.Width) <= 1 {
					return nil
				}
			}
			return refiner.Pursue(ctx, budget, pass, func() float64 { return b.shortfall(limits.Width / float64(t.large)) })
		})
		if err != nil {
			return nil, err
		}
	}
	return t.byNode(bounds), nil
}

// A bounder holds what is known about the nodes of one block.
type bounder struct {
	block  pruned.Problem
	core   *core
	root   exact.Bounds   // that the block's root reaches a gateway
	within []exact.Bounds // that each of its nodes reaches the root
	all    []exact.Bounds // that each node of the network reaches a gateway

	sparing bool // the passes for all nodes leave the outliers to later
}

const fewOutliers = 4

// own returns a node's bounds without the doubt about the root.
func (b *bounder) own(v int) exact.Bounds { return exact.Exactly(b.root.Best).And(b.within[v]) }

func (b *bounder) update() {
	for v := 1; v < len(b.within); v++ {
		b.all[b.block.Nodes[v].Part] = b.root.And(b.within[v])
	}
	for i, v := range b.core.kept[1:] {
		// This is the inverse of the node's smaller probability. While that is lost in the gap, it guesses.
		own := b.own(v)
		b.core.Urgency[i+1] = 1 / max(own.Smaller(), own.Gap()/1e3, 1e-290)
	}
	if urgency := b.core.Urgency; b.sparing {
		most := slices.Sorted(slices.Values(urgency))[max(0, len(urgency)-1-fewOutliers)]
		for i := range urgency {
			urgency[i] = min(urgency[i], most)
		}
	}
}

// excess returns the factor by which a node misses a width. There is no use in knowing a block much better than its root.
func (b *bounder) excess(v int, width float64) float64 {
	return b.own(v).Width() / max(width, min(b.root.Width(), 1)/100)
}

func (b *bounder) shortfall(width float64) (worst float64) {
	for v := 1; v < len(b.within); v++ {
		worst = max(worst, b.excess(v, width))
	}
	return worst
}

// outliers returns the few nodes whose bounds are far wider than all others', and the widest of those others.
func (b *bounder) outliers() (outliers []int, next int) {
	const far = 10
	nodes := make([]int, len(b.within)-1)
	widths := make([]float64, len(b.within))
	for i := range nodes {
		nodes[i], widths[i+1] = i+1, b.own(i+1).Width()
	}
	slices.SortStableFunc(nodes, func(u, v int) int { return cmp.Compare(widths[v], widths[u]) })
	usual := widths[nodes[min(fewOutliers, len(nodes)-1)]]
	count := slices.IndexFunc(nodes, func(v int) bool { return widths[v] <= far*usual })
	return nodes[:count], nodes[count]
}

// pursueFair aims at limits.Fair. A pass leaves about the same gap at every node,
// so a few of far lower risk would make it dear. They get sweeps of their own.
func (b *bounder) pursueFair(ctx context.Context, refiner *pruned.Refiner, budget pruned.Budget, pass pruned.Pass, limits Limits) error {
	width := 0.9 * limits.Fair // the rest is for other blocks
	b.sparing = true
	defer func() { b.sparing = false; b.update() }()
	// Orders improve on the way, so forecasts from the early passes are too high. The constants are fitted to a water network.
	const hope, patience = 0.85, 1.5
	refiner.SearchShare = 0.25
	others := func() float64 { _, next := b.outliers(); return math.Pow(b.excess(next, width), hope) }
	if err := refiner.Pursue(ctx, pruned.Budget{Free: budget.Free, Most: patience * budget.Most}, pass, others); err != nil || others() > 1 {
		return err
	}
	outliers, _ := b.outliers()
	for _, v := range outliers {
		if b.excess(v, width) <= 1 {
			continue
		}
		core := newCore(b.block, true, v)
		single := pruned.NewRefiner(core.Towards(slices.Index(core.kept, v)), limits.MaxBytes)
		pass := func(plan *pruned.Plan, limits pruned.Limits) (pruned.Cost, error) {
			connected, cost, err := plan.Bound(ctx, limits)
			b.within[v] = b.within[v].Within(exact.Exactly(b.block.Parts[b.block.Nodes[v].Part]).And(connected))
			return cost, err
		}
		share := pruned.Budget{Free: budget.Free / 8, Most: budget.Most / 8}
		if err := single.Pursue(ctx, share, pass, func() float64 { return b.excess(v, width) }); err != nil {
			return err
		}
	}
	return nil
}
