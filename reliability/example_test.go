package reliability_test

import (
	"context"
	"fmt"
	"log"

	"wsnlab/reliability"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/graphfile"
	"wsnlab/reliability/sampler"
)

// bridge returns a square 0–1–3–2 with the diagonal 1–2, whose links fail with probability 0.1.
func bridge() *graph.Graph {
	g := &graph.Graph{Nodes: make([]graph.Node, 4)}
	for _, ends := range [][2]int{{0, 1}, {0, 2}, {1, 2}, {1, 3}, {2, 3}} {
		g.Links = append(g.Links, graph.Link{A: ends[0], B: ends[1], Failure: 0.1})
	}
	return g
}

func grid(side int, failure float64) *graph.Graph {
	g := &graph.Graph{Nodes: make([]graph.Node, side*side)}
	for v := range g.Nodes {
		if v%side > 0 {
			g.Links = append(g.Links, graph.Link{A: v - 1, B: v, Failure: failure})
		}
		if v >= side {
			g.Links = append(g.Links, graph.Link{A: v - side, B: v, Failure: failure})
		}
	}
	return g
}

// Build a ring, and ask whether all its nodes stay connected.
func Example() {
	const n = 10
	g := &graph.Graph{Nodes: make([]graph.Node, n)}
	for v := range n {
		g.Links = append(g.Links, graph.Link{A: v, B: (v + 1) % n, Failure: 1e-9})
	}
	answer, err := reliability.Solve(context.Background(), g, g.AllNodes(), reliability.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: it splits with probability %.3g\n", answer.Method, answer.Unreliability)
	// Output: exact: it splits with probability 4.5e-17
}

// Read a network, and name its terminals.
func Example_file() {
	data := []byte("source,target,failure\nGate,Lab,0.1\nLab,Tower,0.1\nGate,Tower,0.5\n")
	network, err := graphfile.Read("campus.csv", data, graphfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	terminals, err := network.Find("terminal", "Gate,Tower")
	if err != nil {
		log.Fatal(err)
	}
	answer, err := reliability.Solve(context.Background(), network.Graph, terminals, reliability.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n", answer.Reliability)
	// Output: 0.9050
}

// Draw plain trials, as a model of random graphs does for each graph.
func Example_sample() {
	const seed, trials = 1, 1_000_000
	var s sampler.Sampler
	if err := s.Load(bridge(), []int{0, 3}); err != nil {
		log.Fatal(err)
	}
	splits, err := s.Splits(context.Background(), seed, trials)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", float64(splits)/trials)
	// Output: 0.02
}

// A precision lets the work on a wide network stop early.
func ExampleSolve_bounded() {
	g := grid(20, 0.01)
	answer, err := reliability.Solve(context.Background(), g, g.AllNodes(), reliability.Options{Precision: 1e-3})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: from %.1e to %.1e\n", answer.Method, answer.Best.Unreliability, answer.Worst.Unreliability)
	// Output: bounded: from 4.8e-04 to 4.8e-04
}

func ExampleReach() {
	gateways := []int{0}
	reaches, err := reliability.Reach(context.Background(), bridge(), gateways, reliability.ReachOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for v, node := range reaches.Nodes {
		fmt.Printf("node %d: cut off %.5f, %.5f dependants\n", v, node.Unreliability, node.Dependants.Value)
	}
	fmt.Printf("%.5f nodes are cut off\n", reaches.CutOff.Value)
	// Output:
	// node 0: cut off 0.00000, 2.95506 dependants
	// node 1: cut off 0.01171, 0.25677 dependants
	// node 2: cut off 0.01171, 0.25677 dependants
	// node 3: cut off 0.02152, 0.01458 dependants
	// 0.04494 nodes are cut off
}

// A link that hardly ever works is given by its probability of success.
func ExampleSolve_rareSuccess() {
	g := &graph.Graph{Nodes: make([]graph.Node, 2), Links: []graph.Link{graph.Link{A: 0, B: 1}.WithSuccess(1e-17)}}
	answer, err := reliability.Solve(context.Background(), g, g.AllNodes(), reliability.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Reliability)
	// Output: 1e-17
}

// An estimate finds risks far below 1 over its number of samples. The gateway is in the middle of a grid.
func ExampleReach_simulated() {
	options := reliability.ReachOptions{Options: reliability.Options{Method: reliability.Simulated, Effort: 0.05}, SkipDependants: true}
	reaches, err := reliability.Reach(context.Background(), grid(21, 1e-4), []int{220}, options)
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range []int{0, 10, 110} {
		fmt.Printf("node %d: %s, %.1e\n", v, reaches.Nodes[v].Method, reaches.Nodes[v].Unreliability)
	}
	// Output:
	// node 0: simulated, 1.0e-08
	// node 10: simulated, 1.0e-12
	// node 110: simulated, 2.0e-16
}

// Weights come with their ends, so they serve for a network that no sweep can cross.
func ExampleLinkWeights() {
	g := grid(20, 0.3)
	options := reliability.Options{Method: reliability.Simulated, Precision: 0.1}
	weights, err := reliability.LinkWeights(context.Background(), g, []int{0, 399}, options)
	if err != nil {
		log.Fatal(err)
	}
	corner := weights.Importances[0]
	fmt.Printf("%s: about %.1f, give or take less than 0.03: %v\n", corner.Method, corner.Value, corner.High-corner.Low < 0.06)
	// Output: simulated: about 0.2, give or take less than 0.03: true
}

func ExampleMeanTimes() {
	g := grid(20, 0)
	rates := []reliability.Rates{{Failure: 1, Repair: 1000}}
	times, err := reliability.MeanTimes(context.Background(), g, g.AllNodes(), rates, reliability.Options{Precision: 0.02})
	if err != nil {
		log.Fatal(err)
	}
	mttf, mtbf := times[0].MTTF, times[0].MTBF
	fmt.Printf("MTTF %.1f (%s), MTBF %.0f (%s)\n", mttf.Value, mttf.Method, mtbf.Value, mtbf.Method)
	// Output: MTTF 0.2 (simulated), MTBF 122 (bounded)
}

func ExampleLinkImportances() {
	g := bridge()
	losses, err := reliability.LinkImportances(context.Background(), g, []int{0, 3}, reliability.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for i, link := range g.Links {
		fmt.Printf("without %d–%d: %.5f less\n", link.A, link.B, losses[i])
	}
	// Output:
	// without 0–1: 0.09558 less
	// without 0–2: 0.09558 less
	// without 1–2: 0.01458 less
	// without 1–3: 0.09558 less
	// without 2–3: 0.09558 less
}

func ExampleCount() {
	counts, err := reliability.Count(context.Background(), bridge(), []int{0, 3}, reliability.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("cut sets by size:", counts.Cut)
	fmt.Printf("availability %.5f, MTTF %.4f\n", counts.Availability(0.1), counts.MTTF(1))
	// Output:
	// cut sets by size: [0 0 2 8 5 1]
	// availability 0.97848, MTTF 0.8167
}
