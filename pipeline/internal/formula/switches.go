package formula

import (
	"math"
	"slices"

	"wsnlab/internal/numeric"
)

// A method that sees a function only at points can miss a narrow pulse or peak. But the
// formula shows where those are: where a comparison, a difference or a law's centred
// argument changes sign, or one term of a sum peaks. Integrals, series and argmin look at those places first.

// A switchPoint is a part of a formula whose events, such as changes of sign, are places to look at.
type switchPoint struct {
	traits
	eval     func() number
	event    numeric.Event
	isSmooth bool               // the formula has no jump or kink there
	isIdle   bool               // it is smooth, and so far stands only in a polynomial, which makes no narrow peak of it
	items    func(visit func()) // goes through the rows or items that it has a value for; may be nil
	inner    []*loop            // those whose names it reads, between it and the loop that searches it, innermost first
}

// How many places a search may find. An integral starts with few, and asks for more if they matter.
const manyCuts, fewCuts = 2000, 100

// firstTerms is how many terms of an infinite inner sum are searched.
const firstTerms = 1000

// watch notes where a − b changes sign. b may be the zero term.
func (c *compiler) watch(n *node, a, b term) {
	eval := a.eval
	if b.eval != nil {
		eval = func() number { return a.eval().Sub(b.eval()) }
	} else if n.args[0].kind == nameNode || n.args[0].kind == symbolNode && n.args[0].text == "-" && len(n.args[0].args) == 2 {
		return // 0 is always looked at, and a difference is watched already
	}
	isSmooth := slices.Contains([]string{"-", "^", "pow"}, n.text)
	c.addSwitch(&switchPoint{traits: a.with(b.traits), eval: eval, isSmooth: isSmooth, isIdle: isSmooth})
}

// wake is called after a node is compiled. Unless the node is a polynomial in its operands, the switches in it start to count.
func (c *compiler) wake(n *node, first int) {
	isLowPower := n.text == "^" && n.kind == symbolNode && n.args[1].kind == numberNode && numeric.IsCount(n.args[1].number) && n.args[1].number <= 20
	if !isLowPower && !slices.Contains([]string{"+", "-", "*", "sum", "integral"}, n.text) {
		for _, s := range c.switches[first:] {
			s.isIdle = false
		}
	}
}

// watchPower notes where the base is 0. A high power also turns sharply where the base passes 1.
func (c *compiler) watchPower(n *node, base, exponent term) {
	c.watch(n, base, term{})
	if base.bound&^exponent.bound != 0 && (n.args[1].kind != numberNode || !within(exponent.eval(), -20, 20)) {
		c.addSwitch(&switchPoint{traits: base.with(exponent.traits), isSmooth: true, eval: func() number {
			if base := base.eval(); !within(exponent.eval(), -20, 20) {
				return base.Sub(one)
			}
			return empty
		}})
	}
}

// watchPeaks notes the terms of a sum, since the peak of one may hide behind another. Plain arithmetic has no narrow ones.
func (c *compiler) watchPeaks(terms ...term) {
	for _, t := range terms {
		if t.cost > 2*powerCost {
			c.addSwitch(&switchPoint{traits: t.traits, eval: t.eval, event: numeric.NarrowPeak, isSmooth: true})
		}
	}
}

func (c *compiler) watchFunction(n *node, f function, operands []term) {
	switch n.text {
	case "hypot":
		c.watchPeaks(operands...)
	case "pow":
		c.watchPower(n, operands[0], operands[1])
	}
	if f.centred == nil {
		return
	}
	x := f.arguments()
	c.addSwitch(&switchPoint{traits: combined(0, 2, operands...).traits, event: f.event, isSmooth: !f.whole && f.event != numeric.WholeNumber && n.text != "abs", eval: func() number {
		if !evalAll(operands, x) {
			return empty
		}
		return f.centred(x)
	}})
}

// watchItems makes the switches in the argument of an aggregate go through its items.
func (c *compiler) watchItems(s *sequence, first int) {
	own := readsItem
	if s.overGroup {
		own = readsMember
	}
	isFixed := !slices.ContainsFunc(s.feeds, func(f *feed) bool { return f.varies })
	for _, point := range c.switches[first:] {
		if point.reads&own != 0 && point.items == nil && isFixed {
			point.items, point.reads = s.each, point.reads&^own
		}
	}
}

// watchLookUp notes where a bound name passes the cells that a condition such as from<={x} compares it with.
func (c *compiler) watchLookUp(s *selector, t *test, operand term) {
	var cell number
	items := func(visit func()) {
		for _, row := range s.table.Rows {
			if cell = numeric.Widen(row[t.column].Float()); !s.m.failed() {
				visit()
			}
		}
	}
	c.addSwitch(&switchPoint{traits: operand.traits, items: items, eval: func() number { return operand.eval().Sub(cell) }})
}

