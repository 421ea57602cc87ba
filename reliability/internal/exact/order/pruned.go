package order

import (
	"context"
	"math"
	"math/rand/v2"
)

// burdens holds the logarithm of the factor by which a frontier node multiplies
// the likely states, by the number of its links that are decided. One with few
// is often on its own. The constants are fitted to disk graphs, grids and trees.
var burdens = func() (table [16]float64) {
	for links := range table {
		table[links] = 0.04 + math.Log1p(math.Ldexp(1.5, -links))
	}
	return table
}()

func burden(decided int) float64 { return burdens[min(decided, len(burdens)-1)] }

// A Pruned search offers one order after another for a sweep that keeps only its likely states.
type Pruned struct {
	Start int // the node that every order starts from, or −1 for any
	*beam
	round int
	last  []int
}

// NewPruned starts a search for orders whose frontier has at most so many nodes.
func NewPruned(g Graph, width int) *Pruned {
	b := newBeam(g, width, rand.New(rand.NewPCG(2, 2)))
	b.relief = make([]float64, len(g.Neighbours))
	return &Pruned{Start: -1, beam: b}
}

// Work returns what the search has cost so far.
func (s *Pruned) Work() int { return s.work }

// Next returns another order and a guess at its likely states, or nil if this try found none.
func (s *Pruned) Next(ctx context.Context) (order []int, states float64, err error) {
	const treeRound, roundsPerWidth = 1, 10
	round := s.round
	s.round++
	s.work += len(s.Neighbours)
	if round == treeRound && s.Start < 0 {
		order = s.alongTree()
	} else {
		start := s.random.IntN(len(s.Neighbours))
		switch {
		case s.Start >= 0:
			start = s.Start
		case round%3 == 0:
			start = farthest(s.Graph, start, false)
		case round%3 == 2 && s.last != nil:
			start = s.last[len(s.last)-1]
		}
		width := min(1<<min(round/roundsPerWidth, 20), maxTrail/len(s.Neighbours)+1)
		if round%2 == 1 {
			width = min(width, 2) // luck often does more than a wide beam
		}
		order, err = s.run(ctx, start, width)
		s.last = order
	}
	if order == nil {
		return nil, 0, err
	}
	states, width := s.likelyStates(order)
	if width > s.limit {
		return nil, 0, nil
	}
	return order, states, nil
}

// likelyStates returns Σ exp(burden of the frontier) over the steps of an order, and its widest frontier.
func (g Graph) likelyStates(order []int) (states float64, widest int) {
	open := make([]int, len(order))
	sum, width := 0.0, 0
	for _, v := range order {
		decided := 0
		for _, u := range g.Neighbours[v] {
			if open[u] == 0 {
				continue
			}
			decided++
			sum -= burden(len(g.Neighbours[u]) - open[u])
			if open[u]--; open[u] > 0 {
				sum += burden(len(g.Neighbours[u]) - open[u])
			} else {
				width--
			}
		}
		if open[v] = len(g.Neighbours[v]) - decided; open[v] > 0 {
			sum += burden(decided)
			width++
		}
		states, widest = states+math.Exp(sum), max(widest, width)
	}
	return states, widest
}

// proposePruned lists the best few extensions of the surveyed prefix by a neighbour.
func (b *beam) proposePruned(parent int) {
	// A prefix is taken to keep its burden for some steps, and each of its neighbours to add a little.
	const most, stepsAhead, perNeighbour = 3, 15, 0.04
	p := &b.current[parent]
	for _, v := range b.outside {
		b.relief[v] = 0
	}
	for _, u := range p.frontier {
		decided := len(b.Neighbours[u.node]) - int(u.open)
		change := -burden(decided)
		if u.open > 1 {
			change += burden(decided + 1)
		}
		for _, v := range b.Neighbours[u.node] {
			b.relief[v] += change
		}
	}
	first := len(b.extensions)
	for _, v := range b.outside {
		if b.widthWith(p, v) > b.limit {
			continue
		}
		sum := p.burden + b.relief[v]
		if int(b.links[v]) < len(b.Neighbours[v]) {
			sum += burden(int(b.links[v]))
		}
		e := extension{score: sum + perNeighbour*float64(b.neighboursWith(parent, v)), burden: sum, hash: p.hash ^ b.keys[v], parent: int32(parent), node: v}
		// Insertion keeps the best few in order.
		at := len(b.extensions)
		b.extensions = append(b.extensions, e)
		for ; at > first && e.score < b.extensions[at-1].score; at-- {
			b.extensions[at] = b.extensions[at-1]
		}
		b.extensions[at] = e
		b.extensions = b.extensions[:min(len(b.extensions), first+most)]
	}
	for i := first; i < len(b.extensions); i++ {
		e := &b.extensions[i]
		e.cost = p.cost + math.Exp(e.burden)
		e.score = e.cost + stepsAhead*math.Exp(e.score)
	}
}
