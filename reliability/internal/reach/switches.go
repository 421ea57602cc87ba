package reach

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"wsnlab/internal/stats"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/meter"
)

// Switching runs trials of a network whose parts hang on switches. A shared risk is a
// switch that is sometimes off, and a candidate that is not built is one that always is.
type Switching struct {
	Sampling
	Switches []graph.Group
	Counted  []int // the nodes that matter
	Together bool  // they count as one, which is cut off if any of them is
	Trials   int   // unless 0, it takes the place of Work
}

// A Comparison holds trials of the network as it is, and what the same trials gain with
// some switches held on. Its Sample knows a node by its place among those that are counted.
type Comparison struct {
	Sample
	Gains  []stats.Estimate // for each set of switches, the fall in the number cut off
	ByNode []int            // in how many trials any set saved each node of the graph

	Work, SetWork float64 // in all, and the part of it that went into the sets
}

// Compare runs trials until they are spent or enough, which sees them now and then, is satisfied.
// Equal seeds give equal trials, whatever the sets.
func (s Switching) Compare(ctx context.Context, sets [][]int, enough func(*Comparison) bool) (*Comparison, error) {
	b, random := s.newBoard(), rand.NewPCG(s.Seed, 4)
	c := &Comparison{Gains: make([]stats.Estimate, len(sets)), ByNode: make([]int, len(s.Graph.Nodes))}
	c.cutOff = make([]int, len(b.outcome(b.base)))
	gains := make([]stats.Moments, len(sets))
	for words, nextLook := 1, 8*leastWords; ctx.Err() == nil; words++ {
		b.drawAll(random)
		c.add(b.outcome(b.base))
		before := b.work
		for i, set := range sets {
			gains[i].Add(float64(b.gain(set, c.ByNode)) / lanes)
		}
		c.Work, c.SetWork = b.work, c.SetWork+b.work-before
		spent := words >= leastWords && (s.Trials > 0 && c.Trials >= s.Trials || s.Trials == 0 && b.work >= s.Work)
		if spent || words == nextLook {
			for i := range gains {
				c.Gains[i] = meanCount(gains[i], len(c.cutOff))
			}
			if nextLook += nextLook / 2; spent || enough != nil && enough(c) {
				break
			}
		}
	}
	meter.Add(ctx, b.work)
	return c, ctx.Err()
}

// A board is a flood with switches. Each is drawn as one more node, without links.
type board struct {
	*flood
	Switching
	on                 []uint64 // by switch
	ownNode, ownLink   []uint64 // the lanes in which a part itself works
	ofNode, ofLink     [][]int  // the switches of each part
	counts             []bool   // by node
	base, now, answers []uint64 // the lanes in which each node is reached as drawn, and with a set held on
	changed            []int32  // the nodes at which the two may differ
}

func (s Switching) newBoard() *board {
	g := s.Graph.Clone()
	n := len(g.Nodes)
	b := &board{Switching: s, ofNode: make([][]int, n), ofLink: make([][]int, len(g.Links)), counts: make([]bool, n+len(s.Switches))}
	for k, group := range s.Switches {
		g.Nodes = append(g.Nodes, graph.Node{Failure: group.Failure})
		for _, v := range group.Nodes {
			b.ofNode[v] = append(b.ofNode[v], k)
		}
		for _, i := range group.Links {
			b.ofLink[i] = append(b.ofLink[i], k)
		}
	}
	for _, v := range s.Counted {
		b.counts[v] = true
	}
	b.flood = newFlood(g, s.Gateways, s.Hops)
	b.on, b.base, b.now = make([]uint64, len(s.Switches)), make([]uint64, len(g.Nodes)), make([]uint64, len(g.Nodes))
	return b
}

func (b *board) drawAll(random *rand.PCG) {
	b.draw(random)
	b.ownNode, b.ownLink = append(b.ownNode[:0], b.nodeUp...), append(b.ownLink[:0], b.linkUp...)
	copy(b.on, b.nodeUp[len(b.ofNode):])
	for k := range b.Switches {
		b.rewire(k)
	}
	b.spread(b.base)
	copy(b.now, b.base)
	b.work += wordOverhead
}

// rewire works out anew in which lanes the parts on a switch work.
func (b *board) rewire(k int) {
	const workPerPart = 10
	allOn := func(own uint64, switches []int) uint64 {
		for _, k := range switches {
			own &= b.on[k]
		}
		return own
	}
	for _, v := range b.Switches[k].Nodes {
		b.nodeUp[v] = allOn(b.ownNode[v], b.ofNode[v])
	}
	for _, i := range b.Switches[k].Links {
		b.linkUp[i] = allOn(b.ownLink[i], b.ofLink[i])
	}
	b.work += workPerPart * float64(1+len(b.Switches[k].Nodes)+len(b.Switches[k].Links))
}

// outcome returns the lanes in which each counted node is reached, or all of them together.
func (b *board) outcome(reached []uint64) []uint64 {
	b.answers = b.answers[:0]
	for _, v := range b.Counted {
		if b.Together && len(b.answers) > 0 {
			b.answers[0] &= reached[v]
		} else {
			b.answers = append(b.answers, reached[v])
		}
	}
	b.work += float64(len(b.Counted))
	return b.answers
}

// gain adds up, over the lanes, the counted nodes that a set of switches saves if it is held on.
func (b *board) gain(set []int, byNode []int) (saved int) {
	hold := func(lanes uint64) {
		for _, k := range set {
			b.on[k] = b.ownNode[len(b.ofNode)+k] | lanes
		}
		for _, k := range set {
			b.rewire(k)
		}
	}
	hold(allLanes)
	b.extend(set)
	if b.Together && len(b.changed) > 0 {
		saved = bits.OnesCount64(b.outcome(b.now)[0])
		saved -= bits.OnesCount64(b.outcome(b.base)[0])
	}
	for _, v := range b.changed {
		if gained := bits.OnesCount64(b.now[v] &^ b.base[v]); b.counts[v] && !b.Together {
			saved, byNode[v] = saved+gained, byNode[v]+gained
		}
		b.now[v] = b.base[v]
	}
	hold(0)
	return saved
}

// extend carries the flood on through the parts of a set. A hop limit needs a new flood, since paths may get shorter.
func (b *board) extend(set []int) {
	const workPerArc = 3
	b.changed = b.changed[:0]
	if b.Hops > 0 {
		b.spread(b.now)
		for v := range b.ofNode {
			b.changed = append(b.changed, int32(v))
		}
		return
	}
	arrive := func(v int, lanes uint64) {
		if lanes &= b.nodeUp[v] &^ b.now[v]; lanes != 0 {
			b.now[v], b.changed = b.now[v]|lanes, append(b.changed, int32(v))
		}
	}
	for _, k := range set {
		for _, v := range b.Switches[k].Nodes {
			if slices.Contains(b.Gateways, v) {
				arrive(v, allLanes)
			}
			for _, a := range b.arcs[v] {
				arrive(v, b.now[a.to]&b.linkUp[a.link])
			}
			b.work += workPerArc * float64(len(b.arcs[v]))
		}
		for _, i := range b.Switches[k].Links {
			arrive(b.Links[i].A, b.now[b.Links[i].B]&b.linkUp[i])
			arrive(b.Links[i].B, b.now[b.Links[i].A]&b.linkUp[i])
		}
	}
	for next := 0; next < len(b.changed); next++ {
		v := b.changed[next]
		for _, a := range b.arcs[v] {
			arrive(int(a.to), b.now[v]&b.linkUp[a.link])
		}
		b.work += workPerArc * float64(1+len(b.arcs[v]))
	}
}
