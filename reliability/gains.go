package reliability

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/choose"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/meter"
	"wsnlab/reliability/internal/pruned"
	"wsnlab/reliability/internal/reach"
)

// A planner finds the gains of sets of candidates, all by proof or all by the same trials.
type planner struct {
	PlanOptions
	candidates []graph.Set
	trials     reach.Switching // holds the network too; the candidates are its first switches

	before   []NodeReach // while nothing is built; nil if nothing is proven
	cutOff   Expected
	sample   *reach.Comparison  // of the single candidates; nil if gains are proven
	rough    float64            // the precision of a proof; 0 while it aims at exact
	workEach float64            // of a proof
	known    map[string]weighed // by the set, printed
	best     float64            // the highest gain that Progress has seen
}

// A weighed is a set whose gain is known.
type weighed struct {
	size int
	gain Expected
}

func newPlanner(g *graph.Graph, gateways []int, candidates []graph.Set, options PlanOptions) (*planner, error) {
	if err := checkNodes(g, "gateway", gateways, options.Options); err != nil {
		return nil, err
	}
	if method := options.method(); options.Hops < 0 || options.Hops > 0 && (method == Exact || method == Bounded) {
		return nil, fmt.Errorf("reliability: a hop limit is simulated and cannot be negative, so %d does not go with the method %s", options.Hops, method)
	}
	p := &planner{PlanOptions: options, candidates: candidates, known: map[string]weighed{}}
	p.trials.Sampling = reach.Sampling{Graph: g, Gateways: gateways, Hops: options.Hops, Seed: options.Seed}
	unbuilt := map[int]bool{}
	for _, candidate := range candidates {
		p.trials.Switches = append(p.trials.Switches, graph.Group{Set: candidate, Failure: 1})
		for _, v := range candidate.Nodes {
			unbuilt[v] = true
		}
	}
	p.trials.Switches = append(p.trials.Switches, options.Groups...)
	if p.trials.Counted = slices.DeleteFunc(g.AllNodes(), func(v int) bool { return unbuilt[v] }); len(p.trials.Counted) == 0 {
		return nil, errors.New("reliability: no node exists yet, so none can gain")
	}
	return p, checkGroups(g, p.trials.Switches)
}

// start returns the gain of each candidate alone, and chooses between proofs and trials for the whole plan.
// Proofs come first if they are affordable and tight. Otherwise trials do. If the first
// way misses the precision, the other is tried too, and the narrower answers win.
func (p *planner) start(ctx context.Context) (gains []Expected, err error) {
	singles, affordable := choose.Singles(len(p.candidates)), false
	if p.Hops == 0 && p.method() != Simulated {
		if affordable, err = p.proveBefore(ctx); err != nil {
			return nil, err
		}
	}
	prove := func() {
		var work float64
		work, err = meter.Measure(ctx, func(ctx context.Context) (err error) { gains, err = p.gains(ctx, singles); return err })
		p.workEach = max(p.workEach, work/float64(len(singles)+1))
	}
	mustProve := p.method() == Exact || p.method() == Bounded
	if mustProve && !affordable {
		return nil, fmt.Errorf("%w: a proof for each of %d candidates exceeds the effort", ErrOutOfReach, len(singles))
	}
	gap := max(p.cutOff.High-p.cutOff.Low, p.rough*p.cutOff.High)
	tooRareForTrials := p.cutOff.High < 1e-4*float64(len(p.trials.Counted))
	if mustProve || affordable && (gap <= 1e-6*p.cutOff.High || tooRareForTrials) {
		if prove(); err != nil || mustProve || p.precise(gains) {
			return gains, err
		}
	}
	sample, err := p.sampleSingles(ctx, singles)
	if err != nil {
		return nil, err
	}
	sampled := p.estimatedGains(sample)
	if gains == nil && affordable && !p.precise(sampled) && 2*gap < widest(sampled) {
		prove()
	}
	if err != nil || gains != nil && widest(gains) <= widest(sampled) {
		return gains, err
	}
	e := sample.CutOff()
	if p.cutOff = p.cutOff.or(e); p.before == nil {
		p.cutOff = Expected{e.Value, e.Low, e.High, Simulated}
	}
	p.sample, p.trials.Trials = sample, sample.Trials
	clear(p.known)
	p.remember(singles, sampled)
	return sampled, nil
}

