package exact

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"testing"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact/frontier"
	"wsnlab/reliability/internal/graphtest"
)

func solve(t *testing.T, g *graph.Graph, terminals []int) Result {
	t.Helper()
	result, err := Reliability(t.Context(), g, terminals, DefaultMemory)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// The values in grids.csv are those of the TdZdd solver.
func TestShuffledGridsAndCompleteGraphs(t *testing.T) {
	for _, row := range graphtest.Rows(t, "testdata/grids.csv") {
		var n int
		var g *graph.Graph
		if _, err := fmt.Sscanf(row[0], "grid%dx", &n); err == nil {
			g = graphtest.Grid(n)
		} else if _, err := fmt.Sscanf(row[0], "K%d", &n); err == nil {
			g = graphtest.Complete(n)
		}
		terminals := map[string][]int{"two": {0, n*n - 1}, "four": {0, n - 1, n*n - n, n*n - 1}, "all": g.AllNodes()}[row[1]]
		g, terminals = graphtest.Shuffle(g.WithLinkFailure(0.1), terminals, 1)
		got := solve(t, g, terminals)
		graphtest.CheckNumber(t, row, got.Reliability, row[2], 1e-11)
		graphtest.CheckNumber(t, row, got.Reliability+got.Unreliability, "1", 1e-12)
	}
}

func TestFailingNodesOnAGrid(t *testing.T) {
	g := graphtest.Grid(8).WithLinkFailure(0.1).WithNodeFailure(0.05)
	graphtest.CheckNumber(t, "8×8", solve(t, g, []int{0, 63}).Reliability, "0.849164401756715", 1e-12)
}

func TestTinyUnreliabilityKeepsItsDigits(t *testing.T) {
	g := graphtest.Complete(6).WithLinkFailure(1e-4)
	graphtest.CheckNumber(t, "K6", solve(t, g, g.AllNodes()).Unreliability, "6.000000000015e-20", 1e-13)
}

// A clique of perfect links needs more slots than one word of a state has, yet
// has few states.
func TestFrontierOfBothWords(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	const n = 15
	g := graphtest.Complete(n + 2).WithNodeFailure(0.5)
	g.Links = g.Links[1:] // the terminals 0 and 1 meet only through another node
	g.Nodes[0].Failure, g.Nodes[1].Failure = 0, 0
	if got := solve(t, g, []int{0, 1}); !agree(got, FailingWith(math.Pow(0.5, n)), 1e-12) {
		t.Errorf("got %v", got)
	}
}

func TestLongRingNeedsNoDeepRecursion(t *testing.T) {
	const n, p = 100_000, 1e-6
	g := graphtest.New(n)
	for v := range n {
		g.Links = append(g.Links, graph.Link{A: v, B: (v + 1) % n, Failure: p})
	}
	want := math.Exp((n-1)*math.Log1p(-p)) * (1 + (n-1)*p)
	if got := solve(t, g, g.AllNodes()); !graphtest.Close(got.Reliability, want, 1e-9) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestResultDoesNotDependOnTheBudget(t *testing.T) {
	g := graphtest.Grid(8).WithLinkFailure(0.1)
	want := solve(t, g, []int{0, 63})
	if got, err := Reliability(t.Context(), g, []int{0, 63}, 50e6); got != want {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

// A gauge is a context that measures the live heap whenever it is polled.
type gauge struct {
	context.Context
	allocated, peak uint64
}

func (g *gauge) Err() error {
	var stats runtime.MemStats
	if runtime.ReadMemStats(&stats); stats.TotalAlloc > g.allocated+500e3 {
		runtime.GC()
		runtime.ReadMemStats(&stats)
		g.allocated, g.peak = stats.TotalAlloc, max(g.peak, stats.HeapAlloc)
	}
	return nil
}

func TestOutOfReachIsSeenWithinTheBudget(t *testing.T) {
	const graphAndSearch = 2e6
	for _, c := range []struct {
		side           int
		maxBytes, most int64
	}{{11, 8e6, 8e6}, {18, DefaultMemory / 10, 20e6}, {30, DefaultMemory / 100, 2e6}} {
		g := graphtest.Grid(c.side).WithLinkFailure(0.1)
		runtime.GC() // twice in all, which empties the pools
		heap := &gauge{Context: t.Context()}
		heap.Err()
		before := heap.peak
		_, err := Reliability(heap, g, []int{0, len(g.Nodes) - 1}, c.maxBytes)
		if held := int64(heap.peak - before); !errors.Is(err, frontier.ErrOutOfReach) || held > c.most+graphAndSearch {
			t.Errorf("side %d: %v after holding %d bytes", c.side, err, held)
		}
	}
	g := graphtest.Grid(9).WithLinkFailure(0.1)
	if _, err := linkRisks(t.Context(), g, []int{0, 80}, 8e6); !errors.Is(err, frontier.ErrOutOfReach) {
		t.Errorf("importance: %v", err)
	}
	if _, _, err := Count(t.Context(), g, []int{0, 80}, 8e6); !errors.Is(err, frontier.ErrOutOfReach) {
		t.Errorf("count: %v", err)
	}
}

// A countdown is a context that is cancelled once it has been asked often enough.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationAtAnyMoment(t *testing.T) {
	g, terminals := graphtest.Grid(4).WithLinkFailure(0.1), []int{0, 15}
	for name, run := range map[string]func(context.Context) error{
		"reliability": func(ctx context.Context) error { _, err := Reliability(ctx, g, terminals, DefaultMemory); return err },
		"count":       func(ctx context.Context) error { _, _, err := Count(ctx, g, terminals, DefaultMemory); return err },
		"risks":       func(ctx context.Context) error { _, err := linkRisks(ctx, g, terminals, DefaultMemory); return err },
	} {
		for polls := 0; ; polls++ {
			ctx := &countdown{t.Context(), polls}
			err := run(ctx)
			if ctx.left >= 0 {
				if err != nil || polls < 20 {
					t.Errorf("%s: %v after %d polls", name, err, polls)
				}
				break
			}
			if !errors.Is(err, context.Canceled) {
				t.Fatalf("%s, cancelled at poll %d: %v", name, polls, err)
			}
		}
	}
}
