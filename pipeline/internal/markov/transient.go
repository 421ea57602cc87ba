package markov

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"wsnlab/internal/numeric"
)

const (
	mostTransientSteps = 3e10
	// A smaller probability counts as 0, since processors are slow with the numbers below it.
	negligible = 1e-305
	// Of the exponential series at 1/2 or less, the terms after these are below 1e-20.
	seriesTerms = 17
)

// A walk is a chain in discrete time. Continuous time is the same with a
// Poisson number of steps, which come at the fastest rate of any state.
type walk struct {
	graph              // the chance of an edge is its rate divided by pace
	pace     float64   // steps in a unit of time
	stay     []float64 // the chance of each state to stay put
	steps    float64   // how many there are, or their mean
	discrete bool
}

// reached returns the probability of having arrived by a time. It goes step by step
// or squares the matrix of a step, whichever is less work.
func (g graph) reached(ctx context.Context, time float64, discrete bool) (float64, error) {
	if math.IsInf(time, 1) {
		probability, _, err := g.arrival(ctx)
		return probability, err
	}
	w := walk{graph: g, stay: make([]float64, len(g)), discrete: discrete}
	leaving, edges, canArrive := make([]float64, len(g)), 0.0, false
	for i, out := range g {
		for _, e := range out {
			leaving[i], edges, canArrive = leaving[i]+e.rate, edges+1, canArrive || e.to == arrived
		}
	}
	if w.pace = floats.Max(leaving); discrete {
		w.pace, time = 1, math.Floor(time+min(rounding*time, 1e-3))
	}
	if w.steps = w.pace * time; !canArrive || w.steps == 0 {
		return 0, nil
	}
	for i := range g {
		w.stay[i] = max(0, (w.pace-leaving[i])/w.pace)
	}
	n := float64(len(g))
	stepping, squaring := (w.steps+10*math.Sqrt(w.steps))*(n+edges), (seriesTerms+math.Log2(w.steps+n))*n*n*n/4
	switch {
	case min(stepping, squaring) > mostTransientSteps:
		return 0, fmt.Errorf("following %d states through %.3g moves is past the limit of %.0e steps of work; take a shorter time or fewer states, or use times_to",
			len(g), w.steps, mostTransientSteps)
	case stepping < squaring:
		return w.byStepping(ctx)
	}
	return w.bySquaring(ctx)
}

// step moves a distribution over the states on by one step.
func (w walk) step(now, next []float64) {
	clear(next)
	for i, p := range now {
		if p < negligible {
			continue
		}
		next[i] += p * w.stay[i]
		p /= w.pace
		for _, e := range w.graph[i] {
			next[e.to] += p * e.rate
		}
	}
}

func (w walk) byStepping(ctx context.Context) (float64, error) {
	now, next := make([]float64, len(w.graph)), make([]float64, len(w.graph))
	now[0] = 1
	weight := numeric.Widen(1) // stepsᵏ/k!, in proportion to the probability of k steps
	var weights, sum wide
	for k := 0.0; ctx.Err() == nil; k++ {
		there := now[arrived] / floats.Sum(now) // the sum is 1 but for rounding
		if w.discrete && k == w.steps {
			return there, nil
		}
		weights, sum = weights.Add(weight), sum.Add(weight.Times(there))
		weight = weight.Times(w.steps / (k + 1))
		if probability := sum.Div(weights).Float(); !w.discrete && k > w.steps && weight.Div(weights).Float() <= 1e-19*probability {
			return probability, nil
		}
		w.step(now, next)
		now, next = next, now
	}
	return 0, ctx.Err()
}

func (w walk) bySquaring(ctx context.Context) (float64, error) {
	n, count := len(w.graph), w.steps
	power := mat.NewDense(n, n, nil)
	for i, out := range w.graph {
		power.Set(i, i, w.stay[i])
		for _, e := range out {
			power.RawRowView(i)[e.to] += e.rate / w.pace
		}
	}
	if !w.discrete {
		// Time is cut into pieces so short that even the longest way to the target takes few steps in each.
		count = math.Exp2(math.Ceil(math.Log2(w.steps+float64(n))) + 1)
		power = exponential(power, w.steps/count)
	}
	now := mat.NewDense(1, n, nil)
	now.Set(0, 0, 1)
	for ; count > 0 && ctx.Err() == nil; count = math.Floor(count / 2) {
		if math.Mod(count, 2) == 1 {
			now = product(now, power)
		}
		power = product(power, power)
	}
	return now.At(0, arrived), ctx.Err()
}

// exponential returns the matrix of a Poisson number of steps with a small mean, by Horner's rule.
func exponential(step *mat.Dense, mean float64) *mat.Dense {
	n, _ := step.Dims()
	sum := mat.NewDense(n, n, nil)
	for k := seriesTerms + 1.0; k > 0; k-- {
		sum.Mul(step, sum)
		sum.Scale(mean/k, sum)
		for i := range n {
			sum.RawRowView(i)[i]++
		}
	}
	return normalised(sum)
}

func product(a, b *mat.Dense) *mat.Dense {
	var m mat.Dense
	m.Mul(a, b)
	return normalised(&m)
}

// normalised scales each row to the sum 1. Otherwise every squaring would double its rounding error.
func normalised(m *mat.Dense) *mat.Dense {
	for i := range m.RawMatrix().Rows {
		row := m.RawRowView(i)
		sum := floats.Sum(row)
		for j, p := range row {
			if row[j] = p / sum; p < negligible {
				row[j] = 0
			}
		}
	}
	return m
}
