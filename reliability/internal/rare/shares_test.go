package rare

import (
	"testing"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/graphtest"
)

// The detour matters only while the direct link is down and its own poor link works.
func TestSharesAllowForRareSuccesses(t *testing.T) {
	const direct, poor, good = 1e-3, 0.9999, 0.5
	g := &graph.Graph{Nodes: make([]graph.Node, 3), Links: []graph.Link{
		{A: 0, B: 1, Failure: direct}, {A: 0, B: 2, Failure: poor}, {A: 2, B: 1, Failure: good},
	}}
	detour := direct * (1 - poor) * (1 - good)
	want, missed := detour/(1-direct+detour), 0
	for seed := range uint64(10) {
		shares, _, err := Shares(t.Context(), g, []int{0, 1}, []bool{3: true, 4: true, 5: true}, Options{Seed: seed, Precision: 0.05, Effort: 3e-4})
		if err != nil {
			t.Fatal(err)
		}
		if !graphtest.Holds(shares[4].Low, want, shares[4].High, 1e-9) {
			missed++
		}
	}
	if missed > 2 {
		t.Errorf("%d of 10 intervals miss %v", missed, want)
	}
}
