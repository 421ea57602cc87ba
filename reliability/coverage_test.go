package reliability

import (
	"context"
	"flag"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/graphtest"
)

var coverageRuns = flag.Int("seeds", 10, "seeds for each case of TestIntervalsCover")

// barbell has a cut that is one among many to a sample, and carries the mean once failures are rare.
func barbell(size, links int, within, between float64) *graph.Graph {
	g := graphtest.Barbell(size, links).WithLinkFailure(within)
	for i := range links {
		g.Links[len(g.Links)-1-i].Failure = between
	}
	return g
}

// The grid crosses networks in which a few cuts carry the mean with runs that
// stop at a precision, and runs that are cut short.
func TestIntervalsCover(t *testing.T) {
	dented := graphtest.Torus(6)
	dented.Links = dented.Links[1:]
	weakRelay := graphtest.Grid(4).WithLinkFailure(1e-5)
	weakRelay.Nodes[1].Failure, weakRelay.Nodes[4].Failure = 0.02, 1e-4
	uneven := graphtest.Grid(4).WithLinkFailure(0.02)
	uneven.Nodes = append(uneven.Nodes, graph.Node{})
	uneven.Links = append(uneven.Links, graph.Link{A: 0, B: 16, Failure: 1e-3})
	networks := map[string]struct {
		g         *graph.Graph
		terminals []int // nil for all
	}{
		"common failures":  {graphtest.Grid(4).WithLinkFailure(0.3), []int{0, 15}},
		"rare successes":   {graphtest.Grid(4).WithLinkFailure(0.65), nil},
		"between methods":  {graphtest.Grid(4).WithLinkFailure(0.03), nil},
		"two small cuts":   {dented.WithLinkFailure(1e-6), nil},
		"comparable cuts":  {dented.WithLinkFailure(0.02), nil},
		"hidden cut":       {barbell(6, 4, 1e-4, 1e-4), nil},
		"hidden large cut": {barbell(6, 5, 1e-2, 1e-2), nil},
		"many weak links":  {barbell(7, 14, 1e-3, 0.06), nil},
		"weak relays":      {weakRelay, []int{0, 15}},
		"one weak link":    {uneven, nil},
	}
	runs := []Options{{Effort: 1e-5}, {Effort: 2e-4}, {Precision: 0.5}, {Precision: 0.25}}
	allCovered, allFarOff := 0, 0
	for name, c := range networks {
		if c.terminals == nil {
			c.terminals = c.g.AllNodes()
		}
		want := solve(t, c.g, c.terminals, Options{Method: Exact}).Result
		for i, options := range runs {
			covered := 0
			for seed := range *coverageRuns {
				options.Method, options.Seed = Simulated, uint64(seed*len(runs)+i)
				got := solve(t, c.g, c.terminals, options)
				if holds(got, want) {
					covered++
				}
				if math.Abs(got.Gain(want)) > 3.3*got.Stderr {
					allFarOff++
				}
			}
			if allCovered += covered; implausible(*coverageRuns-covered, *coverageRuns, 0.05) {
				t.Errorf("%s, %+v: %d of %d covered", name, options, covered, *coverageRuns)
			}
		}
	}
	all := len(networks) * len(runs) * *coverageRuns
	t.Logf("%d of %d covered, and %d more than 3.3 standard errors off", allCovered, all, allFarOff)
	if implausible(all-allCovered, all, 0.05) || implausible(allFarOff, all, 0.002) {
		t.Fail()
	}
}

// implausible reports whether so many misses would happen less than once in 5,000 times at the given rate.
func implausible(misses, trials int, rate float64) bool {
	return distuv.Binomial{N: float64(trials), P: rate}.Survival(float64(misses-1)) < 2e-4
}

