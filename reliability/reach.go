package reliability

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"wsnlab/internal/stats"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/prove"
	"wsnlab/reliability/internal/pruned"
	"wsnlab/reliability/internal/reach"
)

// ReachOptions say how to answer [Reach]. Their Precision is that of each node's
// bounds, and in plain trials that of the expected number cut off. Risks that both
// leave rough are estimated by contraction, however small they are: those worse than
// ±10% or, under a Precision or the method Simulated, those not told from 0.
type ReachOptions struct {
	Options
	// Hops is the most links between a node and its gateway, or 0 for any number.
	// Under a limit, answers are simulated.
	Hops int
	// SkipDependants saves the work for them, and leaves them unknown.
	SkipDependants bool
	// Progress, unless nil, sees the expected number cut off on the way. It hides that of Options, which is not called.
	Progress func(cutOff Expected)
}

// An Expected is a mean, such as a number of nodes or a time. One that is unknown has no method, and NaN for its numbers.
type Expected struct {
	Value     float64
	Low, High float64 // proven bounds or, if Simulated, the ends of the 95% interval
	Method    Method  // Exact if proven to 1e-12 of itself or, for dependants, to 1e-9 of a node
}

// A NodeReach is the answer for one node. Its reliability is the probability that
// it works and is connected to a working gateway; otherwise it is cut off.
type NodeReach struct {
	Answer
	// Dependants is by how much the expected number of other nodes that are cut off rises when this one is down.
	Dependants Expected
}

// Reaches are the answers for all nodes.
type Reaches struct {
	Nodes  []NodeReach // by index
	CutOff Expected
}

const exactCount = 1e-9

// fairPrecision is worth some seconds where an exact answer is out of sight.
const fairPrecision = 1e-3

// Reach returns for every node how likely it is to reach at least one of the
// gateways, which are indices into g.Nodes, and how many others depend on it.
// With no gateway, every node is cut off.
func Reach(ctx context.Context, g *graph.Graph, gateways []int, options ReachOptions) (Reaches, error) {
	if err := checkNodes(g, "gateway", gateways, options.Options); err != nil {
		return Reaches{}, err
	}
	if options.Hops > 0 && options.Hops >= len(g.Nodes)-1 {
		options.Hops = 0 // no path is longer
	}
	method := options.method()
	switch {
	case options.Hops < 0:
		return Reaches{}, errors.New("reliability: the hop limit is negative")
	case options.Hops > 0 && (method == Exact || method == Bounded):
		return Reaches{}, fmt.Errorf("reliability: a hop limit is simulated, so the method cannot be %s", method)
	}
	r := &reacher{ReachOptions: options, Sampling: reach.Sampling{Graph: g, Gateways: gateways, Hops: options.Hops, Seed: options.Seed}}
	r.bounds, r.dependants = r.Evident()
	group, groupCtx := errgroup.WithContext(ctx)
	group.Go(func() error { return r.findReach(groupCtx) })
	if !options.SkipDependants {
		group.Go(func() error { return r.findDependants(groupCtx) })
	}
	if err := group.Wait(); err != nil {
		return Reaches{}, err
	}
	return r.answers(), nil
}

// A reacher finds reach and dependants side by side, each with half the memory.
type reacher struct {
	ReachOptions
	reach.Sampling

	bounds      []exact.Bounds
	sample      *reach.Sample
	rare        []stats.Estimate // of being cut off, by contraction
	rareSamples int

	dependants []pruned.Range
	estimates  []stats.Estimate
}

func (r *reacher) parts() int     { return len(r.Graph.Nodes) + len(r.Graph.Links) }
func (r *reacher) proving() bool  { return r.Sampling.Hops == 0 && r.method() != Simulated }
func (r *reacher) sampling() bool { return r.method() == Auto || r.method() == Simulated }

// findReach starts with sweeps of whole blocks and plain trials. Stored goldens hold
// their digits, so the other methods take over only where those leave a risk rough.
func (r *reacher) findReach(ctx context.Context) error {
	r.Work = r.work(cheap)
	if r.Precision > 0 {
		r.Work = r.work(longest)
	}
	chains := r.proving() && reach.HasManyChains(r.Graph, r.Gateways)
	err := r.bound(ctx, 0)
	if err == nil {
		err = r.try(ctx, 1e-4, chains)
	}
	if err == nil && chains && !r.settled() {
		fair := widthFor(cmp.Or(r.Precision, fairPrecision))
		if err = r.bound(ctx, fair); err == nil && r.sample == nil {
			err = r.try(ctx, fair, false)
		}
	}
	switch {
	case err != nil:
		return err
	case r.method() == Exact && !r.settled():
		return fmt.Errorf("%w: too many of its states are likely", ErrOutOfReach)
	}
	return r.estimateRare(ctx)
}

// bound tightens the bounds. Fair is as in [reach.Limits].
func (r *reacher) bound(ctx context.Context, fair float64) error {
	if !r.proving() {
		return nil
	}
	limits := reach.Limits{Width: prove.ExactWidth, Fair: fair, Budget: r.budget(cheap, promising), MaxBytes: r.memory() / 2}
	switch {
	case r.method() == Exact:
		limits.Budget = r.budget(cheap, longest)
	case r.Precision > 0:
		limits.Width, limits.Budget = widthFor(r.Precision), r.budget(cheap, longest)
	}
	bounds, err := reach.Bound(ctx, r.Graph, r.Gateways, limits, func(bounds []exact.Bounds) { r.tell(provenCutOff(bounds, r.parts())) })
	for v := range bounds {
		r.bounds[v] = r.bounds[v].Within(bounds[v])
	}
	return err
}

