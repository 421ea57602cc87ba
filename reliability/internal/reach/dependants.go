package reach

import (
	"context"
	"math/bits"
	"math/rand/v2"

	"wsnlab/internal/stats"
)

// Dependants estimates what the function [Dependants] bounds. It returns nil if
// even a few trials would exceed mostWork.
func (s Sampling) Dependants(ctx context.Context, mostWork float64) ([]stats.Estimate, error) {
	f := newFlood(s.Graph, s.Gateways, s.Hops)
	return s.dependants(ctx, f, f.draw, mostWork)
}

// Dependants is [Sampling.Dependants] with the switches.
func (s Switching) Dependants(ctx context.Context, mostWork float64) ([]stats.Estimate, error) {
	b := s.newBoard()
	return s.dependants(ctx, b.flood, b.drawAll, mostWork)
}

func (s Sampling) dependants(ctx context.Context, f *flood, draw func(*rand.PCG), mostWork float64) ([]stats.Estimate, error) {
	n, random := len(s.Graph.Nodes), rand.NewPCG(s.Seed, 3)
	count := f.countByFloods
	if s.Hops == 0 {
		count = newCutSearch(f).count
	}
	losses, lost := make([]stats.Moments, n), make([]int, len(f.Nodes))
	for words := 1; words <= leastWords || f.work < s.Work; words++ {
		draw(random)
		clear(lost)
		if !count(ctx, lost, mostWork*float64(words)/leastWords) {
			return nil, ctx.Err()
		}
		for v := range losses {
			losses[v].Add(float64(lost[v]) / lanes)
		}
		f.work += wordOverhead
	}
	estimates := make([]stats.Estimate, n)
	for v, loss := range losses {
		estimates[v] = meanCount(loss, n-1)
	}
	return estimates, nil
}

// countByFloods adds up, over the lanes, the others that are lost without each
// node. A hop limit needs one more flood for each, since a detour may be too
// long. It reports false if it was cancelled, or the work so far passed a limit.
func (f *flood) countByFloods(ctx context.Context, lost []int, work float64) bool {
	with, without := make([]uint64, len(lost)), make([]uint64, len(lost))
	f.spread(with)
	for v, up := range f.nodeUp {
		if ctx.Err() != nil || f.work > work {
			return false
		}
		if with[v] == 0 {
			continue
		}
		f.nodeUp[v] = 0
		f.spread(without)
		f.nodeUp[v], without[v] = up, with[v]
		for u := range with {
			lost[v] += bits.OnesCount64(with[u] &^ without[u])
		}
	}
	return true
}

// A cutSearch finds the cut nodes of one trial, depth first. The gateways are all linked to a source with the number 0.
type cutSearch struct {
	*flood
	isGateway []bool
	number    []int32 // in order of discovery, from 1
	path      []visit
}

type visit struct {
	node, nextArc int32
	low           int32 // the least number that the node's subtree has a link to
}

func newCutSearch(f *flood) *cutSearch {
	c := &cutSearch{flood: f, isGateway: make([]bool, len(f.Nodes)), number: make([]int32, len(f.Nodes))}
	for _, v := range f.gateways {
		c.isGateway[v] = true
	}
	return c
}

// count is [flood.countByFloods] without a hop limit, in one search for each lane.
func (c *cutSearch) count(ctx context.Context, lost []int, work float64) bool {
	const workPerPart = 10
	for lane := range lanes {
		if ctx.Err() != nil || c.work > work {
			return false
		}
		clear(c.number)
		found := int32(0)
		for _, v := range c.gateways {
			if c.number[v] == 0 && c.nodeUp[v]>>lane&1 != 0 {
				found = c.search(int32(v), found, 1<<lane, lost)
			}
		}
		c.work += workPerPart * float64(len(c.Nodes)+len(c.Links))
	}
	return true
}

// search goes on numbering from found, and returns the last number.
func (c *cutSearch) search(gateway, found int32, lane uint64, lost []int) int32 {
	enter := func(v int32) {
		found++
		c.number[v], c.path = found, append(c.path, visit{node: v, low: found})
		if c.isGateway[v] {
			c.path[len(c.path)-1].low = 0
		}
	}
	for enter(gateway); ; {
		at := &c.path[len(c.path)-1]
		if arcs := c.arcs[at.node]; int(at.nextArc) < len(arcs) {
			a := arcs[at.nextArc]
			at.nextArc++
			switch {
			case c.linkUp[a.link]&c.nodeUp[a.to]&lane == 0:
			case c.number[a.to] == 0:
				enter(a.to)
			default:
				at.low = min(at.low, c.number[a.to])
			}
			continue
		}
		if c.path = c.path[:len(c.path)-1]; len(c.path) == 0 {
			return found
		}
		parent := &c.path[len(c.path)-1]
		if parent.low = min(parent.low, at.low); at.low >= c.number[parent.node] {
			lost[parent.node] += int(found - c.number[at.node] + 1)
		}
	}
}
