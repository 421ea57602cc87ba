package reliability

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/choose"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/meter"
	"wsnlab/reliability/internal/pruned"
	"wsnlab/reliability/internal/reach"
	"wsnlab/reliability/internal/scenario"
)

// A mixture answers a question about a network with shared risks. It solves the network for one
// scenario of failed groups after another, and adds up the answers, each times its probability.
// A question about terminals has a single answer, which is stored as that of a single node.
type mixture struct {
	Options
	solve  func(ctx context.Context, g *graph.Graph, options Options, dependants bool) ([]NodeReach, error)
	tell   func(Reaches)   // may be nil
	trials reach.Switching // holds the network and its groups too

	list         *scenario.List
	none, worst  []NodeReach // with no group down, and with all; any other scenario lies between
	solved       []solvedScenario
	sums         []nodeSum
	first, spent float64 // the work spent on those two, and on all scenarios so far
	sample       *reach.Comparison
}

type solvedScenario struct {
	scenario.Scenario
	total exact.Bounds // over the nodes
}

// A nodeSum adds up a node's answers, each times the probability of its scenario.
type nodeSum struct {
	bounds            exact.Bounds
	samples           int
	dependants        pruned.Range
	uncounted         float64 // the probability of the scenarios that were solved without dependants
	dependantsSampled bool
}

// workers solve side by side. Their number is fixed, since it divides the memory and so may change an answer.
const workers = 2

// eachInParallel makes count calls on the workers, and returns the work of all of them.
func eachInParallel(ctx context.Context, count int, call func(ctx context.Context, i int) error) (float64, error) {
	return meter.Measure(ctx, func(ctx context.Context) error {
		group, ctx := errgroup.WithContext(ctx)
		for first := range workers {
			group.Go(func() (err error) {
				for i := first; i < count && err == nil; i += workers {
					err = cmp.Or(ctx.Err(), call(ctx, i))
				}
				return err
			})
		}
		return group.Wait()
	})
}

// setUpWork is the work that a solver does before its sweeps, which count only their own.
func setUpWork(g *graph.Graph) float64 { return 2e4 + 1500*float64(len(g.Nodes)+len(g.Links)) }

func (m *mixture) size() int          { return len(m.trials.Graph.Nodes) + len(m.trials.Graph.Links) }
func (m *mixture) parts() int         { return m.size() + len(m.solved) }
func (m *mixture) precision() float64 { return cmp.Or(m.Precision, 0.01) }

func (m *mixture) run(ctx context.Context) error {
	if err := checkGroups(m.trials.Graph, m.trials.Switches); err != nil {
		return err
	}
	if err := m.start(ctx); err != nil {
		return err
	}
	if m.method() == Exact {
		if err := m.advance(ctx, m.work(workers*longest), 0, m.settled); err != nil {
			return err
		}
		if !m.meets(0) {
			return fmt.Errorf("%w: too many sets of failed groups are likely", ErrOutOfReach)
		}
	} else if err := m.narrow(ctx); err != nil {
		return err
	}
	// Estimates of separate scenarios say little about their differences, so the costs then need common trials.
	if m.enough() && !m.sampled() || m.method() == Bounded {
		return nil
	}
	return m.runTrials(ctx)
}

// narrow solves scenarios in three stages: a short one that tries for an exact or very fine answer,
// a longer one that aims at the precision, and a long one if the precision is then in sight.
func (m *mixture) narrow(ctx context.Context) error {
	const fine, inSight = 1e-4, 10
	proving := m.method() != Simulated && m.trials.Hops == 0
	var err error
	switch free := m.work(workers * cheap); {
	case m.Precision > 0 || !proving:
	case m.exactIsWithin(free):
		err = m.advance(ctx, 2*free, 0, m.settled)
	case m.trials.Together:
		err = m.advance(ctx, free/2, fine, m.settled)
	}
	if err != nil {
		return err
	}
	most := m.work(promising)
	if m.method() == Bounded {
		most = m.work(workers * longest)
	}
	if err := m.advance(ctx, m.first+most, m.precision()/4, m.enough); err != nil || !proving || !m.insists() || !m.meets(inSight*m.precision()) {
		return err
	}
	return m.advance(ctx, m.work(workers*longest), m.precision()/4, m.enough)
}

