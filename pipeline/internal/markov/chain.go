// Package markov computes measures of a Markov chain that guarded moves define.
//
// It first lists the states that the moves reach. Long-run means and mean times then
// come from eliminating states, and probabilities by a given time from stepping through time.
// Both add and multiply only, so that a small result keeps its digits.
package markov

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"reflect"
	"slices"

	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// Origin is where the code that computes a chain starts.
var Origin = []string{reflect.TypeFor[Chain]().PkgPath()}

const (
	mostStates = 2_000_000
	mostEdges  = 10_000_000
	// A sum of chances may pass 1, and a variable miss a whole number, by this share.
	rounding = 1e-12
)

// A Chain is the definition of one. Its states are the values of some whole-number variables.
type Chain struct {
	Start    []*pointwise.Term // for each variable
	Moves    []Move
	Discrete bool // time goes in steps, and the moves' rates are chances
	Means    []*pointwise.Term
	Targets  []Target
}

// A Move leads from each state in which When holds to another.
type Move struct {
	When, Rate *pointwise.Term   // When is nil for always
	To         []*pointwise.Term // for each variable; nil if it stays
}

// A Target is the states in which When holds. Its measure is the probability
// of having got there by the time By, or without By the mean time to get there.
type Target struct{ When, By *pointwise.Term }

// A graph has the edges that leave each state. The chain starts in state 0, and no edge is a loop.
type graph [][]edge

type edge struct {
	to   int32
	rate float64
}

// A space is the states that a chain reaches, with what its measures need to know of each.
type space struct {
	graph
	values   [][]float64 // by mean and state
	inTarget [][]bool    // by target and state
}

// Rows returns one row, with the means and then the measures of the targets.
func (c *Chain) Rows(ctx context.Context, f *pointwise.Frame) (schema.Rows, error) {
	times := make([]float64, len(c.Targets))
	for i, target := range c.Targets {
		if target.By == nil {
			continue
		}
		if times[i] = f.Number(target.By); times[i] < 0 {
			f.Fail(target.By, "the time %v is negative", times[i])
		}
	}
	s, err := c.explore(ctx, f)
	if err != nil {
		return nil, err
	}
	means, err := s.longRunMeans(ctx, s.values)
	if err != nil {
		return nil, fmt.Errorf("chain.means: %w", err)
	}
	var row []table.Value
	for _, mean := range means {
		row = append(row, table.Float(mean))
	}
	for i, target := range c.Targets {
		var x float64
		switch g := s.until(s.inTarget[i]); {
		case s.inTarget[i][0] && target.By == nil:
		case s.inTarget[i][0]:
			x = 1
		case target.By == nil:
			x, err = g.meanTime(ctx)
		default:
			x, err = g.reached(ctx, times[i], c.Discrete)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", target.When.Key, err)
		}
		row = append(row, table.Float(x))
	}
	return schema.Rows{row}, nil
}

// An explorer numbers the states in the order in which it meets them.
type explorer struct {
	*pointwise.Frame
	states  []string // the variables of each, as varints
	numbers map[string]int32
	buffer  []byte
}

func (c *Chain) explore(ctx context.Context, f *pointwise.Frame) (*space, error) {
	x := &explorer{Frame: f, numbers: map[string]int32{}}
	s := &space{values: make([][]float64, len(c.Means)), inTarget: make([][]bool, len(c.Targets))}
	x.stateAfter(c.Start)
	for state, edges := 0, 0; state < len(x.states) && f.Err == nil; state++ {
		x.enter(state)
		for i, mean := range c.Means {
			s.values[i] = append(s.values[i], f.Finite(mean))
		}
		goesOn := len(c.Means) > 0 // what follows a state that is in every target matters only to means
		for i, target := range c.Targets {
			holds := f.Holds(target.When)
			s.inTarget[i], goesOn = append(s.inTarget[i], holds), goesOn || !holds
		}
		var out []edge
		if goesOn {
			out = x.edgesFrom(int32(state), c)
		}
		s.graph, edges = append(s.graph, out), edges+len(out)
		if len(x.states) > mostStates || edges > mostEdges {
			return nil, fmt.Errorf("the chain is past the limit of %d states or %d moves between them, and has come to %s; does a move lack a when that bounds it?",
				mostStates, mostEdges, f.Describe())
		}
		if state%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return s, f.Err
}

// enter sets the variables to those of a state.
func (x *explorer) enter(state int) {
	x.buffer = append(x.buffer[:0], x.states[state]...)
	for i, rest := 0, x.buffer; len(rest) > 0; i++ {
		value, size := binary.Varint(rest)
		x.Variables[i], rest = table.Int(int(value)), rest[size:]
	}
}

// stateAfter returns the number of the state in which the variables have new values, all computed from the old ones.
func (x *explorer) stateAfter(terms []*pointwise.Term) int32 {
	x.buffer = x.buffer[:0]
	for i, term := range terms {
		value := x.Variables[i].Float()
		if term != nil {
			value = x.Finite(term)
			if size := math.Abs(value); size > 1e15 || math.Abs(value-math.Round(value)) > min(rounding*max(size, 1), 1e-3) {
				x.Fail(term, "%v is not a whole number of at most 15 digits", value)
			}
		}
		x.buffer = binary.AppendVarint(x.buffer, int64(math.Round(value)))
	}
	number, known := x.numbers[string(x.buffer)]
	if !known {
		number, x.states = int32(len(x.states)), append(x.states, string(x.buffer))
		x.numbers[x.states[number]] = number
	}
	return number
}

// edgesFrom applies the moves to the state that has been entered. Two edges may lead to the same state.
func (x *explorer) edgesFrom(state int32, c *Chain) (out []edge) {
	total := 0.0
	for _, move := range c.Moves {
		if move.When != nil && !x.Holds(move.When) {
			continue
		}
		rate := x.Finite(move.Rate)
		switch total += rate; {
		case rate < 0:
			x.Fail(move.Rate, "%v is negative", rate)
		case c.Discrete && total > 1+rounding:
			x.Fail(move.Rate, "the chances of the moves add up to %v, which is more than 1", total)
		case math.IsInf(total, 0):
			x.Fail(move.Rate, "the sum of the rates is too large for a number")
		case rate > 0:
			if to := x.stateAfter(move.To); to != state {
				out = append(out, edge{to, rate})
			}
		}
	}
	return out
}

// arrived is the one state that stands for a whole target, in a graph that until has made.
const arrived = 1

// until returns the chain up to its first arrival in a target, where it then stays.
func (g graph) until(inTarget []bool) graph {
	numbers := make([]int32, len(g))
	stopped, order := graph{nil, nil}, []int32{0}
	for next := 0; next < len(order); next++ {
		out := slices.Clone(g[order[next]])
		for i, e := range out {
			if inTarget[e.to] {
				numbers[e.to] = arrived
			} else if e.to != 0 && numbers[e.to] == 0 {
				numbers[e.to], stopped, order = int32(len(stopped)), append(stopped, nil), append(order, e.to)
			}
			out[i].to = numbers[e.to]
		}
		stopped[numbers[order[next]]] = out
	}
	return stopped
}
