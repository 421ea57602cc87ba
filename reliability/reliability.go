// Package reliability computes how likely a network is to stay connected when
// its links and nodes fail independently.
//
// Its position is that an answer says how far it can be trusted. Each one is
// [Exact], [Bounded] by proof, or [Simulated] with a 95% interval. Reliability
// and unreliability are summed apart, so 1e-40 keeps its digits. Budgets count
// work, never seconds, so the same call gives the same answer on a slow machine
// and a fast one, with any number of cores. Bad input is an error. The package
// knows nothing of the wsnlab pipeline, and its functions may run concurrently.
//
// # Getting a graph
//
// Fill in a [graph.Graph], in which nodes are known by their index:
//
//	g := &graph.Graph{Nodes: make([]graph.Node, 3), Links: []graph.Link{
//		{A: 0, B: 1, Failure: 0.1}, {A: 1, B: 2, Failure: 0.1}, {A: 2, B: 0, Failure: 0.2},
//	}}
//
// Or read one with [wsnlab/reliability/graphfile.Read].
//
// # Asking
//
//   - [Solve]: do these terminals stay connected?
//   - [Reach]: which nodes lose their way to a gateway, and how many go down with each?
//   - [SolveWithGroups] and [ReachWithGroups]: the same, where parts share risks.
//   - [Plan]: which links, relays or gateways should be added?
//   - [LinkWeights] and [NodeWeights]: which parts matter? [LinkImportances], [NodeImportances],
//     [LinkRisks] and [WeighLinks] give the same as bare numbers.
//   - [MeanTimes]: how long until the terminals part, and how often do they?
//   - [Priority]: in which order should spare nodes be added?
//   - [Count]: how many sets of links of each size connect the terminals? That gives
//     whole curves, and mean times to failure.
//
// The zero [Options] suit most callers. To draw plain trials of many graphs, such
// as random ones, use [wsnlab/reliability/sampler.Sampler]. The examples show each.
package reliability

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/exact/frontier"
	"wsnlab/reliability/internal/pruned"
)

// A Method says what kind of answer is wanted, or was reached.
type Method string

const (
	// Auto asks for an exact answer, or else for the tighter of bounds and an estimate. No answer has this method.
	Auto Method = "auto"
	// Exact is proven to 1e-12 of the smaller probability. Asked for, it fails with [ErrOutOfReach] rather than give less.
	Exact Method = "exact"
	// Bounded lies between proven bounds. Asked for, it never samples, and may come out exact.
	Bounded Method = "bounded"
	// Simulated has a 95% interval.
	Simulated Method = "simulated"
)

// Options say how to answer. The zero value of each field suits most callers.
type Options struct {
	// Method is Auto if empty.
	Method Method
	// Precision lets the work stop once half the distance between the ends of an
	// answer is this share of the smaller probability. With 0, work goes on to
	// 0.02, and beyond that while digits are cheap. Exact ignores it.
	Precision float64
	// Effort limits the work on bounds and on estimates; 1, the default, is about
	// 20 s for each. A sweep that keeps every state is limited by Memory alone.
	Effort float64
	// Memory is the budget in bytes, 2 GB by default.
	Memory int64
	// Seed chooses the random numbers of an estimate.
	Seed uint64
	// Progress, unless nil, sees each answer that Solve has on the way. Calls do
	// not overlap, but may come from another goroutine.
	Progress func(Answer)
}

const defaultPrecision = 0.02

func (o Options) method() Method  { return cmp.Or(o.Method, Auto) }
func (o Options) memory() int64   { return cmp.Or(o.Memory, exact.DefaultMemory) }
func (o Options) effort() float64 { return cmp.Or(o.Effort, 1) }

// precision is what an answer must reach to be precise.
func (o Options) precision() float64 { return cmp.Or(o.Precision, defaultPrecision) }

// work returns that of so many seconds at the default effort.
func (o Options) work(seconds float64) float64 { return seconds * pruned.Second * o.effort() }

// The seconds of work at the default effort.
const (
	cheap     = 1  // spent on digits that nobody asked for
	promising = 4  // spent on them if an exact answer is in sight
	longest   = 20 // spent on what was asked for
)

// budget returns one that no small effort takes below a tenth of a second, in
// which a sweep finds the likeliest cuts of most networks.
func (o Options) budget(free, most float64) pruned.Budget {
	const least = 0.1 * pruned.Second
	return pruned.Budget{Free: max(o.work(free), least), Most: max(o.work(most), least)}
}

// ErrOutOfReach is wrapped by the error of a computation that does not fit its memory or its effort.
var ErrOutOfReach = frontier.ErrOutOfReach

// ErrTooWide is the kind of ErrOutOfReach that no larger budget would help.
var ErrTooWide = frontier.ErrTooWide

// A Result holds two probabilities that add up to 1. Each is summed directly, so the smaller has all its digits.
type Result struct {
	Reliability, Unreliability float64
}

// Gain returns by how much r is more reliable than s. It subtracts whichever pair of probabilities is the smaller.
func (r Result) Gain(s Result) float64 { return exact.Result(r).Gain(exact.Result(s)) }

// check refuses a question about terminals that has no answer.
func check(g *graph.Graph, terminals []int, o Options) error {
	if len(terminals) == 0 {
		return errors.New("reliability: there is no terminal")
	}
	return checkNodes(g, "terminal", terminals, o)
}

// checkNodes refuses what no function takes. The word kind says what the nodes are.
func checkNodes(g *graph.Graph, kind string, nodes []int, o Options) error {
	if err := cmp.Or(g.Check(), o.check()); err != nil {
		return fmt.Errorf("reliability: %w", err)
	}
	for _, v := range nodes {
		if v < 0 || v >= len(g.Nodes) {
			return fmt.Errorf("reliability: %s %d is not one of the %d nodes", kind, v, len(g.Nodes))
		}
	}
	return nil
}

func (o Options) check() error {
	finite := func(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }
	switch method := o.method(); {
	case method != Auto && method != Exact && method != Bounded && method != Simulated:
		return fmt.Errorf("the method %q is not auto, exact, bounded or simulated", method)
	case !finite(o.Precision):
		return fmt.Errorf("the precision %v is not a finite number of 0 or more", o.Precision)
	case !finite(o.Effort):
		return fmt.Errorf("the effort %v is not a finite number of 0 or more", o.Effort)
	case o.Memory < 0:
		return errors.New("the memory budget is negative")
	}
	return nil
}
