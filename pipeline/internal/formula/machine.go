package formula

import (
	"context"
	"fmt"
	"math"
	"strings"

	"wsnlab/internal/numeric"
	"wsnlab/pipeline/table"
)

// Work is counted in steps, each about as costly as an addition.
const (
	DefaultWorkLimit  = 2e8  // for one value
	integralAllowance = 10   // times as much for a formula with an integral
	workPerMember     = 1000 // on top of that, for each row of a group
	valuesPerColumn   = 500  // a column may take as much as this many values at the limit
	workPerLook       = 1e5  // between two looks at the context
)

// WorkLimitKey, among the constants, holds a limit other than the default. No result depends on it.
const WorkLimitKey = "settings.work_limit"

const workRemedy = "; to allow more, set work_limit at the top of the definitions, as in work_limit = 1e10"

type number = numeric.Wide

var (
	empty = numeric.Widen(math.NaN())
	one   = numeric.Widen(1)
)

func truth(holds bool) number {
	if holds {
		return one
	}
	return number{}
}

// A machine is the state that the closures of one compiled formula share.
type machine struct {
	source
	ctx    context.Context
	row    []table.Value
	group  Group
	member int // the row of the group that an aggregate has come to, or −1
	serial int // counts the values computed, so that remember can tell when the row has changed

	// In a calculation, a text is represented by its position in texts.
	texts     []string
	positions map[string]int

	mostWork, work, workLimit, nextLook float64

	integrals int     // how many are under way, each inside the last
	slack     float64 // the error that an integral may have, because it weighs little in the one around it
	magnified float64 // the most that a difference has enlarged such an error

	err     error      // the first failure; a trial or an integral may clear it and go on
	halted  error      // a failure that ends everything
	pole    *operation // the last one that made an infinity of finite numbers
	culprit int        // the member at the time of err, or of the pole
	skipped bool

	trial       *trial // not nil while an interval is being found
	spareTrials []*trial
}

func (m *machine) failure() error {
	if m.halted != nil {
		return m.halted
	}
	return m.err
}

func (m *machine) failed() bool { return m.err != nil || m.halted != nil }

// fail records a failure at a node, and returns a stand-in for its value.
func (m *machine) fail(n *node, format string, args ...any) number {
	switch {
	case m.failed():
		return empty
	case n.end-n.start == len(strings.TrimSpace(string(m.source))) && n.kind == referenceNode:
		m.err = fmt.Errorf(format, args...) // the message quotes all there is
	default:
		m.err = m.errorf(n.place, format, args...)
	}
	m.culprit = m.member
	return empty
}

func (m *machine) halt(err error) {
	if m.halted == nil {
		m.halted = err
	}
}

// allow starts a new value with a budget of work.
func (m *machine) allow(steps float64) { m.workLimit, m.halted = m.work+steps, m.cancelled() }

func (m *machine) cancelled() error {
	if m.halted == nil {
		return nil
	}
	return m.ctx.Err()
}

// spend counts work, and reports whether the computation may go on.
func (m *machine) spend(steps float64) bool {
	m.work += steps
	if m.work > m.workLimit {
		m.halt(fmt.Errorf("the formula is past the limit of %.3g steps of work for one value%s", m.mostWork, workRemedy))
	}
	if m.work >= m.nextLook {
		m.nextLook = m.work + workPerLook
		m.halt(m.ctx.Err())
	}
	return !m.failed()
}

func (m *machine) intern(text string) number {
	if text == "" {
		return empty
	}
	position, ok := m.positions[text]
	if !ok {
		position = len(m.texts)
		m.texts, m.positions[text] = append(m.texts, text), position
	}
	return numeric.Widen(float64(position))
}

// read returns a cell of a column of the given kind.
func (m *machine) read(n *node, cell table.Value, kind table.Kind) number {
	if kind == table.Text {
		return m.intern(cell.String())
	}
	if cell.Kind() == table.Text {
		return m.fail(n, "cannot calculate with the text %q", cell)
	}
	return numeric.Widen(cell.Float())
}

// An operation is an operator or a function with the numbers that it was given.
type operation struct {
	node *node
	args []number
}

func (o operation) String() string {
	parts := make([]string, len(o.args))
	for i, x := range o.args {
		if parts[i] = x.String(); o.node.kind == symbolNode && x.Sign() < 0 {
			parts[i] = "(" + parts[i] + ")"
		}
	}
	if o.node.kind == symbolNode {
		return strings.Join(parts, " "+o.node.text+" ")
	}
	return o.node.text + "(" + strings.Join(parts, ", ") + ")"
}

// irregular deals with the result of an operation that is infinite or NaN.
func (m *machine) irregular(n *node, result number, args ...number) number {
	finite := true
	for _, x := range args {
		if x.IsNaN() {
			return empty
		}
		finite = finite && x.IsFinite()
	}
	o := &operation{n, append([]number(nil), args...)}
	if result.IsNaN() {
		if needs := functions[n.text].needs; needs != "" {
			return m.fail(n, "%s is not a number: it needs %s", o, needs)
		}
		return m.fail(n, "%s is not a number", o)
	}
	if finite && !m.failed() {
		m.pole, m.culprit = o, m.member
	}
	return result
}

// withSlack sets the slack, and returns a function that puts the old one back.
func (m *machine) withSlack(slack float64) func() {
	outer := m.slack
	m.slack = slack
	return func() { m.slack = outer }
}

// remember wraps a costly computation, so that it is repeated only when what it reads may have changed.
func remember[T any](m *machine, t traits, compute func() T) func() T {
	if t.bound != 0 || t.reads&(readsMember|readsItem) != 0 {
		return compute
	}
	var result T
	known, serial := false, 0
	return func() T {
		if !known || serial != m.serial && t.reads&readsRow != 0 {
			defer m.withSlack(0)()
			result = compute()
			known, serial = !m.failed(), m.serial
		}
		return result
	}
}
