package deployment

import (
	"context"
	"fmt"
	"math"
	"testing"
)

// testdata/igraph_bench.py times igraph on the case "connected".
func Benchmark500Nodes(b *testing.B) {
	single, sweep := []float64{0.083}, make([]float64, 30)
	for i := range sweep {
		sweep[i] = 0.05 + 0.003*float64(i)
	}
	measures := []struct {
		name string
		take func(context.Context, *Sampler, []float64)
	}{
		{"connected", func(ctx context.Context, s *Sampler, ranges []float64) { s.Pieces(ctx, ranges...) }},
		{"min_degree", func(ctx context.Context, s *Sampler, ranges []float64) { s.MinDegree(ctx, 1, ranges...) }},
		{"biconnected", func(ctx context.Context, s *Sampler, ranges []float64) { s.Biconnected(ctx, ranges...) }},
	}
	for _, m := range measures {
		for _, ranges := range [][]float64{single, sweep} {
			b.Run(fmt.Sprintf("%s/ranges=%d", m.name, len(ranges)), func(b *testing.B) {
				s := must(NewSampler(Plan{Region: Region{Square, 1}, Nodes: 500}))
				for seed := uint64(0); b.Loop(); seed++ {
					s.Place(b.Context(), seed)
					m.take(b.Context(), s, ranges)
				}
			})
		}
	}
}

// The mean degree is about 10 at every size. The law falls as the cube of the distance, which is a long tail.
func BenchmarkGrowth(b *testing.B) {
	for _, kind := range []string{"range", "law"} {
		for nodes := 1000; nodes <= 1e6; nodes *= 10 {
			b.Run(fmt.Sprintf("%s/nodes=%d", kind, nodes), func(b *testing.B) {
				plan := Plan{Region: Region{Square, math.Sqrt(float64(nodes))}, Nodes: nodes}
				if kind == "law" {
					plan.Law = must(NewLaw(plan.Region, func(d float64) (float64, error) { return min(1, 1/(d*d*d)), nil }))
				}
				s := must(NewSampler(plan))
				for seed := uint64(0); b.Loop(); seed++ {
					s.Place(b.Context(), seed)
					s.Pieces(b.Context(), 1.8)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*nodes), "ns/node")
			})
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
