// Package prove bounds a network's reliability. It reduces the network, and
// gives each core that is left to the full sweep or the pruned one, whichever
// promises to be cheaper. The bounds hold at every moment, and only tighten.
package prove

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/exact/frontier"
	"wsnlab/reliability/internal/meter"
	"wsnlab/reliability/internal/pruned"
)

// ExactWidth is the width to aim at for an exact answer. It leaves room for rounding.
const ExactWidth = 0.8 * exact.Tolerance

// glance is the work on a full sweep's order before anything else is tried.
const glance = 4e6

// moment is the work of a full sweep that is not worth avoiding.
const moment = 0.015 * pruned.Second

// A Proof is the work so far on one network. A width, in its methods, is as in [exact.Bounds.Width].
type Proof struct {
	reduction *exact.Reduction
	cores     []*core
	open      []*core // those that took more than a moment, the smallest first
	settled   exact.Bounds
	maxBytes  int64
	progress  func(exact.Bounds)
}

// A core is a part of the network that no rule shrinks.
type core struct {
	*frontier.Problem
	bounds  exact.Bounds
	planner *frontier.Planner
	refiner *pruned.Refiner
	refusal error // of the full sweep
}

// Start reduces g, and solves the cores that take no time. Unless progress is nil, it sees each later gain.
func Start(ctx context.Context, g *graph.Graph, terminals []int, maxBytes int64, progress func(exact.Bounds)) (*Proof, error) {
	r, err := exact.Reduce(ctx, g, terminals, nil)
	if err != nil {
		return nil, err
	}
	p := &Proof{reduction: r, settled: exact.Exactly(r.Known), maxBytes: maxBytes}
	for _, problem := range r.Cores {
		c := &core{Problem: problem, bounds: exact.Unknown, planner: exact.NewPlanner(problem, maxBytes)}
		p.cores = append(p.cores, c)
		if err := c.planner.Run(ctx, glance); err != nil {
			return nil, err
		}
		if c.sweepWork() <= moment {
			if err := p.sweep(ctx, c, c.planner.Insist); err != nil {
				return nil, err
			}
		}
		if c.bounds.Gap() == 0 {
			p.settled, c.planner = p.settled.And(c.bounds), nil
			continue
		}
		c.bounds = isolation(problem, r.Parts)
		p.open = append(p.open, c)
	}
	slices.Reverse(p.open)
	p.progress = progress
	return p, nil
}

// sweepWork guesses at the work of a full sweep. It is infinite if no order is known.
func (c *core) sweepWork() float64 {
	const workPerState, denseFactor = 35, 8
	if c.Dense() {
		return c.planner.Cost * workPerState * denseFactor
	}
	return c.planner.Cost * workPerState
}

// racing returns the part of a budget that pruned sweeps get before a full one is tried.
func (c *core) racing(budget pruned.Budget) pruned.Budget {
	return pruned.Budget{Free: min(budget.Free, c.sweepWork()/30), Most: min(budget.Most, c.sweepWork()/2)}
}

// isolation bounds a core by terminals that lose all their links. Those that
// share no link do so independently. It takes linear time at any width.
func isolation(core *frontier.Problem, parts []exact.Result) exact.Bounds {
	linked, neighbours := slices.Repeat([]exact.Result{exact.Impossible}, len(core.Nodes)), make([][]int, len(core.Nodes))
	for _, link := range core.Links {
		for _, v := range [...]int{link.A, link.B} {
			linked[v], neighbours[v] = linked[v].Or(parts[link.Part]), append(neighbours[v], link.A+link.B-v)
		}
	}
	var terminals []int
	for v, node := range core.Nodes {
		if node.Terminal {
			terminals = append(terminals, v)
		}
	}
	slices.SortStableFunc(terminals, func(a, b int) int { return cmp.Compare(linked[b].Unreliability, linked[a].Unreliability) })
	bounds, barred := exact.Unknown, make([]bool, len(core.Nodes))
	for _, v := range terminals {
		if barred[v] {
			continue
		}
		bounds.Best = bounds.Best.And(linked[v])
		for _, u := range neighbours[v] {
			barred[u] = true
		}
	}
	return bounds
}

// Bounds returns what is proven so far.
func (p *Proof) Bounds() exact.Bounds {
	bounds := exact.Exactly(p.reduction.Known)
	for _, c := range p.cores {
		bounds = bounds.And(c.bounds)
	}
	return bounds
}

func (p *Proof) narrow(c *core, bounds exact.Bounds) {
	c.bounds = c.bounds.Within(bounds)
	if p.progress != nil {
		p.progress(p.Bounds())
	}
}

// shortfall returns the factor by which a core's gap exceeds its share of the width.
func (p *Proof) shortfall(c *core, width float64) float64 {
	whole := p.settled
	for _, c := range p.open {
		whole = whole.And(c.bounds)
	}
	if whole.Width() <= width || c.bounds.Gap() == 0 {
		return 0
	}
	// The reliability is a product, so the relative gaps of its factors add up.
	allowed := width / float64(len(p.open)) * min(1, whole.Best.Unreliability/whole.Best.Reliability)
	return c.bounds.Gap() / c.bounds.Worst.Reliability / allowed
}

