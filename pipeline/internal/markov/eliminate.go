package markov

import (
	"context"
	"fmt"
	"math"
	"slices"

	"wsnlab/internal/numeric"
)

// States are eliminated as by Grassmann, Taksar and Heyman. When state k goes, each way i → k → j
// becomes an edge of the rate q(i,k)·q(k,j)/S(k), where S(k) is the sum of the rates that leave k.
// Loops are dropped, and S is always a fresh sum, so nothing is ever subtracted.
//
// Each state also carries totals: of time, and of each value times time. State i takes over
// q(i,k)/S(k) of the totals of k. In the end one state is left of each closed class, and the ratios of
// its totals are the class's long-run means. A source that leads to the start is never eliminated.
// Its edges end as the probabilities of the classes, and its total time as the mean time to reach what is left.
//
// Numbers are wide, since the odds between the ends of a long chain are far outside a float64.

const (
	mostEliminationSteps = 1e10
	mostArcs             = 12_000_000
)

type wide = numeric.Wide

// An arc is an edge with a wide rate.
type arc struct {
	to   int32
	rate wide
}

type reduction struct {
	out      [][]arc
	from     [][]int32 // the states that lead to each; those that are gone are not removed
	incoming []int32   // how many of those are not gone
	totals   []wide    // a run of width for each state, with the time first
	width    int
	position []int32 // 1 + where each state stands among the arcs that are being added, or 0
	merged   []int32 // for each of those arcs, the last state that had one to the same place

	arcs  int
	steps float64
}

func (r *reduction) totalsOf(state int32) []wide { return r.totals[int(state)*r.width:][:r.width] }

func (r *reduction) source() int32 { return int32(len(r.out) - 1) }

func (r *reduction) addArc(from, to int32, rate wide) {
	r.out[from], r.from[to] = append(r.out[from], arc{to, rate}), append(r.from[to], from)
	r.incoming[to]++
	r.arcs++
}

func newReduction(g graph, values [][]float64) *reduction {
	n, width := len(g)+1, len(values)+1
	r := &reduction{
		out: make([][]arc, n), from: make([][]int32, n), incoming: make([]int32, n),
		totals: make([]wide, n*width), width: width, position: make([]int32, n),
	}
	for i, edges := range g {
		state := int32(i)
		r.out[i] = make([]arc, 0, len(edges))
		for _, e := range edges {
			if twin := slices.IndexFunc(r.out[i], func(a arc) bool { return a.to == e.to }); twin >= 0 {
				r.out[i][twin].rate = r.out[i][twin].rate.Add(numeric.Widen(e.rate))
			} else {
				r.addArc(state, e.to, numeric.Widen(e.rate))
			}
		}
		r.totalsOf(state)[0] = numeric.Widen(1)
		for m := range values {
			r.totalsOf(state)[m+1] = numeric.Widen(values[m][i])
		}
	}
	r.addArc(r.source(), 0, numeric.Widen(1))
	return r
}

// reduce eliminates every state that can be left. To make few new arcs, it takes those with few ways
// through them first: in passes, each of which allows a little more than the cheapest that was left.
func reduce(ctx context.Context, g graph, values [][]float64) (*reduction, error) {
	r := newReduction(g, values)
	left := make([]int32, len(g))
	for i := range left {
		left[i] = int32(i)
	}
	for allowed := 1.0; len(left) > 0; {
		cheapest, kept := math.Inf(1), left[:0]
		for _, state := range left {
			switch ways := float64(r.incoming[state]) * float64(len(r.out[state])); {
			case len(r.out[state]) == 0:
			case ways > allowed:
				cheapest, kept = min(cheapest, ways), append(kept, state)
			case r.steps > mostEliminationSteps || r.arcs > mostArcs:
				return nil, fmt.Errorf("eliminating the %d states is past the limit of %.0e steps of work or %d moves in memory; count like parts in one variable",
					len(g), mostEliminationSteps, mostArcs)
			case ctx.Err() != nil:
				return nil, ctx.Err()
			default:
				r.eliminate(state)
			}
		}
		left, allowed = kept, 1.3*cheapest
	}
	return r, nil
}

func (r *reduction) eliminate(k int32) {
	onward, totals := r.out[k], r.totalsOf(k)
	var sum wide
	for _, a := range onward {
		sum = sum.Add(a.rate)
	}
	r.merged = r.merged[:0]
	for p, a := range onward {
		r.position[a.to], r.merged = int32(p+1), append(r.merged, -1)
		r.incoming[a.to]--
	}
	for _, i := range r.from[k] {
		out := r.out[i]
		if out == nil { // it is gone
			continue
		}
		into := slices.IndexFunc(out, func(a arc) bool { return a.to == k })
		share := out[into].rate.Div(sum)
		out[into], out = out[len(out)-1], out[:len(out)-1]
		r.out[i], r.arcs = out, r.arcs-1
		lacking := len(onward) - r.addToExisting(i, share, onward)
		if r.position[i] > 0 { // the way back to i would be a loop
			lacking--
		}
		for p := 0; lacking > 0; p++ {
			if a := onward[p]; r.merged[p] != i && a.to != i {
				r.addArc(i, a.to, share.Mul(a.rate))
				lacking--
			}
		}
		for m, total := range r.totalsOf(i) {
			r.totalsOf(i)[m] = total.Add(share.Mul(totals[m]))
		}
		r.steps += float64(len(r.out[i]))
	}
	for _, a := range onward {
		r.position[a.to] = 0
	}
	r.out[k], r.from[k], r.arcs = nil, nil, r.arcs-len(onward)
}

// addToExisting adds a share of the onward rates to those arcs of a state that lead
// to the same places, and counts them. Most of the time is spent here.
func (r *reduction) addToExisting(state int32, share wide, onward []arc) (count int) {
	out, position, merged, plainShare := r.out[state], r.position, r.merged, share.Plain()
	for at := range out {
		a := &out[at]
		p := position[a.to] - 1
		if p < 0 {
			continue
		}
		merged[p], count = state, count+1
		if sum := a.rate.Plain() + plainShare*onward[p].rate.Plain(); sum > 1e-280 && sum < 1e280 {
			a.rate = numeric.Widen(sum)
		} else {
			a.rate = a.rate.Add(share.Mul(onward[p].rate))
		}
	}
	return count
}

// longRunMeans weighs the means of each closed class by the probability of ending in it.
func (g graph) longRunMeans(ctx context.Context, values [][]float64) (means []float64, _ error) {
	r, err := reduce(ctx, g, values)
	if err != nil {
		return nil, err
	}
	for m := range values {
		var mean, all wide // all is 1 but for rounding
		for _, class := range r.out[r.source()] {
			totals := r.totalsOf(class.to)
			mean, all = mean.Add(class.rate.Mul(totals[m+1].Div(totals[0]))), all.Add(class.rate)
		}
		means = append(means, mean.Div(all).Float())
	}
	return means, nil
}

// meanTime returns the mean time until the chain has arrived. It is infinite unless arrival is certain.
func (g graph) meanTime(ctx context.Context) (float64, error) {
	r, err := reduce(ctx, g, nil)
	if err != nil {
		return 0, err
	}
	if classes := r.out[r.source()]; len(classes) > 1 || classes[0].to != arrived {
		return math.Inf(1), nil
	}
	time := r.totalsOf(r.source())[0]
	if math.IsInf(time.Float(), 0) {
		err = fmt.Errorf("the mean time %v is too large for a number, whose limit is 1.8e+308", time)
	}
	return time.Float(), err
}
