package reliability

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/graphtest"
)

// importances returns those of the links, and then of the nodes.
func importances(t rapid.TB, g *graph.Graph, terminals []int, options Options) []float64 {
	links, err := LinkImportances(background, g, terminals, options)
	if err != nil {
		t.Fatal(err)
	}
	nodes, err := NodeImportances(background, g, terminals, options)
	if err != nil {
		t.Fatal(err)
	}
	return append(links, nodes...)
}

func TestImportanceMatchesBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, terminals := graphtest.DrawProblem(t)
		smaller := min(solve(t, g, terminals, Options{}).Reliability, solve(t, g, terminals, Options{}).Unreliability)
		for part, got := range importances(t, g, terminals, Options{}) {
			if want := graphtest.Loss(g, terminals, part); !(math.Abs(got-want) <= 1e-11*want+1e-14*smaller) {
				t.Fatalf("part %d: got %v, want %v", part, got, want)
			}
		}
	})
}

// A detour round one link of a chain is worth p·(1−p)³, far below the rounding of either reliability.
func TestTinyImportanceKeepsItsDigits(t *testing.T) {
	const p = 1e-18
	g := graphtest.New(4, [2]int{0, 1}, [2]int{1, 2}, [2]int{1, 3}, [2]int{3, 2}).WithLinkFailure(p)
	g.Links[0].Failure = 0.5
	got, err := NodeImportances(t.Context(), g, []int{0, 2}, Options{})
	if err != nil || !graphtest.Close(got[3], p/2, 1e-14) {
		t.Errorf("got %v, %v", got, err)
	}
}

// In a small budget the full sweep does not fit, and the pruned one must agree with it.
func TestPrunedImportanceMatchesTheFullSweep(t *testing.T) {
	g, terminals := graphtest.Grid(8).WithLinkFailure(1e-3), []int{9, 54}
	g.Links[40].Failure, g.Nodes[20].Failure = 0, 0.01
	want, got := importances(t, g, terminals, Options{}), importances(t, g, terminals, Options{Memory: 3e6, Precision: 1e-4})
	if slices.Equal(got, want) {
		t.Fatal("the full sweep fitted")
	}
	for _, parts := range [][2]int{{0, len(g.Links)}, {len(g.Links), len(want)}} {
		largest := 0.0
		for part := parts[0]; part < parts[1]; part++ {
			if !slices.Contains(terminals, part-len(g.Links)) {
				largest = max(largest, want[part])
			}
		}
		for part := parts[0]; part < parts[1]; part++ {
			if math.Abs(got[part]-want[part]) > 1e-4*max(largest, want[part]) {
				t.Errorf("part %d: got %v, want %v", part, got[part], want[part])
			}
		}
	}
}

func weigh(t *testing.T, g *graph.Graph, options Options) (importances, risks []float64) {
	importances, risks, err := WeighLinks(t.Context(), g, g.AllNodes(), options)
	if err != nil {
		t.Fatal(err)
	}
	return importances, risks
}

func sweptRisks(t *testing.T, g *graph.Graph) []float64 {
	r, err := exact.Reduce(t.Context(), g, g.AllNodes(), nil)
	if err != nil {
		t.Fatal(err)
	}
	losses, _, err := r.Weigh(t.Context(), exact.DefaultMemory)
	if err != nil {
		t.Fatal(err)
	}
	risks := make([]float64, len(g.Links))
	for i, link := range g.Links {
		risks[i] = exact.Risk(link, 1) * losses[len(g.Nodes)+i]
	}
	return risks
}

