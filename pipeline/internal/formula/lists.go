package formula

import (
	"slices"

	"wsnlab/internal/stats"
	"wsnlab/pipeline/table"
)

// A list is the value of a reference, whose items stay in their table, or of diff.
type list struct {
	origin
	length    int
	items     []number
	estimates []stats.Estimate // of the items, while an interval is being found
}

// A feed supplies a sequence with the items of one list.
type feed struct {
	node    *node
	load    func() *list // nil after a failure
	list    *list
	order   []int // the position of the item for each turn; nil if they are taken in order
	current int
	varies  bool // with a bound name
}

// A sequence is an argument of an aggregate or of diff: a formula that is
// evaluated for each row of the group, or else for each item of the lists in it.
type sequence struct {
	m         *machine
	body      term
	outer     traits // of the sequence as a whole
	overGroup bool
	depth     int // how many names were bound around it
	feeds     []*feed
	origin    origin
	turns     int
}

// listed returns a term for the current item of a list, whose eval the caller fills in, and a
// function that gives the list and that item's position. Outside a sequence, the list must have one item.
func (c *compiler) listed(n *node, t traits, load func() *list) (term, func() (*list, int)) {
	m := c.m
	load = remember(m, t, load)
	if c.lists != nil && t.bound>>c.lists.depth == 0 {
		f := &feed{node: n, load: load, varies: t.bound != 0}
		c.lists.feeds = append(c.lists.feeds, f)
		t.reads |= readsItem
		return term{traits: t}, func() (*list, int) { return f.list, f.current }
	}
	return term{traits: t}, func() (*list, int) {
		l := load()
		if l != nil && l.length != 1 {
			m.fail(n, "%s has %d values, not one; add conditions, or take min, max or sum", c.textOf(n), l.length)
			return nil, 0
		}
		return l, 0
	}
}

// summarises reports whether the node is an aggregate of one sequence, as opposed to max(a, b).
func (n *node) summarises() bool {
	_, isAggregate := aggregates[n.text]
	return n.kind == callNode && isAggregate && (len(n.args) <= 1 || n.text == "quantile")
}

// runsOverGroup reports whether the argument of an aggregate is meant for each
// row of the group: it names a column of theirs, or has no list to run over.
func (c *compiler) runsOverGroup(argument *node) bool {
	var hasColumn, hasList bool
	var visit func(*node)
	visit = func(n *node) {
		switch {
		case n.kind == nameNode:
			hasColumn = hasColumn || c.scope.OpenRow || columnIndex(c.scope.Group, n.text) >= 0
		case n.kind == referenceNode || n.kind == callNode && n.text == "diff":
			hasList = true
		case !n.summarises():
			for _, inner := range n.args {
				visit(inner)
			}
		}
	}
	visit(argument)
	return c.scope.Grouped && (hasColumn || !hasList)
}

// sequences compiles the arguments of a call, which are taken one after another.
func (c *compiler) sequences(call *node, arguments []*node) (all []*sequence, whole traits, err error) {
	lists, inGroup := c.lists, c.inGroup
	defer func() { c.lists, c.inGroup = lists, inGroup }()
	for _, argument := range arguments {
		s := &sequence{m: c.m, depth: len(c.bound), overGroup: len(arguments) == 1 && c.runsOverGroup(argument)}
		if c.lists = s; s.overGroup {
			c.lists, c.inGroup = nil, true
		}
		firstSwitch := len(c.switches)
		if s.body, err = c.compile(argument); err != nil {
			return nil, whole, err
		}
		if s.body.kind == table.Text && call.text != "count" {
			return nil, whole, c.notNumber(argument)
		}
		if len(arguments) == 1 && !s.overGroup && s.feeds == nil && s.body.reads&readsRow != 0 {
			return nil, whole, c.errorf(call.place, "%s sees one row at a time here; to summarise rows, use the table model with by (by = [] takes all rows)", call.text)
		}
		if call.text == "sum" || call.text == "mean" {
			c.watchPeaks(s.body)
		}
		c.watchItems(s, firstSwitch)
		s.outer = s.body.traits
		s.outer.cost, s.outer.reads = 2, s.outer.reads&^readsItem
		if s.overGroup {
			s.outer.reads = s.outer.reads&^readsMember | readsRow
		}
		all, whole = append(all, s), whole.with(s.outer)
	}
	return all, whole, nil
}

