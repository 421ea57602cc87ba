package formula

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"wsnlab/internal/numeric"
	"wsnlab/pipeline/table"
)

func power(a, b number) number {
	if a.IsNaN() || b.IsNaN() {
		return empty
	}
	if a.Sign() < 0 {
		b = asCount(b)
	}
	return a.Pow(b.Float())
}

var arithmetic = map[string]func(a, b number) number{
	"+": number.Add, "-": number.Sub, "*": number.Mul, "/": number.Div, "^": power,
}

const powerCost = 10

func (c *compiler) operator(n *node) (term, error) {
	switch {
	case slices.Contains(keywords, n.text):
		return c.logic(n)
	case infixLevels[n.text] == comparisonLevel:
		return c.comparison(n)
	}
	operands, err := c.numbers(n.args...)
	if err != nil {
		return term{}, err
	}
	t, left := combined(table.Real, 1, operands...), operands[0].eval
	if len(operands) == 1 {
		if t.eval = left; n.text == "-" {
			var last number
			t.eval = func() number { last = left(); return last.Neg() }
			t.exact = func() *big.Rat { return exactly("-", new(big.Rat), operands[0].exactValue(last)) }
		}
		return t, nil
	}
	if n.text == "^" {
		t.cost += powerCost
		c.watchPower(n, operands[0], operands[1])
	}
	if n.text == "+" || n.text == "-" {
		c.watchPeaks(operands...)
	}
	if n.text == "-" {
		c.watch(n, operands[0], operands[1])
		c.cancels = c.cancels || t.multiplies && operands[0].uncertain && operands[1].uncertain
	}
	t.multiplies = t.multiplies || n.text == "*" && operands[0].uncertain && operands[1].uncertain
	m, right, apply := c.m, operands[1].eval, arithmetic[n.text]
	x := new([2]number)
	t.eval = func() number {
		x[0], x[1] = left(), right()
		result := apply(x[0], x[1])
		if !result.IsFinite() {
			return m.irregular(n, result, x[:]...)
		}
		return result
	}
	t = keepNearOne(n.text, t, operands, x[:])
	if n.text != "/" {
		t.exact = func() *big.Rat { return exactly(n.text, operands[0].exactValue(x[0]), operands[1].exactValue(x[1])) }
	}
	if usual, a, b := t.eval, operands[0].dropped, operands[1].dropped; n.text == "-" && a != nil && b != nil {
		t.eval = func() number { return usual().Add(numeric.Widen(*a - *b)) }
	}
	return m.watchCancelling(n, t, x[:]), nil
}

func (n *node) isBoolean() bool { return n.kind == nameNode && (n.text == "true" || n.text == "false") }

// isTest reports whether the node is a comparison, or joins conditions.
func (n *node) isTest() bool {
	return n.kind == symbolNode && (infixLevels[n.text] == comparisonLevel || slices.Contains(keywords, n.text))
}

// alike compiles two nodes that must be both numbers or both text.
func (c *compiler) alike(n, first, second *node, verb string) (a, b term, err error) {
	if a, err = c.compile(first); err != nil {
		return a, b, err
	}
	if b, err = c.compile(second); err != nil {
		if a.kind == table.Text && second.kind == nameNode {
			err = fmt.Errorf("%w; text needs quotes: '%.60s'", err, second.text)
		}
		return a, b, err
	}
	if a.kind == table.Integer && second.isBoolean() { // a column of conditions against true
		b, err = c.condition(second)
	} else if b.kind == table.Integer && first.isBoolean() {
		a, err = c.condition(first)
	}
	if a.kind != table.Missing && b.kind != table.Missing && (a.kind == table.Text) != (b.kind == table.Text) {
		if b.kind == table.Text {
			first, second = second, first
		}
		err = c.errorf(n.place, "cannot %s %.60s, which is text, with the number %.60s", verb, c.textOf(first), c.textOf(second))
	}
	return a, b, err
}

