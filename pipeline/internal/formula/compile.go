package formula

import (
	"context"
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/table"
)

// What a term may read, besides constants and bound names.
const (
	readsRow     = 1 << iota // the row, or the group as a whole
	readsMember              // the current row of the group
	readsItem                // the current item of a list
	readsResults             // other experiments
)

// traits pass from the parts of a formula to the whole.
type traits struct {
	cost      float64 // steps for one evaluation, without those that its loops count themselves
	loops     float64 // steps that its loops are known to take
	reads     int
	bound     uint64 // bit i is set if it reads the i-th bound name
	uncertain bool   // it has an interval
	common    bool   // part of its error may be the same from row to row
	scattered bool   // it rests on a statistic of the group, such as sd, whose own error is not known

	iterates   bool // it holds a form that binds a name
	integrals  int  // how deep the integrals in it are nested
	multiplies bool // it holds a product of two terms that have intervals
}

func (t traits) with(other traits) traits {
	return traits{
		t.cost + other.cost, t.loops + other.loops, t.reads | other.reads, t.bound | other.bound,
		t.uncertain || other.uncertain, t.common || other.common, t.scattered || other.scattered,
		t.iterates || other.iterates, max(t.integrals, other.integrals), t.multiplies || other.multiplies,
	}
}

// A term is a compiled node.
type term struct {
	traits
	kind table.Kind // table.Missing if it is unknown, or the term is always empty
	eval func() number
	// cell is set for a bare name or reference, whose integers may be too long for a number.
	cell    func() table.Value
	offset  offset          // may be nil
	exact   func() *big.Rat // its last value without rounding, or nil; may be nil itself
	dropped *float64        // for a call of seconds, what rounding took from its last value; a difference of two puts it back
}

// combined returns a term, as yet without code, that evaluates the parts and takes some steps of its own.
func combined(kind table.Kind, steps float64, parts ...term) term {
	t := term{kind: kind, traits: traits{cost: steps}}
	for _, part := range parts {
		t.traits = t.with(part.traits)
	}
	return t
}

type compiler struct {
	source
	m     *machine
	scope Scope
	final bool // the shapes are the results themselves

	bound   []*variable
	inGroup bool      // inside an aggregate over the rows of the group
	lists   *sequence // what takes in the lists met; nil where only one value may stand

	switches []*switchPoint // those that depend on a name that is still bound
	cancels  bool           // a difference has a product of uncertain terms in it, as a covariance does

	usedNames     map[string]bool
	usedConstants Constants
}

func newCompiler(ctx context.Context, text source, scope Scope) *compiler {
	m := &machine{source: text, ctx: ctx, member: -1, positions: map[string]int{}}
	m.mostWork = DefaultWorkLimit
	if limit, isSet := scope.Constants[WorkLimitKey]; isSet {
		m.mostWork = limit.Float()
	}
	m.allow(m.mostWork)
	return &compiler{source: text, m: m, scope: scope, usedNames: map[string]bool{}, usedConstants: Constants{}}
}

func (c *compiler) root(f *Formula) (term, error) {
	if f.isCondition {
		return c.condition(f.tree)
	}
	return c.compile(f.tree)
}

func (c *compiler) textOf(n *node) string { return string(c.source[n.start:n.end]) }

func (c *compiler) compile(n *node) (term, error) {
	defer c.wake(n, len(c.switches))
	switch n.kind {
	case numberNode:
		if n.number < 1<<53 && strings.Trim(n.text, "0123456789_") == "" {
			return c.constant(n, table.Int(int(n.number))), nil
		}
		t := c.constant(n, table.Float(n.number))
		if n.number >= 1<<53 {
			t.exact = func() *big.Rat {
				written, _ := new(big.Rat).SetString(n.text)
				return written
			}
		}
		return t, nil
	case textNode:
		return c.constant(n, table.String(n.text)), nil
	case nameNode:
		return c.name(n)
	case referenceNode:
		return c.reference(n)
	case symbolNode:
		return c.operator(n)
	}
	return c.call(n)
}

// numbers compiles nodes that must not be text.
func (c *compiler) numbers(nodes ...*node) ([]term, error) {
	terms := make([]term, len(nodes))
	for i, n := range nodes {
		var err error
		if terms[i], err = c.compile(n); err != nil {
			return nil, err
		}
		if terms[i].kind == table.Text {
			return nil, c.notNumber(n)
		}
	}
	return terms, nil
}

func (c *compiler) notNumber(n *node) error {
	if n.kind == nameNode {
		return c.errorf(n.start, "cannot calculate with %.60s, which is text; comparing it with a text, or with true, gives 1 or 0", c.textOf(n))
	}
	return c.errorf(n.start, "cannot calculate with %.60s, which is text", c.textOf(n))
}

func (c *compiler) constant(n *node, value table.Value) term {
	x := c.m.read(n, value, value.Kind())
	return term{
		traits: traits{cost: 1}, kind: value.Kind(),
		eval: func() number { return x }, cell: func() table.Value { return value },
	}
}

