// Package exact computes the probability that the terminals of a graph all
// work and are connected, when its nodes and links fail independently.
//
// A graph is cut into biconnected blocks, each block is shrunk by series and
// parallel reductions, and what is left goes to a frontier sweep. Reliability
// and unreliability are both sums of positive terms, so the smaller keeps its
// relative precision. Everything runs on one goroutine, in a fixed order.
// Arguments are taken to be valid; package reliability checks them.
package exact

import (
	"context"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact/frontier"
)

// DefaultMemory is the budget in bytes for a caller that has no other.
const DefaultMemory = 2_000_000_000

// A Result holds two probabilities that add up to 1, each summed directly.
type Result struct {
	Reliability, Unreliability float64
}

// The results of a system that always works, and of one that never does.
var (
	Certain    = Result{1, 0}
	Impossible = Result{0, 1}
)

// FailingWith returns the result of one part.
func FailingWith(p float64) Result { return Result{1 - p, p} }

// OfNode returns the result of one node.
func OfNode(node graph.Node) Result { return Result{node.Works(), node.Failure} }

// OfLink returns the result of one link.
func OfLink(link graph.Link) Result { return Result{link.Works(), link.Failure} }

// Link returns one that has this result.
func (r Result) Link(a, b int) graph.Link {
	link := graph.Link{A: a, B: b, Failure: r.Unreliability}
	if r.Reliability < 0.01 {
		return link.WithSuccess(r.Reliability)
	}
	return link
}

// And returns the result for two independent systems that must both work.
func (r Result) And(s Result) Result {
	return Result{r.Reliability * s.Reliability, min(1, r.Unreliability+r.Reliability*s.Unreliability)}
}

// Or returns the result for two independent systems of which one must work.
func (r Result) Or(s Result) Result {
	return Result{min(1, r.Reliability+r.Unreliability*s.Reliability), r.Unreliability * s.Unreliability}
}

// Choose returns the result of a system that is up's while r works, and down's while it does not.
func (r Result) Choose(up, down Result) Result {
	return Result{
		r.Reliability*up.Reliability + r.Unreliability*down.Reliability,
		r.Reliability*up.Unreliability + r.Unreliability*down.Unreliability,
	}
}

// Gain returns by how much r is more reliable than s. It subtracts whichever
// pair of probabilities is the smaller.
func (r Result) Gain(s Result) float64 {
	if r.Unreliability < r.Reliability {
		return s.Unreliability - r.Unreliability
	}
	return r.Reliability - s.Reliability
}

// Reliability solves g for the given terminals by full sweeps, within maxBytes of working memory.
func Reliability(ctx context.Context, g *graph.Graph, terminals []int, maxBytes int64) (Result, error) {
	r, err := Reduce(ctx, g, terminals, nil)
	if err != nil {
		return Result{}, err
	}
	result := r.Known
	for _, core := range r.Cores {
		err := NewPlanner(core, maxBytes).Insist(ctx, func(sweep *frontier.Sweep) error {
			solved, err := r.Solve(ctx, sweep)
			result = result.And(solved)
			return err
		})
		if err != nil {
			return Result{}, err
		}
	}
	return result, nil
}

// A Remainder is a problem split into a solved factor and an unsolved one.
type Remainder struct {
	Solved    Result
	Graph     *graph.Graph // nil if everything is solved
	Terminals []int
}

// Shrink only applies the reductions, in linear time.
func Shrink(ctx context.Context, g *graph.Graph, terminals []int) (Remainder, error) {
	r, err := Reduce(ctx, g, terminals, nil)
	if err != nil {
		return Remainder{}, err
	}
	rest := Remainder{Solved: r.Known}
	for _, core := range r.Cores {
		rest.Add(core, r.Parts)
	}
	return rest, nil
}

// Add hangs a core on the remainder by a perfect link between two terminals.
func (rest *Remainder) Add(core *frontier.Problem, parts []Result) {
	if rest.Graph == nil {
		rest.Graph = &graph.Graph{}
	}
	g, offset, earlier := rest.Graph, len(rest.Graph.Nodes), len(rest.Terminals)
	for v, node := range core.Nodes {
		g.Nodes = append(g.Nodes, graph.Node{})
		if node.Terminal {
			rest.Terminals = append(rest.Terminals, offset+v)
		} else {
			part := parts[node.Part].Link(0, 0)
			g.Nodes[offset+v] = graph.Node{Failure: part.Failure, Success: part.Success}
		}
	}
	for _, link := range core.Links {
		g.Links = append(g.Links, parts[link.Part].Link(offset+link.A, offset+link.B))
	}
	if earlier > 0 {
		g.Links = append(g.Links, graph.Link{A: rest.Terminals[0], B: rest.Terminals[earlier]})
	}
}

// NewPlanner starts the search for a sweep that [Reduction.Solve] can run.
func NewPlanner(core *frontier.Problem, maxBytes int64) *frontier.Planner {
	return frontier.NewPlanner(core, maxBytes, 2*8)
}

// Solve runs the sweep of a core.
func (r *Reduction) Solve(ctx context.Context, sweep *frontier.Sweep) (Result, error) {
	return r.solve(ctx, sweep, nil)
}

// solve shows record, unless that is nil, each layer with the probabilities of the states before it.
func (r *Reduction) solve(ctx context.Context, sweep *frontier.Sweep, record func(frontier.Layer, []float64) error) (Result, error) {
	var next []float64
	current := []float64{frontier.Sinks: 1}
	err := sweep.Run(ctx, func(layer frontier.Layer) error {
		if record != nil {
			if err := record(layer, current); err != nil {
				return err
			}
		}
		frontier.Resize(sweep, &next, layer.Size, 1)
		clear(next)
		up, down := r.Parts[layer.Part].Reliability, r.Parts[layer.Part].Unreliability
		for i := frontier.Sinks; i < len(layer.Moves); i++ {
			next[layer.Moves[i].Down] += down * current[i]
			next[layer.Moves[i].Up] += up * current[i]
		}
		next[frontier.Split] += current[frontier.Split]
		next[frontier.Connected] += current[frontier.Connected]
		current, next = next, current
		return nil
	})
	return Result{min(1, current[frontier.Connected]), min(1, current[frontier.Split])}, err
}
