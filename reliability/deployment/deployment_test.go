package deployment

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"wsnlab/reliability/graph"
)

// allPairs links the placement without the grid.
func allPairs(s *Sampler, radius float64) *graph.Graph {
	nodes := s.grid.nodes
	links := slices.Clone(s.drawn)
	for a := 0; a < len(nodes) && s.plan.Law == nil; a++ {
		for b := range a {
			if s.plan.Region.SquaredDistance(nodes[a].Point, nodes[b].Point) <= radius*radius {
				links = s.dropFailed(append(links, link{a: int32(a), b: int32(b)}), len(links))
			}
		}
	}
	g := &graph.Graph{Nodes: make([]graph.Node, len(nodes))}
	for _, l := range links {
		g.Links = append(g.Links, graph.Link{A: int(l.a), B: int(l.b)})
	}
	return g
}

func plainPieces(s *Sampler, g *graph.Graph, placed int) Pieces {
	p := Pieces{Placed: placed, Nodes: len(g.Nodes)}
	for _, piece := range g.Components() {
		p.Count, p.Largest, p.Isolated = p.Count+1, max(p.Largest, len(piece)), p.Isolated+one(len(piece) == 1)
		if slices.Contains(piece, s.sink) {
			p.Reached = len(piece) - 1
		}
	}
	return p
}

func plainMinDegree(g *graph.Graph, k int) bool {
	degrees := make([]int, len(g.Nodes))
	for _, l := range g.Links {
		degrees[l.A]++
		degrees[l.B]++
	}
	return !slices.ContainsFunc(degrees, func(degree int) bool { return degree < k })
}

func plainBiconnected(g *graph.Graph) bool {
	holds := len(g.Components()) <= 1
	for v := 0; v < len(g.Nodes) && holds; v++ {
		holds = len(g.Induced(slices.Delete(g.AllNodes(), v, v+1)).Components()) <= 1
	}
	return holds
}

func TestEveryMeasureAgainstAllPairs(t *testing.T) {
	random, ctx, biconnected := rand.New(rand.NewPCG(1, 2)), t.Context(), 0
	pick := func(values ...float64) float64 { return values[random.IntN(len(values))] }
	trials := 1000
	if testing.Short() {
		trials = 150
	}
	for trial := range trials {
		plan := Plan{
			Region: Region{Shape(trial % 5), pick(1e-6, 1, 300)}, Nodes: int(pick(0, 1, 2, 3, 4, 9, 30, 70)),
			Sink: random.IntN(2) == 0, NodeFailure: pick(0, 0, 0.3), LinkFailure: pick(0, 0, 0, 0.4, 0.9, 1),
		}
		if trial%23 == 0 {
			plan.Law = must(NewLaw(plan.Region, func(d float64) (float64, error) { return math.Exp(-4 * d / plan.Region.Size), nil }))
		}
		s, k := must(NewSampler(plan)), 1+random.IntN(4)
		s.Place(ctx, uint64(trial+1000)) // leaves its traces in the memory
		must(s.Biconnected(ctx, plan.Region.Size))
		s.Place(ctx, uint64(trial))
		ranges := []float64{pick(0, 0.01, 1e300)}
		for range 8 {
			ranges = append(ranges, plan.Region.Size*math.Pow(random.Float64(), 2))
		}
		slices.Sort(ranges)
		swept := slices.Clone(must(s.Pieces(ctx, ranges...)))
		withDegree, withoutCut := must(s.MinDegree(ctx, k, ranges...)), must(s.Biconnected(ctx, ranges...))
		for i, r := range ranges {
			g := allPairs(s, r)
			if want, alone := plainPieces(s, g, plan.Nodes), must(s.Pieces(ctx, r))[0]; swept[i] != want || alone != want {
				t.Fatalf("%+v at %g: %+v in a sweep and %+v alone, want %+v", plan, r, swept[i], alone, want)
			}
			if want := plainMinDegree(g, k); i >= withDegree != want || must(s.MinDegree(ctx, k, r)) == 0 != want {
				t.Fatalf("%+v at %g: degree %d should be %t", plan, r, k, want)
			}
			if want := plainBiconnected(g); i >= withoutCut != want || must(s.Biconnected(ctx, r)) == 0 != want {
				t.Fatalf("%+v at %g: biconnected should be %t", plan, r, want)
			}
			if got := must(s.Graph(ctx, r)); len(got.Links) != len(g.Links) || len(got.Nodes) != plan.Nodes+one(plan.Sink) {
				t.Fatalf("%+v at %g: the graph has %d links, not %d", plan, r, len(got.Links), len(g.Links))
			}
			biconnected += one(i >= withoutCut && len(g.Nodes) > 20)
		}
		if r, err := s.CriticalRange(ctx); (err != nil) != (plan.Law != nil || plan.LinkFailure > 0) {
			t.Fatalf("%+v: %v", plan, err)
		} else if err == nil && len(s.grid.nodes) > 1 {
			if len(allPairs(s, r*(1+1e-12)).Components()) != 1 || len(allPairs(s, r*(1-1e-12)).Components()) == 1 {
				t.Fatalf("%+v: %g is not the critical range", plan, r)
			}
		}
	}
	if biconnected < trials/10 {
		t.Errorf("only %d of the larger cases are biconnected", biconnected)
	}
}

var testLaws = map[string]func(d float64) float64{
	"shadowing": func(d float64) float64 { return math.Erfc(30*math.Log10(d/0.05)/4/math.Sqrt2) / 2 },
	"long tail": func(d float64) float64 { return 1 / (1 + math.Pow(d/0.02, 2)) },
	"jump":      func(d float64) float64 { return 0.001 + 0.8*float64(one(d < 0.03)) },
	"ring":      func(d float64) float64 { return 0.05 * float64(one(0.4 < d && d < 0.5)) },
}

