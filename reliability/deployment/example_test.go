package deployment_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"wsnlab/reliability/deployment"
)

// How often are 500 nodes in a unit square connected? Each placement serves all three ranges.
func Example() {
	ctx := context.Background()
	s, err := deployment.NewSampler(deployment.Plan{Region: deployment.Region{Shape: deployment.Square, Size: 1}, Nodes: 500})
	if err != nil {
		log.Fatal(err)
	}
	ranges, connected := []float64{0.07, 0.083, 0.1}, make([]int, 3)
	for seed := range uint64(1000) {
		s.Place(ctx, seed) // these two fail only if ctx is cancelled, or the ranges do not rise
		pieces, _ := s.Pieces(ctx, ranges...)
		for i, p := range pieces {
			if p.Connected() {
				connected[i]++
			}
		}
	}
	fmt.Println(connected, "of 1000")
	// Output: [152 764 966] of 1000
}

// Rayleigh fading links two nodes with a probability that falls with their distance.
func ExampleNewLaw() {
	ctx, field := context.Background(), deployment.Region{Shape: deployment.Disc, Size: 60}
	fading, err := deployment.NewLaw(field, func(d float64) (float64, error) { return math.Exp(-math.Pow(d/15, 3)), nil })
	if err != nil {
		log.Fatal(err)
	}
	s, err := deployment.NewSampler(deployment.Plan{Region: field, Nodes: 100, Law: fading, NodeFailure: 0.1, Sink: true})
	if err != nil {
		log.Fatal(err)
	}
	s.Place(ctx, 1)
	pieces, _ := s.Pieces(ctx, 0) // under a law, the range makes no difference
	fmt.Printf("%d of %d nodes reach the sink\n", pieces[0].Reached, pieces[0].Placed)
	// Output: 90 of 100 nodes reach the sink
}

func ExampleSampler_CriticalRange() {
	ctx := context.Background()
	s, err := deployment.NewSampler(deployment.Plan{Region: deployment.Region{Shape: deployment.Torus, Size: 100}, Nodes: 200})
	if err != nil {
		log.Fatal(err)
	}
	s.Place(ctx, 1)
	critical, _ := s.CriticalRange(ctx)
	g, _ := s.Graph(ctx, 0.999*critical)
	fmt.Printf("connected from %.1f; just below, there are %d pieces\n", critical, len(g.Components()))
	// Output: connected from 10.5; just below, there are 2 pieces
}
