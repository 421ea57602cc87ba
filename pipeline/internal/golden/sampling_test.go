package golden

import (
	"math"
	"math/rand/v2"
	"testing"

	"wsnlab/internal/stats"
	"wsnlab/pipeline/findings"
	"wsnlab/pipeline/internal/simulated"
	"wsnlab/pipeline/table"
)

type law func(*rand.Rand) float64

func sometimes(chance float64, rare, usual law) law {
	return func(r *rand.Rand) float64 {
		if r.Float64() < chance {
			return rare(r)
		}
		return usual(r)
	}
}

func near(centre, width float64) law {
	return func(r *rand.Rand) float64 { return centre + width*r.Float64() }
}

var normal law = (*rand.Rand).NormFloat64

func sample(r *rand.Rand, draw law, n int) (m stats.Moments) {
	for range n {
		m.Add(draw(r))
	}
	return m
}

// fails puts two estimates through the comparison, as one row each.
func fails(chance *sampling, old, now stats.Estimate) bool {
	row := func(e stats.Estimate) simulated.Table {
		return simulated.Table{Table: &table.Table{
			Columns: []table.Column{{Name: "v"}, {Name: "v_stderr"}, {Name: "v_low"}, {Name: "v_high"}},
			Rows:    [][]table.Value{simulated.Append(nil, e)},
		}}
	}
	c := comparison{golden: row(old), result: row(now), sampling: chance}
	return findings.Fails(c.run())
}

// The level is high, so that few pairs can show a breach.
func TestANewSeedRarelyFailsWhateverTheLaw(t *testing.T) {
	const level, samples = 0.002, 110 // which make 5995 pairs
	for name, draw := range map[string]law{
		"uniform":    near(0, 1),
		"skewed":     func(r *rand.Rand) float64 { return min(1, math.Exp(2*r.NormFloat64()-8)) },
		"coin":       sometimes(0.5, near(1, 0), near(0, 0)),
		"two peaks":  sometimes(0.5, near(0.9, 1e-3), near(0.1, 1e-3)),
		"rare event": sometimes(0.02, near(1, 0), near(0, 0)),
		"rare giant": sometimes(0.02, near(0.5, 0.5), near(0, 1e-3)),
	} {
		for _, n := range []int{2, 3, 5, 7, 10, 50} {
			for form, summarise := range map[string]func(stats.Moments) stats.Estimate{"mean": stats.Moments.Mean, "proportion": stats.Moments.Proportion} {
				r, chance := rand.New(rand.NewPCG(uint64(n), 1)), &sampling{level: level, onlyReseeded: true, seedChanged: true}
				if form == "mean" {
					chance.ofMeans, chance.runs = true, n
				}
				var earlier []stats.Estimate
				alarms, pairs := 0, 0
				for range samples {
					now := summarise(sample(r, draw, n))
					for _, old := range earlier {
						if pairs++; fails(chance, old, now) {
							alarms++
						}
					}
					earlier = append(earlier, now)
				}
				if rate := float64(alarms) / float64(pairs); rate > 2*level { // pairs share samples, so their rate is rough
					t.Errorf("%s of %d from %s: %.4f false alarms, against %g", form, n, name, rate, level)
				}
			}
		}
	}
}

func TestALargerRareLossIsNoJumpOfTheError(t *testing.T) {
	once := func(size float64) stats.Estimate {
		m := stats.Moments{Count: 19}
		m.Add(size)
		return m.Mean()
	}
	if fails(&sampling{level: 1e-4, ofMeans: true, runs: 20}, once(1), once(13)) {
		t.Error("one run that lost 13 packets fails against one that lost 1")
	}
}

func TestARealShiftFails(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		n        int
		shift    float64 // in standard deviations of one sample
		reseeded bool
	}{{3, 100, false}, {5, 12, false}, {10, 6, true}, {20, 3, true}, {3000, 0.25, true}} {
		chance := &sampling{level: 1e-4, onlyReseeded: c.reseeded}
		for range 20 {
			moved := sample(r, func(r *rand.Rand) float64 { return normal(r) + c.shift }, c.n)
			if !fails(chance, sample(r, normal, c.n).Mean(), moved.Mean()) {
				t.Errorf("%+v passes", c)
			}
		}
	}
}

func TestAnIntervalTellsItsNumberOfSamples(t *testing.T) {
	r, chance := rand.New(rand.NewPCG(1, 2)), &sampling{}
	for _, n := range []int{2, 3, 10, 40} {
		e := sample(r, near(0, 0.3), n).Mean()
		if got := chance.freedom(estimate{Estimate: e}); got != float64(n-1) {
			t.Errorf("%d samples have %v degrees of freedom", n, got)
		}
	}
}
