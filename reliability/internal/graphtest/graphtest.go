// Package graphtest builds graphs for tests, and solves small ones by brute force.
package graphtest

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"

	"wsnlab/reliability/graph"
)

// New returns a graph of perfect nodes, whose ids are their indices, and perfect links.
func New(nodes int, links ...[2]int) *graph.Graph {
	g := &graph.Graph{Nodes: make([]graph.Node, nodes)}
	for v := range g.Nodes {
		g.Nodes[v].ID = strconv.Itoa(v)
	}
	for _, ends := range links {
		g.Links = append(g.Links, graph.Link{A: ends[0], B: ends[1]})
	}
	return g
}

// Grid returns the n×n grid, numbered by rows.
func Grid(n int) *graph.Graph {
	var links [][2]int
	for v := range n * n {
		if v%n > 0 {
			links = append(links, [2]int{v - 1, v})
		}
		if v >= n {
			links = append(links, [2]int{v - n, v})
		}
	}
	return New(n*n, links...)
}

// Complete returns the complete graph on n nodes.
func Complete(n int) *graph.Graph {
	var links [][2]int
	for a := range n {
		for b := range a {
			links = append(links, [2]int{b, a})
		}
	}
	return New(n, links...)
}

// Shuffle returns g with its nodes and links in random order, and the new
// indices of the terminals.
func Shuffle(g *graph.Graph, terminals []int, seed uint64) (*graph.Graph, []int) {
	random := rand.New(rand.NewPCG(seed, 0))
	order := random.Perm(len(g.Nodes))
	g = g.Induced(order)
	random.Shuffle(len(g.Links), func(i, j int) { g.Links[i], g.Links[j] = g.Links[j], g.Links[i] })
	place := make([]int, len(order))
	for i, v := range order {
		place[v] = i
	}
	moved := make([]int, len(terminals))
	for i, v := range terminals {
		moved[i] = place[v]
	}
	return g, moved
}

// Connects reports whether the terminals work and are connected when the parts
// with a bit in working do: first the links, then the nodes.
func Connects(g *graph.Graph, terminals []int, working uint64) bool {
	nodes := working >> len(g.Links)
	reached := nodes & (1 << terminals[0])
	for before := uint64(0); before != reached; {
		before = reached
		for i, link := range g.Links {
			if ends := uint64(1)<<link.A | 1<<link.B; working>>i&1 == 1 && ends&reached != 0 {
				reached |= ends & nodes
			}
		}
	}
	for _, v := range terminals {
		if reached>>v&1 == 0 {
			return false
		}
	}
	return true
}

// Probability sums over every state of the links and nodes, numbered as for
// Connects, in which the event holds.
func Probability(g *graph.Graph, event func(working uint64) bool) float64 {
	return expected(g, func(working uint64) float64 {
		if event(working) {
			return 1
		}
		return 0
	})
}

func expected(g *graph.Graph, value func(working uint64) float64) float64 {
	var failures, successes []float64
	for _, link := range g.Links {
		failures, successes = append(failures, link.Failure), append(successes, link.Works())
	}
	for _, node := range g.Nodes {
		failures, successes = append(failures, node.Failure), append(successes, node.Works())
	}
	var sum func(part int, working uint64) float64
	sum = func(part int, working uint64) (total float64) {
		if part == len(failures) {
			return value(working)
		}
		if p := failures[part]; p > 0 {
			total += p * sum(part+1, working)
		}
		if p := successes[part]; p > 0 {
			total += p * sum(part+1, working|1<<part)
		}
		return total
	}
	return sum(0, 0)
}

// Close reports whether got is within a relative tolerance of want.
func Close(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*math.Abs(want)
}

// Solve returns the probabilities that the terminals work and are connected, and that they do not.
func Solve(g *graph.Graph, terminals []int) (works, fails float64) {
	works = Probability(g, func(working uint64) bool { return Connects(g, terminals, working) })
	return works, Probability(g, func(working uint64) bool { return !Connects(g, terminals, working) })
}

// Loss returns the probability that the terminals are connected, and would not
// be without one part, numbered as for Connects.
func Loss(g *graph.Graph, terminals []int, part int) float64 {
	return Probability(g, func(working uint64) bool {
		return Connects(g, terminals, working) && !Connects(g, terminals, working&^(1<<part))
	})
}

// Reached returns a bit for each node that is at most so many hops from a working gateway.
func Reached(g *graph.Graph, gateways []int, hops int, working uint64) (reached uint64) {
	nodes := working >> len(g.Links)
	for _, v := range gateways {
		reached |= nodes & (1 << v)
	}
	for before := uint64(0); before != reached && hops > 0; hops-- {
		before = reached
		for i, link := range g.Links {
			if ends := uint64(1)<<link.A | 1<<link.B; working>>i&1 == 1 && ends&before != 0 {
				reached |= ends & nodes
			}
		}
	}
	return reached
}

// Reach returns for each node the probabilities that it is among those Reached,
// and that it is not, and the expected number of others that are only with it.
func Reach(g *graph.Graph, gateways []int, hops int) (reach, cutOff, dependants []float64) {
	n := len(g.Nodes)
	reach, cutOff, dependants = make([]float64, n), make([]float64, n), make([]float64, n)
	for v := range n {
		reaches := func(working uint64) bool { return Reached(g, gateways, hops, working)>>v&1 == 1 }
		reach[v], cutOff[v] = Probability(g, reaches), Probability(g, func(working uint64) bool { return !reaches(working) })
		dependants[v] = expected(g, func(working uint64) float64 {
			lost := Reached(g, gateways, hops, working) &^ Reached(g, gateways, hops, working&^(1<<(len(g.Links)+v)))
			return float64(bits.OnesCount64(lost &^ (1 << v)))
		})
	}
	return reach, cutOff, dependants
}

// Torus returns the n×n grid with its opposite sides linked.
func Torus(n int) *graph.Graph {
	g := Grid(n)
	for i := range n {
		g.Links = append(g.Links, graph.Link{A: i * n, B: i*n + n - 1}, graph.Link{A: i, B: n*(n-1) + i})
	}
	return g
}

// Disk returns the largest component of uniform points in a square, whose nearest pairs are linked up to a mean degree.
func Disk(nodes, degree int, seed uint64) *graph.Graph {
	random := rand.New(rand.NewPCG(seed, 1))
	g := Complete(nodes)
	for v := range g.Nodes {
		g.Nodes[v].X, g.Nodes[v].Y = random.Float64(), random.Float64()
	}
	length := func(l graph.Link) float64 {
		return math.Hypot(g.Nodes[l.A].X-g.Nodes[l.B].X, g.Nodes[l.A].Y-g.Nodes[l.B].Y)
	}
	slices.SortFunc(g.Links, func(a, b graph.Link) int { return cmp.Compare(length(a), length(b)) })
	g.Links = g.Links[:nodes*degree/2]
	return g.Induced(g.Components()[0])
}

// Holds reports whether x lies between two bounds, give or take a relative tolerance.
func Holds(low, x, high, tolerance float64) bool {
	return low <= x*(1+tolerance) && x*(1-tolerance) <= high
}

// Barbell joins two complete graphs by some links, which come last.
func Barbell(size, links int) *graph.Graph {
	g := New(2 * size)
	for _, link := range Complete(size).Links {
		g.Links = append(g.Links, link, graph.Link{A: link.A + size, B: link.B + size})
	}
	for i := range links {
		g.Links = append(g.Links, graph.Link{A: i % size, B: (i+i/size)%size + size})
	}
	return g
}
