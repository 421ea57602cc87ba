package reach

import (
	"math/rand/v2"

	"wsnlab/reliability/graph"
)

// lanes is the number of trials that run side by side, one in each bit of a word.
const lanes = 64

const allLanes = 1<<lanes - 1

// A flood spreads from the gateways, a hop at a time.
type flood struct {
	*graph.Graph
	gateways []int
	hops     int
	arcs     [][]arc
	work     float64 // about 1 for a nanosecond

	nodeUp, linkUp  []uint64
	fresh, arriving []uint64 // the lanes that the last hop brought to a node, and those that this one does
	active, next    []int32  // the nodes that have some
}

type arc struct{ to, link int32 }

// newFlood takes 0 hops for no limit.
func newFlood(g *graph.Graph, gateways []int, hops int) *flood {
	n := len(g.Nodes)
	if hops == 0 {
		hops = n
	}
	f := &flood{
		Graph: g, gateways: gateways, hops: hops, arcs: make([][]arc, n),
		nodeUp: make([]uint64, n), linkUp: make([]uint64, len(g.Links)), fresh: make([]uint64, n), arriving: make([]uint64, n),
	}
	for i, link := range g.Links {
		f.arcs[link.A] = append(f.arcs[link.A], arc{int32(link.B), int32(i)})
		f.arcs[link.B] = append(f.arcs[link.B], arc{int32(link.A), int32(i)})
	}
	return f
}

const workPerDecidedPart = 30

// decide sets the lanes in which each part works, from its failure probability.
func (f *flood) decide(working func(failure float64) uint64) {
	for v, node := range f.Nodes {
		f.nodeUp[v] = working(node.Failure)
	}
	for i, link := range f.Links {
		f.linkUp[i] = working(link.Failure)
	}
	f.work += workPerDecidedPart * float64(len(f.Nodes)+len(f.Links))
}

// draw decides every part at random. Each lane reads a uniform number one binary
// digit at a time, until it differs from the failure probability.
func (f *flood) draw(random *rand.PCG) {
	f.decide(func(failure float64) uint64 {
		var down uint64
		for tied := uint64(allLanes); tied != 0 && failure > 0; {
			ones := random.Uint64()
			if failure *= 2; failure >= 1 {
				down, tied, failure = down|tied&^ones, tied&ones, failure-1
			} else {
				tied &^= ones
			}
		}
		return ^down
	})
}

// spread fills in the lanes in which each node is reached.
func (f *flood) spread(reached []uint64) {
	const workPerArc = 3
	clear(reached)
	f.next = f.next[:0]
	arrive := func(v int32, gained uint64) {
		if gained &= f.nodeUp[v] &^ reached[v]; gained == 0 {
			return
		}
		if f.arriving[v] == 0 {
			f.next = append(f.next, v)
		}
		f.arriving[v] |= gained
		reached[v] |= gained
	}
	for _, v := range f.gateways {
		arrive(int32(v), allLanes)
	}
	visited := len(reached)
	for hop := 0; len(f.next) > 0; hop++ {
		f.active, f.next = f.next, f.active[:0]
		f.fresh, f.arriving = f.arriving, f.fresh
		for _, v := range f.active {
			fresh := f.fresh[v]
			if f.fresh[v] = 0; hop == f.hops {
				continue
			}
			for _, a := range f.arcs[v] {
				arrive(a.to, fresh&f.linkUp[a.link])
			}
			visited += 1 + len(f.arcs[v])
		}
	}
	f.work += workPerArc * float64(visited)
}
