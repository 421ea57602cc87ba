package formula

import (
	"math"
	"slices"

	"wsnlab/internal/numeric"
	"wsnlab/internal/stats"
	"wsnlab/pipeline/internal/simulated"
	"wsnlab/pipeline/table"
)

// An aggregate reduces one or more numbers, none of them empty, to one. Share is the second argument of quantile.
type aggregate struct {
	reduce func(items []number, share float64) number
	// carry finds the interval of the result from the estimates of the items. It is nil if the result is exact.
	carry func(s *summary, value float64) stats.Estimate
}

var aggregates = map[string]aggregate{
	"count":    {reduce: func(items []number, _ float64) number { return numeric.Widen(float64(len(items))) }},
	"sum":      {func(items []number, _ float64) number { return total(items) }, (*summary).carrySum},
	"mean":     {func(items []number, _ float64) number { return mean(items) }, (*summary).carryMean},
	"sd":       {func(items []number, _ float64) number { return deviation(items) }, (*summary).carryDeviation},
	"min":      {func(items []number, _ float64) number { return slices.MinFunc(items, number.Compare) }, (*summary).carryRank},
	"max":      {func(items []number, _ float64) number { return slices.MaxFunc(items, number.Compare) }, (*summary).carryRank},
	"median":   {func(items []number, _ float64) number { return quantile(items, 0.5) }, (*summary).carryRank},
	"quantile": {quantile, (*summary).carryRank},
}

func total(items []number) number {
	var sum numeric.Sum
	for _, x := range items {
		sum.Add(x)
	}
	return sum.Total()
}

func mean(items []number) number {
	if !slices.ContainsFunc(items, func(x number) bool { return x != items[0] }) {
		return items[0] // to the last bit, which a sum and a division may miss
	}
	return total(items).Div(numeric.Widen(float64(len(items))))
}

// deviation is the sample standard deviation, with n − 1.
func deviation(items []number) number {
	centre := mean(items)
	var squares numeric.Sum
	for _, x := range items {
		squares.Add(x.Sub(centre).Pow(2))
	}
	return squares.Total().Div(numeric.Widen(float64(len(items) - 1))).Sqrt()
}

// quantile interpolates between the sorted items, as NumPy and R do by default. It reorders them.
func quantile(items []number, share float64) number {
	slices.SortFunc(items, number.Compare)
	below, part := math.Modf(share * float64(len(items)-1))
	low := items[int(below)]
	if part == 0 || !low.IsFinite() {
		return low
	}
	return low.Add(items[int(below)+1].Sub(low).Times(part))
}

// A summary is a compiled call of an aggregate.
type summary struct {
	aggregate
	aggregateInput
	m         *machine
	node      *node
	sequences []*sequence
	share     term
	inner     traits // of the items
	overGroup bool
	isBinary  func() bool // the argument is 0 or 1 in the rows of all groups
}

