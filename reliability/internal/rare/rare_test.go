package rare

import (
	"context"
	"errors"
	"math"
	"testing"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/graphtest"
)

// dumbbell returns two complete graphs joined by three links: a cut that is the
// likeliest when failures are rare, and one among many when they are not.
func dumbbell() *graph.Graph {
	g := graphtest.New(10, [2]int{0, 5}, [2]int{1, 6}, [2]int{2, 7})
	for _, link := range graphtest.Complete(5).Links {
		g.Links = append(g.Links, link, graph.Link{A: link.A + 5, B: link.B + 5})
	}
	return g
}

func TestIntervalsCoverTheExactValue(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs hundreds of simulations")
	}
	const runs = 60
	relays := graphtest.Grid(5).WithLinkFailure(1e-4).WithNodeFailure(1e-3)
	relays.Nodes[6].Failure, relays.Nodes[18].Failure = 0, 0
	for name, c := range map[string]struct {
		g           *graph.Graph
		terminals   []int
		conditional bool
	}{
		"common failures": {graphtest.Grid(5).WithLinkFailure(0.2), []int{0, 24}, false},
		"rare successes":  {graphtest.Grid(5).WithLinkFailure(0.6), graphtest.Grid(5).AllNodes(), false},
		"corners":         {graphtest.Grid(6).WithLinkFailure(1e-3), []int{0, 35}, true},
		"hidden cut":      {dumbbell().WithLinkFailure(1e-6), dumbbell().AllNodes(), true},
		"failing relays":  {relays, []int{6, 18}, true},
		"below 1e-200":    {graphtest.Complete(8).WithLinkFailure(1e-30), graphtest.Complete(8).AllNodes(), true},
	} {
		want, err := exact.Reliability(t.Context(), c.g, c.terminals, exact.DefaultMemory)
		if err != nil {
			t.Fatal(err)
		}
		covered, score, squares := 0, 0.0, 0.0
		for seed := range uint64(runs) {
			got, err := Reliability(t.Context(), c.g, c.terminals, Options{Seed: seed, Precision: 0.2, Effort: 1})
			if err != nil || !got.Precise || got.Conditional != c.conditional {
				t.Fatalf("%s: got %+v, %v", name, got, err)
			}
			if want.Gain(got.Worst) >= 0 && got.Best.Gain(want) >= 0 {
				covered++
			}
			z := got.Gain(want) / got.Stderr
			score, squares = score+z, squares+z*z
		}
		// True 95% intervals cover fewer than 52 of 60 three times in a thousand.
		bias, spread := score/runs, math.Sqrt(squares/runs)
		if covered < 52 || math.Abs(bias) > 0.5 || spread < 0.6 || spread > 1.4 {
			t.Errorf("%s: %d of %d covered; errors of mean %.2f and spread %.2f standard errors", name, covered, runs, bias, spread)
		}
	}
}

// Between two whole sides, the contracted networks are too large to solve without thinning.
func TestThinningIsUnbiased(t *testing.T) {
	const side = 8
	g := graphtest.Grid(side).WithLinkFailure(0.05)
	for i, link := range g.Links {
		if link.A%side == link.B%side && (link.A%side == 0 || link.A%side == side-1) {
			g.Links[i].Failure = 0
		}
	}
	terminals := []int{0, side*side - 1}
	want, err := exact.Reliability(t.Context(), g, terminals, exact.DefaultMemory)
	if err != nil {
		t.Fatal(err)
	}
	got, err := Reliability(t.Context(), g, terminals, Options{Precision: 0.1, Effort: 1})
	if err != nil || !got.Precise || math.Abs(got.Gain(want)) > 3*got.Stderr {
		t.Errorf("got %+v, %v; want %v", got, err, want)
	}
}

func TestCompleteJoinsSolvedAndUnsolvedBlocks(t *testing.T) {
	g := dumbbell()
	g.Links = g.Links[2:] // one link now joins the two blocks
	g = g.WithLinkFailure(0.01)
	g.Links[0].Failure = 1e-7
	want, err := exact.Reliability(t.Context(), g, g.AllNodes(), exact.DefaultMemory)
	if err != nil {
		t.Fatal(err)
	}
	rest, err := exact.Shrink(t.Context(), g, g.AllNodes())
	if err != nil {
		t.Fatal(err)
	}
	got, err := Complete(t.Context(), rest, Options{Precision: 0.02, Effort: 1})
	if err != nil || !got.Precise || math.Abs(got.Gain(want)) > 3*got.Stderr {
		t.Errorf("got %+v, %v; want %v", got, err, want)
	}
}

func TestNoEventGivesALimit(t *testing.T) {
	g := graphtest.Grid(10).WithLinkFailure(0.9)
	got, err := Reliability(t.Context(), g, g.AllNodes(), Options{Precision: 0.1, Effort: 1e-4})
	if err != nil || got.Precise || got.Reliability != 0 || got.Stderr <= 0 || !graphtest.Close(got.Best.Reliability, 3/float64(got.Samples), 0.01) {
		t.Errorf("never connected: got %+v, %v", got, err)
	}
}

func TestSeedDecidesTheResult(t *testing.T) {
	g := graphtest.Grid(6).WithLinkFailure(1e-3)
	var results [3]Estimate
	for i, seed := range []uint64{1, 1, 2} {
		results[i], _ = Reliability(t.Context(), g, []int{0, 35}, Options{Seed: seed, Precision: 0.2, Effort: 1})
	}
	if results[0] != results[1] || results[0] == results[2] {
		t.Errorf("got %+v", results)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Reliability(ctx, graphtest.Grid(5).WithLinkFailure(1e-3), []int{0, 24}, Options{Effort: 1}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// The corners' own two links give 2p², and the cuts of three links 4p³ more.
func BenchmarkGrid30TwoCorners(b *testing.B) {
	g, terminals := graphtest.Shuffle(graphtest.Grid(30).WithLinkFailure(1e-3), []int{0, 899}, 1)
	for seed := uint64(0); b.Loop(); seed++ {
		got, err := Reliability(b.Context(), g, terminals, Options{Seed: seed, Precision: 0.02, Effort: 1})
		if err != nil || !graphtest.Close(got.Unreliability, 2.004e-6, 0.1) {
			b.Fatalf("got %+v, %v", got, err)
		}
	}
}

// Reliability estimates what [exact.Reliability] computes.
func Reliability(ctx context.Context, g *graph.Graph, terminals []int, options Options) (Estimate, error) {
	return Complete(ctx, exact.Remainder{Solved: exact.Result{Reliability: 1}, Graph: g, Terminals: terminals}, options)
}
