// Package scenario lists the ways in which independent groups can fail, the likely ones first.
// Each group alone comes before all pairs, since that tells most of what it costs.
package scenario

import (
	"cmp"
	"container/heap"
	"slices"
)

// A Scenario says that some groups are down, and all others are up.
type Scenario struct {
	Down        []int // in the same order in every scenario
	Probability float64
}

// A List holds the scenarios that have not been taken yet.
type List struct {
	groups         []int     // those that can fail, the likeliest first
	failures       []float64 // by place in groups
	allUp, anyDown []float64 // the probabilities for the groups from each place on
	branches       branches
	count          int
}

// A branch is the scenarios that agree on the groups before a place, and in which a later one is down.
type branch struct {
	down   []int
	place  int
	before float64 // the probability of what they agree on
	weight float64 // that, and the group at the place is down
}

// New returns the scenario in which no group is down, and the list of all others.
func New(failures []float64) (Scenario, *List) {
	l := &List{count: len(failures)}
	for group, failure := range failures {
		if failure > 0 {
			l.groups = append(l.groups, group)
		}
	}
	slices.SortStableFunc(l.groups, func(a, b int) int { return cmp.Compare(failures[b], failures[a]) })
	n := len(l.groups)
	l.failures, l.allUp, l.anyDown = make([]float64, n), make([]float64, n+1), make([]float64, n+1)
	l.allUp[n] = 1
	for i, group := range slices.Backward(l.groups) {
		q := failures[group]
		l.failures[i], l.allUp[i], l.anyDown[i] = q, (1-q)*l.allUp[i+1], q+(1-q)*l.anyDown[i+1]
	}
	l.push(nil, 0, 1)
	return Scenario{Probability: l.allUp[0]}, l
}

func (l *List) push(down []int, place int, before float64) {
	if place < len(l.groups) && before > 0 {
		heap.Push(&l.branches, branch{down, place, before, before * l.failures[place]})
	}
}

// Take removes up to so many scenarios.
func (l *List) Take(most int) (taken []Scenario) {
	for len(taken) < most && len(l.branches) > 0 {
		b := heap.Pop(&l.branches).(branch)
		down := append(slices.Clip(b.down), l.groups[b.place])
		taken = append(taken, Scenario{down, b.weight * l.allUp[b.place+1]})
		l.push(down, b.place+1, b.weight)
		l.push(b.down, b.place+1, b.before*(1-l.failures[b.place]))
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
	left, opening := make([]float64, l.count), make([]float64, len(l.groups))
	for _, b := range l.branches {
		opening[b.place] += b.before
		for _, group := range b.down {
			left[group] += b.before * l.anyDown[b.place]
		}
	}
	open := 0.0 // the branches that have not decided the group
	for i, group := range l.groups {
		open += opening[i]
		left[group] += open * l.failures[i]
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
