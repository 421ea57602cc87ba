package pruned

import (
	"context"
	"slices"
	"sync"

	"wsnlab/reliability/internal/exact"
)

// A Reach is what a pass finds out about one node of a problem with a root.
type Reach struct {
	exact.Bounds        // that it works and is connected to the root
	Loss         Range  // the expected weight of the other nodes that the root loses without it
	Ends         []Ends // of the watched links whose later end it is
}

// Reach makes one pass forward and one back, for all nodes together. The way
// back finds for each component of each state how likely it is to meet the root.
// With a weight for each node, it also finds the losses without the probed ones.
func (p *Plan) Reach(ctx context.Context, limits Limits, weights []float64) ([]Reach, Cost, error) {
	records, cost, err := p.trace(ctx, limits)
	if err != nil {
		return nil, cost, err
	}
	stages := make([]stage, len(records))
	for i := range stages {
		stages[i].record = &records[i]
	}
	all := 0.0 // the weight of every node
	if weights != nil {
		stages[0].listComponents(true)
		for i, step := range p.steps {
			stages[i].weight = weights[step.node]
			stages[i+1].listComponents(true)
			stages[i].carry(&stages[i+1])
			all += weights[step.node]
		}
	}

	reaches := make([]Reach, len(p.steps))
	last := &stages[len(p.steps)]
	last.future = make([]outcome, len(last.masses))
	var spent stage // lends its buffers, since fresh memory costs as much as the sums
	for i := len(p.steps) - 1; i > 0; i-- {
		if err := ctx.Err(); err != nil {
			return nil, cost, err
		}
		s, next := &stages[i], &stages[i+1]
		if weights == nil {
			s.first, s.labels = spent.first[:0], spent.labels[:0]
			s.listComponents(false)
		}
		own, loss := s.resolve(next, spent.fates)
		own.open += s.dropped
		loss.High += s.dropped * all
		reaches[s.node] = Reach{own.bounds(), loss, s.resolveEnds(next)}
		spent, *next, records[i+1] = *next, stage{}, record{}
	}
	reaches[0].Bounds = exact.Exactly(exact.Certain)
	return reaches, cost, nil
}

// A stage is a record with the components of its states, other than the root's.
type stage struct {
	*record
	first  []int32 // the components of state i have the indices first[i] to first[i+1]
	labels []uint8
	fates  []outcome // by component: whether it meets the root

	// Only with weights:
	weight float64   // of the step's node
	ahead  float64   // of it and all later nodes
	held   []float64 // by component: the expected weight of its nodes, times its state's mass
	future []outcome // by state: the fate of the weight ahead
}

func (s *stage) listComponents(weighted bool) {
	s.first = append(slices.Grow(s.first, len(s.masses)+1), 0)
	for i := range s.masses {
		s.labels = appendComponents(s.labels, s.state(i))
		s.first = append(s.first, int32(len(s.labels)))
	}
	if weighted {
		s.held = make([]float64, len(s.labels))
	}
}

// component returns the index of a label in a state.
func (s *stage) component(state int32, label uint8) int {
	return int(s.first[state]) + slices.Index(s.labels[s.first[state]:s.first[state+1]], label)
}

// follow returns the label that a component has after a move, or 0 if it has
// left the frontier. If the move is dropped, only 0 and the root's label are final.
func (s *stage) follow(label uint8, m move, groups []group) uint8 {
	for j, g := range groups {
		switch {
		case g.field != label:
			continue
		case m.joins(j):
			return m.field
		case j < int(m.decided) && fieldAt(s.staying, slotOf(label)) == 0: // or the node is down
			return 0
		}
		break
	}
	return label
}

// probability returns that of a move.
func (s *stage) probability(m move, groups []group) float64 {
	if m.down() {
		return s.down
	}
	return s.up * m.chance(groups, -1)
}

// carry passes on the weight that the components hold, and adds the node's.
func (s *stage) carry(next *stage) {
	var groups []group
	for i, mass := range s.masses {
		if mass == 0 {
			continue
		}
		groups = s.appendGroups(groups[:0], s.state(i))
		for _, m := range s.movesOf(i) {
			if m.to == toDropped {
				continue
			}
			probability := s.probability(m, groups)
			if m.field > rootField {
				next.held[next.component(m.to, m.field)] += probability * mass * s.weight
			}
			for c := s.first[i]; c < s.first[i+1]; c++ {
				if label := s.follow(s.labels[c], m, groups); label > rootField {
					next.held[next.component(m.to, label)] += probability * s.held[c]
				}
			}
		}
	}
}

// fate returns that of the component with a label in the state that a move leads to.
func (s *stage) fate(m move, label uint8) outcome {
	switch {
	case label == 0:
		return no
	case label == rootField:
		return yes
	case m.to == toDropped:
		return open
	}
	return s.fates[s.component(m.to, label)]
}

// resolve finds the fates before a step from those after it. It returns the
// fate of the step's node, and what the others lose without it.
func (s *stage) resolve(next *stage, buffer []outcome) (own outcome, loss Range) {
	states := len(s.masses)
	s.fates = slices.Grow(buffer[:0], len(s.labels))[:len(s.labels)]
	if s.held != nil {
		s.ahead, s.future = s.weight+next.ahead, make([]outcome, states)
	}
	if states < largeLayer/2 {
		return s.resolveStates(next, 0, states)
	}
	var second sync.WaitGroup
	var secondOwn outcome
	var secondLoss Range
	second.Go(func() { secondOwn, secondLoss = s.resolveStates(next, states/2, states) })
	own, loss = s.resolveStates(next, 0, states/2)
	second.Wait()
	own.add(1, secondOwn)
	loss.Add(1, secondLoss)
	return own, loss
}

func (s *stage) resolveStates(next *stage, first, last int) (own outcome, loss Range) {
	weighted := s.held != nil
	var sum outcomeSum
	var groups []group
	for i := first; i < last; i++ {
		mass := s.masses[i]
		groups = s.appendGroups(groups[:0], s.state(i))
		var node, up, down outcome // the last two are the fates of the other nodes' weight
		clear(s.fates[s.first[i]:s.first[i+1]])
		for _, m := range s.movesOf(i) {
			chance, probability, others := 1.0, s.down, &down
			if !m.down() {
				chance = m.chance(groups, -1)
				probability, others = s.up*chance, &up
			}
			node.add(probability, next.fate(m, m.field))
			for c := s.first[i]; c < s.first[i+1]; c++ {
				fate := next.fate(m, s.follow(s.labels[c], m, groups))
				if s.fates[c].add(probability, fate); weighted {
					others.add(chance*s.held[c], fate)
				}
			}
			if weighted {
				future := outcome{open: next.ahead}
				if m.to != toDropped {
					future = next.future[m.to]
				}
				s.future[i].add(probability, future)
				others.add(chance*mass, future)
			}
		}
		sum.add(mass, node)
		if weighted {
			s.future[i].add(s.weight, node)
			loss.Add(s.up, up.gain(down))
		}
	}
	return sum.value(), loss
}
