package pruned

import (
	"context"
	"slices"

	"wsnlab/reliability/internal/exact"
)

// A record is what a pass back needs of one step: the states before it, and their moves.
type record struct {
	*step
	words     int
	states    []uint64
	masses    []float64
	moves     []move
	firstMove []int32 // of each state, and the end
	dropped   float64 // the mass, in all earlier steps
}

func (r *record) state(i int) []uint64 { return r.states[i*r.words : (i+1)*r.words] }
func (r *record) movesOf(i int) []move { return r.moves[r.firstMove[i]:r.firstMove[i+1]] }

const bytesPerMove = 12

func (r *record) bytes() int64 {
	return int64(bytesPerMove*len(r.moves) + (8*r.words+24)*len(r.masses))
}

// A tracer is a pass that records its steps. A state's spare weight is its mean
// probability given that one probed part is down, so the states that such a
// failure makes likely are kept.
type tracer struct {
	*sweep
	plan   *Plan
	places []int32
	store  store
}

func (p *Plan) newTracer(limits Limits) *tracer {
	s := p.newSweep(limits)
	s.recording, s.probing = true, 1/max(1, p.probes())
	return &tracer{sweep: s, plan: p}
}

// layer returns a record of the current states, without moves.
func (t *tracer) layer() record {
	r := record{words: t.words, states: t.store.states.clone(t.current.states), masses: t.store.masses.take(len(t.current.loads)), dropped: t.dropped.value()}
	for j, l := range t.current.loads {
		r.masses[j] = l.mass.value()
	}
	return r
}

// record makes a step, and takes its record off the memory that is left.
func (t *tracer) record(ctx context.Context, index int) (record, error) {
	const workPerKeptMove = 60 // mostly that of the pass back
	r := t.layer()
	if err := t.advance(ctx, index, &t.plan.steps[index]); err != nil {
		return r, err
	}
	t.places = slices.Grow(t.places[:0], len(t.next.loads))[:len(t.next.loads)]
	t.prune(t.places)
	t.firstMove = append(t.firstMove, int32(len(t.moves)))
	r.step, r.moves, r.firstMove = t.step, t.store.moves.clone(t.moves), t.store.firstMoves.clone(t.firstMove)
	renumber(r.moves, t.places)
	t.Work += float64(workPerKeptMove * len(r.moves))
	t.limits.Bytes -= r.bytes()
	t.current, t.next = t.next, t.current
	return r, nil
}

// trace makes a pass that keeps every layer, and one more record for the states after the last step.
func (p *Plan) trace(ctx context.Context, limits Limits) (records []record, cost Cost, err error) {
	t := p.newTracer(limits)
	records = make([]record, len(p.steps)+1)
	for i := range p.steps {
		if records[i], err = t.record(ctx, i); err != nil {
			return nil, t.Cost, err
		}
	}
	records[len(p.steps)] = t.layer()
	return records, t.Cost, nil
}

// probes counts the probed parts.
func (p *Plan) probes() (count float64) {
	for _, step := range p.steps {
		count += step.probe
		for _, link := range step.links {
			count += link.probe
		}
	}
	return count
}

// chance returns the probability of a move whose node is up, given that. It leaves out one group, or none for −1.
func (m move) chance(groups []group, except int) float64 {
	chance := 1.0
	for j := range int(m.decided) {
		switch {
		case j == except:
		case m.joins(j):
			chance *= groups[j].hit
		default:
			chance *= groups[j].miss
		}
	}
	return chance
}

// An outcome splits a probability, or an expected weight, three ways. Open is what a pass dropped.
type outcome struct{ yes, no, open float64 }

var (
	yes  = outcome{yes: 1}
	no   = outcome{no: 1}
	open = outcome{open: 1}
)

func (o *outcome) add(weight float64, p outcome) {
	o.yes += weight * p.yes
	o.no += weight * p.no
	o.open += weight * p.open
}

// An outcomeSum adds up many outcomes without gathering their rounding.
type outcomeSum struct{ yes, no, open total }

func (s *outcomeSum) add(weight float64, o outcome) {
	s.yes.add(weight * o.yes)
	s.no.add(weight * o.no)
	s.open.add(weight * o.open)
}

func (s *outcomeSum) value() outcome { return outcome{s.yes.value(), s.no.value(), s.open.value()} }

func (o outcome) bounds() exact.Bounds {
	return exact.Bounds{
		Worst: exact.Result{Reliability: o.yes, Unreliability: o.no + o.open}.Balanced(),
		Best:  exact.Result{Reliability: o.yes + o.open, Unreliability: o.no}.Balanced(),
	}
}

// gain bounds by how much yes is larger in o than in a worse outcome of the same
// total. It subtracts the smaller pair, and allows for the rounding of that.
func (o outcome) gain(worse outcome) Range {
	const rounding = 1e-14
	low, size := worse.no-o.no-o.open, worse.no
	if o.yes < worse.no {
		low, size = o.yes-worse.yes-worse.open, o.yes
	}
	return Range{max(0, low-rounding*size), max(0, low+o.open+worse.open+rounding*size)}
}
