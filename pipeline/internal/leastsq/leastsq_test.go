package leastsq

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// Residuals at right angles to the slopes at some x make that x the exact answer. The slopes
// come from a complex step, which subtracts nothing and so owes nothing to the code under test.
func TestPlantedAnswers(t *testing.T) {
	type model = func(b []complex128, x complex128) complex128
	for name, c := range map[string]struct {
		model           model
		from, to, noise float64
		answer, start   []float64
	}{
		"a curved valley": {func(b []complex128, x complex128) complex128 { return b[0] * cmplx.Exp(b[1]/(x+b[2])) },
			50, 125, 2, []float64{0.005, 6000, 340}, []float64{0.02, 4000, 250}},
		"three decays": {func(b []complex128, x complex128) complex128 {
			return b[0]*cmplx.Exp(-b[1]*x) + b[2]*cmplx.Exp(-b[3]*x) + b[4]*cmplx.Exp(-b[5]*x)
		}, 0, 1.2, 1e-5, []float64{0.1, 1, 0.9, 3, 1.5, 5}, []float64{0.5, 0.7, 3.6, 4.2, 4, 6.3}},
		"a narrow peak far from 0": {func(b []complex128, x complex128) complex128 { return b[0] * cmplx.Exp(-(x-b[1])*(x-b[1])/b[2]) },
			1e9, 1e9 + 400, 0.1, []float64{5, 1e9 + 200, 2500}, []float64{4, 1e9 + 180, 2000}},
		"a line of tiny values": {func(b []complex128, x complex128) complex128 { return b[0] + b[1]*x },
			0, 10, 1e-30, []float64{2e-30, 3e-30}, []float64{0, 1}},
	} {
		const rows = 30
		n, random := len(c.answer), rand.New(rand.NewPCG(1, 2))
		at := func(b []float64, row, stepped int) complex128 {
			z := make([]complex128, n)
			for j := range z {
				if z[j] = complex(b[j], 0); j == stepped {
					z[j] += 1e-100i
				}
			}
			return c.model(z, complex(c.from+(c.to-c.from)*float64(row)/rows, 0))
		}
		slopes := mat.NewDense(rows, n, nil)
		slopes.Apply(func(i, j int, _ float64) float64 { return imag(at(c.answer, i, j)) * 1e100 }, slopes)
		var qr mat.QR
		var q, r, inverse mat.Dense
		qr.Factorize(slopes)
		qr.QTo(&q)
		qr.RTo(&r)
		inverse.Inverse(r.Slice(0, n, 0, n))
		residuals := mat.NewVecDense(rows, nil)
		for k := n; k < rows; k++ {
			residuals.AddScaledVec(residuals, c.noise*random.NormFloat64(), q.ColView(k))
		}
		p := Problem{MostSteps: 1000, Values: func(b, values []float64) error {
			for i := range values {
				values[i] = real(at(b, i, -1))
			}
			return nil
		}}
		for i := range rows {
			p.Targets = append(p.Targets, real(at(c.answer, i, -1))+residuals.AtVec(i))
		}
		result, err := p.Solve(t.Context(), c.start)
		if err != nil || !result.Converged {
			t.Fatalf("%s: %+v, %v", name, result, err)
		}
		influence, _ := result.Influence()
		for j, want := range c.answer {
			if math.Abs(result.X[j]/want-1) > 1e-8 {
				t.Errorf("%s: %v, want %v", name, result.X, c.answer)
			}
			if got, want := mat.Norm(influence.ColView(j), 2), mat.Norm(inverse.RowView(j), 2); math.Abs(got/want-1) > 1e-6 {
				t.Errorf("%s: variable %d moves by %v with the targets, want %v", name, j, got, want)
			}
		}
	}
}

func TestAMinimumAtACorner(t *testing.T) {
	// The first residual is least at the corner x[1] = 3, and the second where x[0] is the same.
	p := Problem{Targets: []float64{-1, 0}, MostSteps: 100, Values: func(x, values []float64) error {
		values[0], values[1] = max(x[1]-3, 2*(3-x[1])), x[0]-x[1]
		return nil
	}}
	stalled, err := p.Solve(t.Context(), []float64{1, 1})
	if err != nil || stalled.Converged {
		t.Fatalf("%+v, %v", stalled, err)
	}
	minimum, variable := p.AtCorner(t.Context(), stalled)
	if minimum == nil || variable != 1 || slices.ContainsFunc(minimum.X, func(x float64) bool { return math.Abs(x-3) > 1e-10 }) {
		t.Errorf("%+v at the corner of variable %d, want 3 and 3", minimum, variable)
	}
}
