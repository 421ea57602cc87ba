package reliability

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/graphtest"
)

func TestMain(m *testing.M) { graphtest.Main(m, 200) }

var background = context.Background()

func solve(t rapid.TB, g *graph.Graph, terminals []int, options Options) Answer {
	t.Helper()
	answer, err := Solve(background, g, terminals, options)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

// fullSweep returns the result of the sweep that drops nothing.
func fullSweep(t rapid.TB, g *graph.Graph, terminals []int) Result {
	t.Helper()
	result, err := exact.Reliability(background, g, terminals, exact.DefaultMemory)
	if err != nil {
		t.Fatal(err)
	}
	return Result(result)
}

func agree(got, want Result, tolerance float64) bool {
	return graphtest.Close(got.Reliability, want.Reliability, tolerance) && graphtest.Close(got.Unreliability, want.Unreliability, tolerance)
}

func holds(a Answer, want Result) bool {
	return graphtest.Holds(a.Worst.Reliability, want.Reliability, a.Best.Reliability, 1e-12) &&
		graphtest.Holds(a.Best.Unreliability, want.Unreliability, a.Worst.Unreliability, 1e-12)
}

// With next to no memory, neither sweep gets far, and whatever they prove must still hold.
func TestAnswersHoldBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, terminals := graphtest.DrawProblem(t)
		memory := rapid.SampledFrom([]int64{0, 1, 1200, 2000}).Draw(t, "memory")
		got := solve(t, g, terminals, Options{Method: Bounded, Memory: memory})
		var want Result
		want.Reliability, want.Unreliability = graphtest.Solve(g, terminals)
		if !holds(got, want) || got.Method == Exact && !agree(got.Result, want, 2e-12) || memory == 0 && got.Method != Exact {
			t.Fatalf("got %+v, want %v", got, want)
		}
	})
}

// Two grids in a chain, with uneven links and failing nodes, are two cores that share the precision.
func TestBoundsOnTwoCoresMeetThePrecision(t *testing.T) {
	grid := graphtest.Grid(8)
	g := graphtest.New(2*len(grid.Nodes), [2]int{63, 64})
	for i, link := range grid.Links {
		failure := []float64{0.05, 0.001, 0.02}[i%3]
		g.Links = append(g.Links, graph.Link{A: link.A, B: link.B, Failure: failure}, graph.Link{A: link.A + 64, B: link.B + 64, Failure: failure / 2})
	}
	g.Nodes[27].Failure, g.Nodes[100].Failure = 0.3, 0.1
	terminals := []int{0, 7, 127}
	want := fullSweep(t, g, terminals)
	for _, precision := range []float64{0.1, 1e-3, 1e-6} {
		var seen []Answer
		got := solve(t, g, terminals, Options{Precision: precision, Memory: 150e3, Progress: func(a Answer) { seen = append(seen, a) }})
		if got.Method != Bounded || !got.Precise || !holds(got, want) || got.Best.Gain(got.Worst)/2 > precision*want.Unreliability {
			t.Errorf("precision %v: got %+v, want %v", precision, got, want)
		}
		if len(seen) < 3 || slices.ContainsFunc(seen, func(a Answer) bool { return a.Method != Simulated && !holds(a, want) }) {
			t.Errorf("precision %v: saw %+v on the way", precision, seen)
		}
	}
}

// One node of K_n is cut off with the probability q^(n−1), and two with far less.
func TestCompleteGraphIsExact(t *testing.T) {
	g := graphtest.Complete(18).WithLinkFailure(0.01)
	if got := solve(t, g, g.AllNodes(), Options{}); got.Method != Exact || got.Reliability != 1 || !graphtest.Close(got.Unreliability, 18e-34, 1e-12) {
		t.Errorf("got %+v", got)
	}
}

func TestPrunedAnswerMatchesTheFullSweep(t *testing.T) {
	g := graphtest.Disk(50, 7, 3).WithLinkFailure(0.02).WithNodeFailure(1e-3)
	for _, terminals := range [][]int{g.AllNodes(), {0, 1}, {2, 3, 4, 5}} {
		got, want := solve(t, g, terminals, Options{Method: Exact}), fullSweep(t, g, terminals)
		if got.Method != Exact || !agree(got.Result, want, 1e-12) {
			t.Errorf("%d terminals: got %+v, want %v", len(terminals), got, want)
		}
	}
}

// Where failures are common, pruning proves little and an estimate is tighter.
func TestAutoEstimatesWhatItCannotBound(t *testing.T) {
	g := graphtest.Grid(9).WithLinkFailure(0.35)
	terminals, options := []int{0, 80}, Options{Memory: 50e3, Effort: 0.02}
	want := fullSweep(t, g, terminals)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	got := solve(t, g, terminals, options)
	if got.Method != Simulated || !got.Precise || math.Abs(got.Gain(want)) > 4*got.Stderr {
		t.Errorf("got %+v, want %v", got, want)
	}
	if runtime.GOMAXPROCS(4); solve(t, g, terminals, options) != got {
		t.Error("the answer depends on the number of cores")
	}
	options.Method = Bounded
	if got := solve(t, g, terminals, options); got.Method != Bounded || got.Precise || !holds(got, want) {
		t.Errorf("bounded: got %+v, want %v", got, want)
	}
	options.Method = Exact
	if _, err := Solve(t.Context(), g, terminals, options); !errors.Is(err, ErrOutOfReach) {
		t.Errorf("exact: got %v", err)
	}
}