// prune runs pruned sweeps on one core.
func (p *Proof) prune(ctx context.Context, c *core, width float64, budget pruned.Budget) error {
	if p.shortfall(c, width) <= 1 {
		return nil
	}
	if c.refiner == nil {
		c.refiner = pruned.NewRefiner(pruned.Problem{Problem: c.Problem, Parts: p.reduction.Parts}, p.maxBytes)
	}
	pass := func(plan *pruned.Plan, limits pruned.Limits) (pruned.Cost, error) {
		bounds, cost, err := plan.Bound(ctx, limits)
		if err == nil {
			p.narrow(c, bounds)
		}
		return cost, err
	}
	return c.refiner.Pursue(ctx, budget, pass, func() float64 { return p.shortfall(c, width) })
}

// Prune runs pruned sweeps, within a budget for all cores together.
func (p *Proof) Prune(ctx context.Context, width float64, budget pruned.Budget) error {
	return p.pruneEach(ctx, width, budget, func(_ *core, share pruned.Budget) pruned.Budget { return share })
}

// Race is Prune, but never takes more than a part of what a core's full sweep would.
func (p *Proof) Race(ctx context.Context, width float64, budget pruned.Budget) error {
	return p.pruneEach(ctx, width, budget, (*core).racing)
}

func (p *Proof) pruneEach(ctx context.Context, width float64, budget pruned.Budget, limit func(*core, pruned.Budget) pruned.Budget) error {
	for i, c := range p.open {
		share := pruned.Budget{Free: budget.Free / float64(len(p.open)-i), Most: budget.Most}
		if err := p.prune(ctx, c, width, limit(c, share)); err != nil {
			return err
		}
		if c.refiner != nil {
			budget.Free, budget.Most = max(0, budget.Free-c.refiner.Work), max(0, budget.Most-c.refiner.Work)
		}
	}
	return nil
}

var errOvertaken = errors.New("the pruned sweep has met the goal")

// Sweep tries the full sweep on each core that is short of the width and seems
// to take at most so much work. It soon gives up on one that is unlikely to fit.
func (p *Proof) Sweep(ctx context.Context, width, work float64) error {
	for _, c := range p.open {
		if p.shortfall(c, width) <= 1 || c.refusal != nil || c.sweepWork() > work {
			continue
		}
		rival := func(states float64) error {
			const workPerLargestState = 400 // a few layers of that size; the sweep takes longer
			if err := p.prune(ctx, c, width, pruned.Budget{Most: states * workPerLargestState}); err != nil {
				return err
			}
			if p.shortfall(c, width) <= 1 {
				return errOvertaken
			}
			return nil
		}
		try := func(ctx context.Context, run func(*frontier.Sweep) error) error {
			return c.planner.Try(ctx, run, rival)
		}
		if err := p.sweep(ctx, c, try); err != nil {
			return err
		}
	}
	return nil
}

// Insist is Sweep for a caller that has no other means left. It returns an error
// that wraps [frontier.ErrOutOfReach] unless the width is met.
func (p *Proof) Insist(ctx context.Context, width float64) error {
	for _, c := range p.open {
		if p.shortfall(c, width) <= 1 {
			continue
		}
		if err := p.sweep(ctx, c, c.planner.Insist); err != nil {
			return err
		}
		if p.shortfall(c, width) > 1 && p.Bounds().Width() > max(width, exact.Tolerance) {
			return outOfReach(c.refusal, c.refiner)
		}
	}
	return nil
}

// sweep runs the full sweep of a core. That it is out of reach is no error.
func (p *Proof) sweep(ctx context.Context, c *core, attempt func(context.Context, func(*frontier.Sweep) error) error) error {
	err := attempt(ctx, func(sweep *frontier.Sweep) error {
		result, err := p.reduction.Solve(ctx, sweep)
		if err == nil {
			meter.Add(ctx, c.sweepWork())
			c.bounds = exact.Exactly(result)
			p.narrow(c, c.bounds)
		}
		return err
	})
	switch {
	case errors.Is(err, frontier.ErrOutOfReach):
		c.refusal = err
	case err != errOvertaken:
		return err
	}
	return nil
}

// outOfReach says why neither sweep has solved a core.
func outOfReach(refusal error, refiner *pruned.Refiner) error {
	switch {
	case refiner != nil && refiner.Err != nil:
		return refiner.Err
	case refusal == nil || errors.Is(refusal, frontier.ErrTooWide):
		return fmt.Errorf("%w: too many of its states are likely", frontier.ErrOutOfReach)
	}
	return refusal
}

// Remainder returns the cores that are not exact, for an estimate, and the product of all else.
func (p *Proof) Remainder() exact.Remainder {
	rest := exact.Remainder{Solved: p.reduction.Known}
	for _, c := range p.cores {
		if c.bounds.Exact() {
			rest.Solved = rest.Solved.And(c.bounds.Value())
		} else {
			rest.Add(c.Problem, p.reduction.Parts)
		}
	}
	return rest
}
