package contraction

import (
	"context"
	"math"
	"runtime"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"wsnlab/internal/stats"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/graphtest"
)

func estimate(t rapid.TB, g *graph.Graph, gateways []int, samples int) []stats.Estimate {
	e := New(g, gateways, 1)
	if err := e.Run(context.Background(), samples); err != nil {
		t.Fatal(err)
	}
	return e.CutOffs()
}

func TestSmallBlocksMatchBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, gateways := graphtest.DrawProblem(t)
		if len(g.Nodes) > mostSolved {
			g, gateways = g.Induced(g.AllNodes()[:mostSolved]), []int{0, 3}
		}
		for v, got := range estimate(t, g, gateways, 2) {
			want := graphtest.Probability(g, func(working uint64) bool { return graphtest.Reached(g, gateways, len(g.Nodes), working)>>v&1 == 0 })
			if !graphtest.Close(got.Value, want, 1e-12) || !graphtest.Holds(got.Low, want, got.High, 1e-14) {
				t.Fatalf("node %d: got %+v, want %v", v, got, want)
			}
		}
	})
}

// The common failures take some samples to the last level, at which every part is decided.
func TestEstimatesAreUnbiased(t *testing.T) {
	for _, failure := range []float64{0.02, 0.45} {
		g := graphtest.Grid(6).WithLinkFailure(failure).WithNodeFailure(failure / 10)
		g.Nodes[14].Failure, g.Nodes[8].Failure, g.Links[20].Failure, g.Links[30].Failure = 0, 1, 0, 1
		for v, got := range estimate(t, g, []int{14}, 8000) {
			want, err := exact.Reliability(t.Context(), g, []int{14, v}, exact.DefaultMemory)
			if err != nil || math.Abs(got.Value-want.Unreliability) > 4*got.Stderr || got.Stderr > 0.05*want.Unreliability {
				t.Errorf("failure %v, node %d: got %+v, want %v (%v)", failure, v, got, want.Unreliability, err)
			}
		}
	}
}

func TestCoresChangeNothing(t *testing.T) {
	g := graphtest.Grid(6).WithLinkFailure(0.01)
	want := estimate(t, g, []int{0}, 100)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if got := estimate(t, g, []int{0}, 100); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
