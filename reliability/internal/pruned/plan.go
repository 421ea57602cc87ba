package pruned

import (
	"math"
	"slices"

	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/exact/frontier"
)

// A Problem is a connected graph with the probabilities of its parts. It has
// two terminals or more, or else none: then node 0 is the root, which works and
// stays on the frontier throughout.
type Problem struct {
	*frontier.Problem
	Parts []exact.Result
	// Probed tells for which parts a sweep must also follow what happens when
	// they are down, however unlikely that is. It may be nil.
	Probed []bool
	// Urgency, for a problem with a root and no probe, says by node how much an
	// error in its reach matters. It may be nil, and may change between passes.
	Urgency []float64
	// FirstWatched, unless 0, is the first of the parts whose [Ends] a pass for reach finds.
	FirstWatched int

	target int // see Towards; 0 if there is none
}

// Towards turns a problem with a root into that of connecting one node to it. Its
// sweeps start from that node, so most of the probability ends early, as connected.
func (p Problem) Towards(target int) Problem {
	nodes := slices.Clone(p.Nodes)
	for _, v := range [...]int{0, target} {
		nodes[v].Terminal, nodes[v].Fallible = true, false
	}
	return Problem{Problem: &frontier.Problem{Nodes: nodes, Links: p.Links}, Parts: p.Parts, target: target}
}

func (p Problem) rooted() bool {
	return p.target > 0 || !slices.ContainsFunc(p.Nodes, func(node frontier.Node) bool { return node.Terminal })
}

// A part is a node or a link as a sweep needs it.
type part struct {
	index    int // in Problem.Parts
	up, down float64
	probe    float64 // 1 if it is probed, and else 0
	watched  bool
}

func (p Problem) part(index int) part {
	result := part{index: index, up: p.Parts[index].Reliability, down: p.Parts[index].Unreliability}
	result.watched = p.FirstWatched > 0 && index >= p.FirstWatched
	if p.Probed != nil && p.Probed[index] {
		result.probe = 1
	}
	return result
}

// A backLink leads from the node of a step to the earlier node in a slot.
type backLink struct {
	part
	slot uint8
}

// A step decides one node and all its links to earlier nodes.
type step struct {
	part
	node     int
	field    uint8 // of the node on its own
	until    int64 // orders the nodes by when they leave the frontier
	links    []backLink
	staying  []uint64 // has all bits of each slot that is taken after the step
	stays    bool     // the node itself does
	started  bool     // some terminal has entered, with this node or before
	complete bool     // every terminal has
}

// A Plan is a problem with an order for its nodes.
type Plan struct {
	steps []step
	words int // in a state
	width int // the most slots in use

	urgency []float64
}

// newPlan takes an order whose frontier never has more than MaxWidth nodes, beside the root.
func newPlan(p Problem, order []int) *Plan {
	n := len(order)
	place, last := make([]int, n), make([]int, n) // by node: the steps at which it enters and leaves
	for i, v := range order {
		place[v], last[v] = i, i
	}
	back := make([][]frontier.Link, n) // by the later end, which is B
	for _, link := range p.Links {
		if place[link.A] > place[link.B] {
			link.A, link.B = link.B, link.A
		}
		back[link.B] = append(back[link.B], link)
		last[link.A] = max(last[link.A], place[link.B])
	}
	if p.rooted() {
		last[0] = math.MaxInt32
	}
	terminals := 0
	for _, node := range p.Nodes {
		if node.Terminal {
			terminals++
		}
	}

	plan := &Plan{steps: make([]step, n), urgency: p.Urgency}
	slots := make([]int, n)
	var taken [maxWords * slotsPerWord]bool
	entered := 0
	for i, v := range order {
		slots[v] = slices.Index(taken[:], false)
		plan.width = max(plan.width, slots[v]+1)
		plan.words = (plan.width + slotsPerWord - 1) / slotsPerWord
		s := step{part: part{up: 1}, node: v, field: uint8(slots[v] + 1), until: int64(last[v])<<32 | int64(i), stays: last[v] > i}
		if p.Nodes[v].Fallible {
			s.part = p.part(p.Nodes[v].Part)
		}
		if p.Nodes[v].Terminal {
			s.field |= terminalMark
			entered++
		}
		s.started, s.complete = entered > 0, entered > 0 && entered == terminals
		taken[slots[v]] = s.stays
		for _, link := range back[v] {
			s.links = append(s.links, backLink{p.part(link.Part), uint8(slots[link.A])})
			taken[slots[link.A]] = last[link.A] > i
		}
		s.staying = make([]uint64, plan.words)
		for slot, is := range taken[:plan.words*slotsPerWord] {
			if is {
				setField(s.staying, uint8(slot), math.MaxUint8)
			}
		}
		plan.steps[i] = s
	}
	for i := range plan.steps {
		s := &plan.steps[i]
		s.staying = append(s.staying, make([]uint64, plan.words-len(s.staying))...)
	}
	return plan
}