// Every node of each network is known exactly, and then estimated with few samples and with many.
func TestReachIntervalsCover(t *testing.T) {
	uneven := graphtest.Disk(40, 8, 3)
	for i := range uneven.Links {
		uneven.Links[i].Failure = math.Pow(10, -1-float64(i%7)/2)
	}
	for v := 1; v < len(uneven.Nodes); v += 3 {
		uneven.Nodes[v].Failure = math.Pow(10, -2-float64(v%5))
	}
	networks := map[string]struct {
		g        *graph.Graph
		gateways []int
	}{
		"rare failures":   {graphtest.Disk(40, 8, 1).WithLinkFailure(1e-3), []int{0}},
		"failing nodes":   {graphtest.Grid(6).WithLinkFailure(1e-4).WithNodeFailure(1e-8), []int{14, 21}},
		"uneven failures": {uneven, []int{0}},
		"many weak links": {barbell(7, 14, 1e-3, 0.06), []int{0}},
		"hidden cut":      {barbell(8, 6, 1e-3, 1e-3), []int{0}},
		"below 1e-200":    {graphtest.Torus(4).WithLinkFailure(1e-60), []int{0}},
	}
	for name, c := range networks {
		want := findReach(t, c.g, c.gateways, ReachOptions{Options: Options{Method: Exact}, SkipDependants: true})
		for _, effort := range []float64{1e-4, 3e-3} {
			missed, totalMissed, rough := make([]int, len(c.g.Nodes)), 0, 0
			for seed := range *coverageRuns {
				got := findReach(t, c.g, c.gateways, ReachOptions{Options: Options{Method: Simulated, Effort: effort, Seed: uint64(seed)}, SkipDependants: true})
				for v, node := range got.Nodes {
					if !holds(node.Answer, want.Nodes[v].Result) {
						missed[v]++
					}
					if !node.meets(0.5) {
						rough++
					}
				}
				if !graphtest.Holds(got.CutOff.Low, want.CutOff.Value, got.CutOff.High, 0) {
					totalMissed++
				}
			}
			all, sum := len(missed)**coverageRuns, 0
			for _, times := range missed {
				sum += times
			}
			t.Logf("%s, effort %v: %d of %d missed, and %d rough", name, effort, sum, all, rough)
			if implausible(max(slices.Max(missed), totalMissed), *coverageRuns, 0.05) || effort > 1e-3 && rough > all*2/3 {
				t.Errorf("%s, effort %v: the nodes missed %v and their sum %d times, and %d were rough", name, effort, missed, totalMissed, rough)
			}
		}
	}
}

// The perfect nodes of the second network are never at risk, and only a probe weighs them.
func TestWeightIntervalsCover(t *testing.T) {
	for _, failure := range []float64{0.25, 1e-3} {
		g := graphtest.Complete(11).WithLinkFailure(failure)
		g.Links = slices.DeleteFunc(g.Links, func(link graph.Link) bool { return link.A == 0 && link.B > 3 })
		g.Nodes[2].Failure = failure
		for _, weigh := range []func(context.Context, *graph.Graph, []int, Options) (Weights, error){LinkWeights, NodeWeights} {
			want, err := weigh(t.Context(), g, []int{0, 10}, Options{})
			missed := make([]int, len(want.Importances))
			for seed := 0; seed < *coverageRuns && err == nil; seed++ {
				var got Weights
				got, err = weigh(t.Context(), g, []int{0, 10}, Options{Method: Simulated, Effort: 0.005, Seed: uint64(seed)})
				for i, e := range got.Importances {
					if !graphtest.Holds(e.Low, want.Importances[i].Value, e.High, 1e-9) {
						missed[i]++
					}
				}
				if e := got.Importances[1]; got.Proven || e.Method != Simulated || e.High-e.Low > 3*want.Importances[1].Value {
					t.Errorf("failure %v: got %+v, want %+v", failure, e, want.Importances[1])
				}
			}
			if err != nil || implausible(slices.Max(missed), *coverageRuns, 0.05) {
				t.Errorf("failure %v: missed %v (%v)", failure, missed, err)
			}
		}
	}
}
