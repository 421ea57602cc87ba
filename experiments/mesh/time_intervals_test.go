package mesh

import (
	"testing"

	"wsnlab/reliability/graph"
)

// The terminals are joined by a triangle and then a path of two links.
func TestVitalLinksAreTheBridgesBetweenTerminals(t *testing.T) {
	g := &graph.Graph{Nodes: make([]graph.Node, 5), Links: []graph.Link{{A: 0, B: 1}, {A: 1, B: 2}, {A: 2, B: 0}, {A: 2, B: 3}, {A: 3, B: 4}}}
	if got := (backhaul{g, []int{0, 4}}).vitalLinks(); got != 2 {
		t.Errorf("got %d, want 2", got)
	}
}