// comparison gives 1 or 0. An empty cell equals only another, and is neither below nor above anything.
func (c *compiler) comparison(n *node) (term, error) {
	left, right, err := c.alike(n, n.args[0], n.args[1], "compare")
	if err != nil {
		return term{}, err
	}
	m, t := c.m, combined(table.Integer, 2, left, right)
	c.watch(n, left, right)
	outcomes, ordersText := outcomesOf(n.text), left.kind == table.Text && right.kind == table.Text
	isEquality := outcomes[0] == outcomes[2]
	textOf := func(x number) string { return m.texts[int(x.Float())] }
	if n.args[0].isBoolean() || n.args[1].isBoolean() { // Python writes True, and a spreadsheet TRUE
		textOf = func(x number) string { return strings.ToLower(m.texts[int(x.Float())]) }
	}
	t.eval = func() number {
		a, b := left.eval(), right.eval()
		switch {
		case (a.IsNaN() || b.IsNaN()) && isEquality:
			return truth((a.IsNaN() && b.IsNaN()) == outcomes[1])
		case a.IsNaN() || b.IsNaN():
			return empty
		case ordersText:
			return truth(outcomes[1+strings.Compare(textOf(a), textOf(b))])
		}
		return truth(outcomes[1+a.Compare(b)])
	}
	return t, nil
}

// outcomesOf says whether a comparison holds when its left side is below, at and above its right.
func outcomesOf(operator string) [3]bool {
	if operator == "!=" {
		return [3]bool{true, false, true}
	}
	return [3]bool{strings.Contains(operator, "<"), strings.Contains(operator, "="), strings.Contains(operator, ">")}
}

// condition compiles a node whose value must be 1 or 0, the text true or false, or empty.
func (c *compiler) condition(n *node) (term, error) {
	t, err := c.compile(n)
	if err != nil {
		return t, err
	}
	if t.kind == table.Real || n.kind == textNode {
		return t, c.errorf(n.start, "expected a condition such as x > 0, found %.60s", c.textOf(n))
	}
	m, eval, isText := c.m, t.eval, t.kind == table.Text
	t.kind, t.cell, t.offset = table.Integer, nil, nil
	t.eval = func() number {
		x := eval()
		switch {
		case isText && !x.IsNaN():
			text := m.texts[int(x.Float())]
			if !strings.EqualFold(text, "true") && !strings.EqualFold(text, "false") {
				return m.fail(n, "expected a condition, but %.60s is the text %.60q", c.textOf(n), text)
			}
			return truth(strings.EqualFold(text, "true"))
		case x == one || x.Sign() == 0:
			return x
		case m.trial != nil && m.trial.moved: // a simulated condition, on its way from 0 to 1
			return truth(x.Float() >= 0.5)
		}
		return m.fail(n, "expected a condition, which is 1 or 0, but %.60s is %v", c.textOf(n), x)
	}
	return t, nil
}

// logic leaves out the second operand if the first decides.
func (c *compiler) logic(n *node) (term, error) {
	left, err := c.condition(n.args[0])
	if err != nil {
		return term{}, err
	}
	if n.text == "not" {
		t := combined(table.Integer, 1, left)
		t.eval = func() number { return one.Sub(left.eval()) }
		return t, nil
	}
	right, err := c.condition(n.args[1])
	t, decisive := combined(table.Integer, 1, left, right), truth(n.text == "or")
	t.eval = func() number {
		a := left.eval()
		if a == decisive {
			return a
		}
		if b := right.eval(); b == decisive || !a.IsNaN() {
			return b
		}
		return empty
	}
	return t, err
}

// choice is if(c, a, b), which computes only the branch that it takes.
func (c *compiler) choice(n *node) (term, error) {
	if len(n.args) != 3 {
		return term{}, c.errorf(n.place, "if takes 3 arguments, not %d: if(condition, then, otherwise)", len(n.args))
	}
	test, err := c.condition(n.args[0])
	if err != nil {
		return term{}, err
	}
	then, otherwise, err := c.alike(n, n.args[1], n.args[2], "mix")
	if err != nil {
		return term{}, err
	}
	// The kinds rise from Missing through Integer to Real, and Text mixes only with Missing.
	t := combined(max(then.kind, otherwise.kind), 1, test, then, otherwise)
	t.loops = test.loops + min(then.loops, otherwise.loops)
	if t.kind == table.Text {
		t.uncertain, t.common = false, false
	}
	var taken operand
	t.eval = func() number {
		switch holds := test.eval(); {
		case holds.IsNaN():
			return empty
		case holds.Sign() != 0:
			taken = operand{then.eval(), then.offset}
		default:
			taken = operand{otherwise.eval(), otherwise.offset}
		}
		return taken.value
	}
	t.offset = func() number { return taken.lessOne() }
	if t.kind == table.Integer && then.cell != nil && otherwise.cell != nil { // which keeps every digit of a long integer
		t.cell = func() table.Value {
			switch holds := test.eval(); {
			case holds.IsNaN():
				return table.Value{}
			case holds.Sign() != 0:
				return then.cell()
			}
			return otherwise.cell()
		}
	}
	return t, nil
}
