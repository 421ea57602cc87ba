// Package lifetime finds the mean time until the terminals of a network part,
// when each link lasts an exponential time of mean 1, and no node fails.
package lifetime

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"wsnlab/internal/disjoint"
	"wsnlab/internal/stats"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/prove"
	"wsnlab/reliability/internal/pruned"
	"wsnlab/reliability/internal/rare"
)

// Alike returns g with perfect nodes, and links that all have the given result.
func Alike(g *graph.Graph, link exact.Result) *graph.Graph {
	g = g.WithNodeFailure(0)
	for i, l := range g.Links {
		g.Links[i] = link.Link(l.A, l.B)
	}
	return g
}

// A Sample sums up random orders in which the m links fail.
type Sample struct {
	Life     stats.Estimate
	critical []int // by k: the orders whose last k links are the fewest that connect the terminals
}

// Vital estimates the mean number of links that work and are vital, when each has the
// given result. In one order, that is k times the probability that exactly k links work.
func (s Sample) Vital(link exact.Result) stats.Estimate {
	m := float64(len(s.critical) - 1)
	var tally rare.Tally
	samples, most := 0.0, 0.0
	for i, count := range s.critical {
		k := float64(i)
		value := k * math.Exp(combin.LogGeneralizedBinomial(m, k)+k*math.Log(link.Reliability)+(m-k)*math.Log(link.Unreliability))
		for range count {
			tally.Add(value)
		}
		samples, most = samples+float64(count), max(most, value)
	}
	if samples == 0 {
		return stats.Estimate{High: math.Inf(1)}
	}
	return tally.Mean(samples, most*rare.Unseen(samples, 1))
}

// Simulate samples until enough is content with the half width, relative to the
// value, and the work. A sample draws only the order in which the m links fail.
// If the last k are the fewest that connect the terminals, those part after a mean
// time of 1/m + … + 1/k. The ends are equal if the time is 0 or infinite.
func Simulate(ctx context.Context, g *graph.Graph, terminals []int, seed uint64, enough func(halfWidth, work float64) bool) (Sample, error) {
	const firstBatch, workPerPart = 64, 12
	terminals = slices.Compact(slices.Sorted(slices.Values(terminals)))
	if len(terminals) == 1 {
		return Sample{Life: stats.Estimate{Value: math.Inf(1), Low: math.Inf(1), High: math.Inf(1)}}, nil
	}
	m := len(g.Links)
	ends, after := make([][2]int32, m), make([]float64, m+1) // after[k−1] is 1/m + … + 1/k
	for i, link := range slices.Backward(g.Links) {
		ends[i], after[i] = [2]int32{int32(link.A), int32(link.B)}, after[i+1]+1/float64(i+1)
	}
	random, sets, holdsTerminal := rand.New(rand.NewPCG(seed, 7)), disjoint.NewSets(len(g.Nodes)), make([]bool, len(g.Nodes))
	var tally rare.Tally
	critical := make([]int, m+1)
	for samples, nextLook, work := 1, firstBatch, 0.0; ctx.Err() == nil; samples++ {
		sets.Reset()
		clear(holdsTerminal)
		for _, v := range terminals {
			holdsTerminal[v] = true
		}
		k, pieces := 0, len(terminals)
		for ; pieces > 1; k++ {
			if k == m {
				return Sample{}, nil
			}
			j := k + random.IntN(m-k)
			ends[k], ends[j] = ends[j], ends[k]
			if a, b := sets.Root(int(ends[k][0])), sets.Root(int(ends[k][1])); a != b {
				if holdsTerminal[a] && holdsTerminal[b] {
					pieces--
				}
				sets.Join(a, b)
				holdsTerminal[sets.Root(a)] = holdsTerminal[a] || holdsTerminal[b]
			}
		}
		tally.Add(after[k-1])
		critical[k]++
		if work += workPerPart * float64(k+len(g.Nodes)/8+8); samples == nextLook {
			nextLook += nextLook / 8
			if e := tally.Mean(float64(samples), 0); enough((e.High-e.Low)/2/e.Value, work) {
				return Sample{e, critical}, nil
			}
		}
	}
	return Sample{}, ctx.Err()
}

// Limits say when to stop tightening.
type Limits struct {
	Gap      float64 // between the bounds, that is good enough
	Rival    float64 // a gap that the bounds are of no use without beating
	Points   float64 // the most times at which to bound the reliability, each for about a tenth of a second
	MaxBytes int64
}

// A point bounds the mean hazard up to a time t: −ln R(t) / t.
type point struct{ time, low, high float64 }

// Bound integrates the reliability R(t) over time, starting from a guess at the
// result. The mean hazard of such a system never falls (Birnbaum, Esary and
// Marshall, 1966), so bounds on it at two times bound R between them. Each step
// halves the stretch that has the widest gap.
func Bound(ctx context.Context, g *graph.Graph, terminals []int, guess float64, limits Limits) (pruned.Range, error) {
	const leastPoints = 5
	// The terminals are connected while all links work, which caps the hazard.
	points := []point{{}, {time: math.Inf(1), high: float64(len(g.Links))}}
	for at, time := 1, guess; ; {
		p, err := hazard(ctx, g, terminals, time, limits.Gap/guess/4, limits.MaxBytes)
		if err != nil {
			return pruned.Range{}, err
		}
		points = slices.Insert(points, at, p)
		var sum pruned.Range
		widest, low := -1.0, 0.0
		for i, to := range points[1:] {
			from := points[i]
			low = max(low, from.low)
			area := pruned.Range{Low: integral(from.time, to.time, to.high), High: integral(from.time, to.time, low)}
			if sum.Add(1, area); area.High-area.Low > widest {
				widest, at, time = area.High-area.Low, i+1, min((from.time+to.time)/2, 2*from.time+guess)
			}
		}
		// Nor does the network outlast its last link.
		sum.High = min(sum.High, 1+math.Log(float64(len(g.Links))))
		used, gap := float64(len(points)-2), sum.High-sum.Low
		// The gap falls about as the inverse of the number of points, and faster at first.
		if gap <= limits.Gap || used >= leastPoints && (used >= limits.Points || gap*math.Pow(used/limits.Points, 2) > limits.Rival) {
			return sum, nil
		}
	}
}

// integral is that of exp(−rate·t) between two times.
func integral(from, to, rate float64) float64 {
	if rate == 0 {
		return to - from
	}
	return math.Exp(-rate*from) * -math.Expm1(-rate*(to-from)) / rate
}

func hazard(ctx context.Context, g *graph.Graph, terminals []int, time, width float64, maxBytes int64) (point, error) {
	link := exact.Result{Reliability: math.Exp(-time), Unreliability: -math.Expm1(-time)}
	proof, err := prove.Start(ctx, Alike(g, link), terminals, maxBytes, nil)
	if err == nil {
		err = proof.Prune(ctx, width, pruned.Budget{Free: pruned.Second / 20, Most: pruned.Second / 10})
	}
	if err != nil {
		return point{}, err
	}
	bounds := proof.Bounds().Rounded(len(g.Nodes) + len(g.Links))
	rate := func(reliability float64) float64 { return min(-math.Log(reliability)/time, float64(len(g.Links))) }
	return point{time, rate(max(bounds.Best.Reliability, 1e-300)), rate(bounds.Worst.Reliability)}, nil
}
