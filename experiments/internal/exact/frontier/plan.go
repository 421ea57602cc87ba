package frontier

import (
	"cmp"
	"math/bits"
	"slices"
)

// A Problem is a connected graph with at least two terminals and no self-loop.
type Problem struct {
	Nodes []Node
	Links []Link
}

// A Node or a Link carries a Part, a number by which the caller knows it.
type Node struct {
	Part     int
	Terminal bool
	Fallible bool // never set for a terminal
}

// A Link joins two indices of Problem.Nodes.
type Link struct {
	Part     int
	A, B     int
	Fallible bool
}

// A step decides one link, or one fallible node.
type step struct {
	part     int
	fallible bool
	isNode   bool
	enter    state // the nodes that appear here, each on its own
	a, b     slot
	leave    []slot // of the nodes whose last link this is
	complete bool   // every terminal has appeared
	width    int    // of the frontier afterwards
}

// plan lists the steps for an order of the nodes that needs at most Slots slots.
func plan(p *Problem, order []int) []step {
	rank := make([]int, len(p.Nodes))
	for i, v := range order {
		rank[v] = i
	}
	back := make([][]Link, len(p.Nodes)) // by the later end, which is B
	open := make([]int, len(p.Nodes))
	for _, link := range p.Links {
		if rank[link.A] > rank[link.B] {
			link.A, link.B = link.B, link.A
		}
		back[link.B] = append(back[link.B], link)
		open[link.A]++
		open[link.B]++
	}
	waiting := 0
	for _, node := range p.Nodes {
		if node.Terminal {
			waiting++
		}
	}

	steps := make([]step, 0, len(p.Links))
	slots := make([]slot, len(p.Nodes))
	var taken uint32
	var entering state
	for _, v := range order {
		index := bits.TrailingZeros32(^taken)
		taken |= 1 << index
		slots[v] = newSlot(index)
		field := uint64(slots[v].label)
		if p.Nodes[v].Terminal {
			field |= terminalMark
			waiting--
		}
		if alone := (state{}).toggle(slots[v], field); p.Nodes[v].Fallible {
			steps = append(steps, step{part: p.Nodes[v].Part, fallible: true, isNode: true, enter: alone, width: bits.OnesCount32(taken)})
		} else {
			entering = entering.or(alone)
		}
		// Links that let a node leave go first, which keeps the frontier narrow.
		slices.SortStableFunc(back[v], func(x, y Link) int { return cmp.Compare(open[x.A], open[y.A]) })
		for _, link := range back[v] {
			s := step{part: link.Part, fallible: link.Fallible, enter: entering, a: slots[link.A], b: slots[v], complete: waiting == 0}
			entering = state{}
			for _, end := range [...]int{link.A, v} {
				if open[end]--; open[end] == 0 {
					s.leave = append(s.leave, slots[end])
					taken &^= 1 << (slots[end].label - 1)
				}
			}
			s.width = bits.OnesCount32(taken)
			steps = append(steps, s)
		}
	}
	return steps
}