func lawOf(region Region, f func(float64) float64) *Law {
	return must(NewLaw(region, func(d float64) (float64, error) { return f(d), nil }))
}

func TestALawKeepsToItsStatedError(t *testing.T) {
	random, region := rand.New(rand.NewPCG(3, 4)), Region{Square, 1}
	for name, f := range testLaws {
		law := lawOf(region, f)
		for range 20_000 {
			d := region.Diameter() * math.Pow(random.Float64(), 3)
			if got, want := law.At(d), f(d); math.Abs(got-want) > relativeError*want+absoluteError {
				t.Fatalf("%s at %g: %g, not %g", name, d, got, want)
			}
		}
	}
}

// In each band of distances, the links drawn must match the law's sum over all pairs.
func TestEveryPairHasItsChance(t *testing.T) {
	for name, f := range testLaws {
		for shape := range Cube + 1 {
			region := Region{shape, 1}
			s := must(NewSampler(Plan{Region: region, Nodes: 200, Law: lawOf(region, f), LinkFailure: 0.25 * float64(shape%2)}))
			var drawn, due [8]float64
			distance := func(a, b int) float64 {
				return math.Sqrt(region.SquaredDistance(s.grid.nodes[a].Point, s.grid.nodes[b].Point))
			}
			band := func(d float64) int { return max(0, min(math.Ilogb(d)+7, 7)) }
			for seed := range uint64(10) {
				s.Place(t.Context(), seed)
				for a := range s.grid.nodes {
					for b := range a {
						d := distance(a, b)
						due[band(d)] += f(d) * (1 - s.plan.LinkFailure)
					}
				}
				seen := map[link]bool{}
				for _, l := range s.drawn {
					if drawn[band(distance(int(l.a), int(l.b)))]++; seen[l] || l.a >= l.b {
						t.Fatalf("%s: the link %v", name, l)
					}
					seen[l] = true
				}
			}
			for i := range due {
				if math.Abs(drawn[i]-due[i]) > 4*math.Sqrt(due[i])+1 {
					t.Errorf("%s, shape %d, band %d: %g links, where %g are due", name, shape, i, drawn[i], due[i])
				}
			}
		}
	}
}

func TestBadInputIsRefused(t *testing.T) {
	unit := Region{Square, 1}
	law := func(f func(float64) float64) error {
		_, err := NewLaw(unit, func(d float64) (float64, error) { return f(d), nil })
		return err
	}
	s := must(NewSampler(Plan{Region: unit, Nodes: 1000}))
	s.Place(t.Context(), 1)
	_, unsorted := s.Pieces(t.Context(), 2, 1)
	_, notANumber := s.MinDegree(t.Context(), 1, 1, math.NaN())
	for want, err := range map[string]error{
		"outside [0, 1]":      law(func(d float64) float64 { return 1 - d }),
		"NaN":                 law(func(d float64) float64 { return math.Sqrt(1 - d) }),
		"varies too fast":     law(func(d float64) float64 { return math.Abs(math.Sin(1e9 * d)) }),
		"a size":              Plan{Nodes: 1}.check(),
		"either":              Plan{Region: unit, Nodes: 1, MeanNodes: 1}.check(),
		"valid range":         Plan{Region: unit, Nodes: mostNodes + 1}.check(),
		"failures":            Plan{Region: unit, NodeFailure: math.NaN()}.check(),
		"smaller region":      Plan{Region: Region{Cube, 1}, Law: lawOf(unit, testLaws["jump"])}.check(),
		"limit of 3e+07":      Plan{Region: unit, Nodes: 1e6, Law: lawOf(unit, testLaws["jump"])}.check(),
		"rising order":        unsorted,
		"distances of at lea": notANumber,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Biconnected(cancelled, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancel: %v", err)
	}
}

// The mesh paper's Eq. 8 takes a minimum degree of k for k-connectivity. The report compares it
// with the minimum degree for k = 3, and this removes every pair of nodes to see that the two agree.
func TestThreeNeighboursMakeATorusThreeConnected(t *testing.T) {
	differing := func(shape Shape, nodes int) (count int) {
		s := must(NewSampler(Plan{Region: Region{shape, 3}, Nodes: nodes}))
		for seed := range uint64(400) {
			s.Place(t.Context(), seed)
			hasThree := must(s.MinDegree(t.Context(), 3, 1)) == 0
			count += one(hasThree != survivesAnyTwo(must(s.Graph(t.Context(), 1))))
		}
		return count
	}
	if onTorus, onSquare := differing(Torus, 40)+differing(Torus, 50), differing(Square, 40); onTorus > 0 || onSquare < 20 {
		t.Errorf("they differ in %d placements on the torus, and in %d on the square", onTorus, onSquare)
	}
}

// survivesAnyTwo takes a graph of up to 63 nodes.
func survivesAnyTwo(g *graph.Graph) bool {
	neighbours := make([]uint64, len(g.Nodes))
	for _, l := range g.Links {
		neighbours[l.A] |= 1 << l.B
		neighbours[l.B] |= 1 << l.A
	}
	for a := range g.Nodes {
		for b := range a {
			left := uint64(1)<<len(g.Nodes) - 1 - 1<<a - 1<<b
			for waiting := left & -left; waiting != 0; {
				v := bits.TrailingZeros64(waiting)
				left &^= 1 << v
				waiting = (waiting | neighbours[v]) & left
			}
			if left != 0 {
				return false
			}
		}
	}
	return true
}