// Goldens allow 1e-9 of each value. Pruning proves that where all links matter
// about as much, and must leave a network with one that hardly does to the full sweep.
func TestPruningReplacesAFullSweepOnlyIfEachValueMatches(t *testing.T) {
	for _, uneven := range []bool{false, true} {
		g := graphtest.Complete(12).WithLinkFailure(0.01)
		if uneven {
			g.Links[0].Failure = 1 - 1e-9
		}
		want := sweptRisks(t, g)
		_, got := weigh(t, g, Options{})
		if slices.Equal(got, want) != uneven {
			t.Errorf("uneven %v: the wrong sweep gave %v", uneven, got[:3])
		}
		for i := range want {
			if !graphtest.Close(got[i], want[i], 1e-9) {
				t.Errorf("uneven %v, link %d: got %v, want %v", uneven, i, got[i], want[i])
			}
		}
	}
}

// The most important links all but never fail, so an error relative to them would hide every risk.
func TestRisksAreAsPreciseAsAskedAndShowNoMore(t *testing.T) {
	const precision = 1e-3
	g := graphtest.Grid(9).WithLinkFailure(0.003)
	hub := len(g.Nodes)
	g.Nodes = append(g.Nodes, graph.Node{})
	g.Links = append(g.Links, graph.Link{A: hub, B: 0, Failure: 1e-13})
	for _, v := range []int{1, 9} {
		g.Links = append(g.Links, graph.Link{A: hub, B: v, Failure: 0.9})
	}
	want := sweptRisks(t, g)
	_, got := weigh(t, g, Options{Precision: precision, Memory: 3e6})
	for i := range want {
		if math.Abs(got[i]-want[i]) > precision*slices.Max(want) || len(strconv.FormatFloat(got[i], 'e', -1, 64)) > 17 {
			t.Errorf("link %d: got %v, want %v", i, got[i], want[i])
		}
	}
}

// Without a link, each of its ends is cut off when its other 15 links fail.
func TestImportanceInACompleteGraph(t *testing.T) {
	g := graphtest.Complete(17).WithLinkFailure(1e-3)
	losses, err := LinkImportances(t.Context(), g, g.AllNodes(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, got := range losses {
		if !graphtest.Close(got, 2*0.999*1e-45, 1e-11) {
			t.Fatalf("link %d: got %v", i, got)
		}
	}
}

func TestRisksAreSampledOnlyIfAllowed(t *testing.T) {
	g := graphtest.Complete(20).WithLinkFailure(0.6)
	options := Options{Method: Exact, Memory: 1e5, Effort: 0.001}
	if _, _, err := LinkRisks(t.Context(), g, g.AllNodes(), options); !errors.Is(err, ErrOutOfReach) {
		t.Errorf("got %v", err)
	}
	g = graphtest.Complete(4).WithLinkFailure(0.1)
	want, sampled, err := LinkRisks(t.Context(), g, g.AllNodes(), Options{})
	if err != nil || sampled {
		t.Fatal(sampled, err)
	}
	got, sampled, err := LinkRisks(t.Context(), g, g.AllNodes(), Options{Method: Simulated})
	if err != nil || !sampled || !graphtest.Close(got[0], want[0], 0.1) {
		t.Errorf("got %v, %v, %v; want %v", got, sampled, err, want)
	}
}

func TestWeightsHaveBoundsWhereImportancesAreRefused(t *testing.T) {
	g, terminals := graphtest.Grid(8).WithLinkFailure(0.1), []int{9, 54}
	want, options := importances(t, g, terminals, Options{}), Options{Method: Bounded, Memory: 1e6, Effort: 0.01}
	if _, err := LinkImportances(t.Context(), g, terminals, options); !errors.Is(err, ErrOutOfReach) {
		t.Fatalf("got %v", err)
	}
	got, err := LinkWeights(t.Context(), g, terminals, options)
	if err != nil || got.Proven {
		t.Fatalf("got %v, %v", got.Proven, err)
	}
	for i, e := range got.Importances {
		if risk := got.Risks[i]; e.Method != Bounded || !graphtest.Holds(e.Low, want[i], e.High, 0) || !graphtest.Holds(risk.Low, want[i]/9, risk.High, 0) {
			t.Errorf("link %d: got %+v and %+v, want %v", i, e, risk, want[i])
		}
	}
}