func (c *compiler) aggregate(n *node) (term, error) {
	m := c.m
	s := &summary{aggregate: aggregates[n.text], m: m, node: n, share: c.constant(n, table.Float(0))}
	arguments := n.args
	switch {
	case n.text == "count" && len(arguments) == 0 && c.scope.Grouped:
		eval := func() number { return numeric.Widen(float64(len(m.group.Rows))) }
		return term{traits: traits{cost: 1, reads: readsRow}, kind: table.Integer, eval: eval}, nil
	case len(arguments) == 0:
		return term{}, c.errorf(n.place, "%s needs a list, or the rows of a group: use the table model with by", n.text)
	case n.text == "count" && slices.ContainsFunc(arguments, (*node).isTest):
		return term{}, c.errorf(n.place, "count would count where the condition fails too; write sum(%.60s) for how often it holds", c.textOf(arguments[0]))
	case n.text == "quantile":
		if err := c.share(s); err != nil {
			return term{}, err
		}
		arguments = arguments[:1]
	}
	var err error
	if s.sequences, s.inner, err = c.sequences(n, arguments); err != nil {
		return term{}, err
	}
	s.overGroup, s.isBinary = s.sequences[0].overGroup, remember(m, traits{}, s.binaryEverywhere)
	if n.text == "min" || n.text == "max" {
		for i, a := range s.sequences[:min(len(s.sequences), 8)] {
			for _, b := range s.sequences[:i] {
				c.watch(n, a.body, b.body)
			}
		}
	}
	c.cancels = c.cancels || s.overGroup && s.inner.multiplies && s.inner.common // a mean of (x − mean(x))·(y − mean(y))
	t := term{traits: s.inner.with(s.share.traits), kind: table.Real}
	if s.carry == nil {
		t.uncertain, t.common = false, false
		if s.overGroup {
			t.kind = table.Integer
		}
	}
	// When an interval is found, an aggregate of a list or a group counts as one uncertain input.
	// In max(x, 0), or where a bound name changes the items, each item is an input of its own.
	asOne := t.bound == 0 && (s.overGroup || slices.ContainsFunc(s.sequences, func(q *sequence) bool { return q.feeds != nil }))
	t.uncertain = t.uncertain || asOne && s.overGroup && n.text == "mean"
	t.common = t.common || t.uncertain && asOne && c.inGroup
	if s.overGroup {
		// Rows with a simulated column carry their sampling error there, and their
		// other columns are exact. In rows without one, any value may be a random draw.
		t.scattered = s.carry != nil && !t.uncertain && simulated.All(c.scope.Group) == nil
	}
	switch {
	case !t.uncertain:
		t.eval = remember(m, t.traits, s.exactValue)
	case !asOne:
		t.eval = s.value
	default:
		key := inputKey{text: c.key(n)}
		value, estimate := remember(m, t.traits, s.value), remember(m, t.traits, s.estimate)
		t.eval = func() number {
			if m.trial == nil {
				return value()
			}
			e := estimate()
			return m.trial.read(key, numeric.Widen(e.Value), e)
		}
	}
	return t, nil
}

func (c *compiler) share(s *summary) error {
	n := s.node
	if len(n.args) != 2 {
		return c.errorf(n.place, "quantile takes 2 arguments, not %d: quantile(list, p)", len(n.args))
	}
	share, err := c.numbers(n.args[1])
	if err != nil {
		return err
	}
	if s.share = share[0]; s.share.reads == 0 && s.share.bound == 0 && !within(s.share.eval(), 0, 1) {
		return c.errorf(n.args[1].start, "quantile needs p from 0 to 1, such as 0.95")
	}
	return nil
}

func (s *summary) value() number {
	s.gather(s.sequences, false)
	return s.reduced(s.items)
}

// exactValue is value for an aggregate with no interval, such as count. Its items do not become inputs of a trial.
func (s *summary) exactValue() number {
	outer := s.m.trial
	s.m.trial = nil
	x := s.value()
	s.m.trial = outer
	return x
}

func (s *summary) reduced(items []number) number {
	share, isCount := s.share.eval(), s.carry == nil
	switch {
	case s.m.failed() || s.hasGap || share.IsNaN() || len(items) == 0 && !isCount || len(items) == 1 && s.node.text == "sd":
		return empty
	case !within(share, 0, 1):
		return s.m.fail(s.node, "quantile needs p from 0 to 1, not %v", share)
	}
	result := s.reduce(items, share.Float())
	if result.IsNaN() {
		return s.m.fail(s.node, "this %s has infinite items, and is not a number", s.node.text)
	}
	return result
}

func (s *summary) estimate() stats.Estimate {
	s.gather(s.sequences, s.inner.uncertain)
	value := s.reduced(s.items).Float()
	if math.IsNaN(value) {
		return unknown(value)
	}
	if len(s.estimates) == 0 && s.node.text != "mean" {
		return exact(value)
	}
	return s.carry(s, value)
}
