package prove

import (
	"context"
	"errors"
	"math"

	"wsnlab/internal/stats"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/exact/frontier"
	"wsnlab/reliability/internal/pruned"
	"wsnlab/reliability/internal/rare"
)

// A Goal says how well to know importances that come from pruned sweeps. Its
// errors are relative to the largest importance in the same core.
type Goal struct {
	Aim, Accept float64
	Enough      bool          // Aim will do even where a full sweep fits
	Risks       bool          // the same errors hold for importances times the odds of failure
	Cheap       pruned.Budget // for Aim
	Most        pruned.Budget // for Accept
	MaxBytes    int64

	// Lenient gives what there is where Accept is out of reach, in place of an error.
	Lenient bool
	// Sampling, unless its Effort is 0, is for the cores whose bounds then miss its precision.
	Sampling rare.Options
	// OnlySample sweeps only the cores that take no time.
	OnlySample bool
}

// Weights hold the reliability that a network loses without each chosen part. The
// parts are the nodes, and then the links. The other parts' entries mean nothing.
type Weights struct {
	Proven   []stats.Estimate // bounds, and their middle
	Sampled  []stats.Estimate // nil unless a core was
	Accepted bool             // the bounds meet the goal
}

// Losses weighs the chosen parts of g.
func Losses(ctx context.Context, g *graph.Graph, terminals []int, chosen func(part int) bool, goal Goal) (Weights, error) {
	r, err := exact.Reduce(ctx, g, terminals, chosen)
	if err != nil {
		return Weights{}, err
	}
	w := &weigher{Goal: goal, reduction: r, probed: r.Containing(chosen), swept: make([]float64, len(r.Parts)), shares: make([]pruned.Range, len(r.Parts))}
	proven, sampled, weights := newTally(r), newTally(r), Weights{Accepted: true}
	for _, problem := range r.Cores {
		if err := w.weigh(ctx, problem); err != nil {
			return Weights{}, err
		}
		if err := w.record(ctx, proven, sampled); err != nil {
			return Weights{}, err
		}
		weights.Accepted = weights.Accepted && !w.short
	}
	parts := len(g.Nodes) + len(g.Links)
	if weights.Proven = proven.losses(r, parts); w.sampled {
		weights.Sampled = sampled.losses(r, parts)
	}
	return weights, nil
}

// A weigher finds the shares of one core after another. A part's is in swept or in shares, and the other is 0.
type weigher struct {
	Goal
	reduction *exact.Reduction
	probed    []bool
	swept     []float64
	shares    []pruned.Range
	sampled   bool

	core        // the one in hand
	parts []int // its probed ones
	short bool  // its bounds miss the goal
}

// weigh takes the full sweep if it fits, unless pruned ones do as well for less.
func (w *weigher) weigh(ctx context.Context, problem *frontier.Problem) error {
	if err := w.start(ctx, problem); err != nil {
		return err
	}
	if w.short = w.OnlySample && w.sweepWork() > moment; w.short {
		return nil
	}
	err := w.sweep(ctx)
	if err == errOvertaken {
		return nil
	}
	if !errors.Is(err, frontier.ErrOutOfReach) {
		return err
	}
	w.refusal = err
	if err := w.pursue(ctx, w.Cheap, w.offAim); err != nil {
		return err
	}
	if err := w.pursue(ctx, w.Most, func() float64 { return w.relativeError() / w.Accept }); err != nil {
		return err
	}
	switch w.short = w.relativeError() > w.Accept && !w.refiner.Complete(); {
	case !w.short:
		return nil
	case !w.Lenient:
		return outOfReach(w.refusal, w.refiner)
	}
	return w.pursue(ctx, pruned.Budget{Most: w.Most.Most / 2}, func() float64 { return w.relativeError() / (2 * w.Sampling.Precision) })
}

func (w *weigher) start(ctx context.Context, problem *frontier.Problem) error {
	w.core, w.parts = core{Problem: problem, bounds: exact.Unknown, planner: exact.NewSharePlanner(problem, w.MaxBytes)}, nil
	w.refiner = pruned.NewRefiner(pruned.Problem{Problem: problem, Parts: w.reduction.Parts, Probed: w.probed}, w.MaxBytes)
	for _, node := range problem.Nodes {
		if node.Fallible && w.probed[node.Part] {
			w.parts = append(w.parts, node.Part)
		}
	}
	for _, link := range problem.Links {
		if w.probed[link.Part] {
			w.parts = append(w.parts, link.Part)
		}
	}
	for _, part := range w.parts {
		w.shares[part].High = 1
	}
	return w.planner.Run(ctx, glance)
}

