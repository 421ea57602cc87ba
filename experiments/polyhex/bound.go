package polyhex

import (
	"context"
	"math"

	"wsnlab/internal/numeric"
)

// weigh returns the probability of the counted patterns and that of all others,
// each summed directly, when a cell is empty with probability q.
func weigh(counts []uint64, q float64) (counted, others float64) {
	cells, patterns := len(counts)-1, uint64(1)
	for empty, count := range counts {
		weight := math.Pow(q, float64(empty)) * math.Pow(1-q, float64(cells-empty))
		counted += float64(count) * weight
		others += float64(patterns-count) * weight
		patterns = patterns * uint64(cells-empty) / uint64(empty+1)
	}
	return min(counted, 1), min(others, 1)
}

// logBound is the logarithm of the paper's lower bound for one polyhex: Lemma 2
// up to the base level, then Lemma 4, P ← P⁷ + P⁶·q^size.
func logBound(level, base int, q float64) float64 {
	base = min(base, level)
	good, bad := weigh(censusOf(base).good, q)
	logP := numeric.Log(good)
	if bad < 0.5 {
		logP = math.Log1p(-bad)
	}
	for z := base; z < level; z++ {
		centre := numeric.LogAdd(logP, float64(size(z))*numeric.Log(q))
		if logP > -0.5 { // LogAdd would drop a q^size that is tiny beside P but not beside 1 − P
			centre = math.Log1p(math.Expm1(logP) + math.Pow(q, float64(size(z))))
		}
		logP = 6*logP + min(centre, 0)
	}
	return logP
}

// exactSplit is the true probability that the non-empty cells are not
// connected, or NaN above the levels that can be counted.
func exactSplit(level int, q float64) float64 {
	if level > highestSweptLevel {
		return math.NaN()
	}
	_, split := weigh(censusOf(level).connected, q)
	return split
}

// A region is a patch of equal polyhexes, with the way that its bound is found.
type region struct {
	Level     int    `param:"level" range:"[1, 16]" doc:"level z of each polyhex"`
	Density   int    `param:"density" range:"[1, 1000]" doc:"nodes D in each cell"`
	Polyhexes int    `param:"polyhexes" range:"[1, 1e12]" default:"1" doc:"number x of polyhexes in the region (Theorem 3)"`
	Base      int    `param:"base_level" range:"[1, 3]" default:"3" doc:"highest level at which Lemma 2 is used; Lemma 4 takes over above it. For the repaired bound, the level of the parts"`
	Method    string `param:"method" choices:"paper,repaired" default:"paper" doc:"the paper's bound, or one that does not rest on Theorem 1: every part is connected, and every seam of a spanning tree has a contact"`
}

const repaired = "repaired"

func (r region) logBound(rho float64) float64 {
	q := math.Pow(rho, float64(r.Density))
	if r.Method == repaired {
		return math.Log1p(-r.repairedSplit(q))
	}
	return float64(r.Polyhexes) * logBound(r.Level, r.Base, q)
}

// repairedSplit is x·s(q) + (x−1)·m(q), for x parts that each split with
// probability s, and seams that have no contact with probability m.
func (r region) repairedSplit(q float64) float64 {
	base := min(r.Base, r.Level)
	parts := float64(r.Polyhexes) * float64(size(r.Level-base+1))
	noContact, _ := weigh(seamCensusOf(base), q)
	return min(1, parts*exactSplit(base, q)+(parts-1)*noContact)
}

// tolerance is the largest ρ up to which the bound is above the target.
func (r region) tolerance(target float64) float64 {
	holds := func(rho float64) bool { return r.logBound(rho) > math.Log(target) }
	if r.Method != repaired {
		return numeric.Bisect(0, 1, holds)
	}
	// A lone part that is nearly empty is connected again, so look for the first failure.
	const steps = 200
	for step := 1; step < steps; step++ {
		if rho := math.Pow(float64(step)/steps, 1/float64(r.Density)); !holds(rho) {
			return numeric.Bisect(0, rho, holds)
		}
	}
	return numeric.Bisect(0, 1, holds)
}

type boundParams struct {
	region
	Rho float64 `param:"rho" range:"[0, 1]" doc:"probability ρ that a node fails"`
}

type boundRow struct {
	Bound      float64 `column:"bound" doc:"lower bound on the probability of staying connected"`
	SplitBound float64 `column:"split_bound" doc:"1 − bound, computed directly"`
	Exact      float64 `column:"exact" doc:"true probability of staying connected, for one polyhex up to level 3"`
	ExactSplit float64 `column:"exact_split" doc:"1 − exact, summed directly"`
}

func bound(_ context.Context, p boundParams) ([]boundRow, error) {
	logP := p.logBound(p.Rho)
	row := boundRow{math.Exp(logP), -math.Expm1(logP), math.NaN(), math.NaN()}
	if p.Polyhexes == 1 && p.Level <= highestSweptLevel {
		row.Exact, row.ExactSplit = weigh(censusOf(p.Level).connected, math.Pow(p.Rho, float64(p.Density)))
	}
	return []boundRow{row}, nil
}
