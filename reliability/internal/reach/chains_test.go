package reach

import (
	"testing"

	"pgregory.net/rapid"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/graphtest"
	"wsnlab/reliability/internal/pruned"
)

// subdivide puts a node into the middle of a link.
func subdivide(g *graph.Graph, i int, node graph.Node, failure float64) {
	g.Links = append(g.Links, graph.Link{A: len(g.Nodes), B: g.Links[i].B, Failure: failure})
	g.Links[i].B, g.Nodes = len(g.Nodes), append(g.Nodes, node)
}

func TestNodesInChainsMatchBruteForce(t *testing.T) {
	defer func(size int) { wideBlock = size }(wideBlock)
	wideBlock = 0
	rapid.Check(t, func(t *rapid.T) {
		g, gateways := graphtest.DrawProblem(t)
		g.Links, gateways = g.Links[:min(len(g.Links), 8)], gateways[:min(2, len(gateways))]
		for range min(3, len(g.Links)) {
			node := graph.Node{Failure: rapid.SampledFrom([]float64{0, 0.2}).Draw(t, "inner node")}
			subdivide(g, rapid.IntRange(0, len(g.Links)-1).Draw(t, "link"), node, 0.15)
		}
		got, err := Bound(t.Context(), g, gateways, Limits{Width: 1e-13, Fair: 1e-13, Budget: pruned.Budget{Free: 1e9, Most: 1e9}, MaxBytes: 1e9}, nil)
		if err != nil {
			t.Fatal(err)
		}
		for v, b := range got {
			reaches := func(working uint64) bool { return graphtest.Reached(g, gateways, len(g.Nodes), working)>>v&1 == 1 }
			reach, cutOff := graphtest.Probability(g, reaches), graphtest.Probability(g, func(working uint64) bool { return !reaches(working) })
			if r := b.Value(); !b.Exact() || !graphtest.Close(r.Reliability, reach, 1e-12) || !graphtest.Close(r.Unreliability, cutOff, 1e-12) {
				t.Fatalf("node %d: got %v, want %v and %v", v, b, reach, cutOff)
			}
		}
	})
}

func TestBoundsInChainsHoldWhereStatesAreDropped(t *testing.T) {
	g := graphtest.Complete(9).WithLinkFailure(0.3).WithNodeFailure(0.05)
	for i := 0; len(g.Nodes) < wideBlock; i = (i + 2) % 30 {
		subdivide(g, i, graph.Node{Failure: 0.001}, 0.01)
	}
	got, err := Bound(t.Context(), g, []int{0}, Limits{Width: 0.1, Fair: 0.1, Budget: pruned.Budget{Free: 1e9, Most: 1e9}, MaxBytes: 1e9}, nil)
	if err != nil {
		t.Fatal(err)
	}
	for v := 1; v < len(g.Nodes); v += 7 {
		want, err := exact.Reliability(t.Context(), g, []int{0, v}, exact.DefaultMemory)
		if b := got[v]; err != nil || b.Exact() || b.Width() > 0.1 || !graphtest.Holds(b.Best.Unreliability, want.Unreliability, b.Worst.Unreliability, 1e-12) {
			t.Errorf("node %d: got %v, want %v (%v)", v, b, want, err)
		}
	}
}