// sweep runs the full sweep, with pruned ones as its rivals before it starts and
// as its size shows. A forecast can err, so that only ends it if they meet the aim.
func (w *weigher) sweep(ctx context.Context) error {
	const quick, workPerKeptState = 0.1 * pruned.Second, 100
	if w.sweepWork() > quick {
		if err := w.race(ctx, w.racing(w.Cheap)); err != nil {
			return err
		}
	}
	rival := func(o frontier.Outlook) error {
		if exact.SharesFit(o, w.MaxBytes) {
			return w.race(ctx, pruned.Budget{Most: min(w.Cheap.Most, o.Remaining*workPerKeptState)})
		}
		if err := w.race(ctx, w.Cheap); err != nil || w.offAim() > 1 {
			return err
		}
		return errOvertaken
	}
	run := func(sweep *frontier.Sweep) error {
		solved, err := w.reduction.Shares(ctx, sweep, w.MaxBytes, w.swept)
		if err != nil {
			return err
		}
		w.bounds = exact.Exactly(solved)
		for _, part := range w.parts {
			w.shares[part] = pruned.Range{}
		}
		return nil
	}
	return w.planner.Watch(ctx, run, rival)
}

// race runs pruned sweeps, and returns errOvertaken if they make the full one needless.
func (w *weigher) race(ctx context.Context, budget pruned.Budget) error {
	// The aim comes first, since it tells whether the smallest shares can be matched at all.
	if err := w.pursue(ctx, budget, func() float64 { return min(w.offAim(), w.mismatch()) }); err != nil {
		return err
	}
	if w.offAim() <= 1 && w.Enough {
		return errOvertaken
	}
	if w.offAim() <= 1 && !math.IsInf(w.mismatch(), 1) {
		if err := w.pursue(ctx, pruned.Budget{Most: budget.Most}, w.mismatch); err != nil {
			return err
		}
	}
	if w.mismatch() <= 1 {
		return errOvertaken
	}
	return nil
}

func (w *weigher) pursue(ctx context.Context, budget pruned.Budget, shortfall func() float64) error {
	pass := func(plan *pruned.Plan, limits pruned.Limits) (pruned.Cost, error) {
		bounds, cost, err := plan.Shares(ctx, limits, w.shares)
		w.bounds = w.bounds.Within(bounds)
		return cost, err
	}
	return w.refiner.Pursue(ctx, budget, pass, shortfall)
}

func (w *weigher) offAim() float64 { return w.relativeError() / w.Aim }

// relativeError returns the error that a [Goal] limits.
func (w *weigher) relativeError() float64 {
	var worst, largest, worstRisk, largestRisk float64
	for _, part := range w.parts {
		share, p := w.shares[part], w.reduction.Parts[part]
		worst, largest = max(worst, share.High-share.Low), max(largest, share.Low)
		if w.Risks && p.Reliability > 0 {
			odds := p.Unreliability / p.Reliability
			worstRisk, largestRisk = max(worstRisk, odds*(share.High-share.Low)), max(largestRisk, odds*share.Low)
		}
	}
	// Every loss is a share of the reliability, so that must be known as well.
	return max(ratio(worst, largest), ratio(worstRisk, largestRisk), ratio(w.bounds.Gap(), w.bounds.Worst.Reliability))
}

// mismatch returns the factor by which the bounds must narrow before each loss is
// within 1e-9 of what the full sweep would give. It is infinite if a share may be
// so small that the rounding of either sweep comes near that.
func (w *weigher) mismatch() float64 {
	const ofShare, ofReliability, smallest = 5e-10, 2e-10, 1e-4
	reliability := w.bounds.Worst.Reliability
	worst := ratio(w.bounds.Gap(), reliability) * float64(len(w.reduction.Cores)) / ofReliability
	for _, part := range w.parts {
		share := w.shares[part]
		if share.Low*reliability <= smallest*min(w.bounds.Best.Reliability, w.bounds.Worst.Unreliability) {
			return math.Inf(1)
		}
		worst = max(worst, (share.High-share.Low)/share.Low/ofShare)
	}
	return worst
}

// ratio is a/b, and 0 if a is.
func ratio(a, b float64) float64 {
	if a <= 0 {
		return 0
	}
	return a / b
}