func (c *compiler) addSwitch(s *switchPoint) {
	// A smooth change is not worth a search through inner integrals.
	if s.bound != 0 && !(s.isSmooth && s.iterates) {
		c.switches = append(c.switches, s)
	}
}

// claimSwitches gives a loop the switches of its body that depend on its name, and leaves to outer loops those that depend on theirs.
func (c *compiler) claimSwitches(l *loop, first int) {
	inBody := slices.Clone(c.switches[first:])
	c.switches = c.switches[:first]
	for _, s := range inBody {
		if s.bound&(1<<l.level) != 0 {
			if !s.isIdle {
				l.switches = append(l.switches, s)
			}
			outer := *s
			outer.traits = combined(0, 0, term{traits: s.traits}, l.limits[0], l.limits[1]).traits
			outer.bound &^= 1 << l.level
			outer.inner = append(slices.Clip(s.inner), l)
			s = &outer
		}
		if len(s.inner) <= 2 {
			c.addSwitch(s)
		}
	}
}

// search looks for about most places between low and high at which the body may change abruptly.
func (l *loop) search(low, high float64, most int) numeric.Search {
	m, search := l.m, numeric.Search{Low: low, High: high, Steps: 64}
	if m.failed() || len(l.switches) == 0 {
		return search
	}
	if l.isInner() || l.counts() {
		search.Steps = 16
	}
	if l.node.text == "integral" {
		m.integrals++
		defer func() { m.integrals-- }()
	}
	defer m.withSlack(0)()
	pole := m.pole
	if l.searchSwitches(&search, most); len(search.Last) > 0 {
		// Jumps that repeat without end were only sampled. Sample them again at the peaks and rings that are now known.
		search.Found, search.Last = numeric.Without(search.Found, search.Last), nil
		l.searchSwitches(&search, most)
	}
	// Far out, a sample is of no use where the body has died away, and a law there may be past its limit.
	isGone := func(x float64) bool {
		y := l.at(x).Float()
		m.err = nil
		return y == 0 || math.IsNaN(y)
	}
	search.Found = slices.DeleteFunc(search.Found, func(x float64) bool {
		return math.Abs(x) > 1e6 && slices.Contains(search.Last, x) && isGone(x) && isGone(math.Nextafter(x, low))
	})
	m.pole = pole
	return search
}

func (l *loop) searchSwitches(search *numeric.Search, most int) {
	m, start := l.m, len(search.Found)
	for _, s := range l.switches {
		// A switch in a list that changes with the name has no value here.
		if s.reads&^l.body.reads&(readsMember|readsItem) != 0 {
			continue
		}
		known, hints, before := search.Found, search.Found, len(search.Last)
		add := func(place func()) {
			// Each function may take half of what is left. A smooth one that oscillates gets less, as it rarely hides a peak.
			allowed := (most + start - len(search.Found)) / 2
			if s.isSmooth {
				if allowed /= 32; len(search.Last) > before {
					return // one such term of a sum stands for the others
				}
			}
			search.Add(func(x float64) number {
				if !m.spend(s.cost + 10) {
					return empty
				}
				if l.counts() {
					x = math.Round(x)
				}
				l.variable.value = numeric.Widen(x)
				place()
				y := s.eval()
				m.err = nil // the body may never get here, because of an if
				return y
			}, s.event, hints, max(8, allowed))
			if len(hints) > fewCuts { // for every term of a sum, so many would cost too much
				hints = nil
			}
		}
		if visit := func() { l.placeInner(s.inner, func() {}, add) }; s.items == nil {
			visit()
		} else {
			s.items(visit)
			m.err = nil
		}
		if s.isSmooth && (s.items != nil || s.inner != nil) {
			search.Found = slices.Sorted(slices.Values(slices.Concat(known, l.affordable(numeric.Without(search.Found, known)))))
		}
	}
}

// placeInner calls visit with each way to set the names of inner loops: each term of a sum whose limits are known, and otherwise both ends.
func (l *loop) placeInner(inner []*loop, placeOuter func(), visit func(place func())) {
	if len(inner) == 0 {
		visit(placeOuter)
		return
	}
	rest, own := inner[:len(inner)-1], inner[len(inner)-1]
	try := func(value func() number) {
		l.placeInner(rest, func() { placeOuter(); own.variable.value = value() }, visit)
	}
	if own.counts() && (own.limits[0].bound|own.limits[1].bound)>>l.level == 0 {
		from, to := math.Round(own.limits[0].eval().Float()), math.Round(own.limits[1].eval().Float())
		if math.IsInf(to-from, 1) {
			start := min(max(0, from), to)
			from, to = max(from, start-firstTerms), min(to, start+firstTerms)
		}
		if l.m.err = nil; math.Abs(from) < 1<<52 {
			for k := from; k <= to && !l.m.failed(); k++ {
				try(func() number { return numeric.Widen(k) })
			}
			return
		}
	}
	try(own.limits[0].eval)
	try(own.limits[1].eval)
}
