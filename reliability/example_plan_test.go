package reliability_test

import (
	"context"
	"fmt"
	"log"

	"wsnlab/reliability"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/graphfile"
)

// Closing a chain into a ring beats doubling its first link.
func ExamplePlan() {
	data := []byte("source,target,candidate\nG,A,\nA,B,\nB,C,\nC,D,\nG,A,double\nG,D,ring\n")
	network, err := graphfile.Read("chain.csv", data, graphfile.Options{LinkFailure: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	choice, err := reliability.Plan(context.Background(), network.Graph, []int{0}, network.Candidates, 1, reliability.PlanOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for k, c := range choice.Candidates {
		fmt.Println(network.Candidates[k].Name, c.Gain.Value, c.Chosen)
	}
	// Output:
	// double 0.30951 false
	// ring 0.73314 true
}

// Which link of a chain is most worth doubling?
func ExampleWithSecondLinks() {
	network, err := graphfile.Read("chain.csv", []byte("source,target,failure\nG,A,0.1\nA,B,0.5\n"), graphfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	g, candidates, _ := reliability.WithSecondLinks(network.Graph, nil)
	choice, err := reliability.Plan(context.Background(), g, []int{0}, candidates, 1, reliability.PlanOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for k, c := range choice.Candidates {
		fmt.Printf("#%d %s %v\n", c.Rank, candidates[k].Name, c.Gain.Value)
	}
	// Output:
	// #2 G – A 0.135
	// #1 A – B 0.225
}

// twoFibres returns two parallel links, and the duct that they share.
func twoFibres() (*graph.Graph, []graph.Group) {
	fibre := graph.Link{A: 0, B: 1, Failure: 0.001}
	duct := graph.Group{Set: graph.Set{Name: "duct", Links: []int{0, 1}}, Failure: 0.01}
	return &graph.Graph{Nodes: make([]graph.Node, 2), Links: []graph.Link{fibre, fibre}}, []graph.Group{duct}
}

func ExampleSolveWithGroups() {
	g, groups := twoFibres()
	answer, costs, err := reliability.SolveWithGroups(context.Background(), g, g.AllNodes(), groups, reliability.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.8f, of which the duct costs %.8f\n", answer.Unreliability, costs[0].Value)
	// Output: 0.01000099, of which the duct costs 0.00999999
}

func ExampleReachWithGroups() {
	g, groups := twoFibres()
	reaches, _, err := reliability.ReachWithGroups(context.Background(), g, []int{0}, groups, reliability.ReachOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.8f\n", reaches.Nodes[1].Unreliability)
	// Output: 0.01000099
}
