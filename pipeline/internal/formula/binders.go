package formula

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"wsnlab/internal/numeric"
	"wsnlab/pipeline/table"
)

// binders are the forms f(x, from, to, body), which bind the name x in their body.
var binders = []string{"sum", "product", "integral", "root", "argmin", "argmax"}

const mostBoundNames = 64 // the bits of traits.bound

// The steps that each form takes for one evaluation of its body, and the least
// number of evaluations, where that does not depend on the limits.
var (
	binderCosts = map[string]float64{"sum": 4, "product": 2, "integral": 20, "root": 3, "argmin": 4, "argmax": 4}
	binderTurns = map[string]float64{"integral": 30, "root": 40, "argmin": 1000, "argmax": 1000}
)

func (n *node) bindsName() bool {
	return n.kind == callNode && len(n.args) == 4 && n.args[0].kind == nameNode && slices.Contains(binders, n.text)
}

type variable struct {
	name  string
	value number
}

func (v *variable) String() string { return strings.TrimRight(v.name, boundMark) }

// A loop is a compiled binder.
type loop struct {
	m        *machine
	node     *node
	variable *variable
	body     term
	limits   []term
	level    int            // how many names are bound around it
	switches []*switchPoint // in the body, where they depend on the variable
	cost     float64        // of one turn
	lessOne  number         // of the last product
}

func (c *compiler) binder(n *node) (term, error) {
	limits, err := c.numbers(n.args[1:3]...)
	if err != nil {
		return term{}, err
	}
	l, err := c.loop(n, limits)
	if err != nil {
		return term{}, err
	}
	t := combined(table.Real, 2, limits...)
	turns := binderTurns[n.text]
	if turns == 0 && t.reads == 0 && t.bound == 0 && !c.final {
		turns = max(0, limits[1].eval().Sub(limits[0].eval()).Float()+1)
	}
	if math.IsInf(turns, 0) || math.IsNaN(turns) {
		turns = 0 // a series takes as many as it needs
	}
	inner := l.body.traits
	inner.cost, inner.loops, inner.iterates = 0, turns*(l.cost+inner.loops), true
	if n.text == "integral" {
		inner.integrals++
	}
	if inner.loops > c.m.mostWork {
		return term{}, c.errorf(n.place, "%s", l.tooLong(turns))
	}
	t.traits = t.with(inner)

	run := map[string]func(from, to float64) number{"sum": l.sum, "product": l.product, "integral": l.integral, "root": l.root, "argmin": l.extreme, "argmax": l.extreme}[n.text]
	t.eval = func() number {
		from, to := limits[0].eval(), limits[1].eval()
		if from.IsNaN() || to.IsNaN() {
			return empty
		}
		if l.counts() {
			from, to = asCount(from), asCount(to)
		}
		return run(from.Float(), to.Float())
	}
	if n.text == "product" {
		t.offset = func() number { return l.lessOne }
	}
	if !t.uncertain {
		t.eval = remember(c.m, t.traits, t.eval)
	}
	return t, nil
}

func (c *compiler) loop(n *node, limits []term) (*loop, error) {
	level, v := len(c.bound), &variable{name: n.args[0].text}
	if level == mostBoundNames {
		return nil, c.errorf(n.place, "the formula is nested past the limit of %d bound names", mostBoundNames)
	}
	c.bound = append(c.bound, v)
	firstSwitch := len(c.switches)
	body, err := c.numbers(n.args[3])
	c.bound = c.bound[:level]
	if err != nil {
		return nil, err
	}
	if body[0].bound&(1<<level) == 0 && n.text == "sum" && c.isName(v.name) {
		return nil, c.errorf(n.args[0].place, "sum with four arguments runs a name over a range; to add %s and three more values, write a + b + c + d", v.name)
	}
	if n.text == "sum" {
		c.watchPeaks(body[0])
	}
	body[0].bound &^= 1 << level
	l := &loop{m: c.m, node: n, variable: v, body: body[0], limits: limits, level: level, cost: body[0].cost + binderCosts[n.text]}
	c.claimSwitches(l, firstSwitch)
	return l, nil
}

func (c *compiler) isName(name string) bool {
	_, isConstant := c.scope.Constants[name]
	return isConstant || columnIndex(c.scope.Row, name) >= 0 || columnIndex(c.scope.Group, name) >= 0
}

// counts reports whether the variable runs over whole numbers.
func (l *loop) counts() bool { return l.node.text == "sum" || l.node.text == "product" }

func (l *loop) tooLong(turns float64) error {
	return fmt.Errorf("this %s, with %.4g terms, is past the limit of %.3g steps of work for one value%s", l.node.text, turns, l.m.mostWork, workRemedy)
}

func (l *loop) at(x float64) number { return l.atWide(numeric.Widen(x)) }

func (l *loop) atWide(x number) number {
	if !l.m.spend(l.cost) {
		return empty
	}
	l.variable.value = x
	return l.body.eval()
}