// exactIsWithin predicts whether so much work solves all scenarios, or all but a negligible share.
func (m *mixture) exactIsWithin(work float64) bool {
	_, list := scenario.New(m.trials.Switches)
	list.Take(int(min(2*work/m.first, 1e6)))
	return list.Left() <= exact.Tolerance
}

func (m *mixture) runTrials(ctx context.Context) (err error) {
	if m.trials.Seed, m.trials.Work = m.Seed, m.work(cheap); m.insists() {
		m.trials.Work = m.work(longest)
	}
	m.sample, err = m.trials.Compare(ctx, choose.Singles(len(m.trials.Switches)), func(c *reach.Comparison) bool {
		m.sample = c
		m.report()
		return m.isPrecise(m.answers().CutOff) && (m.Precision > 0 || c.Work >= m.work(cheap))
	})
	return err
}

// start solves the two scenarios that bound all others.
func (m *mixture) start(ctx context.Context) (err error) {
	var none scenario.Scenario
	none, m.list = scenario.New(m.trials.Switches)
	m.spent, err = meter.Measure(ctx, func(ctx context.Context) (err error) {
		if m.none, err = m.solveWithout(ctx, nil, 1, m.Precision/4, true); err == nil {
			m.worst, err = m.solveWithout(ctx, m.list.All(), 0.05, m.precision(), false)
		}
		return err
	})
	if err != nil {
		return err
	}
	for v, node := range m.worst {
		if node.Method == Simulated {
			m.worst[v].Worst = Result(exact.Impossible)
		}
	}
	m.first, m.sums = m.spent, make([]nodeSum, len(m.none))
	m.add(none, m.none)
	return nil
}

// solveWithout solves one scenario with a share of the effort.
func (m *mixture) solveWithout(ctx context.Context, down []int, share, precision float64, dependants bool) ([]NodeReach, error) {
	const leastShare, leastEstimate = 1e-3, 0.05 * pruned.Second
	options := Options{Method: m.Method, Precision: precision, Effort: m.effort() * max(share, leastShare), Memory: m.memory() / workers, Seed: m.Seed}
	if m.method() == Exact {
		options.Precision, options.Effort = 0, m.Effort
	}
	var sets []graph.Set
	for _, k := range down {
		sets, options.Seed = append(sets, m.trials.Switches[k].Set), options.Seed*1_000_003+uint64(k)+1
	}
	nodes, err := m.solve(ctx, m.trials.Graph.WithDown(sets...), options, dependants)
	meter.Add(ctx, setUpWork(m.trials.Graph))
	if slices.ContainsFunc(nodes, func(node NodeReach) bool { return node.Method == Simulated }) {
		meter.Add(ctx, leastEstimate+options.work(cheap)) // estimates do not count their own
	}
	return nodes, err
}

// advance solves further scenarios, each to a precision, until done or the work so far reaches a limit.
func (m *mixture) advance(ctx context.Context, limit, precision float64, done func() bool) error {
	for m.spent < limit && (m.list.SinglesLeft() || m.list.Left() > 0 && !done()) {
		const mostHeld = 1 << 18 // answers for nodes
		affordable := (limit - m.spent) / m.spent * float64(len(m.solved))
		batch := m.list.Take(workers + int(min(float64(len(m.solved)/8), affordable, float64(mostHeld/len(m.sums)))))
		dependants := precision == 0 || len(m.solved) <= len(m.trials.Switches)
		anyDown := max(1-m.solved[0].Probability, batch[0].Probability, 1e-300)
		precision := precision
		if precision > 0 && !m.insists() {
			// The less probability is left, the less these scenarios add to the sum, and the rougher they may be.
			precision = min(0.3, precision*max(1, math.Sqrt(anyDown/(batch[0].Probability+m.list.Left()+1e-300))))
		}
		answers := make([][]NodeReach, len(batch))
		work, err := eachInParallel(ctx, len(batch), func(ctx context.Context, i int) (err error) {
			answers[i], err = m.solveWithout(ctx, batch[i].Down, batch[i].Probability/anyDown/2, precision, dependants)
			return err
		})
		if m.spent += work; err != nil {
			return err
		}
		for i, s := range batch {
			m.add(s, answers[i])
		}
		m.report()
	}
	return nil
}

func (m *mixture) report() {
	if m.tell != nil {
		m.tell(m.answers())
	}
}