func (p *planner) sampleSingles(ctx context.Context, singles [][]int) (*reach.Comparison, error) {
	if p.trials.Work = p.work(promising); p.Precision > 0 {
		p.trials.Work = p.work(longest)
	}
	return p.trials.Compare(ctx, singles, func(c *reach.Comparison) bool {
		return p.precise(p.estimatedGains(c)) && (p.Precision > 0 || c.Work >= p.work(cheap)/2)
	})
}

// estimatedGains returns the gains that trials have seen. No gain exceeds a proven risk.
func (p *planner) estimatedGains(c *reach.Comparison) (gains []Expected) {
	most := math.Inf(1)
	if p.before != nil && p.cutOff.Method != Simulated {
		most = p.cutOff.High
	}
	for _, e := range c.Gains {
		gains = append(gains, Expected{min(e.Value, most), min(e.Low, most), min(e.High, most), Simulated})
	}
	return gains
}

func widest(gains []Expected) (width float64) {
	for _, gain := range gains {
		if gain.Method != Exact {
			width = max(width, gain.High-gain.Low)
		}
	}
	return width
}

func largest(gains []Expected) (value float64) {
	for _, gain := range gains {
		value = max(value, gain.Value)
	}
	return value
}

func (p *planner) precise(gains []Expected) bool {
	return widest(gains)/2 <= p.precision()*largest(gains)
}

// prepareSearch returns the work that a search may take, and that for one set.
// A search repeats its trials at every step, so it may have to use fewer than the ranking did.
func (p *planner) prepareSearch(budget int) (work, each float64) {
	const seconds, few = 3, 1000
	if p.sample == nil {
		return p.work(workers * seconds), p.workEach
	}
	steps := float64(max(1, min(budget, len(p.candidates))))
	each = steps * p.sample.SetWork / float64(max(1, len(p.candidates)))
	share := min(1, p.work(seconds)/(2*steps*p.sample.Work))
	if sets := choose.Sets(len(p.candidates), budget); sets <= few {
		share = min(1, p.work(seconds)/(p.sample.Work+sets*each))
	}
	if steps > 1 && share < 1 {
		p.trials.Trials = max(1, int(share*float64(p.sample.Trials)))
		clear(p.known)
	}
	return p.work(seconds), max(1, share*each)
}

// reachWith bounds the reach of every node while a set is built. All sets share the effort.
func (p *planner) reachWith(ctx context.Context, set []int) ([]NodeReach, error) {
	options := ReachOptions{SkipDependants: true, Options: Options{Method: Exact, Precision: p.rough, Effort: p.Effort, Memory: p.memory() / workers}}
	if p.method() != Exact {
		options.Method, options.Effort = Bounded, p.effort()*min(1, 4/float64(len(p.candidates)+1))
	}
	var unbuilt []graph.Set
	for k, candidate := range p.candidates {
		if !slices.Contains(set, k) {
			unbuilt = append(unbuilt, candidate)
		}
	}
	meter.Add(ctx, setUpWork(p.trials.Graph))
	reaches, _, err := ReachWithGroups(ctx, p.trials.Graph.WithDown(unbuilt...), p.trials.Gateways, p.Groups, options)
	return reaches.Nodes, err
}

func (p *planner) size() int { return len(p.trials.Graph.Nodes) + len(p.trials.Graph.Links) }

// proveBefore bounds the risks while nothing is built, and reports whether such a proof for
// each candidate is affordable. If exact proofs are not, it settles for rough ones.
func (p *planner) proveBefore(ctx context.Context) (affordable bool, err error) {
	for _, try := range [...]struct{ rough, seconds float64 }{{0, promising}, {1e-4, longest}} {
		p.rough = try.rough
		var nodes []NodeReach
		p.workEach, err = meter.Measure(ctx, func(ctx context.Context) (err error) { nodes, err = p.reachWith(ctx, nil); return err })
		if err != nil {
			return false, err
		}
		if p.before == nil {
			p.before = nodes
		}
		if affordable = p.workEach*float64(len(p.candidates)) <= p.work(workers*try.seconds); affordable {
			break
		}
	}
	var bounds []exact.Bounds
	for _, v := range p.trials.Counted {
		bounds = append(bounds, p.before[v].unrounded())
	}
	p.cutOff = provenCutOff(bounds, p.size())
	return affordable, nil
}