// A torus less one link has two nodes of degree 3, whose cuts carry the answer.
// The larger one is too wide for any sweep.
func TestShortRunSeesTheSmallCuts(t *testing.T) {
	for _, side := range []int{20, 66} {
		g := graphtest.Torus(side).WithLinkFailure(1e-6)
		g.Links = g.Links[1:]
		want := 2e-18 + float64(side*side-2)*1e-24
		for _, method := range []Method{Auto, Simulated} {
			got := solve(t, g, g.AllNodes(), Options{Method: method, Effort: 1e-4, Precision: 0.02, Memory: 1e7})
			if !graphtest.Close(got.Unreliability, want, 0.03) || !graphtest.Holds(got.Best.Unreliability, want, got.Worst.Unreliability, 1e-4) {
				t.Errorf("side %d, %s: got %+v, want %v", side, method, got, want)
			}
		}
	}
}

// calls makes each function of the package take the same arguments.
var calls = map[string]func(context.Context, *graph.Graph, []int, Options) error{
	"Solve": func(c context.Context, g *graph.Graph, v []int, o Options) error { return second(Solve(c, g, v, o)) },
	"Count": func(c context.Context, g *graph.Graph, v []int, o Options) error { return second(Count(c, g, v, o)) },
	"LinkImportances": func(c context.Context, g *graph.Graph, v []int, o Options) error {
		return second(LinkImportances(c, g, v, o))
	},
	"NodeImportances": func(c context.Context, g *graph.Graph, v []int, o Options) error {
		return second(NodeImportances(c, g, v, o))
	},
	"LinkRisks": func(c context.Context, g *graph.Graph, v []int, o Options) error {
		_, _, err := LinkRisks(c, g, v, o)
		return err
	},
	"LinkWeights": func(c context.Context, g *graph.Graph, v []int, o Options) error {
		return second(LinkWeights(c, g, v, o))
	},
	"MeanTimes": func(c context.Context, g *graph.Graph, v []int, o Options) error {
		return second(MeanTimes(c, g, v, []Rates{{1, 30}}, o))
	},
	"Priority": func(c context.Context, g *graph.Graph, v []int, o Options) error {
		return second(Priority(c, g, v, []int{1}, false, o))
	},
	"Reach": func(c context.Context, g *graph.Graph, v []int, o Options) error {
		return second(Reach(c, g, v, ReachOptions{Options: o}))
	},
}

func second[T any](_ T, err error) error { return err }

func TestBadInputIsAnError(t *testing.T) {
	good, ends := graphtest.Grid(2).WithLinkFailure(0.1), []int{0, 3}
	for name, call := range calls {
		if err := call(t.Context(), good, ends, Options{}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		for i, g := range []*graph.Graph{
			nil, {}, good.WithLinkFailure(math.NaN()), good.WithLinkFailure(-0.1), good.WithNodeFailure(1.5),
			graphtest.New(4, [2]int{0, 4}), graphtest.New(4, [2]int{-1, 0}),
		} {
			if call(t.Context(), g, ends, Options{}) == nil {
				t.Errorf("%s accepted graph %d", name, i)
			}
		}
		for _, nodes := range [][]int{nil, {4}, {0, -1}} {
			if call(t.Context(), good, nodes, Options{}) == nil && (name != "Reach" || nodes != nil) {
				t.Errorf("%s accepted the nodes %v", name, nodes)
			}
		}
		for _, options := range []Options{{Method: "fast"}, {Precision: math.NaN()}, {Precision: -1}, {Effort: math.Inf(1)}, {Memory: -1}} {
			if call(t.Context(), good, ends, options) == nil {
				t.Errorf("%s accepted %+v", name, options)
			}
		}
	}
	if _, err := Reach(t.Context(), good, ends, ReachOptions{Hops: -1}); err == nil {
		t.Error("Reach accepted a negative hop limit")
	}
	var empty Counts
	for _, got := range []float64{empty.Availability(0.1), empty.Unavailability(0.1), empty.MTTF(1), empty.MTBF(1, 1)} {
		if !math.IsNaN(got) {
			t.Errorf("empty counts gave %v", got)
		}
	}
}

func TestCancellation(t *testing.T) {
	g := graphtest.Grid(20).WithLinkFailure(0.2)
	for _, method := range []Method{Auto, Exact, Simulated} {
		ctx, cancel := context.WithCancel(t.Context())
		options := Options{Method: method, Precision: 1e-9, Progress: func(Answer) { cancel() }}
		if _, err := Solve(ctx, g, g.AllNodes(), options); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", method, err)
		}
		for name, call := range calls {
			if err := call(ctx, g, []int{0, 399}, options); !errors.Is(err, context.Canceled) {
				t.Errorf("%s, %s: got %v", name, method, err)
			}
		}
	}
}