// load loads the lists, and pairs their items if any list has changed. It reports whether that succeeded.
func (s *sequence) load() bool {
	changed := s.turns == 0
	for _, f := range s.feeds {
		l := f.load()
		if l == nil {
			s.turns = 0
			return false
		}
		changed, f.list = changed || l != f.list, l
	}
	if changed {
		s.turns, s.origin = s.m.pair(s.feeds)
	}
	return s.turns > 0
}

// each calls visit once for every turn, in which it may evaluate the body.
func (s *sequence) each(visit func()) {
	m := s.m
	if s.overGroup {
		outer := m.member
		for m.member = 0; m.member < len(m.group.Rows) && m.spend(s.body.cost+4); m.member++ {
			visit()
		}
		m.member = outer
		return
	}
	if !s.load() {
		return
	}
	for turn := 0; turn < s.turns && m.spend(s.body.cost+4); turn++ {
		for _, f := range s.feeds {
			switch {
			case f.list.length == 1:
				f.current = 0
			case f.order != nil:
				f.current = f.order[turn]
			default:
				f.current = turn
			}
		}
		visit()
	}
}

// An aggregateInput holds the values that an aggregate reduces.
type aggregateInput struct {
	items     []number
	estimates []stats.Estimate // of the items, if they were asked for
	samples   []int32          // of the items, as in Group
	hasGap    bool             // an item outside a group is empty
}

// gather replaces the values by those of the sequences. The empty cells of a group are left out.
func (in *aggregateInput) gather(sequences []*sequence, withEstimates bool) {
	*in = aggregateInput{items: in.items[:0], estimates: in.estimates[:0], samples: in.samples[:0]}
	for _, s := range sequences {
		m := s.m
		if s.overGroup {
			in.items = slices.Grow(in.items, len(m.group.Rows))
		}
		s.each(func() {
			var x number
			var e stats.Estimate
			if withEstimates {
				x, e = m.valueAndEstimate(s.body)
			} else {
				x = s.body.eval()
			}
			if x.IsNaN() && s.overGroup {
				m.skipped = true
				return
			}
			in.items, in.hasGap = append(in.items, x), in.hasGap || x.IsNaN()
			if withEstimates {
				in.estimates = append(in.estimates, e)
			}
			if s.overGroup && m.group.Samples != nil {
				in.samples = append(in.samples, m.group.Samples[m.member])
			}
		})
	}
}

// joined compiles a call that makes a new list of all the items of its arguments.
func (c *compiler) joined(n *node, transform func(*list) *list) (term, error) {
	sequences, whole, err := c.sequences(n, n.args)
	if err != nil {
		return term{}, err
	}
	m, key := c.m, inputKey{text: c.key(n)}
	t, item := c.listed(n, whole, func() *list {
		var in aggregateInput
		if in.gather(sequences, whole.uncertain && m.trial != nil); m.failed() {
			return nil
		}
		l := &list{length: len(in.items), items: in.items, estimates: in.estimates}
		if len(sequences) == 1 {
			l.origin = sequences[0].origin
		}
		return transform(l)
	})
	t.kind, t.common = table.Real, t.uncertain // neighbours in a diff have an item in common
	t.eval = func() number {
		l, i := item()
		switch {
		case l == nil:
			return empty
		case l.estimates == nil || m.trial == nil:
			return l.items[i]
		case whole.bound != 0:
			m.halt(m.errorf(n.place, "cannot carry an interval through a %s that depends on a bound name", n.text))
			return empty
		}
		return m.trial.read(key, l.items[i], l.estimates[i])
	}
	return t, nil
}

// differences is diff: each item less the one before.
func (c *compiler) differences(n *node) (term, error) {
	if len(n.args) == 0 {
		return term{}, c.errorf(n.place, "diff needs a list")
	}
	return c.joined(n, func(l *list) *list {
		if l.length < 2 {
			return &list{length: 1, items: []number{empty}}
		}
		for i := range l.length - 1 {
			a, b := l.items[i], l.items[i+1]
			if l.items[i] = b.Sub(a); l.items[i].IsNaN() {
				c.m.irregular(n, empty, a, b)
			}
			if l.estimates != nil {
				a, b := l.estimates[i], l.estimates[i+1]
				l.estimates[i] = stats.Estimate{Value: b.Value - a.Value, Stderr: a.Stderr + b.Stderr, Low: b.Low - a.High, High: b.High - a.Low}
			}
		}
		l.length--
		l.differenced = true
		return l
	})
}
