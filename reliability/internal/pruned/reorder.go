package pruned

import (
	"context"
	"math"

	"wsnlab/reliability/internal/exact/order"
)

// graph returns the nodes to be ordered. A root is not among them: it comes first.
func (p Problem) graph() order.Graph {
	first := 0
	if p.rooted() {
		first = 1
	}
	g := order.Graph{Neighbours: make([][]int32, len(p.Nodes)-first)}
	for _, link := range p.Links {
		if min(link.A, link.B) >= first {
			g.Join(link.A-first, link.B-first)
		}
	}
	return g
}

// nextPlan returns the search's next order, or nil unless its likely states are
// within a factor of the fewest so far.
func (r *Refiner) nextPlan(ctx context.Context, factor float64) (*Plan, error) {
	const workPerUnit = 5
	before := r.search.Work()
	nodes, states, err := r.search.Next(ctx)
	r.spendOnSearch(float64(workPerUnit * (r.search.Work() - before)))
	if nodes == nil || states >= factor*r.states || r.offered[math.Round(states)] {
		return nil, err
	}
	r.offered[math.Round(states)] = true
	r.states = min(r.states, states)
	if r.problem.rooted() {
		withRoot := make([]int, 1, len(nodes)+1)
		for _, v := range nodes {
			withRoot = append(withRoot, v+1)
		}
		nodes = withRoot
	}
	return newPlan(r.problem, nodes), nil
}

func (r *Refiner) spendOnSearch(work float64) {
	r.Work += work
	r.searchWork += work
}

// reorder spends a share of the coming pass's work on other orders. The search's
// guess knows no probability, so rough passes decide among the best.
func (r *Refiner) reorder(ctx context.Context, coming float64) error {
	const pilotShare, plausible, clearly = 0.02, 1.6, 0.85
	share := r.SearchShare
	if r.searchWork >= share*coming {
		return nil
	}
	rough := r.trials[0]
	for _, t := range r.trials {
		if t.Work <= pilotShare*coming {
			rough = t
		}
	}
	pilot := func(plan *Plan, work float64) (Cost, error) {
		_, cost, err := plan.Bound(ctx, Limits{Threshold: math.Ldexp(1, -int(rough.level)), Work: work, Bytes: r.bytes})
		r.spendOnSearch(cost.Work)
		if err == errWork || err == errMemory {
			return Cost{}, nil
		}
		return cost, err
	}
	best, err := pilot(r.plan, math.Inf(1))
	for err == nil && best.Dropped > 0 && r.searchWork < share*coming {
		var plan *Plan
		if plan, err = r.nextPlan(ctx, plausible); plan == nil {
			continue
		}
		var cost Cost
		if cost, err = pilot(plan, 2*best.Work); cost.Dropped == 0 {
			continue
		}
		// Compare the work that each would take to drop the same weight.
		workSlope, droppedSlope := r.slopes()
		work, dropped := cost.Work/best.Work, cost.Dropped/best.Dropped
		if work*math.Pow(dropped, min(1, workSlope/droppedSlope)) < clearly {
			r.plan, best = plan, cost
			for i := range r.trials {
				r.trials[i].Work *= work
				r.trials[i].Dropped *= dropped
			}
		}
	}
	return err
}