// A table holds a boolean as text.
var builtInNames = Constants{
	"pi": table.Float(math.Pi), "inf": table.Float(math.Inf(1)), "empty": {},
	"true": table.String("true"), "false": table.String("false"),
}

func columnIndex(columns []table.Column, name string) int {
	return slices.IndexFunc(columns, func(c table.Column) bool { return c.Name == name })
}

func (c *compiler) name(n *node) (term, error) {
	for level, v := range slices.Backward(c.bound) {
		if v.name == n.text {
			eval := func() number { return v.value }
			return term{traits: traits{cost: 1, bound: 1 << level}, kind: table.Real, eval: eval}, nil
		}
	}
	m := c.m
	inGroup := columnIndex(c.scope.Group, n.text) >= 0
	if c.inGroup && inGroup {
		return c.column(n, c.scope.Group, readsMember, func() []table.Value { return m.group.Rows[m.member] }), nil
	}
	if columnIndex(c.scope.Row, n.text) >= 0 && !(c.inGroup && c.scope.OpenRow) {
		return c.column(n, c.scope.Row, readsRow, func() []table.Value { return m.row }), nil
	}
	if inGroup {
		return term{}, c.errorf(n.place, "%s has a value in each row of a group; take an aggregate such as mean(%[1]s), or add it to by", c.textOf(n))
	}
	value, known := c.scope.Constants[n.text]
	if known {
		c.usedConstants[n.text] = value
	} else {
		value, known = builtInNames[strings.TrimPrefix(n.text, ConstantKey)]
	}
	// Outside its aggregates, all that a summary does not know yet is which of its columns have intervals.
	open := c.scope.OpenRow && (c.inGroup || !c.scope.Grouped || isCompanion(n.text))
	switch {
	case open:
		if !known {
			c.usedNames[n.text] = true
		}
		return term{traits: traits{cost: 1, reads: readsRow}}, nil
	case known:
		return c.constantNamed(n, value)
	}
	return term{}, c.unknownName(n)
}

func (c *compiler) column(n *node, columns []table.Column, reads int, row func() []table.Value) term {
	c.usedNames[n.text] = true
	m, column := c.m, findColumn(columns, n.text)
	own := traits{cost: 1, reads: reads, uncertain: column.simulated}
	own.common = column.simulated && (slices.Contains(c.scope.Common, n.text) || reads == readsRow && c.inGroup)
	own.scattered = reads == readsRow && slices.Contains(c.scope.Scattered, n.text)
	return term{
		traits: own, kind: column.kind,
		eval: func() number { return m.readColumn(n, row(), &column) },
		cell: func() table.Value { return row()[column.index] },
	}
}

func (c *compiler) unknownName(n *node) error {
	names := c.scope.Constants.named("")
	for _, column := range slices.Concat(c.scope.Row, c.scope.Group) {
		names = append(names, column.Name)
	}
	for _, v := range c.bound {
		names = append(names, v.String())
	}
	slices.Sort(names)
	_, isExperiment := c.scope.Shapes[n.text]
	switch {
	case foreignNames[n.text] != "":
		return c.errorf(n.place, "no name %q; write %s", n.text, foreignNames[n.text])
	case isExperiment || len(names) == 0 && len(c.scope.Shapes) > 0:
		return c.errorf(n.place, "no name %.60q; to quote a result, write experiment[column=value].column", n.text)
	case c.scope.OpenRow:
		return c.errorf(n.place, "no name %.60q outside an aggregate such as mean(…); %s", n.text, suggest(n.text, append(names, "pi")))
	}
	return c.errorf(n.place, "no name %.60q; %s", n.text, suggest(n.text, append(slices.Compact(names), "pi")))
}

// suggest is fault.Suggest, at a cost that a very long name does not raise.
func suggest(name string, valid []string) string {
	return fault.Suggest(name[:min(len(name), 300)], valid)
}

func (c *compiler) call(n *node) (term, error) {
	_, isAggregate := aggregates[n.text]
	f, isFunction := functions[n.text]
	switch {
	case n.bindsName():
		return c.binder(n)
	case isAggregate:
		return c.aggregate(n)
	case n.text == "if":
		return c.choice(n)
	case n.text == "diff":
		return c.differences(n)
	case n.text == "seconds":
		return c.seconds(n)
	case isFunction:
		return c.function(n, f)
	case slices.Contains(binders, n.text):
		return term{}, c.errorf(n.place, "write %s(x, from, to, formula of x), with a name for x", n.text)
	case foreignFunctions[n.text] != "":
		return term{}, c.errorf(n.place, "no function %q; write %s", n.text, foreignFunctions[n.text])
	}
	return term{}, c.errorf(n.place, "no function %.60q; %s", n.text, suggest(n.text, append(c.scope.Constants.named(FunctionKey), functionNames()...)))
}

func functionNames() []string {
	names := slices.Concat(slices.Collect(maps.Keys(functions)), slices.Collect(maps.Keys(aggregates)), binders, []string{"if", "diff", "seconds"})
	slices.Sort(names)
	return slices.Compact(names)
}