func (m *mixture) add(s scenario.Scenario, nodes []NodeReach) {
	m.solved = append(m.solved, solvedScenario{s, totalOf(nodes)})
	for v, node := range nodes {
		sum, d := &m.sums[v], node.Dependants
		addBounds(&sum.bounds, s.Probability, node.unrounded())
		if sum.samples += node.Samples; d.Method == "" {
			sum.uncounted += s.Probability
		} else {
			sum.dependants.Add(s.Probability, pruned.Range{Low: d.Low, High: d.High})
			sum.dependantsSampled = sum.dependantsSampled || d.Method == Simulated
		}
	}
}

// unrounded returns an answer's ends. In a large network an exact answer has ends that
// only allow for rounding. They are dropped, so that a sum of exact answers stays exact.
func (a Answer) unrounded() exact.Bounds {
	if a.Method == Exact && !a.bounds().Exact() {
		return exact.Exactly(exact.Result(a.Result))
	}
	return a.bounds()
}

func addBounds(sum *exact.Bounds, weight float64, b exact.Bounds) {
	add := func(sum *exact.Result, r exact.Result) {
		sum.Reliability += weight * r.Reliability
		sum.Unreliability += weight * r.Unreliability
	}
	add(&sum.Worst, b.Worst)
	add(&sum.Best, b.Best)
}

// totalOf bounds the expected numbers of nodes that are reached and cut off.
func totalOf(nodes []NodeReach) (total exact.Bounds) {
	for _, node := range nodes {
		addBounds(&total, 1, node.unrounded())
	}
	return total
}

// settled reports whether the scenarios that are left can change no digit of any answer.
func (m *mixture) settled() bool {
	left, smallest := m.list.Left(), 1.0
	if m.trials.Together && m.none[0].Best == m.worst[0].Worst {
		return true
	}
	for v, sum := range m.sums {
		if m.none[v].Best != m.worst[v].Worst {
			smallest = min(smallest, sum.bounds.Smaller())
		}
	}
	return left <= exact.Tolerance/10*smallest
}

// insists reports whether every answer must be precise. Otherwise it is
// enough, once some work is spent, that the expected number cut off is.
func (m *mixture) insists() bool { return m.trials.Together || m.Precision > 0 }

func (m *mixture) enough() bool {
	if m.insists() || m.method() == Bounded || m.spent < m.work(workers*cheap) {
		return m.meets(m.precision())
	}
	return m.isPrecise(m.answers().CutOff)
}

func (m *mixture) isPrecise(cutOff Expected) bool {
	return (cutOff.High-cutOff.Low)/2 <= m.precision()*min(cutOff.Value, float64(len(m.sums))-cutOff.Value)
}

// sampled reports whether some scenario was estimated.
func (m *mixture) sampled() bool {
	return slices.ContainsFunc(m.sums, func(sum nodeSum) bool { return sum.samples > 0 })
}

// meets reports whether every answer has a precision, where 0 stands for exact.
func (m *mixture) meets(precision float64) bool {
	return !slices.ContainsFunc(m.answers().Nodes, func(node NodeReach) bool { return node.Method != Exact && (precision == 0 || !node.meets(precision)) })
}

func (m *mixture) answers() Reaches {
	left, all := m.list.Left(), make([]exact.Bounds, len(m.sums))
	answers := Reaches{Nodes: make([]NodeReach, len(m.sums))}
	for v, sum := range m.sums {
		addBounds(&sum.bounds, left, exact.Bounds{Worst: m.worst[v].unrounded().Worst, Best: m.none[v].unrounded().Best})
		all[v] = exact.Bounds{Worst: sum.bounds.Worst.Balanced(), Best: sum.bounds.Best.Balanced()}
		a := proven(all[v], m.parts(), m.precision())
		if sum.samples > 0 {
			a.Method, a.Samples, a.Stderr = Simulated, sum.samples, all[v].Gap()/(2*1.96)
			a.Precise = a.meets(m.precision())
		}
		if m.sample != nil {
			result, interval := m.sample.Node(v)
			a = tighter(a, Answer{Result(result), Simulated, Result(interval.Worst), Result(interval.Best), interval.Gap() / (2 * 1.96), m.sample.Trials, false}, m.precision())
		}
		answers.Nodes[v].Answer = a
	}
	if answers.CutOff = provenCutOff(all, m.parts()); m.sampled() {
		answers.CutOff.Method = Simulated
	}
	if m.sample != nil {
		answers.CutOff = answers.CutOff.or(m.sample.CutOff())
	}
	return answers
}