// prove bounds the gain of a set. It subtracts node by node, so that
// a small gain is not lost beside nodes that are always cut off.
func (p *planner) prove(ctx context.Context, set []int) (gain Expected, byNode []float64, err error) {
	after, err := p.reachWith(ctx, set)
	if err != nil {
		return Expected{}, nil, err
	}
	var sum pruned.Range
	byNode = make([]float64, len(after))
	for _, v := range p.trials.Counted {
		own := improvement(p.before[v].unrounded(), after[v].unrounded(), p.size())
		sum.Add(1, own)
		byNode[v] = own.Simplest()
	}
	return difference(sum, p.cutOff.Value), byNode, nil
}

// gains returns the gain of each set, and computes only those that are not known yet.
func (p *planner) gains(ctx context.Context, sets [][]int) (gains []Expected, err error) {
	fresh := slices.DeleteFunc(slices.Clone(sets), func(set []int) bool { return len(set) == 0 || p.known[fmt.Sprint(set)].gain.Method != "" })
	found := make([]Expected, len(fresh))
	if p.sample != nil && len(fresh) > 0 {
		var sample *reach.Comparison
		sample, err = p.trials.Compare(ctx, fresh, nil)
		found = p.estimatedGains(sample)
	} else {
		_, err = eachInParallel(ctx, len(fresh), func(ctx context.Context, i int) (err error) {
			found[i], _, err = p.prove(ctx, fresh[i])
			return err
		})
	}
	p.remember(fresh, found)
	for _, set := range sets {
		gains = append(gains, p.known[fmt.Sprint(set)].gain)
	}
	return gains, err
}

func (p *planner) remember(sets [][]int, gains []Expected) {
	for i, set := range sets {
		p.known[fmt.Sprint(set)] = weighed{len(set), gains[i]}
		if p.Progress != nil && gains[i].Value > p.best {
			p.best = gains[i].Value
			p.Progress(gains[i])
		}
	}
}

// detail returns the gain of the chosen set, and each node's. It takes new
// trials, since the set was chosen partly for its luck in the old ones.
func (p *planner) detail(ctx context.Context, set []int) (Expected, []float64, error) {
	byNode := make([]float64, len(p.trials.Graph.Nodes))
	switch {
	case len(set) == 0:
		return Expected{Method: Exact}, byNode, nil
	case p.sample == nil:
		return p.prove(ctx, set)
	}
	p.trials.Seed, p.trials.Trials = p.Seed^math.MaxUint64, p.sample.Trials
	sample, err := p.trials.Compare(ctx, [][]int{set}, nil)
	for v, saved := range sample.ByNode {
		byNode[v] = float64(saved) / float64(sample.Trials)
	}
	return p.estimatedGains(sample)[0], byNode, err
}

// equal reports whether the gains of a set and of a larger one are exact, and cannot be told apart.
func (p *planner) equal(smaller, larger []int) bool {
	a, b := p.known[fmt.Sprint(smaller)].gain, p.known[fmt.Sprint(larger)].gain
	return (len(smaller) == 0 || a.Method == Exact) && b.Method == Exact && a.High >= b.Low
}

// unbeaten reports whether it is proven that no set of the full size gains more than the chosen one.
func (p *planner) unbeaten(chosen []int, gain Expected, budget int) bool {
	for name, other := range p.known {
		isRival := other.size == min(budget, len(p.candidates)) && name != fmt.Sprint(chosen)
		if isRival && other.gain.High > gain.Low && (gain.Method != Exact || other.gain.Method != Exact) {
			return false
		}
	}
	return p.sample == nil
}
