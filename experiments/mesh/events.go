package mesh

import (
	"context"
	"math/rand/v2"

	"wsnlab/internal/disjoint"
)

// A history is one run of link failures and repairs, event by event. It knows
// nothing of tie sets, so it checks the formulas independently.
type history struct {
	backhaul
	rates
	random  *rand.Rand
	order   []int // of the links, with the working ones first
	working int
	sets    disjoint.Sets

	// A history keeps returning to the same few sets of failed links, so it remembers whether those connect.
	failed  uint64 // a bit for each link
	answers [1024]answer
}

type answer struct {
	failed             uint64
	isKnown, connected bool
}

func newHistory(b backhaul, r rates, random *rand.Rand) *history {
	h := &history{backhaul: b, rates: r, random: random, working: len(b.Links), sets: disjoint.NewSets(len(b.Nodes))}
	for i := range b.Links {
		h.order = append(h.order, i)
	}
	return h
}

func (h *history) connected() bool {
	known := &h.answers[h.failed*0x9e3779b97f4a7c15>>54]
	if !known.isKnown || known.failed != h.failed || len(h.Links) > 64 {
		*known = answer{h.failed, true, h.search()}
	}
	return known.connected
}

func (h *history) search() bool {
	h.sets.Reset()
	for _, i := range h.order[:h.working] {
		h.sets.Join(h.Links[i].A, h.Links[i].B)
	}
	for _, terminal := range h.terminals[1:] {
		if h.sets.Root(terminal) != h.sets.Root(h.terminals[0]) {
			return false
		}
	}
	return true
}

// until runs events until the terminals are connected, or are not, and returns
// the time that this took. The network must be in the other state now.
func (h *history) until(ctx context.Context, connected bool) (elapsed float64) {
	for ctx.Err() == nil {
		failing, mending := float64(h.working)*h.FailureRate, float64(len(h.order)-h.working)*h.RepairRate
		elapsed += h.random.ExpFloat64() / (failing + mending)
		repair := h.random.Float64()*(failing+mending) >= failing && mending > 0
		if repair {
			h.swap(h.working+h.random.IntN(len(h.order)-h.working), h.working)
			h.failed &^= 1 << h.order[h.working]
			h.working++
		} else {
			h.working--
			h.swap(h.random.IntN(h.working+1), h.working)
			h.failed |= 1 << h.order[h.working]
		}
		// Only a repair can connect the terminals, and only a failure can part them.
		if repair == connected && h.connected() == connected {
			break
		}
	}
	return elapsed
}

func (h *history) swap(i, j int) { h.order[i], h.order[j] = h.order[j], h.order[i] }

// meanTimeToFailure averages histories that start whole and see no repair.
func meanTimeToFailure(ctx context.Context, b backhaul, r rates, failures int, random *rand.Rand) (mean float64) {
	h := newHistory(b, rates{FailureRate: r.FailureRate}, random)
	for i := 0; i < failures && ctx.Err() == nil; i++ {
		h.working, h.failed = len(h.order), 0
		mean += h.until(ctx, false) / float64(failures)
	}
	return mean
}

// The first failures of a history still remember that it started whole.
const warmUpFailures = 5

// meanTimeBetweenFailures averages the cycles of one history, from failure to failure.
func meanTimeBetweenFailures(ctx context.Context, b backhaul, r rates, failures int, random *rand.Rand) (mean float64) {
	h := newHistory(b, r, random)
	h.until(ctx, false)
	for i := -warmUpFailures; i < failures && ctx.Err() == nil; i++ {
		if cycle := h.until(ctx, true) + h.until(ctx, false); i >= 0 {
			mean += cycle / float64(failures)
		}
	}
	return mean
}
