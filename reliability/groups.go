package reliability

import (
	"context"
	"fmt"
	"slices"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/pruned"
	"wsnlab/reliability/internal/reach"
)

// SolveWithGroups is [Solve] for a network with shared risks. It also returns what
// each group costs: the reliability gained if that group never failed.
//
// It solves the network for one set of failed groups after another, the likely ones first,
// and adds the probability of the sets that are left to the bounds. Where those stay
// wide, it runs plain trials too. Without a Precision, it aims at 0.01.
func SolveWithGroups(ctx context.Context, g *graph.Graph, terminals []int, groups []graph.Group, options Options) (Answer, []Expected, error) {
	if len(groups) == 0 {
		answer, err := Solve(ctx, g, terminals, options)
		return answer, nil, err
	}
	if err := check(g, terminals, options); err != nil {
		return Answer{}, nil, err
	}
	m := &mixture{Options: options}
	m.trials = reach.Switching{Sampling: reach.Sampling{Graph: g, Gateways: terminals[:1]}, Switches: groups, Counted: terminals, Together: true}
	m.solve = func(ctx context.Context, g *graph.Graph, options Options, _ bool) ([]NodeReach, error) {
		answer, err := Solve(ctx, g, terminals, options)
		return []NodeReach{{Answer: answer}}, err
	}
	if options.Progress != nil {
		m.tell = func(r Reaches) { options.Progress(r.Nodes[0].Answer) }
	}
	if err := m.run(ctx); err != nil {
		return Answer{}, nil, err
	}
	return m.answers().Nodes[0].Answer, m.costs(), nil
}

// ReachWithGroups is [Reach] for a network with shared risks, by the method of [SolveWithGroups].
// What a group costs is the fall in the expected number of nodes cut off if it never failed.
func ReachWithGroups(ctx context.Context, g *graph.Graph, gateways []int, groups []graph.Group, options ReachOptions) (Reaches, []Expected, error) {
	if len(groups) == 0 {
		reaches, err := Reach(ctx, g, gateways, options)
		return reaches, nil, err
	}
	if err := checkNodes(g, "gateway", gateways, options.Options); err != nil {
		return Reaches{}, nil, err
	}
	m := &mixture{Options: options.Options}
	m.trials = reach.Switching{Sampling: reach.Sampling{Graph: g, Gateways: gateways, Hops: options.Hops}, Switches: groups, Counted: g.AllNodes()}
	m.solve = func(ctx context.Context, g *graph.Graph, own Options, dependants bool) ([]NodeReach, error) {
		reaches, err := Reach(ctx, g, gateways, ReachOptions{Options: own, Hops: options.Hops, SkipDependants: options.SkipDependants || !dependants})
		return reaches.Nodes, err
	}
	if options.Progress != nil {
		m.tell = func(r Reaches) { options.Progress(r.CutOff) }
	}
	if err := m.run(ctx); err != nil {
		return Reaches{}, nil, err
	}
	reaches := m.answers()
	_, evident := m.trials.Evident()
	for v := range reaches.Nodes {
		reaches.Nodes[v].Dependants = m.dependantsOf(v, evident[v].High)
	}
	return reaches, m.costs(), m.estimateDependants(ctx, reaches.Nodes)
}

// estimateDependants narrows them by trials, if their bounds are wide.
func (m *mixture) estimateDependants(ctx context.Context, nodes []NodeReach) error {
	const good = 0.01 // a gap that sampling does not beat
	isWide := func(node NodeReach) bool { return node.Dependants.High-node.Dependants.Low > max(good, m.Precision) }
	if m.method() == Exact || m.method() == Bounded || !slices.ContainsFunc(nodes, isWide) {
		return nil
	}
	m.trials.Seed, m.trials.Work = m.Seed, m.work(cheap)
	estimates, err := m.trials.Dependants(ctx, m.budget(0, longest).Most)
	for v, e := range estimates {
		if nodes[v].Dependants.Method != "" {
			nodes[v].Dependants = nodes[v].Dependants.or(e)
		}
	}
	return err
}

func checkGroups(g *graph.Graph, groups []graph.Group) error {
	for _, group := range groups {
		if err := group.Check(g); err != nil {
			return fmt.Errorf("reliability: %w", err)
		}
	}
	return nil
}

// dependantsOf bounds a node's dependants. Where a scenario did not count them, they lie between 0 and most.
func (m *mixture) dependantsOf(v int, most float64) Expected {
	if m.none[v].Dependants.Method == "" {
		return m.none[v].Dependants
	}
	sum := m.sums[v]
	sum.dependants.High += (sum.uncounted + m.list.Left()) * most
	count := provenCount(sum.dependants, m.parts())
	if sum.dependantsSampled {
		count.Method = Simulated
	}
	return count
}

// costs returns what each group costs. It compares every scenario in which
// the group is down with the same scenario in which it is up.
func (m *mixture) costs() []Expected {
	none, worst := totalOf(m.none), totalOf(m.worst)
	ranges := make([]pruned.Range, len(m.trials.Switches))
	for k, left := range m.list.LeftByGroup() {
		ranges[k].High = left * improvement(worst, none, m.parts()).High
	}
	totals := map[string]exact.Bounds{}
	for _, s := range m.solved {
		totals[fmt.Sprint(s.Down)] = s.total
	}
	for _, s := range m.solved {
		for i, k := range s.Down {
			spared, known := totals[fmt.Sprint(slices.Delete(slices.Clone(s.Down), i, i+1))]
			if !known {
				spared = exact.Bounds{Worst: s.total.Worst, Best: none.Best}
			}
			ranges[k].Add(s.Probability, improvement(s.total, spared, m.size()))
		}
	}
	costs, whole := make([]Expected, len(ranges)), m.answers().CutOff.Value
	for k, r := range ranges {
		if costs[k] = difference(r, whole); r.High > 0 && m.sampled() {
			costs[k].Method = Simulated
		}
		if m.sample != nil {
			costs[k] = costs[k].or(m.sample.Gains[k])
		}
	}
	return costs
}

// improvement bounds by how much after is more reliable than before, given that it is no worse.
// The two may be sums over nodes. It allows for the rounding in a network of so many parts.
func improvement(before, after exact.Bounds, parts int) pruned.Range {
	slack := exact.Slack(parts/8) * min(before.Worst.Unreliability, after.Best.Reliability)
	return pruned.Range{Low: max(0, after.Worst.Gain(before.Best)-slack), High: max(0, after.Best.Gain(before.Worst)) + slack}
}

// difference returns a gain or a cost. It is exact if it is known to 1e-11 of the whole from which it is taken.
//
// Nodes that gain nothing add their rounding to the upper end alone. A tiny gain
// can lie far below that end, so the value of an exact one stays near the lower end.
func difference(r pruned.Range, whole float64) Expected {
	if r.High-r.Low <= 10*exact.Tolerance*whole {
		return Expected{pruned.Range{Low: r.Low, High: min(r.High, 1.01*r.Low)}.Simplest(), r.Low, r.High, Exact}
	}
	return Expected{(r.Low + r.High) / 2, r.Low, r.High, Bounded}
}
