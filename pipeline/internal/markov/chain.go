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

// arrived is the one state that stands for all the states of a target. No edge leaves it.
const arrived = 1

// Rows returns one row, with the means and then the measures of the targets.
func (c *Chain) Rows(ctx context.Context, f *pointwise.Frame) (schema.Rows, error) {
	var row []table.Value
	if len(c.Means) > 0 {
		g, values, err := c.explore(ctx, f, c.Means, nil)
		if err != nil {
			return nil, err
		}
		means, err := g.longRunMeans(ctx, values)
		if err != nil {
			return nil, fmt.Errorf("chain.means: %w", err)
		}
		for _, mean := range means {
			row = append(row, table.Float(mean))
		}
	}
	for _, target := range c.Targets {
		x, err := c.measure(ctx, f, target)
		if err != nil {
			return nil, err
		}
		row = append(row, table.Float(x))
	}
	return schema.Rows{row}, nil
}

func (c *Chain) measure(ctx context.Context, f *pointwise.Frame, target Target) (x float64, _ error) {
	var time float64
	if target.By != nil {
		clear(f.Variables) // an error in the time should name no state
		if time = f.Number(target.By); time < 0 {
			f.Fail(target.By, "the time %v is negative", time)
		}
	}
	g, _, err := c.explore(ctx, f, nil, target.When)
	switch {
	case err != nil, g == nil && target.By == nil:
		return 0, err
	case g == nil:
		return 1, nil
	case target.By == nil:
		x, err = g.meanTime(ctx)
	default:
		x, err = g.reached(ctx, time, c.Discrete)
	}
	if err != nil {
		return 0, fmt.Errorf("%s: %w", target.When.Key, err)
	}
	return x, nil
}

// An explorer numbers the states in the order in which it meets them.
type explorer struct {
	*pointwise.Frame
	target  *pointwise.Term // may be nil
	states  []string        // the variables of each, as varints
	numbers map[string]int32
	buffer  []byte
}

// explore lists the states that the chain reaches, with the value of each mean in each of them.
// It does not look beyond the target. If the chain starts in the target, the graph is nil.
func (c *Chain) explore(ctx context.Context, f *pointwise.Frame, means []*pointwise.Term, target *pointwise.Term) (g graph, values [][]float64, _ error) {
	x := &explorer{Frame: f, target: target, numbers: map[string]int32{}}
	clear(f.Variables)
	if x.stateAfter("", c.Start) == arrived {
		return nil, nil, f.Err
	}
	if target != nil {
		x.states = append(x.states, "") // keeps the place of arrived
	}
	values = make([][]float64, len(means))
	for state, edges := 0, 0; state < len(x.states) && f.Err == nil; state++ {
		if g = append(g, nil); target != nil && state == arrived {
			continue
		}
		x.enter(x.states[state])
		for i, mean := range means {
			values[i] = append(values[i], f.Finite(mean))
		}
		g[state] = x.edgesFrom(int32(state), c)
		if edges += len(g[state]); len(x.states) > mostStates || edges > mostEdges {
			return nil, nil, fmt.Errorf("the chain is past the limit of %d states or %d moves between them, and has come to %s; does a move lack a when that bounds it?",
				mostStates, mostEdges, f.Describe())
		}
		if state%1024 == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
	}
	return g, values, f.Err
}

// enter sets the variables to those of a state.
func (x *explorer) enter(state string) {
	for i, rest := 0, []byte(state); len(rest) > 0; i++ {
		value, size := binary.Varint(rest)
		x.Variables[i], rest = table.Int(int(value)), rest[size:]
	}
}

// stateAfter returns the number of the state that follows the one that has been entered.
// The terms give the variables' new values, all computed from the old ones.
func (x *explorer) stateAfter(entered string, terms []*pointwise.Term) int32 {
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
	if number, known := x.numbers[string(x.buffer)]; known {
		return number
	}
	state := string(x.buffer)
	if x.target != nil {
		x.enter(state)
		defer x.enter(entered)
		if x.Holds(x.target) {
			return arrived
		}
	}
	x.numbers[state], x.states = int32(len(x.states)), append(x.states, state)
	return int32(len(x.states) - 1)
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
			if to := x.stateAfter(x.states[state], move.To); to != state {
				out = append(out, edge{to, rate})
			}
		}
	}
	return out
}
