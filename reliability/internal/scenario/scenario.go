// Package scenario lists the ways in which independent groups can fail, the likely ones first.
// Each group alone comes before all pairs, since that tells most of what it costs.
package scenario

import (
	"cmp"
	"container/heap"
	"slices"

	"wsnlab/reliability/graph"
)

// A Scenario says that some groups are down, and all others are up.
type Scenario struct {
	Down        []int // in the same order in every scenario
	Probability float64
}

// A List holds the scenarios that have not been taken yet.
type List struct {
	groups         []graph.Group
	order          []int     // the groups that matter, the likeliest to fail first
	allUp, anyDown []float64 // the probabilities for the groups from each place in that order on
	branches       branches
}

// A branch stands for many scenarios. They agree on the groups before a place in the order,
// and at least one of the groups from that place on is down.
type branch struct {
	down   []int
	place  int
	before float64 // the probability of what they agree on
	weight float64 // that, and the group at the place is down
}

// New returns the scenario in which no group is down, and the list of all others.
// It leaves out groups that never fail or have no parts.
func New(groups []graph.Group) (Scenario, *List) {
	l := &List{groups: groups}
	for k, group := range groups {
		if group.Failure > 0 && len(group.Nodes)+len(group.Links) > 0 {
			l.order = append(l.order, k)
		}
	}
	slices.SortStableFunc(l.order, func(a, b int) int { return cmp.Compare(groups[b].Failure, groups[a].Failure) })
	n := len(l.order)
	l.allUp, l.anyDown = make([]float64, n+1), make([]float64, n+1)
	l.allUp[n] = 1
	for i, k := range slices.Backward(l.order) {
		l.allUp[i] = groups[k].Works() * l.allUp[i+1]
		l.anyDown[i] = groups[k].Failure + groups[k].Works()*l.anyDown[i+1]
	}
	l.push(nil, 0, 1)
	return Scenario{Probability: l.allUp[0]}, l
}

// All returns the groups that are down in any scenario.
func (l *List) All() []int { return l.order }

// push leaves out what cannot happen, except for single groups. Those tell what a group costs that always fails.
func (l *List) push(down []int, place int, before float64) {
	if place < len(l.order) && (before > 0 || down == nil) {
		heap.Push(&l.branches, branch{down, place, before, before * l.groups[l.order[place]].Failure})
	}
}

// Take removes up to so many scenarios.
func (l *List) Take(most int) (taken []Scenario) {
	for len(taken) < most && len(l.branches) > 0 {
		b := heap.Pop(&l.branches).(branch)
		down := append(slices.Clip(b.down), l.order[b.place])
		taken = append(taken, Scenario{down, b.weight * l.allUp[b.place+1]})
		l.push(down, b.place+1, b.weight)
		l.push(b.down, b.place+1, b.before*l.groups[l.order[b.place]].Works())
	}
	return taken
}

// SinglesLeft reports whether a scenario with just one group down is left.
func (l *List) SinglesLeft() bool { return len(l.branches) > 0 && l.branches[0].down == nil }

// Left returns the probability of the scenarios that are left, summed directly.
func (l *List) Left() (left float64) {
	for _, b := range l.branches {
		left += b.before * l.anyDown[b.place]
	}
	return left
}

// LeftByGroup returns the same for those in which each group is down.
func (l *List) LeftByGroup() []float64 {
	left, opening := make([]float64, len(l.groups)), make([]float64, len(l.order))
	for _, b := range l.branches {
		opening[b.place] += b.before
		for _, group := range b.down {
			left[group] += b.before * l.anyDown[b.place]
		}
	}
	open := 0.0 // the branches that have not decided the group
	for i, group := range l.order {
		open += opening[i]
		left[group] += open * l.groups[group].Failure
	}
	return left
}

// branches is a heap. On top is the branch of single groups, or else the heaviest.
type branches []branch

func (h branches) Len() int { return len(h) }
func (h branches) Less(i, j int) bool {
	return h[i].down == nil || h[j].down != nil && h[i].weight > h[j].weight
}
func (h branches) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *branches) Push(b any)   { *h = append(*h, b.(branch)) }
func (h *branches) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
