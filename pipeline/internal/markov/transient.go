package markov

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"wsnlab/internal/numeric"
)

const (
	mostWork = 3e10 // in multiplications
	// Rounding errors grow with the number of steps, so a longer walk is always squared.
	mostStepped = 1e7
	// A smaller probability counts as 0, since processors are slow with the numbers below it.
	// A walk may have only so many steps that all such losses stay below 1e-270.
	negligible, mostSteps = 1e-305, 1e30
	// Of the exponential series at 1/2 or less, the terms after these are below 1e-20.
	seriesTerms = 17
)

// A walk is a chain in discrete time. Continuous time is the same with a
// Poisson number of steps, which come at the fastest rate of any state.
type walk struct {
	graph            // with chances for rates, and a loop for staying put
	steps    float64 // how many there are, or their mean
	discrete bool
}

func newWalk(g graph, time float64, discrete bool) walk {
	leaving := make([]float64, len(g))
	for i, out := range g {
		for _, e := range out {
			leaving[i] += e.rate
		}
	}
	pace := floats.Max(leaving) // steps in a unit of time
	if discrete {
		pace, time = 1, math.Floor(time+min(rounding*time, 1e-3))
	}
	w := walk{make(graph, len(g)), pace * time, discrete}
	for i, out := range g {
		w.graph[i] = slices.Concat(out, []edge{{int32(i), max(0, pace-leaving[i])}})
		for k := range w.graph[i] {
			w.graph[i][k].rate /= pace
		}
	}
	return w
}

// reached returns the probability of having arrived by a time. It goes step by step or squares the
// matrix of a step, whichever is less work. Some steps are always tried, since a walk may settle early.
func (g graph) reached(ctx context.Context, time float64, discrete bool) (float64, error) {
	if math.IsInf(time, 1) {
		hasArrived := make([]float64, len(g))
		hasArrived[arrived] = 1
		means, err := g.longRunMeans(ctx, [][]float64{hasArrived})
		return floats.Sum(means), err
	}
	w, perStep, canArrive := newWalk(g, time, discrete), 0.0, false
	for _, out := range g {
		perStep += float64(len(out) + 1)
		canArrive = canArrive || slices.ContainsFunc(out, func(e edge) bool { return e.to == arrived })
	}
	if w.steps == 0 || !canArrive {
		return 0, nil
	}
	n := float64(len(g))
	stepping, squaring := (w.steps+10*math.Sqrt(w.steps))*perStep, (seriesTerms+math.Log2(w.steps+n))*n*n*n/4
	patience := math.Inf(1)
	if stepping > min(squaring, mostWork) {
		patience = min(squaring, mostWork/30) / perStep
	}
	if probability, done := w.byStepping(ctx, patience); done || ctx.Err() != nil {
		return probability, ctx.Err()
	}
	if squaring > mostWork || w.steps > mostSteps {
		return 0, fmt.Errorf("following %d states through %.3g moves is past the limit of %.0e steps of work; take a shorter time or fewer states, or use times_to",
			len(g), w.steps, mostWork)
	}
	return w.bySquaring(ctx)
}

// step moves the probabilities of the states on by one step. Those who have arrived
// are dropped first, so that the state arrived holds those who arrive in this step.
func (w walk) step(now, next []float64) {
	clear(next)
	for i, p := range now {
		if p < negligible || i == arrived {
			continue
		}
		for _, e := range w.graph[i] {
			next[e.to] += p * e.rate
		}
	}
}

// settled reports whether a step has scaled all probabilities alike, but for rounding. All later steps then do the same.
func settled(before, after []float64) bool {
	least, most := math.Inf(1), 0.0
	for i := range before {
		if max(before[i], after[i]) > 1e-280 {
			least, most = min(least, after[i]/before[i]), max(most, after[i]/before[i])
		}
	}
	return most-least < 4e-15
}

// byStepping gives up after as many steps as it has patience for.
func (w walk) byStepping(ctx context.Context, patience float64) (probability float64, done bool) {
	now, next := make([]float64, len(w.graph)), make([]float64, len(w.graph))
	now[0] = 1
	there := 0.0               // the probability of having arrived within k steps
	weight := numeric.Widen(1) // stepsᵏ/k!, in proportion to the probability of k steps
	var weights, sum wide
	for k := 0.0; k < patience && w.steps <= mostStepped && ctx.Err() == nil; k++ {
		if w.discrete && k == w.steps {
			return there, true
		}
		weights, sum = weights.Add(weight), sum.Add(weight.Times(there))
		weight = weight.Times(w.steps / (k + 1))
		if probability = sum.Div(weights).Float(); !w.discrete && k > w.steps && weight.Div(weights).Float() <= 1e-19*probability {
			return probability, true
		}
		w.step(now, next)
		hazard := next[arrived] / max(floats.Sum(next), negligible) // the chance to arrive now, for those still on the way
		// With a steady hazard the rest has a closed form, provided that more than k steps are all but certain.
		if int(k)%64 == 63 && k+1000 < w.steps/2 && hazard < 0.5 && settled(now, next) {
			logMissed := -w.steps*hazard - k*math.Log1p(-hazard)
			if w.discrete {
				logMissed = (w.steps - k) * math.Log1p(-hazard)
			}
			return there - (1-there)*math.Expm1(logMissed), true
		}
		there += (1 - there) * hazard
		now, next = next, now
	}
	return 0, false
}

func (w walk) bySquaring(ctx context.Context) (float64, error) {
	n, count := len(w.graph), w.steps
	power := mat.NewDense(n, n, nil)
	for i, out := range w.graph {
		for _, e := range out {
			power.RawRowView(i)[e.to] += e.rate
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
			now.Mul(now, power)
		}
		power.Mul(power, power)
		normalise(power)
	}
	return now.At(0, arrived) / mat.Sum(now), ctx.Err()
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
	normalise(sum)
	return sum
}

// normalise scales each row to the sum 1. Otherwise every squaring would double its rounding error.
func normalise(m *mat.Dense) {
	for i := range m.RawMatrix().Rows {
		row := m.RawRowView(i)
		sum := floats.Sum(row)
		for j, p := range row {
			if row[j] = p / sum; p < negligible {
				row[j] = 0
			}
		}
	}
}
