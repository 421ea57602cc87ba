package pruned

import (
	"context"
	"fmt"
	"math"

	"wsnlab/reliability/internal/exact/frontier"
	"wsnlab/reliability/internal/exact/order"
	"wsnlab/reliability/internal/meter"
)

// Second is the work of about one second.
const Second = 1e9

// ErrTooWide is the kind of [frontier.ErrTooWide] that rules out a pruned sweep too.
var ErrTooWide error = tooWide{}

type tooWide struct{}

func (tooWide) Unwrap() error { return frontier.ErrTooWide }
func (tooWide) Error() string {
	return fmt.Sprintf("%v: every order found has more than %d nodes on its frontier", frontier.ErrOutOfReach, MaxWidth)
}

// A Budget limits the work of a [Refiner], counted from its start.
type Budget struct {
	Free float64 // is spent even if the goal is out of sight
	Most float64 // is spent if the goal seems to be within it
}

// A Refiner makes passes with ever lower thresholds. It measures how their work
// rises and what they drop falls, and so finds the threshold that meets a goal.
// The more the passes cost, the longer it searches for a good order.
type Refiner struct {
	Work float64 // so far
	// Err says why no further pass can help; it is nil if more work may.
	Err error
	// SearchShare is the share of a pass's work that goes to the search for an order before it.
	SearchShare float64

	problem Problem
	bytes   int64

	search     *order.Pruned
	searchWork float64
	plan       *Plan
	states     float64          // the fewest that the search has guessed for any order
	offered    map[float64]bool // its guesses, by which an order that comes again is known

	trials  []trial
	ceiling float64 // the lowest level at which a pass ran out of memory
}

// A trial is a pass that has ended. A level is −log₂ of a threshold.
type trial struct {
	Cost
	level float64
}

// reached returns the highest level that would have made the same pass. Where
// all parts fail alike and rarely, it can be far above the level asked for.
func (t trial) reached() float64 { return max(t.level, -math.Log2(t.Heaviest)) }

// A Pass sweeps a plan once, and keeps what it finds.
type Pass func(*Plan, Limits) (Cost, error)

// NewRefiner returns a refiner that has made no pass yet.
func NewRefiner(p Problem, maxBytes int64) *Refiner {
	return &Refiner{SearchShare: 0.15, problem: p, bytes: maxBytes, states: math.Inf(1), offered: map[float64]bool{}, ceiling: math.Inf(1)}
}

// Pursue makes passes until shortfall, the factor by which the error must still
// fall, is at most 1, or the budget is spent. It always makes a first, rough one.
func (r *Refiner) Pursue(ctx context.Context, budget Budget, pass Pass, shortfall func() float64) error {
	defer func(before float64) { meter.Add(ctx, r.Work-before) }(r.Work)
	if r.search == nil {
		if err := r.start(ctx, pass); err != nil {
			return err
		}
	}
	for r.Err == nil && shortfall() > 1 {
		rise, room := r.choose(budget, shortfall())
		if rise == 0 {
			return nil
		}
		if err := r.reorder(ctx, r.workAfter(rise)); err != nil {
			return err
		}
		if rise, _ = r.choose(budget, shortfall()); rise == 0 {
			return nil
		}
		if err := r.try(pass, math.Floor(r.last().reached())+rise, room); err != nil {
			if err == errWork {
				return nil
			}
			return err
		}
	}
	return nil
}

// start takes the best of the first few orders, and makes the first pass.
func (r *Refiner) start(ctx context.Context, pass Pass) error {
	const firstLevel, narrow, small, orders, mostOrders = 6, 6, 12, 3, 8
	r.search = order.NewPruned(r.problem.graph(), MaxWidth)
	r.search.Start = r.problem.target - 1 // the root is not among its nodes
	for tried := 0; tried < orders || r.plan == nil && tried < mostOrders; tried++ {
		plan, err := r.nextPlan(ctx, 1)
		if err != nil {
			return err
		}
		if plan != nil {
			r.plan = plan
		}
		if len(r.problem.Nodes) <= small || r.plan != nil && r.searchWork > Second/4 {
			break
		}
	}
	switch {
	case r.plan == nil:
		r.Err = ErrTooWide
		return nil
	case r.plan.width <= narrow:
		return r.try(pass, math.Inf(1), math.Inf(1))
	}
	return r.try(pass, firstLevel, math.Inf(1))
}