// try runs plain trials, unless the bounds meet the precision or, without one, are as narrow as good.
// If they may give up, they do so once an early look finds a risk that they cannot tell from 0.
func (r *reacher) try(ctx context.Context, good float64, mayGiveUp bool) (err error) {
	const earlyShare = 1.0 / 16 // of the trials, which has about 24 events for a risk that ends within ±10%
	const unresolvable = 1e-8   // a gap that no number of trials within the effort would narrow
	if !r.sampling() || !r.widerThan(cmp.Or(2*r.Precision, good)) || !slices.ContainsFunc(r.bounds, func(b exact.Bounds) bool { return b.Gap() > unresolvable }) {
		return nil
	}
	gaveUp := false
	r.sample, err = r.Sampling.Reach(ctx, func(sample *reach.Sample) bool {
		e := sample.CutOff()
		r.tell(Expected{e.Value, e.Low, e.High, Simulated})
		if (e.High-e.Low)/2 <= r.Precision*min(e.Value, float64(len(r.bounds))-e.Value) {
			return true
		}
		r.sample = sample
		gaveUp = mayGiveUp && float64(sample.Trials) >= earlyShare*r.MostTrials() && r.missing(1) > 0
		return gaveUp
	})
	if gaveUp {
		r.sample = nil
	}
	return err
}

func (r *reacher) widerThan(width float64) bool {
	return slices.ContainsFunc(r.bounds, func(b exact.Bounds) bool { return b.Width() > width })
}

func (r *reacher) tell(cutOff Expected) {
	if r.ReachOptions.Progress != nil {
		r.ReachOptions.Progress(cutOff)
	}
}

func (r *reacher) findDependants(ctx context.Context) (err error) {
	const good = 0.01 // a gap that sampling does not beat
	if r.proving() {
		limits := reach.Limits{Width: max(r.Precision, exactCount), Budget: r.budget(cheap, 2*cheap), MaxBytes: r.memory() / 2}
		if !r.sampling() {
			limits.Budget = r.budget(cheap, longest)
		}
		if r.dependants, err = reach.Dependants(ctx, r.Graph, r.Gateways, limits); err != nil {
			return err
		}
	}
	if r.sampling() && slices.ContainsFunc(r.dependants, func(d pruned.Range) bool { return d.High-d.Low > max(good, r.Precision) }) {
		sampling := reach.Sampling{Graph: r.Graph, Gateways: r.Gateways, Hops: r.Sampling.Hops, Seed: r.Sampling.Seed, Work: r.work(cheap)}
		r.estimates, err = sampling.Dependants(ctx, r.budget(0, longest).Most)
	}
	return err
}

func (r *reacher) answers() Reaches {
	parts := r.parts()
	answers := Reaches{Nodes: make([]NodeReach, len(r.bounds)), CutOff: r.cutOff()}
	for v := range r.bounds {
		node := NodeReach{r.node(v), Expected{math.NaN(), math.NaN(), math.NaN(), ""}}
		switch d := r.dependants[v]; {
		case r.SkipDependants:
		case r.estimates != nil:
			node.Dependants = provenCount(d, parts).or(r.estimates[v])
		case r.proving() || d.High == 0:
			node.Dependants = provenCount(d, parts)
		}
		answers.Nodes[v] = node
	}
	return answers
}

func (r *reacher) sampledNode(v int) Answer {
	result, interval := r.sample.Node(v)
	return Answer{
		Result: Result(result), Method: Simulated, Worst: Result(interval.Worst), Best: Result(interval.Best),
		Stderr: interval.Gap() / (2 * 1.96), Samples: r.sample.Trials,
	}
}

// provenCutOff adds up the nodes' bounds. The sum is exact if they all are.
func provenCutOff(bounds []exact.Bounds, parts int) Expected {
	sum := Expected{Method: Exact}
	for _, b := range bounds {
		sum.Value += b.Value().Unreliability
		sum.Low += b.Best.Unreliability
		sum.High += b.Worst.Unreliability
	}
	if sum.High-sum.Low > exact.Tolerance*sum.Low {
		sum.Method = Bounded
		return sum.rounded(parts)
	}
	if parts > manyParts {
		return sum.rounded(parts / 8)
	}
	return sum
}

// rounded is [exact.Bounds.Rounded] for a count.
func (c Expected) rounded(parts int) Expected {
	slack := exact.Slack(parts)
	c.Low, c.High = c.Low*(1-slack), c.High*(1+slack)
	return c
}

// times multiplies by a factor that is not negative.
func (c Expected) times(factor float64) Expected {
	return Expected{c.Value * factor, c.Low * factor, c.High * factor, c.Method}
}

func provenCount(r pruned.Range, parts int) Expected {
	if r.High-r.Low <= exactCount {
		return Expected{r.Simplest(), min(r.Low, r.High), max(r.Low, r.High), Exact}
	}
	return Expected{(r.Low + r.High) / 2, r.Low, r.High, Bounded}.rounded(parts)
}

// or is [tighter] for a proven count.
func (c Expected) or(e stats.Estimate) Expected {
	if e.Low > c.High || e.High < c.Low || c.High-c.Low <= e.High-e.Low {
		return c
	}
	within := func(x float64) float64 { return min(max(x, c.Low), c.High) }
	return Expected{within(e.Value), within(e.Low), within(e.High), Simulated}
}
