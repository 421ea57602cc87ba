package stats

import (
	"math"
	"testing"

	"wsnlab/internal/numeric"
)

// leastCoverage sums the binomial law over the counts whose interval holds p, for p on a fine grid.
func leastCoverage(n int, estimate func(Moments) Estimate, t *testing.T) (least, at float64) {
	intervals := make([]Estimate, n+1)
	for k := range intervals {
		var m Moments
		m.AddTrials(k, n)
		e := estimate(m)
		if intervals[k] = e; !(0 <= e.Low && e.Low <= e.Value && e.Value <= e.High && e.High <= 1 && e.Low < e.High) {
			t.Errorf("%d of %d gives %v", k, n, e)
		}
	}
	least = 1
	for rare := 0.01 / float64(n); rare <= 0.5; rare *= 1.02 {
		for _, p := range []float64{rare, 1 - rare} {
			coverage := 0.0
			for k, mass := range numeric.NewBinomial(n, p, 1-p).Each {
				if intervals[k].Low <= p && p <= intervals[k].High {
					coverage += mass
				}
			}
			if coverage < least {
				least, at = coverage, p
			}
		}
	}
	return least, at
}

func TestSharesAreCovered(t *testing.T) {
	for _, n := range []int{2, 5, 10, 20, 30, 50, 100, 300, 1000} {
		for name, estimate := range map[string]func(Moments) Estimate{
			"a mean of zeros and ones": func(m Moments) Estimate { return m.Mean().AsShare(m.Count, m.Count) },
			"a proportion":             Moments.Proportion,
		} {
			least, p := leastCoverage(n, estimate, t)
			if t.Logf("%s of %d: %.3f at p = %.4g", name, n, least, p); least < 0.905 {
				t.Errorf("%s of %d covers only %.3f at p = %.4g", name, n, least, p)
			}
		}
	}
}

func TestSoundSharesKeepTheirInterval(t *testing.T) {
	var m Moments
	m.AddTrials(fewEvents, 100)
	if e := m.Mean(); e.AsShare(100, 100) != e {
		t.Errorf("%v became %v", e, e.AsShare(100, 100))
	}
}

// With one event, the limit is the p at which 1 − (1 − p)^n is 2.5%.
func TestLimitOfOneEvent(t *testing.T) {
	for _, n := range []float64{2, 30, 1e4, 3e4, 2e7, 1e15} {
		if got, want := exactLimit(1, n), -math.Expm1(math.Log(0.975)/n); math.Abs(got/want-1) > 1e-8 {
			t.Errorf("one of %v: got %v, want %v", n, got, want)
		}
		if got, want := exactLimit(n, n), math.Pow(0.025, 1/n); math.Abs(got-want) > 1e-8/n+2e-16 {
			t.Errorf("all of %v: got %v, want %v", n, got, want)
		}
	}
}

// One run in ten loses all its packets. That is one event, however many packets a run has.
func TestEventsThatComeTogetherCountOnce(t *testing.T) {
	var runs Moments
	runs.AddTrials(1, 10)
	got, want := runs.Mean().AsShare(10_000, 10), runs.Mean().AsShare(10, 10)
	if math.Abs(got.Low-want.Low) > 1e-9 || math.Abs(got.High-want.High) > 1e-9 {
		t.Errorf("got %v, want %v", got, want)
	}
}
