package formula

import (
	"cmp"
	"math"
	"slices"

	"wsnlab/internal/numeric"
	"wsnlab/internal/stats"
	"wsnlab/pipeline/table"
)

// A trial finds the interval of a formula by evaluating it again with its
// uncertain inputs moved. The interval is the range of the formula while each
// input stays in its own, and the standard error is the sum of what each input
// contributes. Both assume the worst correlation, since the true one is unknown.
type trial struct {
	inputs    []input
	positions map[inputKey]int
	moved     bool // the first evaluation, with every input at its value, is over
}

// An inputKey identifies a simulated cell, or an aggregate by its text, so that x − x has no error.
type inputKey struct {
	cell *table.Value
	text string
}

type input struct {
	stats.Estimate
	at        float64 // where it stands in this evaluation
	direction float64 // 1 if the formula rises with it, else −1
}

// mostCornerInputs is the number of inputs up to which every corner of their intervals is tried.
const mostCornerInputs = 6

func exact(x float64) stats.Estimate { return stats.Estimate{Value: x, Low: x, High: x} }

func unknown(x float64) stats.Estimate {
	return stats.Estimate{Value: x, Stderr: math.NaN(), Low: math.NaN(), High: math.NaN()}
}

// read returns where an input stands, and records it if it is new.
func (t *trial) read(key inputKey, x number, e stats.Estimate) number {
	if x.IsNaN() || e == exact(e.Value) {
		return x
	}
	position, known := t.positions[key]
	if !known {
		e.Low, e.High = min(e.Low, e.Value), max(e.High, e.Value)
		t.positions[key] = len(t.inputs)
		t.inputs = append(t.inputs, input{e, e.Value, 1})
		return x
	}
	return numeric.Widen(t.inputs[position].at)
}

// move puts the input a share of the way to its upper end, or to its lower end if the share is negative.
func (in *input) move(share float64) {
	end := in.High
	if share < 0 {
		end, share = in.Low, -share
	}
	if in.at = in.Value + share*(end-in.Value); share == 1 {
		in.at = end
	} else if math.IsNaN(in.at) {
		in.at = in.Value
	}
}

func (m *machine) estimate(t term) stats.Estimate {
	_, e := m.valueAndEstimate(t)
	return e
}

func (m *machine) valueAndEstimate(t term) (number, stats.Estimate) {
	own := &trial{}
	if last := len(m.spareTrials) - 1; last >= 0 {
		own, m.spareTrials = m.spareTrials[last], m.spareTrials[:last]
		own.inputs, own.moved = own.inputs[:0], false
		clear(own.positions)
	} else {
		own.positions = map[inputKey]int{}
	}
	outer := m.trial
	m.trial = own
	defer func() { m.trial, m.spareTrials = outer, append(m.spareTrials, own) }()

	x := t.eval()
	value := x.Float()
	switch {
	case m.failed() || x.IsNaN():
		return empty, unknown(math.NaN())
	case len(own.inputs) == 0:
		return x, exact(value)
	case slices.ContainsFunc(own.inputs, func(in input) bool { return math.IsNaN(in.Low) || math.IsNaN(in.High) }):
		return x, unknown(value)
	}
	own.moved = true
	return x, own.explore(value, func() float64 {
		if !m.spend(t.cost + 10*float64(len(own.inputs))) {
			return math.NaN()
		}
		y := t.eval().Float()
		if m.err != nil { // outside the formula's domain
			y, m.err = math.NaN(), nil
		}
		return y
	})
}

// explore takes the formula's value, and a function that evaluates it where the inputs now stand.
func (t *trial) explore(value float64, eval func() float64) stats.Estimate {
	e, sampled := exact(value), false
	for i := 0; i < len(t.inputs); i++ { // another branch of an if may bring new inputs
		e.Stderr += t.probe(i, value, eval)
		sampled = sampled || t.inputs[i].Stderr > 0
	}
	e.Low, e.High = extremes(value, func(share float64) float64 {
		for i := range t.inputs {
			t.inputs[i].move(share * t.inputs[i].direction)
		}
		return eval()
	})
	if count := len(t.inputs); count > 1 && count <= mostCornerInputs {
		for corner := range 1 << count {
			for i := range count {
				t.inputs[i].move(float64(corner>>i&1*2 - 1))
			}
			if y := eval(); !math.IsNaN(y) {
				e.Low, e.High = min(e.Low, y), max(e.High, y)
			}
		}
	}
	if e.Stderr == 0 && sampled { // flat at the value, as a step is, or a product of two zero counts
		e.Stderr = max(reach(value, e.Low), reach(value, e.High)) / stats.Normal95
	}
	return e
}

// probe sets the direction of one input, and returns its standard error times
// the formula's slope, taken over one standard error to each side.
func (t *trial) probe(i int, value float64, eval func() float64) float64 {
	in := t.inputs[i]
	at := func(x float64) float64 {
		if x == in.Value {
			return value
		}
		t.inputs[i].at = x
		y := eval()
		t.inputs[i].at = in.Value
		return y
	}
	step := in.Stderr
	if !(step > 0) {
		step = (in.High - in.Low) / 4
	}
	var rise, run float64
	var slopes [2]float64 // nearby, and over the whole step
	for _, x := range []float64{max(in.Low, in.Value-step), min(in.High, in.Value+step)} {
		side := math.Copysign(1, x-in.Value)
		if y := at(in.Value + (x-in.Value)/1024); !math.IsNaN(y - value) {
			slopes[0] += side * (y - value)
		}
		y := at(x)
		if !math.IsNaN(y - value) {
			slopes[1] += side * (y - value)
		}
		if change := y - value; change-change == 0 {
			rise, run = rise+math.Abs(change), run+math.Abs(x-in.Value)
		}
	}
	if cmp.Or(slopes[0], slopes[1]) < 0 {
		t.inputs[i].direction = -1
	}
	switch {
	case math.IsInf(in.Stderr, 0) || math.IsNaN(in.Stderr):
		return in.Stderr
	case rise == 0:
		return 0
	}
	return rise / run * in.Stderr
}
