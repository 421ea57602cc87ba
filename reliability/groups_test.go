package reliability

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/graphfile"
	"wsnlab/reliability/internal/graphtest"
)

// smallMesh draws a network of 5 nodes and 7 links, and some sets of its parts. Node 0 is in none, if spared.
func smallMesh(random *rand.Rand, sets int, spared bool) (*graph.Graph, []graph.Group) {
	failure := func() float64 { return []float64{0.1, 0.3, 0.6, 1e-3, 1e-8, 0, 1}[random.IntN(7)] }
	g := graphtest.New(5)
	for i := range 7 {
		g.Links = append(g.Links, graph.Link{A: i % 5, B: random.IntN(5), Failure: min(failure(), 0.9)})
	}
	g.Nodes[random.IntN(5)].Failure = min(failure(), 0.5)
	groups := make([]graph.Group, sets)
	for k := range groups {
		groups[k] = graph.Group{Failure: failure(), Set: graph.Set{Links: random.Perm(7)[:random.IntN(3)]}}
		if v := random.IntN(12); v < 5 && (v > 0 || !spared) {
			groups[k].Nodes = []int{v}
		}
	}
	return g, groups
}

// overGroups averages values over every state of the groups.
func overGroups(g *graph.Graph, groups []graph.Group, values func(*graph.Graph) []float64) []float64 {
	if len(groups) == 0 {
		return values(g)
	}
	up, down := overGroups(g, groups[1:], values), overGroups(g.WithDown(groups[0].Set), groups[1:], values)
	for i := range up {
		up[i] = (1-groups[0].Failure)*up[i] + groups[0].Failure*down[i]
	}
	return up
}

func sumOf(values []float64) (sum float64) {
	for _, x := range values {
		sum += x
	}
	return sum
}

// holds allows an interval to miss by its own width, which a right one all but never does.
func (c Expected) holds(x, rounding float64) bool {
	if c.Method == Simulated {
		rounding += c.High - c.Low
	}
	return c.Low-rounding <= x && x <= c.High+rounding && c.Low <= c.Value && c.Value <= c.High
}

func TestGroupsAgainstBruteForce(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		g, groups := smallMesh(random, 4, false)
		options, hops := []Options{{}, {Method: Exact}, {Method: Bounded, Precision: 0.3}, {Method: Simulated, Effort: 1e-4}}[seed%4], 0
		if seed%8 == 3 {
			hops = 2
		}
		terminals := []int{0, 3}
		truth := func(groups []graph.Group) []float64 { // the unreliability, then each node's cut-off, then its dependants
			return overGroups(g, groups, func(g *graph.Graph) []float64 {
				_, fails := graphtest.Solve(g, terminals)
				_, cutOff, dependants := graphtest.Reach(g, terminals, map[int]int{0: 9, 2: 2}[hops])
				return slices.Concat([]float64{fails}, cutOff, dependants)
			})
		}
		answer, costs, err := SolveWithGroups(t.Context(), g, terminals, groups, options)
		if err != nil {
			t.Fatal(seed, err)
		}
		reaches, nodeCosts, err := ReachWithGroups(t.Context(), g, terminals, groups, ReachOptions{Options: options, Hops: hops})
		if err != nil {
			t.Fatal(seed, err)
		}
		mustBeExact := seed%4 < 2
		check := func(what string, got Expected, want, rounding float64) {
			if !got.holds(want, rounding) || mustBeExact && got.Method != Exact {
				t.Errorf("seed %d, %s: got %+v, want %v", seed, what, got, want)
			}
		}
		unreliability := func(a Answer) Expected {
			return Expected{a.Unreliability, a.Best.Unreliability, a.Worst.Unreliability, a.Method}
		}
		want := truth(groups)
		check("unreliability", unreliability(answer), want[0], 1e-13*want[0])
		check("cut off", reaches.CutOff, sumOf(want[1:6]), 1e-13*sumOf(want[1:6]))
		for v, node := range reaches.Nodes {
			check("node", unreliability(node.Answer), want[1+v], 1e-13*want[1+v])
			check("dependants", node.Dependants, want[6+v], 1e-12)
		}
		k := random.IntN(len(groups))
		spared := truth(slices.Delete(slices.Clone(groups), k, k+1))
		mustBeExact = mustBeExact && groups[k].Failure < 1 // such a cost needs scenarios that cannot happen
		check("cost", costs[k], want[0]-spared[0], 1e-13*want[0])
		check("cost in nodes", nodeCosts[k], sumOf(want[1:6])-sumOf(spared[1:6]), 1e-13*sumOf(want[1:6]))
	}
}

// A chain works only if no group is down, and there are far too many likely scenarios to list.
func TestManyLikelyGroups(t *testing.T) {
	const n, failure = 60, 0.03
	g, groups := graphtest.New(n+1), make([]graph.Group, n)
	for i := range n {
		g.Links = append(g.Links, graph.Link{A: i, B: i + 1}, graph.Link{A: i, B: i + 1})
		groups[i] = graph.Group{Failure: failure, Set: graph.Set{Links: []int{2 * i, 2*i + 1}}}
	}
	for _, method := range []Method{Auto, Bounded} {
		a, costs, err := SolveWithGroups(t.Context(), g, g.AllNodes(), groups, Options{Method: method, Effort: 0.003})
		want := math.Pow(1-failure, n)
		if err != nil || !(Expected{a.Reliability, a.Worst.Reliability, a.Best.Reliability, a.Method}).holds(want, 1e-14) || !costs[7].holds(want/(1-failure)-want, 1e-14) {
			t.Errorf("%s: got %+v and %+v, %v; want %v", method, a, costs[7], err, want)
		}
	}
}

// Each of 30 groups holds three links drawn at random.
func BenchmarkGroups(b *testing.B) {
	g := readShared(b, "networks/sndlib-germany50.xml", graphfile.Options{LinkFailure: 0.01}).Graph
	for _, c := range []struct {
		name    string
		failure float64
	}{{"0.001", 0.001}, {"0.01", 0.01}} {
		random, groups := rand.New(rand.NewPCG(1, 0)), make([]graph.Group, 30)
		for k := range groups {
			groups[k] = graph.Group{Failure: c.failure, Set: graph.Set{Links: random.Perm(len(g.Links))[:3]}}
		}
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				a, _, err := SolveWithGroups(b.Context(), g, g.AllNodes(), groups, Options{})
				if err != nil || a.Method == Simulated || !a.Precise {
					b.Fatalf("got %+v, %v", a, err)
				}
				b.ReportMetric(a.bounds().Width()/2, "±share")
			}
		})
	}
}
