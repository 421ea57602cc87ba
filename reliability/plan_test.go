package reliability

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/graphfile"
	"wsnlab/reliability/internal/graphtest"
)

func TestPlanAgainstBruteForce(t *testing.T) {
	const count, budget = 4, 2
	for seed := range uint64(40) {
		g, sets := smallMesh(rand.New(rand.NewPCG(seed, 1)), count+int(seed%3), true)
		options := PlanOptions{Groups: sets[count:]}
		if seed%2 == 1 {
			options.Options, options.Hops = Options{Method: Simulated, Effort: 1e-3}, int(seed%4)-1
		}
		var candidates []graph.Set
		var unbuiltNodes []int
		for _, set := range sets[:count] {
			candidates, unbuiltNodes = append(candidates, set.Set), append(unbuiltNodes, set.Nodes...)
		}
		gateways := []int{0, 4}
		cutOff := func(built uint) float64 {
			g := g
			for k, candidate := range candidates {
				if built>>k&1 == 0 {
					g = g.WithDown(candidate)
				}
			}
			return sumOf(overGroups(g, options.Groups, func(g *graph.Graph) []float64 {
				_, cutOff, _ := graphtest.Reach(g, gateways, map[int]int{0: 9, 2: 2}[options.Hops])
				for _, v := range unbuiltNodes {
					cutOff[v] = 0
				}
				return cutOff
			}))
		}
		choice, err := Plan(t.Context(), g, gateways, candidates, budget, options)
		if err != nil {
			t.Fatal(seed, err)
		}
		before, chosen, best := cutOff(0), uint(0), 0.0
		rounding := 1e-13 * before
		for k, c := range choice.Candidates {
			if want := before - cutOff(1<<k); !c.Gain.holds(want, rounding) || seed%2 == 0 && c.Gain.Method != Exact {
				t.Errorf("seed %d, candidate %d: got %+v, want %v", seed, k, c.Gain, want)
			}
			if c.Chosen {
				chosen |= 1 << k
			}
		}
		for set := range uint(1 << count) {
			if bits.OnesCount(set) == budget {
				best = max(best, before-cutOff(set))
			}
		}
		if !choice.CutOff.holds(before, rounding) || !choice.Gain.holds(before-cutOff(chosen), rounding) || bits.OnesCount(chosen) > budget ||
			!choice.Gain.holds(sumOf(choice.NodeGains), 1e-11*before) || choice.Proven != (seed%2 == 0) || choice.Proven && !choice.Gain.holds(best, 1e-11*before) {
			t.Errorf("seed %d: got %+v, want %v cut off and a gain of %v", seed, choice, before, best)
		}
	}
}

// Three relays in a row reach a cluster, and none gains anything without the others. There are too many decoys to try all sets.
func TestPlanFindsAChainOfRelays(t *testing.T) {
	const decoys = 40
	g := graphtest.New(7, [2]int{0, 1}, [2]int{1, 2}, [2]int{2, 3}, [2]int{3, 4}, [2]int{4, 5}, [2]int{0, 6})
	var candidates []graph.Set
	for range decoys {
		candidates, g.Links = append(candidates, graph.Set{Links: []int{len(g.Links)}}), append(g.Links, graph.Link{A: 0, B: 6})
	}
	for v := 1; v <= 3; v++ {
		candidates = append(candidates, graph.Set{Nodes: []int{v}})
	}
	for _, method := range []Method{Auto, Simulated} {
		choice, err := Plan(t.Context(), g.WithLinkFailure(0.1), []int{0}, candidates, 3, PlanOptions{Options: Options{Method: method, Effort: 1e-3}})
		if err != nil || choice.Searched || choice.Proven || !choice.Gain.holds(0.6561+0.59049, 1e-14) {
			t.Errorf("%s: got %+v, %v", method, choice, err)
		}
		if method == Auto && (choice.Candidates[decoys-1].Rank != 1 || choice.Candidates[decoys].Rank != decoys+1) {
			t.Errorf("the decoys are not tied: %+v", choice.Candidates)
		}
	}
}

// Trials see no failure here, and the effort allows no exact proof for each link. A corner is cut off by its two links.
func TestPlanFindsRareGains(t *testing.T) {
	const side, failure = 20, 1e-5
	g := graphtest.New(side * side)
	for v := range g.Nodes {
		if v%side > 0 {
			g.Links = append(g.Links, graph.Link{A: v - 1, B: v, Failure: failure})
		}
		if v >= side {
			g.Links = append(g.Links, graph.Link{A: v - side, B: v, Failure: failure})
		}
	}
	g, candidates, _ := WithSecondLinks(g, nil)
	g.Links = g.Links[:len(candidates)+4]
	choice, err := Plan(t.Context(), g, []int{0}, candidates[:4], 1, PlanOptions{Options: Options{Effort: 0.005}})
	if want := (side*side - 1) * failure * failure; err != nil || !choice.Gain.holds(want, want/1000) || choice.Gain.Low < want/2 {
		t.Errorf("got %+v, %v, want %v", choice.Gain, err, want)
	}
}

// The candidates are 100 links between nodes drawn at random.
func BenchmarkPlan(b *testing.B) {
	network, random := readShared(b, "networks/leipzig-meshviewer.json", graphfile.Options{}), rand.New(rand.NewPCG(1, 0))
	g, candidates := network.Graph, make([]graph.Set, 100)
	for k := range candidates {
		ends := random.Perm(len(g.Nodes))
		candidates[k].Links, g.Links = []int{len(g.Links)}, append(g.Links, graph.Link{A: ends[0], B: ends[1], Failure: 0.1})
	}
	for b.Loop() {
		choice, err := Plan(b.Context(), g, network.Gateways, candidates, 3, PlanOptions{})
		if err != nil || slices.ContainsFunc(choice.Candidates, func(c Ranked) bool { return c.Gain.Method != Exact }) {
			b.Fatalf("got %+v, %v", choice, err)
		}
	}
}
