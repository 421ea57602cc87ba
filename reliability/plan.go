package reliability

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/choose"
	"wsnlab/reliability/internal/meter"
)

// Limits on a plan.
const (
	MaxCandidates = 100_000
	MaxBudget     = 100
)

// PlanOptions say how to answer [Plan]. Their Precision is that of each gain, as a share of the largest.
type PlanOptions struct {
	Options
	Hops   int           // as in [ReachOptions]
	Groups []graph.Group // shared risks, which candidates may be part of
	// Progress, unless nil, sees the highest gain so far. It hides that of Options, which is not called.
	Progress func(best Expected)
}

// A Ranked is the answer for one candidate.
type Ranked struct {
	Gain   Expected // if it alone is built
	Rank   int      // from 1; candidates that cannot be told apart share one
	Chosen bool
}

// A Choice says what to build. A gain is a fall in the expected number of existing nodes
// that are cut off. An [Exact] one is proven to 1e-11 of that number.
type Choice struct {
	Candidates []Ranked  // by index
	CutOff     Expected  // while nothing is built
	Gain       Expected  // of the chosen candidates together
	NodeGains  []float64 // the share of each node in that, by index
	Searched   bool      // every set within the budget was tried
	Proven     bool      // and no other gains more
	Precise    bool      // the precision was reached
}

// Plan ranks candidates by their gain, and chooses at most budget of them that gain most together.
//
// A candidate is a set of nodes and links of g that are not built yet. Its nodes may be gateways,
// and never count as cut off. Plan tries all sets if they are few, and otherwise improves on a greedy
// choice. It leaves out a candidate that adds nothing. Where gains are simulated, all sets
// see the same trials, and the gain of the chosen one comes from new trials.
func Plan(ctx context.Context, g *graph.Graph, gateways []int, candidates []graph.Set, budget int, options PlanOptions) (Choice, error) {
	p, err := newPlanner(g, gateways, candidates, options)
	if err != nil {
		return Choice{}, err
	}
	if budget < 0 || min(budget, len(candidates)) > MaxBudget || len(candidates) > MaxCandidates {
		return Choice{}, fmt.Errorf("reliability: a plan chooses 0 to %d of at most %d candidates, not %d of %d", MaxBudget, MaxCandidates, budget, len(candidates))
	}
	gains, err := p.start(ctx)
	if err != nil {
		return Choice{}, err
	}
	choice := Choice{Candidates: rankGains(gains), Precise: p.precise(gains)}
	search := choose.Search{Candidates: len(candidates), Budget: budget, Equal: p.equal}
	search.Work, search.WorkEach = p.prepareSearch(budget)
	if budget > 1 {
		search.Bundles = choose.Bundles(g, gateways, candidates, budget)
	}
	search.Gains = func(sets [][]int) (values []float64, work float64, err error) {
		work, err = meter.Measure(ctx, func(ctx context.Context) error {
			gains, err := p.gains(ctx, sets)
			for _, gain := range gains {
				values = append(values, gain.Value)
			}
			return err
		})
		return values, work, err
	}
	var chosen []int
	if chosen, choice.Searched, err = search.Run(); err != nil {
		return Choice{}, err
	}
	for _, k := range chosen {
		choice.Candidates[k].Chosen = true
	}
	if choice.Gain, choice.NodeGains, err = p.detail(ctx, chosen); err != nil {
		return Choice{}, err
	}
	choice.CutOff, choice.Proven = p.cutOff, budget == 0 || choice.Searched && p.unbeaten(chosen, choice.Gain, budget)
	return choice, nil
}

// rankGains ties a candidate with the first of a rank if their bounds or intervals overlap.
func rankGains(gains []Expected) []Ranked {
	ranked, order := make([]Ranked, len(gains)), make([]int, len(gains))
	for k, gain := range gains {
		ranked[k].Gain, order[k] = gain, k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(gains[b].Value, gains[a].Value) })
	first := 0
	for i, k := range order {
		if gains[k].High < gains[order[first]].Low {
			first = i
		}
		ranked[k].Rank = first + 1
	}
	return ranked
}

// WithSecondLinks returns a copy of g with a second link beside each, and those as the candidates
// for [Plan]. A second link fails as often as the first, and is in the same groups.
func WithSecondLinks(g *graph.Graph, groups []graph.Group) (doubled *graph.Graph, candidates []graph.Set, doubledGroups []graph.Group) {
	doubled, uses := g.Clone(), map[string]int{}
	doubled.Links = append(doubled.Links, g.Links...)
	for i, link := range g.Links {
		name := g.LinkName(link)
		if uses[name]++; uses[name] > 1 {
			name = fmt.Sprintf("%s (%d)", name, uses[name])
		}
		candidates = append(candidates, graph.Set{Name: name, Links: []int{len(g.Links) + i}})
	}
	for _, group := range groups {
		group.Links = slices.Clone(group.Links)
		for _, i := range group.Links {
			group.Links = append(group.Links, len(g.Links)+i)
		}
		doubledGroups = append(doubledGroups, group)
	}
	return doubled, candidates, doubledGroups
}
