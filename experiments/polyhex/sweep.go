package polyhex

import "slices"

// The sweep below counts all 2^49 patterns of level 3; level 4 has too wide a frontier.
const highestSweptLevel = 3

// A census counts the patterns of a polyhex by their number of empty cells.
type census struct {
	connected []uint64 // the other cells are connected
	good      []uint64 // and every side is at least half full: the paper's N(z,i)
}

// A frontier is what the cells decided so far mean for the rest. The network
// engine cannot stand in for this sweep, since it knows neither sides nor
// terminals that may fail.
type frontier struct {
	labels   [12]uint8 // the component of each cell with undecided neighbours; 0 if empty
	empties  [6]uint8  // on each unfinished side
	spoilt   bool      // a side has too many empty cells
	finished bool      // a component is closed, so all later cells must be empty
}

var censusOf = perLevel(func(level int) census {
	p := polyhexes(level)
	layer := map[frontier][]uint64{{}: append([]uint64{1}, make([]uint64, len(p.cells))...)}
	var open []int
	for i := range p.cells {
		open = append(open, i)
		stillOpen := slices.DeleteFunc(slices.Clone(open), func(j int) bool {
			return !slices.ContainsFunc(p.neighbours[j], func(k int) bool { return k > i })
		})
		next := map[frontier][]uint64{}
		for state, counts := range layer {
			for empty := range 2 {
				after, possible := p.decide(state, open, stillOpen, empty == 1)
				if !possible {
					continue
				}
				if next[after] == nil {
					next[after] = make([]uint64, len(counts))
				}
				sums := next[after][empty:]
				for k, count := range counts[:i+1] {
					sums[k] += count
				}
			}
		}
		layer, open = next, stillOpen
	}
	c := census{make([]uint64, len(p.cells)+1), make([]uint64, len(p.cells)+1)}
	for state, counts := range layer {
		for k, count := range counts {
			if c.connected[k] += count; !state.spoilt {
				c.good[k] += count
			}
		}
	}
	return c
})

// decide fills or empties the last of the open cells. It reports false if the
// pattern can no longer be connected.
func (p *polyhex) decide(state frontier, open, stillOpen []int, empty bool) (frontier, bool) {
	const fresh = uint8(len(state.labels))
	current, labels := open[len(open)-1], state.labels
	if !empty {
		if state.finished {
			return state, false
		}
		labels[len(open)-1] = fresh
		for slot, j := range open {
			if joined := labels[slot]; joined != 0 && slices.Contains(p.neighbours[current], j) {
				for other := range open {
					if labels[other] == joined {
						labels[other] = fresh
					}
				}
			}
		}
	}
	after := p.countSides(state, current, empty)
	after.labels = [len(labels)]uint8{}
	var renamed [fresh + 1]uint8
	var living uint8
	for slot, j := range stillOpen {
		if label := labels[slices.Index(open, j)]; label != 0 {
			if renamed[label] == 0 {
				living++
				renamed[label] = living
			}
			after.labels[slot] = renamed[label]
		}
	}
	for _, label := range labels {
		if label != 0 && renamed[label] == 0 { // this component has left the frontier
			if living > 0 || after.finished {
				return after, false
			}
			renamed[label], after.finished = fresh, true
		}
	}
	return after, true
}

func (p *polyhex) countSides(state frontier, current int, empty bool) frontier {
	for side, cells := range p.sides {
		if empty && slices.Contains(cells, current) {
			state.empties[side]++
			state.spoilt = state.spoilt || int(state.empties[side]) > p.spare()
		}
		if current == cells[len(cells)-1] {
			state.empties[side] = 0
		}
	}
	if state.spoilt {
		state.empties = [6]uint8{}
	}
	return state
}
