package reliability

import (
	"errors"
	"math"
	"testing"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/graphtest"
)

func meanTimes(t *testing.T, g *graph.Graph, terminals []int, rates Rates, options Options) Times {
	t.Helper()
	times, err := MeanTimes(t.Context(), g, terminals, []Rates{rates}, options)
	if err != nil {
		t.Fatal(err)
	}
	return times[0]
}

func TestBoundedTimesHoldTheCounts(t *testing.T) {
	g, rates := graphtest.Grid(5).WithNodeFailure(0.5), Rates{2, 50}
	for _, terminals := range [][]int{g.AllNodes(), {0, 12, 24}} {
		want := meanTimes(t, g, terminals, rates, Options{})
		options := Options{Method: Bounded, Precision: 0.02}
		life, orders, lifeErr := meanLife(t.Context(), g, terminals, options)
		got, err := steadyTimes(t.Context(), g, terminals, rates, orders, options)
		if got.MTTF = life.times(1 / rates.Failure); err != nil || lifeErr != nil {
			t.Fatal(err, lifeErr)
		}
		for _, pair := range [][2]Expected{{got.MTTF, want.MTTF}, {got.MTBF, want.MTBF}} {
			if e := pair[0]; e.Method != Bounded || pair[1].Method != Exact || !graphtest.Holds(e.Low, pair[1].Value, e.High, 0) || e.High > 1.1*e.Low {
				t.Errorf("got %+v, want %+v", e, pair[1])
			}
		}
		if !holds(got.Steady, want.Steady.Result) {
			t.Errorf("got %+v, want %+v", got.Steady, want.Steady)
		}
	}
	if _, err := MeanTimes(t.Context(), g, []int{0, 24}, []Rates{rates}, Options{Method: Exact, Memory: 1e3}); !errors.Is(err, ErrOutOfReach) {
		t.Errorf("exact: got %v", err)
	}
}

func TestLifeIntervalsCover(t *testing.T) {
	g, runs := graphtest.Grid(4), 20**coverageRuns
	for _, terminals := range [][]int{g.AllNodes(), {0, 15, 0}} {
		rates := Rates{1, 4}
		want, missed, missedVital := meanTimes(t, g, terminals, rates, Options{}), 0, 0
		for seed := range runs {
			got, orders, err := meanLife(t.Context(), g, terminals, Options{Method: Simulated, Precision: 0.05, Seed: uint64(seed)})
			if err != nil || got.High-got.Low > 0.1*got.Value {
				t.Fatalf("got %+v, %v", got, err)
			}
			if !graphtest.Holds(got.Low, want.MTTF.Value, got.High, 0) {
				missed++
			}
			if vital := orders.Vital(rates.steady()); !graphtest.Holds(vital.Low, 1/want.MTBF.Value, vital.High, 0) || vital.High > 2*vital.Low {
				missedVital++
			}
		}
		if implausible(max(missed, missedVital), runs, 0.05) {
			t.Errorf("%d and %d of %d missed", missed, missedVital, runs)
		}
	}
}

func TestTimesAtTheExtremes(t *testing.T) {
	g, sampled := graphtest.New(3, [2]int{0, 1}), Options{Method: Simulated, Effort: 1e-3}
	for _, options := range []Options{{}, sampled} {
		if got := meanTimes(t, g, []int{0}, Rates{1, 1}, options); !math.IsInf(got.MTTF.Value, 1) || !math.IsInf(got.MTBF.Value, 1) {
			t.Errorf("one terminal: got %+v", got)
		}
		if got := meanTimes(t, g, []int{0, 2}, Rates{1, 1}, options); got.MTTF != exactly(0) || got.Steady.Reliability != 0 {
			t.Errorf("never connected: got %+v", got)
		}
		if got := meanTimes(t, g, []int{0, 1}, Rates{4, 1}, options); !graphtest.Close(got.MTTF.Value, 0.25, 1e-12) || !graphtest.Close(got.MTBF.Value, 1.25, 1e-12) {
			t.Errorf("one link: got %+v", got)
		}
	}
	if got := meanTimes(t, g, []int{0, 1}, Rates{1, 1e-17}, Options{}); !graphtest.Close(got.Steady.Reliability, 1e-17, 1e-12) {
		t.Errorf("hardly ever repaired: got %+v", got)
	}
	if _, err := MeanTimes(t.Context(), g, []int{0, 1}, []Rates{{1, math.NaN()}}, Options{}); err == nil {
		t.Error("took NaN for a rate")
	}
}
