package exact

import (
	"context"
	"math"
	"math/big"
	"math/bits"
	"testing"

	"pgregory.net/rapid"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/graphtest"
)

func TestMain(m *testing.M) { graphtest.Main(m, 400) }

func bruteForce(g *graph.Graph, terminals []int) Result {
	works, fails := graphtest.Solve(g, terminals)
	return Result{works, fails}
}

func agree(got, want Result, tolerance float64) bool {
	return graphtest.Close(got.Reliability, want.Reliability, tolerance) && graphtest.Close(got.Unreliability, want.Unreliability, tolerance)
}

func TestReliabilityMatchesBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, terminals := graphtest.DrawProblem(t)
		got, err := Reliability(t.Context(), g, terminals, DefaultMemory)
		if want := bruteForce(g, terminals); err != nil || !agree(got, want, 1e-12) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func TestRemainderIsEquivalent(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, terminals := graphtest.DrawProblem(t)
		rest, err := Shrink(t.Context(), g, terminals)
		got := rest.Solved
		if rest.Graph != nil {
			got = got.And(bruteForce(rest.Graph, rest.Terminals))
		}
		if want := bruteForce(g, terminals); err != nil || !agree(got, want, 1e-9) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func TestRisksMatchBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, terminals := graphtest.DrawProblem(t)
		risks, err := linkRisks(t.Context(), g, terminals, DefaultMemory)
		if err != nil {
			t.Fatal(err)
		}
		whole := bruteForce(g, terminals)
		for i, got := range risks {
			want := 0.0
			if g.Links[i].Failure < 1 && whole.Reliability > 0 {
				want = graphtest.Probability(g, func(working uint64) bool {
					return !graphtest.Connects(g, terminals, working) && graphtest.Connects(g, terminals, working|1<<i)
				})
			}
			if !(math.Abs(got-want) <= 1e-11*want+1e-14*min(whole.Reliability, whole.Unreliability)) {
				t.Fatalf("link %d: got %v, want %v", i, got, want)
			}
		}
	})
}

func TestCountMatchesBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, terminals := graphtest.DrawProblem(t)
		m := len(g.Links)
		tie, cut := make([]int64, m+1), make([]int64, m+1)
		for working := range uint64(1) << m {
			if size := bits.OnesCount64(working); graphtest.Connects(g, terminals, working|math.MaxUint64<<m) {
				tie[size]++
			} else {
				cut[m-size]++
			}
		}
		gotTie, gotCut, err := Count(t.Context(), g, terminals, DefaultMemory)
		if err != nil {
			t.Fatal(err)
		}
		for i := range tie {
			if gotTie[i].Cmp(big.NewInt(tie[i])) != 0 || gotCut[i].Cmp(big.NewInt(cut[i])) != 0 {
				t.Fatalf("got %v and %v, want %v and %v", gotTie, gotCut, tie, cut)
			}
		}
	})
}

// linkRisks returns for each link the reliability that g would gain if that link never failed.
func linkRisks(ctx context.Context, g *graph.Graph, terminals []int, maxBytes int64) ([]float64, error) {
	r, err := Reduce(ctx, g, terminals, nil)
	if err != nil {
		return nil, err
	}
	losses, _, err := r.Weigh(ctx, maxBytes)
	if err != nil {
		return nil, err
	}
	risks := make([]float64, len(g.Links))
	for i, link := range g.Links {
		risks[i] = Risk(link, losses[len(g.Nodes)+i])
	}
	return risks, nil
}
