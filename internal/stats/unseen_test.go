package stats

import (
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// coverage is the exact chance that an interval holds the mean of samples that are rare with probability p, and else usual.
func coverage(samples int, p, usual, rare float64, estimate func(Moments) Estimate) (chance float64) {
	mean := usual + p*(rare-usual)
	for hits := range samples + 1 {
		n, k := float64(samples), float64(hits)
		likelihood := distuv.Binomial{N: n, P: p}.Prob(k)
		if likelihood < 1e-5 {
			continue
		}
		e := estimate(Moments{n, k*rare + (n-k)*usual, (rare - usual) * (rare - usual) * k * (n - k) / n})
		if e.Low <= mean && mean <= e.High {
			chance += likelihood
		}
	}
	return chance
}

func TestUnseenSamplesAreAllowedFor(t *testing.T) {
	for _, samples := range []int{2, 10, 200} {
		for p := 1e-4; p < 0.5; p *= 1.3 {
			probability := func(m Moments) Estimate { return m.Proportion().WithUnseen(float64(samples), 0, 1) }
			time := func(m Moments) Estimate { return m.Mean().WithUnseenBetween(float64(samples), m.Mean().Value, 50) }
			got := []float64{coverage(samples, p, 0.25, 1, probability), coverage(samples, p, 0.75, 0, probability)}
			if p < 0.1 { // or else the short times are the rare ones
				got = append(got, coverage(samples, p, 2, 50, time))
			}
			for law, chance := range got {
				if chance < 0.93 {
					t.Errorf("law %d, %d samples, p = %g: coverage %.3f", law, samples, p, chance)
				}
			}
		}
	}
	if plain := coverage(200, 1e-3, 0.25, 1, Moments.Proportion); plain > 0.2 {
		t.Errorf("these cases are too easy: Wilson's interval covers %.3f", plain)
	}
}

func TestASoundIntervalIsKept(t *testing.T) {
	var m Moments
	m.AddTrials(300, 1000)
	if e := m.Proportion(); e.WithUnseen(1000, 0, 1) != e {
		t.Errorf("%+v became %+v", e, e.WithUnseen(1000, 0, 1))
	}
}
