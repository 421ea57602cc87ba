package markov

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// line has the states 0 to last, which go up and down at the given rates.
func line(last int, up, down float64) graph {
	g := make(graph, last+1)
	for i := range int32(last) {
		g[i], g[i+1] = append(g[i], edge{i + 1, up}), append(g[i+1], edge{i, down})
	}
	return g
}

// untilLast makes the last state the one in which the chain has arrived.
func (g graph) untilLast() graph {
	last := int32(len(g) - 1)
	numbers := make([]int32, len(g))
	for i := range numbers {
		numbers[i] = int32(i)
	}
	numbers[last], numbers[arrived] = arrived, last
	stopped := make(graph, len(g))
	for i, out := range g[:last] {
		for _, e := range out {
			stopped[numbers[i]] = append(stopped[numbers[i]], edge{numbers[e.to], e.rate})
		}
	}
	return stopped
}

// Sparse random chains have transient states, several closed classes and targets that may be missed.
func TestRandomChainsAgainstDenseMatrices(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	certain, uncertain := 0, 0
	for range 150 {
		n := 2 + random.IntN(9)
		g, values, rates := make(graph, n), make([]float64, n), mat.NewDense(n, n, nil)
		for i := range g {
			values[i] = random.Float64()
			for range random.IntN(4) {
				if to, rate := random.IntN(n), 0.1+0.2*random.Float64(); to != i {
					g[i] = append(g[i], edge{int32(to), rate})
					rates.RawRowView(i)[to] += rate
					rates.RawRowView(i)[i] -= rate
				}
			}
		}
		after := func(time float64) *mat.Dense {
			var m mat.Dense
			m.Scale(time, rates)
			m.Exp(&m)
			return &m
		}
		means, _ := g.longRunMeans(t.Context(), [][]float64{values})
		near(t, "the mean", means[0], mat.Dot(after(1e5).RowView(0), mat.NewVecDense(n, values)), 1e-9)

		stopped := g.untilLast()
		clear(rates.RawRowView(n - 1))
		for _, time := range []float64{3, 3000} { // the first is found by stepping, and the second by squaring
			got, _ := stopped.reached(t.Context(), time, false)
			near(t, "1 + the probability", 1+got, 1+after(time).At(0, n-1), 1e-11)
		}

		// In steps, the mean time is the sum of the chances of not having arrived.
		var step mat.Dense
		step.Apply(func(i, j int, rate float64) float64 { return rate + map[bool]float64{true: 1}[i == j] }, rates)
		now, sum := mat.NewVecDense(n, nil), 0.0
		now.SetVec(0, 1)
		for steps := range 20_000 {
			if steps == 5 || steps == 999 {
				got, _ := stopped.reached(t.Context(), float64(steps), true)
				near(t, "the probability in steps", got, now.AtVec(n-1), 1e-11)
			}
			sum += 1 - now.AtVec(n-1)
			now.MulVec(step.T(), now)
			if steps > 999 && now.AtVec(n-1) == 0 {
				break
			}
		}
		if certain++; now.AtVec(n-1) < 1-1e-9 {
			sum, certain, uncertain = math.Inf(1), certain-1, uncertain+1
		}
		time, _ := stopped.meanTime(t.Context())
		near(t, "the mean time", time, sum, 1e-7)
	}
	if certain < 30 || uncertain < 30 {
		t.Errorf("%d targets were certain and %d were not", certain, uncertain)
	}
}

func TestSmallResultsKeepTheirDigits(t *testing.T) {
	const last, ratio = 10, 1e-3
	atEnd := make([]float64, last+1)
	atEnd[last] = 1
	means, _ := line(last, ratio, 1).longRunMeans(t.Context(), [][]float64{atEnd})
	near(t, "the share of the last state", means[0], 1e-30*(1-ratio), 1e-13)

	// Without a way down, arriving takes a Poisson count of 30.
	g, tail := line(30, 1, 0).untilLast(), 0.0
	for k := 30.0; k < 50; k++ {
		tail += math.Exp(-0.1) * math.Pow(0.1, k) / math.Gamma(k+1)
	}
	w := newWalk(g, 0.1, false)
	stepped, _ := w.byStepping(t.Context(), 1000)
	squared, _ := w.bySquaring(t.Context())
	near(t, "the stepped probability", stepped, tail, 1e-12)
	near(t, "the squared probability", squared, tail, 1e-12)

	// Over 1e15 repair times, a rare loss comes at the rate 1/MTTF.
	stiff := line(3, 1e-10, 1).untilLast()
	time, _ := stiff.meanTime(t.Context())
	lost, _ := stiff.reached(t.Context(), 1e15, false)
	near(t, "the mean time", time, 1e30*(1+2e-10), 1e-13)
	near(t, "the probability of a loss", lost, 1e15/time, 1e-12)
}

// A repairable system settles within a few hundred steps, and the rest of its time takes none.
func TestAWalkThatSettles(t *testing.T) {
	for _, discrete := range []bool{false, true} {
		for _, failure := range []float64{1e-4, 0.2} {
			w := newWalk(line(12, failure, 0.5).untilLast(), 2e5, discrete)
			stepped, done := w.byStepping(t.Context(), 2000)
			squared, _ := w.bySquaring(t.Context())
			if near(t, "the stepped probability", stepped, squared, 1e-12); !done {
				t.Errorf("with the failure rate %v, the walk has not settled", failure)
			}
		}
	}
}

// The odds between the ends of this line and its middle are 1e-3000, and each end holds half of the time.
func TestABarrierBeyondTheRangeOfAFloat(t *testing.T) {
	const half = 1000
	g, upper := line(2*half+1, 1, 1), make([]float64, 2*half+2)
	for i, out := range g {
		for k, e := range out {
			if i <= half == (int(e.to) > i) {
				out[k].rate = 1e-3
			}
		}
		if i > half {
			upper[i] = 1
		}
	}
	means, _ := g.longRunMeans(t.Context(), [][]float64{upper})
	near(t, "the share of the upper half", means[0], 0.5, 1e-11)
	if _, err := g.untilLast().meanTime(t.Context()); err == nil {
		t.Error("a finite time of 1e3000 passes for a number")
	}
}