// try makes one pass.
func (r *Refiner) try(pass Pass, level, work float64) error {
	cost, err := pass(r.plan, Limits{Threshold: math.Ldexp(1, -int(min(level, 2000))), Work: work, Bytes: r.bytes})
	r.Work += cost.Work
	switch {
	case err == errMemory:
		r.ceiling = level
	case err != nil:
		return err
	default:
		r.trials = append(r.trials, trial{cost, level})
		if cost.Heaviest == 0 {
			r.Err = fmt.Errorf("%w: no lower threshold keeps more states", frontier.ErrOutOfReach)
		}
	}
	if r.Err == nil && (len(r.trials) == 0 || r.ceiling-r.last().reached() < 2) {
		r.Err = fmt.Errorf("%w: its likely states exceed the memory budget", frontier.ErrOutOfReach)
	}
	return nil
}

// Complete reports whether the last pass dropped nothing.
func (r *Refiner) Complete() bool { return len(r.trials) > 0 && r.last().Dropped == 0 }

func (r *Refiner) last() trial { return r.trials[len(r.trials)-1] }

// slopes returns by how many bits the work rises, and the dropped weight falls,
// for each level. If ε^−β states are above a threshold ε, about ε^(1−β) of weight
// is below it. So the two add up to about 1, and each checks the other.
func (r *Refiner) slopes() (work, dropped float64) {
	if len(r.trials) < 2 {
		return 0.5, 0.5
	}
	last, before := r.last(), r.trials[len(r.trials)-2]
	if len(r.trials) > 2 && last.Work < 3*before.Work {
		before = r.trials[len(r.trials)-3] // a short step says little
	}
	levels := max(1, last.reached()-before.reached())
	work, dropped = math.Log2(last.Work/before.Work)/levels, math.Log2(before.Dropped/last.Dropped)/levels
	work = min(max(work, 0.005, (1-dropped)/2), 1)
	return work, min(max(dropped, 0.1, 0.8*(1-work)), 1)
}

// workAfter predicts the work of a pass so many levels above the last.
func (r *Refiner) workAfter(rise float64) float64 {
	slope, _ := r.slopes()
	return r.last().Work * math.Exp2(slope*rise)
}

// choose returns by how many levels to rise next, or 0 to stop, and the work that the pass may take.
func (r *Refiner) choose(budget Budget, shortfall float64) (rise, room float64) {
	const (
		growth, finalGrowth = 5, 10
		// Work rises ever more slowly, and the dropped weight falls ever faster, so a far forecast is too high.
		optimism = 0.75
	)
	last := r.last()
	workSlope, droppedSlope := r.slopes()
	// A pass that just misses is dear, so aim lower, and the more so the less that costs.
	margin := 0.7 + min(2.5, 0.15/workSlope)
	needed := (math.Log2(shortfall) + margin) / droppedSlope
	if math.IsInf(shortfall, 1) {
		// Nothing has split yet, or nothing has connected: the goal may be near or far.
		needed = max(last.reached(), math.Log2(last.Dropped*1e3)/droppedSlope)
	}
	rise = needed
	if final := math.Log2(finalGrowth) / workSlope; needed > final {
		// Leave most of the way to the last pass, so that the one before costs little.
		rise = min(math.Log2(growth)/workSlope, needed-0.8*final)
	}
	rise = math.Ceil(min(rise, max(last.reached(), 6), (r.ceiling-last.reached())/2))

	limit := budget.Free
	if r.Work+max(r.workAfter(rise), r.workAfter(optimism*needed)) <= budget.Most {
		limit = max(limit, budget.Most)
	}
	if left := limit - r.Work; r.workAfter(rise) > left {
		if left < 2*last.Work {
			return 0, 0
		}
		rise = math.Floor(math.Log2(left/last.Work) / workSlope)
	}
	return rise, 1.5*limit - r.Work
}
