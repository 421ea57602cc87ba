package numeric

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func (w Wide) big() *big.Float {
	return new(big.Float).SetMantExp(big.NewFloat(w.fraction), int(w.exponent))
}

// At 53 bits, math/big rounds as float64 does, and has no limit to its exponent.
func TestWideArithmeticRoundsCorrectly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() Wide {
		centres := []int64{0, 512, -512, 1024, -1022, 5000, -5000}
		return scaled(random.NormFloat64(), centres[random.IntN(len(centres))]+random.Int64N(8)-4)
	}
	for range 5000 {
		a, b := draw(), draw()
		exact := func() *big.Float { return new(big.Float).SetPrec(53) }
		for _, c := range []struct {
			got  Wide
			want *big.Float
		}{
			{a.Add(b), exact().Add(a.big(), b.big())}, {a.Sub(b), exact().Sub(a.big(), b.big())},
			{a.Mul(b), exact().Mul(a.big(), b.big())}, {a.Div(b), exact().Quo(a.big(), b.big())},
			{a.Abs().Sqrt(), exact().Set(new(big.Float).SetPrec(200).Sqrt(a.Abs().big()))},
		} {
			if c.got.big().Cmp(c.want) != 0 {
				t.Fatalf("of %v and %v: got %v, want %v", a, b, c.got, c.want)
			}
		}
		if a.Compare(b) != a.big().Cmp(b.big()) {
			t.Fatalf("%v and %v are in the wrong order", a, b)
		}
	}
}

func checkWide(t *testing.T, got Wide, want *big.Float, tolerance float64, inputs ...any) {
	t.Helper()
	ratio, _ := new(big.Float).SetPrec(200).Quo(got.big(), want).Float64()
	if !(math.Abs(ratio-1) <= tolerance) {
		t.Errorf("at %v: got %v, which is %v of the truth", inputs, got, ratio)
	}
}

func TestPowersAndFactorials(t *testing.T) {
	for _, base := range []float64{0.3, 0.999, 7, 1e200, 1e-310, -1.5} {
		want := big.NewFloat(1).SetPrec(200)
		for n := range 3000 {
			checkWide(t, Widen(base).Pow(float64(n)), want, 3e-16, base, n)
			checkWide(t, Widen(base).Pow(-float64(n)), new(big.Float).Quo(big.NewFloat(1), want), 3e-16, base, -n)
			want.Mul(want, big.NewFloat(base))
		}
	}
	want := big.NewFloat(1).SetPrec(200)
	for n := 1.0; n < 5000; n++ {
		checkWide(t, Factorial(n), want.Mul(want, big.NewFloat(n)), 1e-15, n)
	}
}

func TestChooseIsExactWhereItCanBe(t *testing.T) {
	for _, n := range []int64{1, 20, 56, 57, 66, 100, 300, 2500} {
		for k := range min(n+1, 200) {
			want, tolerance := new(big.Int).Binomial(n, k), 1e-15
			if want.BitLen() <= 53 {
				tolerance = 0
			}
			checkWide(t, Choose(float64(n), float64(k)), new(big.Float).SetInt(want), tolerance, n, k)
		}
	}
}

func TestBinomialTailsAgainstDirectSums(t *testing.T) {
	const n = 60
	for _, p := range []float64{1e-30, 0.004, 0.5, 0.9, 1 - 1e-12} {
		for k := 0.0; k < n; k++ {
			sums := [2]*big.Float{new(big.Float).SetPrec(200), new(big.Float).SetPrec(200)}
			miss := new(big.Float).SetPrec(200).Sub(big.NewFloat(1), big.NewFloat(p))
			for hits := range n + 1 {
				mass := new(big.Float).SetPrec(200).SetInt(new(big.Int).Binomial(n, int64(hits)))
				for trial := range n {
					if trial < hits {
						mass.Mul(mass, big.NewFloat(p))
					} else {
						mass.Mul(mass, miss)
					}
				}
				side := sums[0]
				if float64(hits) > k {
					side = sums[1]
				}
				side.Add(side, mass)
			}
			atMost, above := BinomialTails(k, n, Widen(p))
			checkWide(t, atMost, sums[0], 1e-14, p, k)
			checkWide(t, above, sums[1], 1e-14, p, k)
		}
	}
}