// each visits the terms of a sum or a product, and reports whether all were numbers.
func (l *loop) each(from, to float64, visit func(number)) bool {
	if l.node.text == "product" && math.IsInf(to-from, 1) {
		l.m.fail(l.node, "a product needs a finite range; write exp(sum(k, a, inf, log(…)))")
		return false
	}
	if turns := to - from + 1; turns*l.cost > l.m.mostWork {
		l.m.halt(l.m.errorf(l.node.place, "%s", l.tooLong(turns)))
		return false
	}
	if from != math.Trunc(from) || to != math.Trunc(to) || max(math.Abs(from), math.Abs(to)) >= 1<<53 {
		l.m.fail(l.node, "%s runs over whole numbers below 2^53, not from %v to %v; use floor or ceil", l.node.text, from, to)
		return false
	}
	for k := from; k <= to; k++ {
		x := l.at(k)
		if x.IsNaN() {
			return false
		}
		visit(x)
	}
	return true
}

func (l *loop) checked(result number, complete bool) number {
	if !complete {
		return empty
	}
	if result.IsNaN() {
		return l.m.fail(l.node, "this %s has infinite terms, and is not a number", l.node.text)
	}
	return result
}

func (l *loop) sum(from, to float64) number {
	if math.IsInf(to-from, 1) {
		return l.series(from, to)
	}
	var sum numeric.Sum
	complete := l.each(from, to, sum.Add)
	return l.checked(sum.Total(), complete)
}

func (l *loop) product(from, to float64) number {
	product := one
	l.lessOne = number{}
	complete := l.each(from, to, func(x number) {
		if product = product.Mul(x); !within(product, 0.5, 1.5) {
			l.lessOne = empty
		} else if !l.lessOne.IsNaN() {
			l.lessOne = offsetOfProduct(l.lessOne, l.body.offset.at(x))
		}
	})
	return l.checked(product, complete)
}

func (l *loop) root(from, to float64) number {
	defer l.m.withSlack(0)()
	low, high := min(from, to), max(from, to)
	if width := high - low; math.IsInf(width, 0) || math.IsNaN(width) {
		return l.m.fail(l.node, "root needs a finite range, not %v to %v", from, to)
	}
	first, last := l.at(low), l.at(high)
	switch {
	case first.IsNaN() || last.IsNaN():
		return empty
	case first.Sign() == 0:
		return numeric.Widen(low)
	case last.Sign() == 0:
		return numeric.Widen(high)
	case first.Sign() == last.Sign():
		return l.m.fail(l.node, "no root is bracketed: the formula is %v at %s = %v and %v at %v, with no change of sign", first, l.variable, low, last, high)
	}
	complete := true
	x := numeric.Bisect(low, high, func(x float64) bool {
		value := l.at(x)
		complete = complete && !value.IsNaN()
		return value.Sign() == first.Sign()
	})
	next := math.Nextafter(x, high)
	rest := l.at(x).Abs()
	if other := l.at(next).Abs(); other.Compare(rest) < 0 {
		x, rest = next, other
	}
	if !complete {
		return empty
	}
	// Towards a root the formula shrinks, and towards a pole it grows.
	step := (high - low) / 1024
	if rest.Compare(l.at(max(low, x-step)).Abs()) > 0 && rest.Compare(l.at(min(high, x+step)).Abs()) > 0 && rest.Compare(first.Abs().Times(1e-6)) > 0 {
		return l.m.fail(l.node, "the formula changes sign at %s = %.6g by a pole, not a root", l.variable, x)
	}
	return numeric.Widen(x)
}

// extreme is argmin or argmax. The formula may lack a value at the ends, as x * log(x) does at 0.
func (l *loop) extreme(from, to float64) number {
	m, low, high := l.m, min(from, to), max(from, to)
	if width := high - low; math.IsInf(width, 0) || math.IsNaN(width) {
		return m.fail(l.node, "%s needs a finite range, not %v to %v", l.node.text, from, to)
	}
	defer m.withSlack(0)()
	complete, isNearOne := !m.failed(), false
	f := func(x float64) number {
		if !complete {
			return empty
		}
		y := l.at(x)
		if (x == low || x == high) && low < high {
			m.err = nil
		} else {
			complete = !y.IsNaN() && !m.failed()
		}
		if isNearOne {
			y = orElse(l.body.offset.at(y), y.Sub(one))
		}
		if l.node.text == "argmax" {
			return y.Neg()
		}
		return y
	}
	cuts := l.search(low, high, manyCuts).Found
	x := numeric.ArgMin(f, low, high, cuts)
	// Values that all round to 1, as those of 1 − exp(−x) do, are told apart by their distance from 1.
	if isNearOne = f(x+(high-x)/1e5).Abs() == one; isNearOne {
		x = numeric.ArgMin(f, low, high, cuts)
	}
	return l.checked(numeric.Widen(x), complete)
}
